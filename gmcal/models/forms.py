"""How an interaction parameter depends on temperature: always a weighted sum of fixed terms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gmcal.numerics.expression import Number, exp, log

ZERO_CELSIUS = 273.15
REFERENCE_K = 298.15
GAS_CONSTANT = 8.314462618  # J/(mol K)
CALORIE = 4.184  # J
# What an energy in each unit is divided by to give kelvins.
ENERGY_UNITS = {"K": 1.0, "J/mol": GAS_CONSTANT, "cal/mol": GAS_CONSTANT / CALORIE}


@dataclass(frozen=True)
class Term:
    """The parameter `stem` times a function of T."""

    stem: str
    unit: str
    factor: Callable[[Number], Number]


@dataclass(frozen=True)
class Form:
    """`is_energy` marks the forms E/T, whose Boltzmann factor is exp(−E/T), not exp(+sum)."""

    name: str
    formula: str
    terms: tuple[Term, ...]
    is_energy: bool = False

    def __reduce__(self) -> str | tuple[object, ...]:
        """Another process finds its own copy, since the terms are functions."""
        is_mixing = self is MIXING_FORMS.get(self.name)
        return "COEFFICIENT" if self is COEFFICIENT else (_form_named, (self.name, is_mixing))

    @property
    def is_constant(self) -> bool:
        return self.name == "constant"

    def value(self, pair: str, temperature: Number, values: Mapping[str, Number]) -> Number:
        """The sum of the terms for an ordered pair such as "21"."""
        return sum(values[term.stem + pair] * term.factor(temperature) for term in self.terms)

    def boltzmann_factor(
        self, pair: str, temperature: Number, values: Mapping[str, Number]
    ) -> Number:
        """UNIQUAC's τ and Wilson's Λ. A constant is that factor itself."""
        value = self.value(pair, temperature, values)
        if self.is_constant:
            return value
        return exp(-value if self.is_energy else value)

    @property
    def boltzmann_formula(self) -> str:
        if self.is_constant:
            return self.formula
        return f"exp({'−' if self.is_energy else ''}{self.formula})"


_A_OVER_T = Term("A", "K", lambda t: 1 / t)
_LINEAR = (Term("a", "", lambda t: 1), Term("b", "K", lambda t: 1 / t))

FORMS = {
    form.name: form
    for form in (
        Form("constant", "constant", (Term("tau", "", lambda t: 1),)),
        Form("A/T", "A/T", (_A_OVER_T,), is_energy=True),
        Form("a+b/T", "a + b/T", _LINEAR),
        Form(
            "extended",
            "a + b/T + e ln T + f T",
            (*_LINEAR, Term("e", "", log), Term("f", "1/K", lambda t: t)),
        ),
        Form(
            "quadratic",
            "(A + B ΔT + C ΔT²)/T",
            (
                _A_OVER_T,
                Term("B", "", lambda t: (t - REFERENCE_K) / t),
                Term("C", "1/K", lambda t: (t - REFERENCE_K) ** 2 / t),
            ),
            is_energy=True,
        ),
    )
}
# The constant form of van Laar and Margules, whose numbers everybody calls A.
COEFFICIENT = Form("constant", "constant", (Term("A", "", lambda t: 1),))


# The forms of an equation of state's k.
_K = Term("k", "", lambda t: 1)
MIXING_FORMS = {
    "constant": Form("constant", "constant", (_K,)),
    "linear": Form("linear", "k + kT ΔT", (_K, Term("kT", "1/K", lambda t: t - REFERENCE_K))),
}


def _form_named(name: str, is_mixing: bool) -> Form:
    return (MIXING_FORMS if is_mixing else FORMS)[name]
