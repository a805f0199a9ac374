"""Write example_workbooks/*.xlsx from tests/data. Their titles are in index.json there."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from gmcal.bundled import EXAMPLES
from gmcal.equilibrium.boiling import bubble_temperatures
from gmcal.files import save_workbook
from gmcal.files.cells.sheet import Row, Sheet, position_of
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.files.workbook.reader import Reading
from gmcal.models import Model, load_user_equation
from gmcal.numerics.arrays import Array
from gmcal.system import FitSettings, InfiniteDilution, Solubility, System, VapourPressure
from gmcal.system.kinds import TernaryVapourLiquid
from gmcal.system.measurements import GivenLine, TieLines
from scripts.fluid_examples import at_high_pressure
from scripts.solid_examples import with_solids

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


def with_vapour(name: str) -> System:
    case = json.loads((DATA / "phases" / f"{name}.json").read_text(encoding="utf-8"))
    made_up = " That of water + benzene is made up." * ("benzene" in case["components"])
    return System(
        case["components"],
        Model.of(case["model"], 3, case["form"], **case["parameters"]),
        298.15,
        pressure_atm=1.0,
        vapour_pressures=[VapourPressure("Antoine", abc, "kPa") for abc in case["antoine"]],
        source=f"NRTL for each pair: the ChemSep bank (Kooijman and Taylor).{made_up} Antoine "
        "constants: Poling, Prausnitz & O'Connell, The Properties of Gases and Liquids, 5th "
        "edition.",
    )


def made_up_boiling(true: System) -> System:
    """Its own bubble points at 1 atm, with the scatter of a good still."""
    rng, pressure = np.random.default_rng(7), 101.325
    two = [
        (0.48 - 0.1 * x2, x2, 0.52 - 0.9 * x2) for x2 in (0.01, 0.04, 0.08, 0.13, 0.2, 0.28, 0.36)
    ]
    one = [(x1, x2, 1 - x1 - x2) for x1 in (0.03, 0.1, 0.18) for x2 in (0.56, 0.68, 0.8)]
    one += [(0.02, 0.3, 0.68), (0.35, 0.62, 0.03), (0.5, 0.49, 0.01), (0.7, 0.297, 0.003)]
    found = bubble_temperatures(true, np.transpose([*two, *one]), pressure)

    def scattered(x: Array) -> tuple[float, ...]:
        moved = np.sqrt(x) + rng.normal(0, 0.002, 3)
        first, _, third = np.round(moved**2 / (moved**2).sum(), 4).tolist()
        return first, round(1 - first - third, 4), third

    t = np.round(found.temperature_K + rng.normal(0, 0.06, len(two + one)), 2).tolist()
    y = [scattered(row) for row in found.y.T]
    lines = [
        GivenLine(tuple(map(scattered, found.splits.phases(k))), t[k], False, pressure, y[k])
        for k in range(len(two))
    ]
    x, rest = np.round(one, 4).T, slice(len(two), None)
    vle = TernaryVapourLiquid(
        "Made-up VLE", tuple(t[rest]), (pressure,) * len(one), *x, *np.transpose(y[rest])
    )
    return true.replace(
        components=("solvent A", "solvent B", "solvent C"),
        temperature_K=338.15,
        pairs={"1-2": "miscible", "1-3": PARTIALLY, "2-3": "miscible"},
        source="Constructed as an example: the measurements are made up, from these parameters.",
        data=(TieLines(None, tuple(lines)), vle),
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
    yield "acetone_chloroform_methanol", with_vapour("vapour_saddle")
    yield "water_ethanol_benzene", (heterogeneous := with_vapour("vapour_heterogeneous"))
    yield "ternary_boiling", made_up_boiling(heterogeneous)
    yield from constructed()
    yield from with_solids()
    yield from at_high_pressure()


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else EXAMPLES
    for name, system in systems():
        print(save_workbook(system, folder / f"{name}.xlsx", replace=True).path.name)
