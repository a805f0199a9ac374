"""Draw a view, or all of them, to files."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from gmcal.cli import common
from gmcal.errors import InputError
from gmcal.files.disk import make_folder
from gmcal.knowledge.filling import with_molar_masses
from gmcal.system import System
from gmcal.system.beside import has_vapour
from gmcal.system.phases import missing_vapour_pressures, require_pressure
from gmcal.system.reordering import reordered
from gmcal.views import Options, View, all_views, tie_line_choices, view_named, views_for
from gmcal.views.by_mass import NO_MASSES
from gmcal.views.dressing import dressed
from gmcal.views.look import LAYERS, Look


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    names = [*(view.name for view in all_views()), "all"]
    parser.add_argument(
        "--view", required=True, choices=names, metavar="NAME", help=", ".join(names)
    )
    parser.add_argument(
        "--out",
        required=True,
        type=Path,
        metavar="PATH",
        help="a .png, .pdf, .svg or .csv file; with all, a folder of NAME.png",
    )
    parser.add_argument("--tie-line", type=int, metavar="N", help="from 1; by default, all")
    parser.add_argument("--model-tie-lines", action="store_true", help="test the model's own")
    parser.add_argument(
        "--tangent-at-end", action="store_true", help="in plane and distance, as GMcal draws them"
    )
    parser.add_argument("--right-triangle", action="store_true")
    parser.add_argument("--mass", action="store_true", help="in mass fractions")
    parser.add_argument("--all-isotherms", action="store_true", help="together, in diagram")
    parser.add_argument("--compare", metavar="FILE", help="draw this file's parameters too")
    group = parser.add_argument_group("for the maps of NRTL")
    group.add_argument("--pair", nargs=2, type=int, metavar="N", help="by default, 1 2")
    group.add_argument("--alpha", type=float, help="by default, the pair's own")

    group = parser.add_argument_group("for the vapour, with --pressure and --temperature")
    group.add_argument("--point", type=int, metavar="N", help="a measured point or series, from 1")
    group = parser.add_argument_group("for print")
    group.add_argument("--width", type=float, metavar="MM", help="85 is one column, 175 two")
    group.add_argument("--grey", action="store_true", help="in black and white")
    group.add_argument("--font", default="", metavar="NAME")
    group.add_argument("--font-size", type=float, metavar="PT", help="of the smallest lettering")
    group.add_argument("--dpi", type=int, default=Look.dpi, metavar="N")
    group.add_argument(
        "--hide", nargs="+", default=(), choices=LAYERS, metavar="LAYER", help=", ".join(LAYERS)
    )
    group.add_argument("--title", default="", metavar="TEXT")
    group.add_argument("--names", nargs="+", default=(), metavar="NAME", help="of the components")
    group.add_argument(
        "--corners",
        nargs="+",
        type=int,
        default=(),
        metavar="N",
        help="the components at a triangle's top, right and left; for a binary, right and left",
    )
    common.add_model_file(parser)
    common.add_table_options(parser)


def _look(arguments: argparse.Namespace) -> Look:
    return Look(
        arguments.width,
        arguments.font_size,
        arguments.font,
        arguments.grey,
        arguments.dpi,
        frozenset(arguments.hide),
        arguments.title,
        tuple(arguments.names),
        tuple(number - 1 for number in arguments.corners),
    )


def _comparison(system: System, arguments: argparse.Namespace) -> System | None:
    if arguments.compare is None:
        return system.compared
    other = common.read(arguments.compare, arguments.model_file)
    if other.size != system.size or not other.has_parameters:
        raise InputError(f"{arguments.compare} has no parameters for {system.size} components.")
    own, its = ([name.casefold() for name in one.components] for one in (system, other))
    if own != its and sorted(own) == sorted(its) and len(set(own)) == system.size:
        return reordered(other, [its.index(name) for name in own])
    if own != its:
        common.say(f"{arguments.compare} has other names; its components are taken in order.")
    return other


def _pair(system: System, numbers: list[int]) -> int:
    low, high = sorted(numbers)
    if (low - 1, high - 1) not in system.all_pairs:
        raise InputError(f"There is no pair {low}-{high} among {system.size} components.")
    return system.all_pairs.index((low - 1, high - 1))


def _point(system: System, name: str, number: int) -> int:
    view = None if name == "all" else view_named(name).under(system)
    count = len(view.points(system)) if view and view.boils else 0
    if not 1 <= number <= count:
        raise InputError(f"There is no point {number}; the view {name} has {count} to choose from.")
    return number - 1


def _lacks_only_a_vapour(view: View, system: System) -> bool:
    """As for `flash` and `azeotropes`, the vapour pressures are then looked up."""
    if system.model.equation.is_of_state:
        return False
    return view.boils and system.size < 4 and not has_vapour(system) and view.takes_pressure(system)


def _targets(system: System, name: str, out: Path) -> dict[Path, View]:
    if name == "all":
        return {out / f"{v.name}.png": v for v in views_for(system) if v.why_not(system) is None}
    view = view_named(name).under(system)
    if not view.offered(system):
        reason = view.boils and view.why_not(system)
        raise InputError(reason or f"This system has no measurements for the view {name}.")
    if reason := view.why_not(system):
        raise InputError(f"The view {name} does not apply. {reason}")
    return {out: view}


def run(arguments: argparse.Namespace) -> int:
    look = _look(arguments)
    given = common.answers(arguments)
    system = common.read(arguments.file, arguments.model_file, given=given)
    if arguments.mass and not (system := with_molar_masses(system)).molar_masses:
        raise InputError(NO_MASSES)
    if arguments.view != "all" and _lacks_only_a_vapour(view_named(arguments.view), system):
        system = common.with_vapour(system)
        if reason := missing_vapour_pressures(system):
            raise InputError(reason)
    if given.pressure_kPa is not None:
        require_pressure(given.pressure_kPa)
    targets, number = _targets(system, arguments.view, arguments.out), arguments.tie_line
    if number is not None and not 1 <= number <= (count := len(tie_line_choices(system))):
        raise InputError(f"There is no tie-line {number}; this system has {count}.")
    options = Options(
        None if number is None else number - 1,
        arguments.model_tie_lines,
        arguments.right_triangle,
        tangent_at_end=arguments.tangent_at_end,
        comparison=_comparison(system, arguments),
        all_isotherms=arguments.all_isotherms,
        by_mass=arguments.mass,
        alpha=arguments.alpha,
        pressure_kPa=given.pressure_kPa,
        boiling_K=given.temperature_K,
    )
    if arguments.point is not None:
        options = replace(options, point=_point(system, arguments.view, arguments.point))
    if arguments.pair:
        if not any(view.shows_one_pair for view in targets.values()):
            raise InputError(f"The view {arguments.view} has no choice of pair.")
        options = replace(options, point=_pair(system, arguments.pair))
    figures = {path: dressed(view, system, options, look) for path, view in targets.items()}
    molar = [targets[path].name for path, f in figures.items() if f.panels and not f.is_by_mass]
    if arguments.mass and molar:
        if arguments.view != "all":
            raise InputError(f"The view {arguments.view} has no form in mass fractions.")
        common.say(
            f"These have no form in mass fractions, and stay as they are: {', '.join(molar)}."
        )
    has_surfaces = any(f.needs_opengl and p.suffix.lower() != ".csv" for p, f in figures.items())
    common.require_qt(window=has_surfaces and bool(os.environ.get("DISPLAY")))
    from gmcal.gui.render.application import application, font_families, has_opengl
    from gmcal.gui.render.export import export

    application(wants_display=has_surfaces)
    if look.font and look.font.casefold() not in map(str.casefold, font_families()):
        raise InputError(f"This computer has no font {look.font!r}.")
    if has_surfaces and not has_opengl():
        common.say("There is no OpenGL here, so surfaces are drawn as contour maps.")
        figures = {
            p: dressed(view, system, replace(options, flat=True), look)
            for p, view in targets.items()
        }
    for path, figure in figures.items():
        make_folder(path.parent)
        export(figure, path, look=look)
        for note in figure.notes:
            common.say(f"{targets[path].name}: {note}")
        common.emit(str(path))
    return 0
