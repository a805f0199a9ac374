"""Fit parameters that pass the check."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import get_args

from gmcal.cli import common
from gmcal.errors import InputError
from gmcal.files import parse_number, save_workbook
from gmcal.fitting import Fit, FitProgress, fit, free_parameters
from gmcal.fitting.objective import KINDS, ObjectiveName
from gmcal.models import FORMS, Model, equations
from gmcal.system import System
from gmcal.system.isotherms import join_isotherms
from gmcal.views import account


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="several: isotherms of one mixture"
    )
    parser.add_argument("--out", required=True, type=Path, metavar="OUT.xlsx")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--objective", choices=get_args(ObjectiveName))
    parser.add_argument("--model", metavar="NAME", help=f"one of {', '.join(equations())}")
    parser.add_argument("--form", choices=tuple(FORMS), help="how the parameters depend on T")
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


def _with_model(system: System, name: str | None, form: str | None) -> System:
    model = system.model
    if name and not (model.equation.is_users and name == model.name):
        model = model.with_equation(Model.of(name, system.size).equation)
    if form:
        model = model.with_form(form, system.typical_temperature_K)
    return system.with_model(model)


def _named(model: Model, name: str) -> list[str]:
    if found := [p.name for p in model.parameters if name in (p.name, p.stem)]:
        return found
    raise InputError(f"There is no parameter {name!r}; there are {', '.join(model.values)}.")


def _scale(model: Model, name: str) -> float:
    return next(model.scale(p) for p in model.parameters if p.name == name)


def _with_settings(system: System, arguments: argparse.Namespace) -> System:
    model, settings = system.model, system.fit_settings
    free = set(free_parameters(system))
    free.update(name for text in arguments.free for name in _named(model, text))
    for key, _, value in (text.partition("=") for text in arguments.fix):
        free.difference_update(_named(model, key))
        if value:
            names = _named(model, key)
            model = model.with_sizes({n: parse_number(value) / _scale(model, n) for n in names})
    if arguments.free or arguments.fix:
        settings = replace(settings, free=tuple(name for name in model.values if name in free))
    bounds = {name: (low, high) for name, low, high in settings.bounds}
    for key, _, span in (text.partition("=") for text in arguments.bounds):
        low, colon, high = span.partition(":")
        if not colon:
            raise InputError(f"Bounds are written as {key}=LOW:HIGH.")
        ends = parse_number(low) if low else -math.inf, parse_number(high) if high else math.inf
        for name in _named(model, key):
            bounds[name] = ends[0] / _scale(model, name), ends[1] / _scale(model, name)
    weights = dict(settings.weights)
    for kind, _, weight in (text.partition("=") for text in arguments.weight):
        weights[kind] = parse_number(weight)
    settings = replace(
        settings,
        bounds=tuple((name, *ends) for name, ends in bounds.items()),
        weights=tuple(weights.items()),
    )
    return system.replace(model=model, fit_settings=settings)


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


def run(arguments: argparse.Namespace) -> int:
    system = join_isotherms(
        [
            common.read(file, arguments.model_file, arguments.lookup, common.answers(arguments))
            for file in common.expanded(arguments.files)
        ]
    )
    system = _with_settings(_with_model(system, arguments.model, arguments.form), arguments)
    if not arguments.out.absolute().parent.is_dir():
        raise InputError(f"The folder {arguments.out.parent} does not exist.")
    with common.progress_bar(100, bar_format="{desc}{percentage:3.0f}%|{bar}| {elapsed}") as bar:

        def show(progress: FitProgress) -> None:
            bar.set_description(progress.stage, refresh=False)
            bar.update(round(100 * progress.fraction) - bar.n)

        result = fit(system, arguments.seed, arguments.objective, show, arguments.lookup)
    fitted = result.report.with_model_tie_lines() if arguments.model_tie_lines else result.system
    try:
        saved = save_workbook(fitted, arguments.out)
    except InputError:
        # The parameters are not lost with the file.
        common.say(_readable(result))
        raise
    common.say(saved.note or f"Wrote {saved.path}")
    outcome = result.to_dict() | {"file": str(saved.path)}
    common.emit(common.as_json(outcome) if arguments.json else _readable(result))
    return 0 if result.coherent else common.INCOHERENT
