"""Split feeds into their phases."""

import argparse

from gmcal.cli import common
from gmcal.equilibrium.flash import Flash, flash_many
from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.system import System

_LIQUIDS = ("one liquid", "two liquids", "three liquids", "four liquids")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--feed", action="append", required=True, metavar="X1,X2,X3", help="mole fractions"
    )
    parser.add_argument("--temperature", type=float, metavar="CELSIUS", help="a binary needs one")
    parser.add_argument("--pressure", type=float, metavar="KPA", help="lets a vapour form")
    common.add_json(parser)
    common.add_model_file(parser)


def _feed(text: str, size: int) -> list[float]:
    fractions = [parse_number(part) for part in text.split(",")]
    if size == 2 and fractions[2:] == [0]:
        return fractions[:2]
    if len(fractions) != size:
        raise InputError(f"The feed {text} must be {size} mole fractions, separated by commas.")
    return fractions


def _readable(system: System, result: Flash) -> str:
    headings = ["amount", *map(system.name_of, range(system.size))]
    rows = [headings] + [
        [f"{value:.6g}" for value in (amount, *x)]
        for amount, x in zip(result.amounts, result.phases, strict=True)
    ]
    widths = [max(map(len, cells)) + 2 for cells in zip(*rows, strict=True)]
    table = ("".join(map(str.rjust, cells, widths)) for cells in rows)
    feed = ", ".join(f"{x:.6g}" for x in result.feed)
    if set(result.kinds) == {"liquid"}:
        return "\n".join([f"Feed {feed}: {_LIQUIDS[len(result.phases) - 1]}", *table])
    labels = [
        f"{kind} {name}".strip() for kind, name in zip(result.kinds, result.names, strict=True)
    ]
    lines = (f"{line}  {label}".rstrip() for line, label in zip(table, ["", *labels], strict=True))
    return "\n".join([f"Feed {feed}: {' + '.join(result.kinds)}", *lines])


def run(arguments: argparse.Namespace) -> int:
    system, celsius = common.read(arguments.file, arguments.model_file), arguments.temperature
    if system.size == 2 and celsius is None:
        raise InputError("A binary has no temperature of its own: give --temperature, in °C.")
    pressure, kelvin = arguments.pressure, None if celsius is None else to_kelvin(celsius)
    is_athermal = system.model.form.is_constant and not system.model.equation.is_users
    if system.model.equation.is_of_state:
        if pressure is None:
            raise InputError(f"{system.model.name} needs a pressure: give --pressure, in kPa.")
    elif pressure is not None:
        system = common.with_vapour(system)
        common.say_if_extrapolated(system, [kelvin or system.typical_temperature_K], pressure)
    elif celsius is not None and is_athermal and not system.solids:
        common.say("These parameters do not depend on temperature, so --temperature has no effect.")
    feeds = [_feed(text, system.size) for text in arguments.feed]
    for result in flash_many(system, feeds, kelvin, pressure):
        common.emit(
            common.as_json(result.to_dict()) if arguments.json else _readable(system, result)
        )
    return 0
