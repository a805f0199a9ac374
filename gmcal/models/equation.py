"""What a model's file provides: its g^E and the list of its parameters."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from gmcal.models.forms import COEFFICIENT, FORMS, MIXING_FORMS, Form
from gmcal.numerics.expression import Number

_GREEK = {"tau": "τ", "alpha": "α", "alphaT": "dα/dT ", "qp": "q′", "omega": "ω"}

# interaction: fitted by default, and 0 or 1 in an ideal mixture. factor: fitted by default.
# correction: fitted by default, from a value at which the model is the simpler one that it holds.
# shape: fixed unless the user frees it. structure: a property of a pure component.
Role = Literal["interaction", "factor", "correction", "shape", "structure"]


@dataclass(frozen=True)
class Parameter:
    """`components` counts from 0, and is ordered for an interaction: (1, 0) is the pair 21."""

    stem: str
    components: tuple[int, ...]
    role: Role
    default: float = 0.0
    unit: str = ""
    # Where a fit may look, for a parameter that is not an interaction.
    bounds: tuple[float, float] | None = None
    positive: bool = False
    # How many of the components come in a fixed order, if it is not an interaction.
    ordered: int = 0
    # For a correction, a change that matters.
    step: float = 1.0
    # The simpler model's parameter that it takes the place of, if that has another name.
    stands_for: str = ""
    # True for an interaction that is the same either way round.
    is_symmetric: bool = False

    @property
    def name(self) -> str:
        return self.stem + suffix(*self.components)

    @property
    def label(self) -> str:
        return _GREEK.get(self.stem, self.stem) + suffix(*self.components)

    @property
    def owners(self) -> tuple[int, ...]:
        """The component, pair or triple that it belongs to, in rising order."""
        return tuple(sorted(set(self.components)))

    @property
    def is_fitted_by_default(self) -> bool:
        return self.role in ("interaction", "factor", "correction")

    def renamed(self, places: Sequence[int] | Mapping[int, int]) -> str:
        """Its name once each component k has the number `places[k]`."""
        moved = [places[index] for index in self.components]
        kept = len(moved) if self.role == "interaction" and not self.is_symmetric else self.ordered
        return self.stem + suffix(*moved[:kept], *sorted(moved[kept:]))


@dataclass(frozen=True, eq=False)
class Equation:
    """A g^E/RT for any number of components, as `excess(x, T, values, form)`."""

    name: str
    formula: str
    excess: Callable[[Sequence[Number], Number, Mapping[str, Number], Form], Number]
    parameters: Callable[[int, Form], list[Parameter]]
    # What the interactions set, with {} for the form's formula.
    interaction: str = ""
    forms: tuple[str, ...] = tuple(FORMS)
    # True where the interactions are Boltzmann factors, and so must be positive.
    exponential: bool = False
    can_split: bool = True
    # The simpler model that this one holds: it is that model when each parameter has the value of
    # the one that it stands for, and the others their defaults.
    reduces_to: str = ""
    # True where each pair alone is NRTL's curve in its two τ, and so lies on NRTL's maps.
    has_nrtl_pairs: bool = False
    # True where the interactions are the two ln γ at infinite dilution, and are called A.
    has_coefficients: bool = False
    # True where a pair's two interactions cannot differ in sign.
    has_like_signs: bool = False
    # What its parameters must meet for it to be defined at all.
    domain: str = ""
    # What it is, for one who knows only NRTL.
    summary: str = ""
    # True for a model read from the user's Python file, which `path` then names.
    is_users: bool = False
    path: str = ""
    # For an equation of state: its A/B and B, from the arguments of `excess`. The values then
    # hold the pressure "P" too, and for `excess` the root "Y".
    mixing: Callable[..., tuple[Number, Number]] | None = None

    def __reduce__(self) -> tuple[object, ...]:
        """Equations are compared by identity, so another process must find its own."""
        return _found_again, (self.name, self.path)

    @property
    def is_of_state(self) -> bool:
        """It gives vapour and liquids alike, and only at a pressure."""
        return self.mixing is not None

    @property
    def constants(self) -> str:
        """What it needs to know of each component, if it needs anything."""
        return "Tc, Pc and ω" if self.is_of_state else "r and q"

    @property
    def symbol(self) -> str:
        """What its interactions are called."""
        return "k" if self.is_of_state else "A" if self.has_coefficients else "τ"

    def form_named(self, name: str) -> Form:
        if self.is_of_state:
            return MIXING_FORMS[name]
        return COEFFICIENT if self.has_coefficients and name == "constant" else FORMS[name]


def _found_again(name: str, path: str) -> Equation:
    from gmcal.models import equations, load_user_equation

    return load_user_equation(path) if path else equations()[name]


def suffix(*components: int) -> str:
    return "".join(str(index + 1) for index in components)


def pairs(size: int) -> list[tuple[int, int]]:
    """12, 13, 23 for three components, counted from 0."""
    return list(combinations(range(size), 2))


def interactions(size: int, form: Form, *, exponential: bool = False) -> list[Parameter]:
    """The form's terms for the pairs 12, 21, 13, 31, 23, 32 and so on."""
    is_factor = exponential and form.is_constant
    return [
        Parameter(term.stem, ordered, "interaction", float(is_factor), term.unit, None, is_factor)
        for pair in pairs(size)
        for ordered in (pair, pair[::-1])
        for term in form.terms
    ]


def per_component(stem: str, size: int, unit: str = "") -> list[Parameter]:
    return [Parameter(stem, (i,), "structure", 1.0, unit, (0.1, 50.0), True) for i in range(size)]
