"""Write example_workbooks/*.xlsx from tests/data. Their titles are in index.json there."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gmcal.bundled import EXAMPLES
from gmcal.files import save_workbook
from gmcal.files.cells.sheet import Row, Sheet, position_of
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.files.workbook.reader import Reading
from gmcal.models import Model, load_user_equation
from gmcal.system import FitSettings, InfiniteDilution, Solubility, System, VapourPressure

DATA = Path(__file__).resolve().parents[1] / "tests" / "data"
CONSTRUCTED = "Constructed as an example; not a real mixture"
PARTIALLY = "partially miscible"


def from_case(case: dict[str, Any]) -> System:
    """A case lists cells of the template, so the workbook reader gives them their meaning."""
    measured, calculated = case.get("tie_lines", []), case.get("calculated_tie_lines", [])
    cells = case["cells"] | {"B2": 1, "B4": len(measured), "B5": case["model"]}
    cells["B3"] = case.get("temperature_C", "BINARY")
    temperatures = [[value] for value in case.get("temperatures_C", [])]
    for columns, table in (("ABCDEF", measured), ("GHIJKL", calculated), ("M", temperatures)):
        for row, values in enumerate(table, 10):
            cells |= {f"{c}{row}": value for c, value in zip(columns, values, strict=True)}
    rows: list[Row] = [{} for _ in range(50)]
    for cell, value in cells.items():
        row, column = position_of(cell)
        rows[row - 1][column] = value if isinstance(value, str) else float(value)
    system = Reading([Sheet("Example", rows)]).system()
    return system.replace(
        components=case.get("components", system.components),
        pairs=case.get("pairs", {}),
        source=CONSTRUCTED if case["source"] == "constructed" else case["source"],
    )


def mixed(data: dict[str, Any], pair: str) -> System:
    names, given = pair.split("-"), data["parameters"][pair]
    values = {
        stem + suffix: value
        for suffix in ("12", "21")
        for stem, value in zip("ABC", given["tau" + suffix], strict=True)
    }
    series = []
    for kind, key in (
        (Solubility, "mole_fraction_solubility"),
        (InfiniteDilution, "gamma_infinity"),
    ):
        for name, points in data[key].items():
            solute, solvent = name.split(" in ")
            if {solute, solvent} == set(names):
                celsius, measured = zip(*points, strict=True)
                kelvins = tuple(map(to_kelvin, celsius))
                series.append(kind(name, kelvins, names.index(solute), measured))
    is_miscible = pair == "hexane-butanol"
    return System(
        tuple(name.replace("butanol", "1-butanol") for name in names),
        Model.of("NRTL", 2, "quadratic", alpha12=given["alpha"], **values),
        pairs={"1-2": "miscible" if is_miscible else PARTIALLY},
        source=data["source"]["citation"],
        series=tuple(series),
        fit_settings=FitSettings(free=(*values, "alpha12") if is_miscible else None),
    )


def boiling(system: System) -> System:
    constants = ((10.11564, 1687.537, -42.98), (9.6493, 1395.14, -90.411))
    return system.replace(
        vapour_pressures=[VapourPressure("Antoine", each, "Pa") for each in constants],
        source=f"{system.source} Antoine constants: Poling, Prausnitz & O'Connell, The Properties "
        "of Gases and Liquids, 5th edition, as tabulated in the Python package chemicals.",
    )


def constructed() -> Iterator[tuple[str, System]]:
    taus = {"12": (0.3, 0.2), "13": (-0.2, 0.6), "14": (3.2, 1.8)}
    taus |= {"23": (0.1, 0.2), "24": (0.5, -0.1), "34": (0.7, 0.3)}
    values = {
        f"tau{ij}": tau
        for pair, both in taus.items()
        for ij, tau in zip((pair, pair[::-1]), both, strict=True)
    }
    names = ("solvent A", "solute B", "solute C", "solvent D")
    yield "quaternary", System(names, Model.of("NRTL", 4, **values), 298.15, source=CONSTRUCTED)
    margules = load_user_equation(EXAMPLES / "margules.py")
    model = Model.of(margules, 3, E1=0.4, E2=0.6, E3=3.2, E4=2.6, E5=0.8, E6=0.5)
    yield "user_model", System(("", "", ""), model, 298.15, source=CONSTRUCTED)
    yield "blank_ternary", System(("", "", ""), Model.of("NRTL", 3), 298.15, pressure_atm=1.0)
    yield "blank_binary", System(("", ""), Model.of("NRTL", 2), pressure_atm=1.0)


def systems() -> Iterator[tuple[str, System]]:
    for path in sorted((DATA / "cases").glob("*.json")):
        yield path.stem, from_case(json.loads(path.read_text(encoding="utf-8")))
    data = json.loads((DATA / "hexane_butanol_water_mixed.json").read_text(encoding="utf-8"))
    for pair in data["parameters"]:
        yield pair.replace("-", "_") + "_mixed", mixed(data, pair)
    yield "water_butanol_boiling", boiling(mixed(data, "water-butanol"))
    yield from constructed()


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else EXAMPLES
    for name, system in systems():
        print(save_workbook(system, folder / f"{name}.xlsx", replace=True).path.name)
