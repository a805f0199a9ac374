"""Changing a system's solids, with the measurements that name them."""

from dataclasses import replace

from gmcal.errors import InputError
from gmcal.system.kinds import SolidSolubility
from gmcal.system.measurements import TieLines
from gmcal.system.solid import Solid
from gmcal.system.system import DataSet, System


def with_solid(system: System, solid: Solid, instead_of: str | None = None) -> System:
    """Added, or in place of the one of that name, whose measurements then name this one."""
    if instead_of is None:
        return system.replace(solids=(*system.solids, solid))

    def renamed(one: DataSet) -> DataSet:
        if isinstance(one, TieLines):
            rows = (replace(r, solid=solid.name) if r.solid == instead_of else r for r in one.rows)
            return replace(one, rows=tuple(rows))
        if isinstance(one, SolidSolubility) and one.solid == instead_of:
            return one.with_solid(solid.name)
        return one

    solids = [solid if one.name == instead_of else one for one in system.solids]
    return system.replace(solids=solids, data=map(renamed, system.data))


def without_solid(system: System, name: str) -> System:
    """Refused while measurements name it, since they would lose their meaning."""
    users = [
        f"the series “{one.name}”"
        for one in system.given_series
        if isinstance(one, SolidSolubility) and one.solid == name
    ]
    if count := sum(row.solid == name for table in system.tables for row in table.rows):
        users.append(f"{count} tie-line{'s' * (count > 1)}")
    if users:
        raise InputError(
            f"The solid “{name}” is named by {' and '.join(users)}. Remove those measurements "
            "first, or give them another solid."
        )
    return system.replace(solids=[one for one in system.solids if one.name != name])
