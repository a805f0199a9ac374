"""The user's copy of the NIST ThermoML archive: adding to it, and finding data in it."""

from gmcal.files.library.indexing import Added, Progress, add
from gmcal.files.library.searching import (
    Hit,
    open_hit,
    paper_count,
    places_in,
    published_on,
    search,
)

__all__ = [
    "Added",
    "Hit",
    "Progress",
    "add",
    "open_hit",
    "paper_count",
    "places_in",
    "published_on",
    "search",
]
