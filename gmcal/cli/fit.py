"""Fit parameters that pass the check."""

import argparse
import math
from pathlib import Path
from typing import get_args

from gmcal.cli import common
from gmcal.cli.columns import tabulated
from gmcal.cli.fit_folder import fit_folder
from gmcal.cli.fit_settings import as_asked
from gmcal.errors import InputError
from gmcal.files import save_workbook
from gmcal.fitting import Fit, FitProgress, fit
from gmcal.fitting.contest import compare_models
from gmcal.fitting.objective import KINDS, ObjectiveName
from gmcal.fitting.ranking import Ranking
from gmcal.fitting.regression import require_seed
from gmcal.models import FORMS, equations
from gmcal.models.forms import MIXING_FORMS
from gmcal.system import System
from gmcal.system.isotherms import join_isotherms
from gmcal.validation.check import check
from gmcal.views import account
from gmcal.views.ranking import ranking_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="several files are isotherms of one mixture; a folder holds separate systems",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="OUT.xlsx",
        help="needed, except with --compare; for a folder, a folder (by default fitted, inside it)",
    )
    parser.add_argument(
        "--compare", action="store_true", help="fit every model that applies, and recommend one"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--objective", choices=get_args(ObjectiveName))
    parser.add_argument("--model", metavar="NAME", help=f"one of {', '.join(equations())}")
    parser.add_argument(
        "--form", choices=tuple(FORMS | MIXING_FORMS), help="how the parameters depend on T"
    )
    for flag, example, meaning in (
        ("--free", "NAME", "fit this too; alpha stands for every α"),
        ("--fix", "NAME[=VALUE]", "hold this, at its given value or at VALUE"),
        ("--bounds", "NAME=LOW:HIGH", "either end may be left out"),
        ("--weight", "KIND=WEIGHT", f"for one of {', '.join(KINDS)}"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=example, help=meaning)
    parser.add_argument("--model-tie-lines", action="store_true", help="write them in G to L")
    common.add_json(parser)
    common.add_no_lookup(parser)
    common.add_model_file(parser)
    common.add_table_options(parser)


def _readable(result: Fit) -> str:
    model = result.system.model
    lines = [f"{model.name}, {account.convention(model)}"]
    for parameter, (label, value) in zip(
        model.parameters, account.parameter_rows(model), strict=True
    ):
        error = result.standard_errors.get(parameter.name, "fixed")
        error = error * model.scale(parameter) if isinstance(error, float) else error
        spread = f"± {error:.2g}" if isinstance(error, float) else error or "undetermined"
        lines.append(f"  {label:10} {value:>20}  {spread}")
    parts = account.fit_sentences(result)
    residuals = [f"{line.deviation or math.nan:.2g}" for line in result.report.all_tie_lines]
    parts["Chemicals"] = account.looked_up(result.report)
    parts["Each tie-line's RMSD"] = [" ".join(residuals)] * bool(residuals)
    parts["Other optima that fit about as well"] = [
        f"Where {other.difference}: " * bool(other.difference)
        + ", ".join(map(" = ".join, account.parameter_rows(other.system.model)))
        for other in result.alternatives
    ]
    for heading, sentences in parts.items():
        lines += [heading, *common.indented(sentences)] if sentences else []
    return "\n".join(lines)


def _compare(system: System, arguments: argparse.Namespace) -> int:
    with common.progress_bar(1, unit="model") as bar:

        def show(ranking: Ranking) -> None:
            finished = len(ranking.entries) + len(ranking.failed)
            bar.total = finished + len(ranking.pending)
            bar.update(finished - bar.n)

        ranking = compare_models(
            system, arguments.seed, arguments.objective, show, arguments.lookup
        )
    table, best = ranking_table(ranking, system), ranking.recommended
    text = "\n".join(
        [*tabulated([table.headings, *table.rows]), *common.indented([ranking.advice], 0)]
    )
    path = None
    if best and arguments.out:
        path = _save(best.system, arguments, text)
    elif arguments.out:
        common.say(f"No model is recommended, so {arguments.out} was not written.")
    common.emit(common.as_json(ranking.to_dict() | {"file": path}) if arguments.json else text)
    return 0 if best else common.INCOHERENT if ranking.entries else common.FAILED


def _save(fitted: System, arguments: argparse.Namespace, outcome: str) -> str:
    if arguments.model_tie_lines:
        fitted = check(fitted, arguments.lookup).with_model_tie_lines()
    try:
        saved = save_workbook(fitted, arguments.out)
    except InputError:
        # The result is not lost with the file.
        common.say(outcome)
        raise
    common.say(saved.note or f"Wrote {saved.path}")
    return str(saved.path)


def run(arguments: argparse.Namespace) -> int:
    require_seed(arguments.seed)
    if folders := [name for name in arguments.files if Path(name).is_dir()]:
        if len(arguments.files) > 1:
            raise InputError(f"{folders[0]} is a folder. Give one folder, or files, but not both.")
        return fit_folder(Path(folders[0]), arguments)
    if not (arguments.out or arguments.compare):
        raise InputError("Name the workbook to write, with --out OUT.xlsx.")
    system = join_isotherms(
        [
            common.read(file, arguments.model_file, arguments.lookup, common.answers(arguments))
            for file in common.expanded(arguments.files)
        ]
    )
    system = as_asked(system, arguments)
    if arguments.out and not arguments.out.absolute().parent.is_dir():
        raise InputError(f"The folder {arguments.out.parent} does not exist.")
    if arguments.compare:
        return _compare(system, arguments)
    with common.progress_bar(100, bar_format="{desc}{percentage:3.0f}%|{bar}| {elapsed}") as bar:

        def show(progress: FitProgress) -> None:
            bar.set_description(progress.stage, refresh=False)
            bar.update(round(100 * progress.fraction) - bar.n)

        result = fit(system, arguments.seed, arguments.objective, show, arguments.lookup)
    outcome = result.to_dict() | {"file": _save(result.system, arguments, _readable(result))}
    common.emit(common.as_json(outcome) if arguments.json else _readable(result))
    return 0 if result.coherent else common.INCOHERENT
