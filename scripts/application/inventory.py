"""What gmcal finds by scanning, and what it reads from other packages' tables.

The trial runs this inside the application and in the checkout, and the answers must be the same.
"""

import gmcal
from gmcal.bundled import DOCS, EXAMPLES, RESOURCES
from gmcal.knowledge import constants, starting
from gmcal.knowledge.names import completions, identify
from gmcal.models import equations
from gmcal.validation.rules import _all_rules
from gmcal.views import all_views

# ChemSep's databank lacks the third, and only the largest list of names has the last.
_NAMES = ("water", "ethanol", "2-ethoxyethyl acetate", "4-bromoanisole")


def looked_up() -> dict[str, object]:
    found: dict[str, object] = {"completions": completions("eth")}
    for name in _NAMES:
        chemical = identify(name).chemical
        pressure = constants.vapour_pressure(chemical, (300, 350))
        found[name] = repr((chemical, constants.all_constants(chemical), pressure))
    for model in ("NRTL", "UNIQUAC", "Wilson"):
        system = gmcal.System(("methanol", "water"), gmcal.Model.of(model, 2))
        for source, fill in starting.SOURCES.items():
            values = fill(system, (0, 1)).model.values
            found[f"{model} from {source}"] = [f"{value:.3g}" for value in values.values()]
    return found


def inventory() -> dict[str, object]:
    files = (file for folder in (DOCS, EXAMPLES, RESOURCES) for file in folder.rglob("*.*"))
    return looked_up() | {
        "models": sorted(equations()),
        "views": [view.name for view in all_views()],
        "rules": len(_all_rules()),
        "files": sorted(file.name for file in files if file.suffix != ".pyc"),
    }
