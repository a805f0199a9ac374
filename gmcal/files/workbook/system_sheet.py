"""The `System` sheet: a key in column A, its value in B."""

import difflib
import math
import re
from itertools import combinations

from gmcal.errors import InputError
from gmcal.files.cells.pages import Entry
from gmcal.files.cells.sheet import Position, key_of
from gmcal.files.cells.temperatures import UNITS
from gmcal.files.cells.values import Cells, as_number
from gmcal.files.workbook.measurement_sheets import has_conditions
from gmcal.models import FORMS
from gmcal.models.forms import ENERGY_UNITS
from gmcal.system import Component, Miscibility, System, pair_key
from gmcal.system.component import MOLAR_MASS

SHEET_NAME = "System"
FORMAT_VERSION = 2
VERSION = "Format version"
SIZE = "Number of components"
FORM = "Form"
ENERGY_UNIT = "Energy unit"
UNIT = "Temperature unit"
TEMPERATURE = "Temperature (K)"
RANGE = ("Search from (K)", "Search to (K)")
MARGIN = "Search margin (K)"
_FIRST_MODELS = ("NRTL", "F-NRTL", "UNIQUAC", "Wilson")
_FIRST_KINDS = ("solubility", "infinite dilution", "excess enthalpy", "VLE")
_STATES: dict[str, Miscibility] = {
    **dict.fromkeys(("", "unknown"), "unknown"),
    **dict.fromkeys(("miscible", "fully miscible", "completely miscible"), "miscible"),
    **dict.fromkeys(("partially miscible", "partly miscible", "immiscible"), "partially miscible"),
}
_BASES = {
    word + ending: basis
    for basis, words in (("mole", ("mole", "mol", "molar")), ("mass", ("mass", "weight", "wt")))
    for word in words
    for ending in ("", " fraction", " fractions", " percent")
}


def _keys(stem: str, size: int) -> list[str]:
    if stem == "Pair":
        return [f"Pair {pair_key(pair)}" for pair in combinations(range(size), 2)]
    return [f"{stem} {index + 1}" for index in range(size)]


KEYS = (
    *(key for stem in ("Component", "Pair", "Molar mass") for key in _keys(stem, 4)),
    *("Basis", "Source", VERSION, SIZE, FORM, ENERGY_UNIT, UNIT, TEMPERATURE, *RANGE, MARGIN),
)


class SystemSheet:
    """`places` gives the value's cell for each key that the sheet has."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.places: dict[str, Position] = {}
        known = {key_of(key): key for key in KEYS}
        sheet, log = cells.sheet, cells.log
        for row in sheet.filled_rows():
            column = min(sheet.row(row))
            spelt = re.sub("gmol1?$", "", key_of(sheet[row, column]))
            if re.fullmatch(r"pair\d\d", spelt):
                spelt = "pair" + "".join(sorted(spelt[4:]))
            key, place = known.get(spelt), cells.place((row, column))
            if key is None:
                close = difflib.get_close_matches(spelt, known, 1, 0.85)
                if close and sheet[row, column + 1] is not None:
                    log.suspect(place, f"this key was ignored; is it {known[close[0]]!r}, mistyped")
                else:
                    log.assume(place, "not a key that gmcal knows, so it was ignored")
            elif key in self.places and sheet[self.places[key]] != sheet[row, column + 1]:
                log.refuse(place, f"{key!r} is given twice, with different values")
            else:
                cells.used |= {(row, column), (row, column + 1)}
                self.places[key] = row, column + 1

    def has(self, key: str) -> bool:
        return key in self.places and not self.cells.is_empty(self.places[key])

    def place(self, key: str) -> str:
        return self.cells.place(self.places[key])

    def text(self, key: str) -> str:
        return self.cells.text(self.places[key], "text") if key in self.places else ""

    def _choice(self, key: str, options: dict[str, str], expected: str) -> str | None:
        return self.cells.choice(self.places[key], options, expected) if self.has(key) else None

    def require_known_version(self) -> None:
        """Raises at once: in a later format, other cells may not mean what they do now."""
        if not self.has(VERSION):
            return
        version = as_number(self.cells.sheet[self.places[VERSION]])
        if version is None or version < 1:
            self.cells.refuse(self.places[VERSION], f"the format version, 1 to {FORMAT_VERSION}")
        elif version > FORMAT_VERSION:
            raise InputError(
                f"{self.place(VERSION)}: the workbook has format version {version:g}, and this "
                f"gmcal reads up to version {FORMAT_VERSION}. Install a later gmcal."
            )

    def size(self, is_binary: bool) -> int:
        size = 2 if is_binary else 4 if self.has("Component 4") else 3
        if self.has(SIZE):
            options = {"2": 2} if is_binary else {"3": 3, "4": 4}
            expected = "2, since the template says BINARY" if is_binary else "3 or 4"
            size = self.cells.choice(self.places[SIZE], options, expected) or size
        for stem in ("Component", "Pair", "Molar mass"):
            for key in _keys(stem, 4):
                if self.has(key) and key not in _keys(stem, size):
                    self.cells.log.assume(self.place(key), f"ignored, with {size} components")
        return size

    def pairs(self, size: int) -> dict[str, Miscibility]:
        expected = "miscible, partially miscible or unknown"
        return {
            key.split()[1]: self.cells.choice(self.places[key], _STATES, expected) or "unknown"
            for key in _keys("Pair", size)
            if self.has(key)
        }

    def basis(self) -> str | None:
        return self._choice("Basis", _BASES, "mole or mass")

    def temperature_unit(self) -> str | None:
        return self._choice(UNIT, UNITS, "°C or K")

    def form(self) -> str | None:
        return self._choice(FORM, {name: name for name in FORMS}, f"one of {', '.join(FORMS)}")

    def energy_unit(self) -> str:
        units = {unit: unit for unit in ENERGY_UNITS}
        return self._choice(ENERGY_UNIT, units, f"one of {', '.join(units)}") or "K"

    def kelvins(self, key: str) -> float | None:
        if not self.has(key):
            return None
        return self.cells.positive(self.places[key], "a temperature in K", unit="K")

    def substances(self, size: int) -> list[Component]:
        """With their names, and the molar masses that are given."""
        found = []
        for name, key in zip(_keys("Component", size), _keys("Molar mass", size), strict=True):
            mass = math.nan
            if self.has(key):
                mass = self.cells.positive(self.places[key], "a molar mass in g/mol", unit="g/mol")
            component = Component(self.text(name))
            found.append(component if math.isnan(mass) else component.with_value(MOLAR_MASS, mass))
        return found


def _least_version(system: System) -> int:
    """So that an earlier gmcal opens whatever it can open whole."""
    is_new = [
        bool(component.identity)
        or any(
            constant.source or key != MOLAR_MASS for key, constant in component.constants.items()
        )
        or bool((p := component.vapour_pressure) and (p.source or p.range_K))
        for component in system.substances
    ]
    is_new += [
        bool(system.notes or (system.model.unsized and not system.model.is_blank)),
        system.awaits_molar_masses or system.model.energy_unit != "K",
        system.comparison is not None or bool(system.solids),
        system.model.name not in _FIRST_MODELS and not system.model.equation.is_users,
        any(map(has_conditions, system.tables)),
        any(one.kind not in _FIRST_KINDS for one in system.given_series),
    ]
    return 2 if any(is_new) else 1


def system_entries(system: System, basis: str) -> dict[str, Entry]:
    """The keys that every saved workbook has, so that a person sees what can be filled in."""
    size = system.size
    return {
        **dict(zip(_keys("Component", size), system.components, strict=True)),
        **{f"Pair {pair_key(pair)}": system.declared(pair) for pair in system.all_pairs},
        "Basis": basis,
        **dict(
            zip(
                _keys("Molar mass", size),
                (c.value(MOLAR_MASS) for c in system.substances),
                strict=True,
            )
        ),
        "Source": system.source,
        VERSION: _least_version(system),
        **({SIZE: size} if size > 3 else {}),
    }
