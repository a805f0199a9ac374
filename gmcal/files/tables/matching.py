"""Whether a table's name for a component is one that is known already."""

from collections.abc import Sequence

from gmcal.files.cells.sheet import key_of
from gmcal.knowledge.names import chemical_of
from gmcal.system import Component


def is_compound(name: str) -> bool:
    return chemical_of(Component(name)) is not None


def is_same(one: str, other: str) -> bool:
    if not (one and other) or key_of(one) == key_of(other):
        return bool(one and other)
    chemical = chemical_of(Component(one))
    return chemical is not None and chemical == chemical_of(Component(other))


def index_among(name: str, names: Sequence[str]) -> int | None:
    """A heading may be one word of a name, as "acid" is, if it is no compound's name itself."""
    found = [index for index, other in enumerate(names) if is_same(name, other)]
    if not found and name:
        found = [
            i for i, other in enumerate(names) if name.casefold() in other.casefold().split()[1:]
        ]
    return found[0] if len(found) == 1 else None
