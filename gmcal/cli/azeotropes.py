"""List every azeotrope at a pressure."""

import argparse

from gmcal.cli import common
from gmcal.equilibrium.azeotropes import Azeotrope, FixedPoints, fixed_points
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--pressure", type=float, required=True, metavar="KPA")
    common.add_json(parser)
    common.add_model_file(parser)


def _fractions(x: Array) -> str:
    return ", ".join(f"{value:.6g}" for value in x)


def _line(system: System, point: Azeotrope) -> str:
    line = f"{point.temperature_K - ZERO_CELSIUS:8.2f} °C  {point.kind:13}  "
    line += system.pair_name(point.components)
    if len(point.components) > 1:
        line += f", at {_fractions(point.x)}"
    if point.is_heterogeneous:
        line += "".join(f"\n{'':28}liquid {_fractions(x)}" for x in point.liquids)
    return line


def _readable(system: System, found: FixedPoints, pressure_kPa: float) -> str:
    count = len(found.azeotropes)
    points = sorted((*found.pure, *found.azeotropes), key=lambda point: point.temperature_K)
    heading = f"{count or 'No'} azeotrope{'s' * (count > 1)} at {pressure_kPa:g} kPa"
    checked = [] if found.doubtful_faces else ["The list obeys the index rule."]
    return "\n".join([heading, *(_line(system, point) for point in points), *checked])


def run(arguments: argparse.Namespace) -> int:
    system, pressure = common.read(arguments.file, arguments.model_file), arguments.pressure
    system = common.with_vapour(system)
    found = fixed_points(system, pressure_kPa=pressure)
    described = {
        "pressure_kPa": pressure,
        "pure": [{"temperature_K": one.temperature_K, "kind": one.kind} for one in found.pure],
        "azeotropes": [one.to_dict() for one in found.azeotropes],
        "obeys_index_rule": not found.doubtful_faces,
    }
    common.emit(common.as_json(described) if arguments.json else _readable(system, found, pressure))
    common.say_if_extrapolated(system, [one.temperature_K for one in found.azeotropes], pressure)
    if doubt := found.doubt(system):
        common.say(doubt)
        return common.FAILED
    return 0
