"""A report and a fit in sentences, the same on the command line, in the window and on paper."""

from dataclasses import dataclass

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.fitting import Fit, aad_percent
from gmcal.knowledge.names import chemical_of
from gmcal.models import Model
from gmcal.system import Pair
from gmcal.system.component import MOLAR_MASS, UNITS
from gmcal.validation.finding import celsius, fraction, gap_spans, listed, point
from gmcal.validation.fluids.report import FluidReport
from gmcal.validation.report import Report, TieLineResult
from gmcal.views.solid_words import field_sentences, invariant_sentences, solid_sentences

CREDIT = (
    "gmcal is an independent program that follows the published method of Labarta, Olaya and "
    "Marcilla: A. Marcilla, J. A. Reyes-Labarta and M. M. Olaya, Fluid Phase Equilib. 433 (2017) "
    "243-252."
)
_MODELLED = {"miscible": "mixes", "partially miscible": "splits", "unknown": "is not computed"}
_BELIEVED = {"miscible": "{} to mix", "partially miscible": "{} to split", "unknown": "not known"}
_TYPES = {"0": "Type 0, an island", "homogeneous": "One liquid everywhere"}


def parameter_text(value: float) -> str:
    """With every digit that is needed to reproduce it."""
    return f"{value:.12g}"


def parameter_rows(model: Model) -> list[tuple[str, str]]:
    """The label of each parameter, and its value with its unit."""
    return [
        (p.label, f"{parameter_text(model.shown(p))} {model.unit_of(p)}".rstrip())
        for p in model.parameters
    ]


def convention(model: Model) -> str:
    if model.equation.is_users:
        return "each parameter is named after its cell in the workbook"
    if model.form.is_constant:
        return f"{model.equation.symbol}ij as given, at any temperature"
    return model.convention


def prediction(report: Report) -> list[str]:
    """What the parameters give, whatever the data say."""
    system, diagram, lines = report.system, report.diagram, []
    if isinstance(diagram, TernaryDiagram):
        kind = _TYPES.get(diagram.type, f"Type {diagram.type}")
        if diagram.other_regions or diagram.other_triangles:
            # The types are those of liquids alone.
            kind = "Two liquids form" if diagram.regions else "No two liquids form"
        lines.append(f"{kind}.")
    if isinstance(diagram, BinaryDiagram):
        whole = diagram.with_solids
        diagram = whole.stable_liquids if whole else diagram
        low, high = map(celsius, diagram.range_K)
        split = [t for band in diagram.regions for t in band.temperature_K]
        found = (
            f"two liquids between {celsius(min(split))} and {celsius(max(split))}" if split else ""
        )
        none = "no two liquids" if whole else "one liquid throughout"
        lines.append(f"Searched from {low} to {high}: {found or none}.")
        coldest, hottest = system.measured_range_K or diagram.range_K
        for p in diagram.critical_points:
            beyond = "" if coldest <= p.temperature_K <= hottest else ", beyond the measurements"
            where = f"{celsius(p.temperature_K)} ({p.temperature_K:.2f} K), x1 = {fraction(p.x1)}"
            lines.append(f"{p.kind} at {where}{beyond}.")
        lines += ["The gap is a closed loop."] * diagram.closed_loop
        return lines + (invariant_sentences(whole) if whole else [])
    for pair, gaps in report.gaps.items():
        if len(gaps):
            lines.append(f"{system.pair_name(pair)} splits ({gap_spans(system, pair, gaps)}).")
    if diagram:
        lines += [f"Plait point at {point(p.x)}." for p in diagram.plait_points if p.stable]
        lines += [f"Three liquids: {listed(list(map(point, x)))}." for x in diagram.three_phase]
        lines += field_sentences(diagram)
    return lines


@dataclass(frozen=True)
class PairRow:
    """`tone` is "good" where model and belief agree, "" where nothing is believed or modelled, and
    else the severity of the disagreement."""

    pair: Pair
    name: str
    model: str
    believed: str
    reason: str
    tone: str

    @property
    def sentence(self) -> str:
        return (
            f"{self.name}: in the model it {self.model}. In fact: {self.believed} ({self.reason})."
        )


def pair_rows(report: Report) -> list[PairRow]:
    """For one isotherm."""
    rows = []
    for pair, belief in report.beliefs.items():
        modelled = report.modelled(pair)
        tone: str = "good" if modelled == belief.state else belief.severity
        if "unknown" in (modelled, belief.state):
            is_unconfirmed = modelled == "partially miscible" and report.system.has_data
            tone = "warning" if is_unconfirmed else ""
        model = _MODELLED[modelled]
        if modelled == "miscible" and any(s.lies_on(pair) for s in report.system.solids):
            model = "forms no second liquid"
        if len(report.gaps.get(pair, ())) > 1:
            model, tone = "has several gaps", "error"
        believed = _BELIEVED[belief.state].format("known" if belief.is_sure else "believed")
        name = report.system.pair_name(pair)
        rows.append(PairRow(pair, name, model, believed, belief.reason, tone))
    return rows


def looked_up(report: Report) -> list[str]:
    """What each name was taken for, and each constant that came from a table."""
    system, lines = report.system, []
    if not report.lookup:
        return ["Nothing was looked up: it is judged by the workbook alone."]
    for index, component in enumerate(system.substances):
        used = [
            f"{key} {constant.value:g} {UNITS[key]}".rstrip() + f" ({constant.source})"
            for key, constant in component.constants.items()
            if constant.source and key != MOLAR_MASS
        ]
        pressure = None if system.model.equation.is_of_state else component.vapour_pressure
        if pressure and pressure.source:
            span = " from {:g} to {:g} K".format(*pressure.range_K) if pressure.range_K else ""
            used.append(f"the vapour pressure of {pressure.source}{span}")
        if chemical := chemical_of(component):
            taken = f"“{system.name_of(index)}” is taken to be {chemical.description}"
            lines.append(taken + (f", with {listed(used)}." if used else "."))
    return lines


def deviations(report: Report) -> list[str]:
    lines = []
    if report.rmsd is not None:
        count = len(report.all_tie_lines)
        lines.append(
            f"RMSD {report.rmsd:.3g} (DECHEMA's σ {100 * report.rmsd:.3g}) over {count} "
            f"tie-line{'s' * (count > 1)}."
        )
    if report.diagram and (aad := aad_percent(report)) is not None:
        lines.append(f"Average absolute deviation of x1: {aad:.3g} %.")
    return lines + [
        f"Mean error of “{name}”: {'not computed' if error is None else f'{error:.3g} %'}."
        for name, error in report.mean_error_percent.items()
    ]


def proofs(report: Report) -> str:
    if isinstance(report, FluidReport) and report.matches:
        return (
            f"For {report.proved_count} of the {len(report.matches)} measured equilibria, the "
            "model's phases are proved to be its global equilibrium: nowhere does gᴹ/RT lie more "
            "than 1e-6 below their tangent plane."
        )
    proved = sum(line.proved for line in report.all_tie_lines)
    total = len(report.all_tie_lines)
    if not total:
        return "There are no measured tie-lines, so no stability was proved."
    if not proved:
        return "No stability was proved for the measured tie-lines."
    return (
        f"At the midpoints of {proved} of the {total} measured tie-lines, the model's "
        "equilibrium is proved to be its global one: nowhere does gᴹ/RT lie more than "
        "1e-6 below the tangent plane."
    )


def proof_word(line: TieLineResult) -> str:
    """A bare "yes" would seem to confirm a measured tie-line that the model does not even split."""
    if not line.proved:
        return "no"
    if len(line.model) == line.phase_count:
        return "yes"
    return f"{len(line.model)} {line.phase_word}{'s' * (len(line.model) > 1)}"


def fit_sentences(fit: Fit) -> dict[str, list[str]]:
    """Under their headings. A heading with nothing to say is left out."""
    parts = {
        "Warnings": list(fit.warnings),
        "Findings": [
            f"{f.severity.capitalize()}: {f.message}"
            for f in fit.report.findings
            if f.code != "fit-warning"
        ],
        "After": [f"{fit.report.verdict.capitalize()}.", *deviations(fit.report)],
        "Solids": solid_sentences(fit.system),
        "Predicts": [" ".join(prediction(fit.report))] * bool(fit.report.gaps),
        "Before": [f"{fit.before.verdict.capitalize()}.", *deviations(fit.before)]
        if fit.before
        else [],
        "Pairs": list(fit.assumed),
        "Minimised": [fit.objective.description.capitalize() + "."],
    }
    return {heading: lines for heading, lines in parts.items() if lines}
