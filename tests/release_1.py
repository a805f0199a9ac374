"""Release 1 (commit a8f6ac7), as kept in tests/data/release_1. Nothing there may ever change.

That folder has its two public pages, its examples, and in `answers.json` what its own code gave:
`held` of each workbook, `shape` of each command's JSON, and the names of its views.
"""

from dataclasses import astuple
from pathlib import Path

FOLDER = Path(__file__).parent / "data" / "release_1"
COMMANDS = (FOLDER / "commands.md").read_text(encoding="utf-8")
PYTHON = (FOLDER / "python.md").read_text(encoding="utf-8")
EXAMPLES = [line for line in COMMANDS.splitlines() if line.startswith("gmcal ")]
_FIELDS = (
    *("components", "temperature_K", "molar_masses", "source", "pressure_atm"),
    *("temperature_range_K", "search_margin_K"),
)
_SERIES = {
    "solubility": ("solute", "x"),
    "infinite dilution": ("solute", "gamma"),
    "excess enthalpy": ("x1", "enthalpy_J_mol"),
    "VLE": ("pressure_kPa", "x1", "y1"),
}


def held(system):
    """Everything that release 1 read from a workbook."""
    settings = system.fit_settings
    return {name: getattr(system, name) for name in _FIELDS} | {
        "model": (system.model.name, dict(system.model.values)),
        "pairs": dict(system.pairs),
        "tie_lines": [(*t.ends, t.temperature_K, t.calculated) for t in system.tie_lines],
        "isotherms": [
            (i.temperature_K, [t.ends for t in i.tie_lines]) for i in system.other_isotherms
        ],
        "series": [
            [getattr(s, name) for name in ("kind", "name", "temperature_K", *_SERIES[s.kind])]
            for s in system.series
        ],
        "vapour_pressures": [p and astuple(p)[:4] for p in system.vapour_pressures],
        "fit_settings": (settings.free, settings.bounds, settings.weights),
    }


def shape(value, place=""):
    """Each path into a JSON value, with the kind of what is there. Null may stand for anything."""
    if value is None:
        return {place}
    kind = "number" if type(value) in (int, float) else type(value).__name__
    parts = value.items() if kind == "dict" else [("*", v) for v in value] if kind == "list" else ()
    return {place, f"{place}: {kind}"}.union(*(shape(v, f"{place}/{key}") for key, v in parts))
