"""The choices for print, from one export to the next."""

import json
from dataclasses import asdict, replace

from gmcal.errors import InputError
from gmcal.gui.state.preferences import Preferences
from gmcal.system import System
from gmcal.views.look import WIDTHS, Look

_KEY = "figure"
_FIRST = Look(*WIDTHS["Two columns"])


def remember_look(preferences: Preferences, look: Look, system: System) -> None:
    kept = asdict(look) | {"hidden": sorted(look.hidden), "components": system.components}
    preferences.remember(_KEY, json.dumps(kept))


def last_look(preferences: Preferences, system: System) -> Look:
    """The labels and the corners come back only for the mixture that they were chosen for."""
    try:
        kept = json.loads(preferences.text(_KEY))
        look = Look(
            float(kept["width_mm"]),
            float(kept["size_pt"]),
            str(kept["font"]),
            bool(kept["grey"]),
            int(kept["dpi"]),
            frozenset(kept["hidden"]),
        )
        if tuple(kept["components"]) != tuple(system.components):
            return look
        names, corners = tuple(map(str, kept["names"])), tuple(map(int, kept["corners"]))
        return replace(look, title=str(kept["title"]), names=names, corners=corners)
    except (ValueError, TypeError, KeyError, InputError):
        return _FIRST
