"""Draw a view, or all of them, to files."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from gmcal.cli import common
from gmcal.errors import InputError
from gmcal.files.disk import make_folder
from gmcal.system import System
from gmcal.views import Options, View, all_views, tie_line_choices, view_named, views_for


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
    common.add_model_file(parser)
    common.add_table_options(parser)


def _targets(system: System, name: str, out: Path) -> dict[Path, View]:
    if name == "all":
        return {out / f"{v.name}.png": v for v in views_for(system) if v.why_not(system) is None}
    view = view_named(name)
    if not view.offered(system):
        raise InputError(f"This system has no measurements for the view {name}.")
    if reason := view.why_not(system):
        raise InputError(f"The view {name} does not apply. {reason}")
    return {out: view}


def run(arguments: argparse.Namespace) -> int:
    system = common.read(arguments.file, arguments.model_file, given=common.answers(arguments))
    targets, number = _targets(system, arguments.view, arguments.out), arguments.tie_line
    if number is not None and not 1 <= number <= (count := len(tie_line_choices(system))):
        raise InputError(f"There is no tie-line {number}; this system has {count}.")
    options = Options(
        None if number is None else number - 1,
        arguments.model_tie_lines,
        arguments.right_triangle,
        tangent_at_end=arguments.tangent_at_end,
    )
    figures = {path: view.draw(system, options) for path, view in targets.items()}
    has_surfaces = any(f.needs_opengl and p.suffix.lower() != ".csv" for p, f in figures.items())
    common.require_qt(window=has_surfaces and bool(os.environ.get("DISPLAY")))
    from gmcal.gui.render.application import application, has_opengl
    from gmcal.gui.render.export import export

    application(wants_display=has_surfaces)
    if has_surfaces and not has_opengl():
        common.say("There is no OpenGL here, so surfaces are drawn as contour maps.")
        figures = {p: view.draw(system, replace(options, flat=True)) for p, view in targets.items()}
    for path, figure in figures.items():
        make_folder(path.parent)
        export(figure, path)
        for note in figure.notes:
            common.say(f"{targets[path].name}: {note}")
        common.emit(str(path))
    return 0
