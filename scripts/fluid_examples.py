"""The examples of Peng-Robinson."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gmcal import Model, System, flash
from gmcal.knowledge.filling import filled
from gmcal.system import VapourLiquid

CASE = Path(__file__).resolve().parents[1] / "tests" / "data" / "phases" / "peng_robinson.json"


def _made_up(true: System, temperature_K: float, pressures_kPa: range) -> VapourLiquid:
    rng, rows = np.random.default_rng(round(temperature_K)), []
    for p in pressures_kPa:
        phases = flash(true, (0.89, 0.11), temperature_K, p).phases[:, 0]
        x, y = np.round(phases + rng.normal(0, (0.004, 0.0004)), 4).tolist()
        rows.append((temperature_K, p, x, y))
    t, p_kPa, x1, y1 = zip(*rows, strict=True)
    return VapourLiquid(f"Made-up VLE at {temperature_K:g} K", t, p_kPa, x1, y1)


def at_high_pressure() -> Iterator[tuple[str, System]]:
    case = json.loads(CASE.read_text(encoding="utf-8"))
    model = Model.of(case["model"], 3, **case["parameters"])
    yield (
        "methane_water_oil",
        System(case["components"], model, 275.5, pressure_atm=30.0, source=case["source"]),
    )
    true = filled(System(("carbon dioxide", "decane"), Model.of("Peng-Robinson", 2, k12=0.11)))
    series = (
        _made_up(true, 344.15, range(1000, 13001, 1500)),
        _made_up(true, 377.15, range(1000, 16001, 1500)),
    )
    source = "Constructed as an example: the measurements are made up, from these parameters."
    yield "carbon_dioxide_decane", true.replace(series=series, source=source)
