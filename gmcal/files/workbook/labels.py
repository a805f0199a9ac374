"""The words that gmcal writes around the template's numbers."""

import re

from gmcal.files.cells.sheet import Value, key_of
from gmcal.files.workbook.layouts import layout_of
from gmcal.files.workbook.parameters import HEADING
from gmcal.models import USER_CELLS, Model

# Where a parameter's label can be.
MODEL_LABEL_CELLS = (
    *(f"D{row}" for row in range(1, 7)),
    *(f"G{row}" for row in range(1, 6)),
    *("J2", "J3", "J4", "J5", "K2", "L2", "M2", "K6"),
)
# The labels of GMcal's own files and of a user's model, in `key_of` form.
_STANDARD = re.compile(
    r"parameters|patm|taoc|ntielines|modelused|experimentaldata|calculateddata|fase[12]|[xw][123]"
    r"|texptcal|1nrtl|2uniquac|3other|t\d\d|param\d|alfa\d\d|nrtl|uniquac|ri|qi|z|(p\d\d?)+"
)
_HELP = (
    "Models: 1 NRTL;  2 UNIQUAC;  3 NRTL with τ = a + b/T;  F-NRTL;  Wilson;  6 and up, your own",
    "Binaries only: 4 NRTL and 5 UNIQUAC, with a + b/T + e ln T + f T",
    "Names, miscibility, molar masses and the source are on the System sheet",
)


def setting_labels(size: int) -> dict[str, str]:
    labels = {"A1": "Parameters", "A2": "P (atm)", "A3": "T (°C)", "A4": "Tie-lines", "A5": "Model"}
    return labels | ({"N6": "Search margin (K)"} if size == 2 else {})


def help_labels() -> dict[str, str]:
    return {f"O{row}": text for row, text in enumerate(_HELP, 1)}


def table_labels(size: int, symbol: str) -> dict[str, str]:
    if size == 4:
        return {"A7": "The tie-lines of four components are on the sheet Tie-lines"}
    return {
        "A7": "Experimental data",
        "G7": "Calculated data",
        **{f"{column}8": f"Liquid {n % 2 + 1}" for n, column in enumerate("ADGJ")},
        **{f"{column}9": f"{symbol}{n % 3 + 1}" for n, column in enumerate("ABCDEFGHIJKL")},
        **({"M9": "T (°C)"} if size == 2 else {}),
    }


def model_labels(model: Model) -> dict[str, str]:
    """A label stands to the left of its cell, or above the columns K, L and M."""
    layout = layout_of(model)
    if layout is None:
        return {"D1": f"The parameters are on the sheet {HEADING}"}
    is_users = model.equation.is_users
    labels = {} if is_users else {"G1": f"{model.name}:  {model.convention}"}
    for parameter in sorted(model.parameters, key=lambda p: layout.cells[p.name]):
        cell = layout.cells[parameter.name]
        text = f"p[{USER_CELLS.index(cell)}]" if is_users else parameter.label
        text += f" ({parameter.unit})" if parameter.unit else ""
        if cell[0] in "EH" or cell == "L6":
            labels[chr(ord(cell[0]) - 1) + cell[1]] = text
        else:
            above = cell[0] + "2"
            labels[above] = f"{labels[above]}, {text}" if above in labels else text
    return labels


def is_label(value: Value | None, cell: str, model: Model | None, size: int) -> bool:
    """True for a standard label, as against something that the user wrote there."""
    ours = setting_labels(size) | help_labels() | table_labels(size, "x")
    ours |= model_labels(model) if model else {}
    is_row_number = cell[0] == "J" and value == int(cell[1:]) - 2
    return is_row_number or value == ours.get(cell, "") or bool(_STANDARD.fullmatch(key_of(value)))
