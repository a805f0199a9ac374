"""Which cell of the template holds which parameter, for each model that it can hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from gmcal.models import USER_CELLS, Model

FIRST_USER_NUMBER = 6
_PAIRS = ("12", "21", "13", "31", "23", "32")


@dataclass(frozen=True)
class Layout:
    """`code` is what B5 holds, and `cells` maps a parameter's name to its cell.

    `narrower` lists simpler forms that these cells also hold, as {form: {its stem: our stem}}.
    """

    code: int | str
    equation: str
    form: str
    sizes: tuple[int, ...]
    cells: Mapping[str, str]
    narrower: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def widen(self, model: Model) -> Model:
        """A model in a narrower form, as the same model in this layout's form."""
        if model.form.name == self.form:
            return model
        names = self._names(model)
        values = {names[name]: value for name, value in model.values.items()}
        wide = Model.of(model.equation, model.size, self.form, **values)
        return replace(wide, is_blank=model.is_blank)

    def narrow(self, model: Model, form: str) -> Model:
        """The model in that form, unless that would lose a term."""
        if form not in self.narrower:
            return model
        names = self._names(Model.of(model.equation, model.size, form))
        values = {name: model.values[wide] for name, wide in names.items()}
        narrow = Model.of(model.equation, model.size, form, **values)
        narrow = replace(narrow, is_blank=model.is_blank)
        return narrow if self.widen(narrow) == model else model

    def _names(self, narrow: Model) -> dict[str, str]:
        stems = self.narrower[narrow.form.name]
        return {
            p.name: stems.get(p.stem, p.stem) + p.name.removeprefix(p.stem)
            for p in narrow.parameters
        }


def _place(stem: str, suffixes: tuple[str, ...] | str, cells: str) -> dict[str, str]:
    return {stem + suffix: cell for suffix, cell in zip(suffixes, cells.split(), strict=False)}


def _down_e(stem: str) -> dict[str, str]:
    return _place(stem, _PAIRS, "E1 E2 E3 E4 E5 E6")


def _per_component(stem: str, column: str) -> dict[str, str]:
    return _place(stem, "123", f"{column}3 {column}4 {column}5")


_ALPHAS = _place("alpha", _PAIRS[::2], "H3 H4 H5")
_SHAPES = (
    _per_component("r", "K") | _per_component("q", "L") | _per_component("qp", "M") | {"z": "L6"}
)
_FACTORS = _ALPHAS | _per_component("F", "K")
_MODEL_3 = _down_e("a") | _ALPHAS | _place("b", _PAIRS, "K3 K4 K5 L3 L4 L5")
_MODEL_4 = (
    _down_e("a")
    | {"alpha12": "H3", "alphaT12": "H4"}
    | _place("b", _PAIRS, "K3 L3")
    | _place("e", _PAIRS, "K4 L4")
    | _place("f", _PAIRS, "K5 L5")
)
_MODEL_5 = (
    _place("a", _PAIRS, "E1 E2")
    | _place("b", _PAIRS, "E3 E4")
    | _place("e", _PAIRS, "E5 E6")
    | _place("f", _PAIRS, "H3 H4")
    | _SHAPES
)

LAYOUTS = (
    Layout(1, "NRTL", "constant", (3,), _down_e("tau") | _ALPHAS),
    Layout(1, "NRTL", "A/T", (2,), _down_e("A") | _ALPHAS),
    Layout(2, "UNIQUAC", "constant", (3,), _down_e("tau") | _SHAPES),
    Layout(2, "UNIQUAC", "A/T", (2,), _down_e("A") | _SHAPES),
    Layout(3, "NRTL", "a+b/T", (2, 3), _MODEL_3, {"A/T": {"A": "b"}, "constant": {"tau": "a"}}),
    Layout(4, "NRTL", "extended", (2,), _MODEL_4),
    Layout(5, "UNIQUAC", "extended", (2,), _MODEL_5, {"a+b/T": {}}),
    Layout("F-NRTL", "F-NRTL", "constant", (3,), _down_e("tau") | _FACTORS),
    Layout("F-NRTL", "F-NRTL", "A/T", (2,), _down_e("A") | _FACTORS),
    Layout("Wilson", "Wilson", "A/T", (2, 3), _down_e("A") | _per_component("v", "K")),
)
_USERS = Layout(FIRST_USER_NUMBER, "", "constant", (2, 3, 4), {cell: cell for cell in USER_CELLS})


def layout_of(model: Model, *, or_wider: bool = False) -> Layout | None:
    """None if the parameters need a sheet of their own."""
    if model.equation.is_users:
        return _USERS
    if model.energy_unit != "K":
        return None
    fitting = [one for one in LAYOUTS if one.equation == model.name and model.size in one.sizes]
    exact = [one for one in fitting if one.form == model.form.name]
    wider = [one for one in fitting if or_wider and model.form.name in one.narrower]
    return next(iter(exact + wider), None)
