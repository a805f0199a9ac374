"""The parameters as papers print them."""

import re
from collections.abc import Callable
from itertools import combinations

from gmcal.files.exports.captions import conditions, mixture, numbered_names
from gmcal.files.exports.other_phases import solids_blocks
from gmcal.files.exports.rounding import Rounded, rmsd_text, rounded
from gmcal.files.exports.table import ABSENT, Block, Cell, Formula, Number, Table, significant
from gmcal.fitting.uncertainty import errors_as_given
from gmcal.models import Model, Parameter
from gmcal.models.equation import pairs
from gmcal.validation.report import Report

_INDEXED = re.compile(r"([ΣxτGαFφθqΛvAtuwkab]′?)([ijk]{1,3})\b")
_SYMBOLS = {"tau": "τ", "alpha": "α", "qp": "q′", "omega": "ω"}
_NumberOf = Callable[[Parameter], Number]


def parameter_table(report: Report) -> Table:
    system, model = report.system, report.system.model
    errors = errors_as_given(system, report.lookup)
    printed = rounded(report, errors)

    def number(parameter: Parameter) -> Number:
        if parameter.name not in errors:
            return Number(printed.texts[parameter.name])
        error = errors[parameter.name]
        if error is None:
            return Number(printed.texts[parameter.name], ABSENT)
        text = significant(float(f"{error * model.scale(parameter):.2g}"), 2)
        return Number(printed.texts[parameter.name], text)

    caption = f"{model.name} parameters for {mixture(system)}{conditions(system)}"
    notes = (*_equations(model, printed), *_quality(printed.report, errors))
    if model.equation.is_users:
        rows: list[list[Cell]] = [[p.label, number(p)] for p in model.parameters]
        blocks = [Block(caption, ["Parameter", "Value"], rows, notes)]
    else:
        names = numbered_names(system)
        blocks = [Block(caption, *_by_pair(model, names, number), notes)]
        blocks += _by_component(model, names, number) + _by_triple(model, names, number)
    blocks += solids_blocks(system)
    kept = "the verdict" if report.rmsd is None else "the verdict and the RMSD"
    remark = f"Rounded to {printed.digits} significant digits, which keep {kept}."
    return Table(blocks, (remark if printed.digits else "No digit was dropped.",))


def _has_alpha_slope(model: Model) -> bool:
    return any(model.values[p.name] for p in model.parameters if p.stem == "alphaT")


def _symbols(model: Model) -> dict[str, str]:
    """The extended form takes Aspen's letters, which readers know, and would assume anyway."""
    if model.equation.exponential:
        return _SYMBOLS | {"e": "c", "f": "d"}
    return _SYMBOLS | ({"alpha": "c", "alphaT": "d"} if _has_alpha_slope(model) else {})


def _heading(model: Model, parameter: Parameter, indices: str) -> Formula:
    unit = model.unit_of(parameter)
    per = "" if not unit else f"/{unit}" if unit in ("K", "kPa") else f"/({unit})"
    return Formula(f"{_symbols(model).get(parameter.stem, parameter.stem)}_{{{indices}}}{per}")


def _lettered(parameter: Parameter) -> str:
    return "".join("ijk"[index] for index in parameter.components)


def _by_triple(model: Model, names: list[str], number: _NumberOf) -> list[Block]:
    own = {
        triple: [p for p in model.parameters if p.owners == triple]
        for triple in combinations(range(model.size), 3)
    }
    if not any(own.values()):
        return []
    headings: list[Cell] = [f"Component {letter}" for letter in "ijk"]
    headings += [_heading(model, p, _lettered(p)) for p in own[0, 1, 2]]
    rows: list[list[Cell]] = [
        [*(names[k] for k in triple), *map(number, members)] for triple, members in own.items()
    ]
    return [Block("Ternary terms", headings, rows)]


def _by_pair(
    model: Model, names: list[str], number: _NumberOf
) -> tuple[list[Cell], list[list[Cell]]]:
    shown = [p for p in model.parameters if p.stem != "alphaT" or _has_alpha_slope(model)]
    stems = list(dict.fromkeys(p.stem for p in shown))

    def own(pair: tuple[int, int]) -> list[Parameter]:
        found = (p for p in shown if p.owners == pair)
        return sorted(found, key=lambda p: (stems.index(p.stem), p.components))

    headings = [_heading(model, p, _lettered(p)) for p in own((0, 1))]
    return ["Component i", "Component j", *headings], [
        [names[i], names[j], *map(number, own((i, j)))] for i, j in pairs(model.size)
    ]


def _by_component(model: Model, names: list[str], number: _NumberOf) -> list[Block]:
    values = model.values
    shown = [p for p in model.parameters if len(p.components) == 1]
    if all(values[p.name] == values["q" + p.name[2:]] for p in shown if p.stem == "qp"):
        shown = [p for p in shown if p.stem != "qp"]
    own = [[p for p in shown if p.components == (k,)] for k in range(model.size)]
    headings: list[Cell] = ["Component", *(_heading(model, p, "i") for p in own[0])]
    rows: list[list[Cell]] = [[name, *map(number, own[k])] for k, name in enumerate(names)]
    return [Block("Constants of the components", headings, rows)] if shown else []


def _equations(model: Model, printed: Rounded) -> list[str | Formula]:
    if model.equation.is_users:
        return [model.equation.formula] if model.equation.formula else []
    formula, convention = model.equation.formula, model.convention
    convention = convention.replace("= constant", "does not depend on T")
    if model.equation.exponential:
        convention = convention.replace("e ln T + f T", "c ln T + d T")
    if _has_alpha_slope(model):
        convention += ", αij = c + d (T − 273.15 K)"
    if "z" in printed.texts:
        convention += f", z = {printed.texts['z']}"
        if all(model.values[f"qp{k}"] == model.values[f"q{k}"] for k in range(1, model.size + 1)):
            formula = formula.replace("′", "")
    texts = (" ".join(text.split()).replace("ᴱ", "^{E}") for text in (formula, convention))
    return [Formula(_INDEXED.sub(r"\1_{\2}", text)) for text in texts]


def _quality(report: Report, errors: dict[str, float | None]) -> list[str]:
    notes = []
    if report.rmsd is not None:
        count = len(report.all_tie_lines)
        lines = f"{count} tie-line{'s' * (count != 1)}"
        notes.append(f"{rmsd_text(report.rmsd)} in mole fraction, over {lines}.")
    notes += [
        f"Mean deviation of {name}: {significant(error, 2)} %."
        for name, error in report.mean_error_percent.items()
        if error is not None
    ]
    if errors:
        unknown = " The data leave some undetermined." * (None in errors.values())
        notes.append(f"Standard errors are from the linearised deviations.{unknown}")
        if any(error and error > abs(report.system.model.values[n]) for n, error in errors.items()):
            notes.append("Some errors exceed their values, so use the set only as a whole.")
    return notes
