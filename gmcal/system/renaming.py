"""One solid in the place of another, with the measurements that name it."""

from dataclasses import replace

from gmcal.system.kinds import SolidSolubility
from gmcal.system.measurements import TieLines
from gmcal.system.solid import Solid
from gmcal.system.system import DataSet, System


def with_solid(system: System, name: str, solid: Solid) -> System:
    def renamed(one: DataSet) -> DataSet:
        if isinstance(one, TieLines):
            rows = (replace(r, solid=solid.name) if r.solid == name else r for r in one.rows)
            return replace(one, rows=tuple(rows))
        if isinstance(one, SolidSolubility) and one.solid == name:
            return one.with_solid(solid.name)
        return one

    solids = [solid if old.name == name else old for old in system.solids]
    return system.replace(solids=solids, data=map(renamed, system.data))
