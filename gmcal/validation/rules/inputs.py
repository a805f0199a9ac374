"""Whether the numbers are what their author meant."""

from collections.abc import Iterator

import numpy as np

from gmcal.system.doubts import doubts as doubts_of
from gmcal.validation.beliefs import measured_to_split
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Remedy, celsius
from gmcal.validation.readings import better_reading
from gmcal.validation.rules import rule

PLAUSIBLE_LN_GAMMA = (-30.0, 50.0)

_ADVICE = "Look for a misprint, a lost sign or the wrong unit."


@rule(0, can_be_error=True)
def implausible_parameters(evidence: Evidence) -> Iterator[Finding]:
    system, ln_gamma = evidence.system, evidence.ln_gamma_infinite
    low, high = PLAUSIBLE_LN_GAMMA
    beyond = np.nan_to_num(np.maximum(low - ln_gamma, ln_gamma - high), nan=np.inf)
    # A pure component is a poor witness: one broken pair spoils its value too.
    beyond[np.diag_indices(system.size)] = -np.inf
    solute, solvent, member = map(int, np.unravel_index(beyond.argmax(), beyond.shape))
    temperature = float(evidence.judged_liquid.temperature_K.flat[member])
    value = ln_gamma[solute, solvent, member]
    if not evidence.is_finite:
        fault = f"The model is not finite at {celsius(temperature)}: it overflows or is undefined"
        if system.model.equation.exponential and system.model.form.is_constant:
            fault += f" (each τ of {system.model.name} must be above 0)"
        elif system.model.equation.domain:
            fault += f" (in {system.model.name}, {system.model.equation.domain})"
    elif beyond.max() > 0:
        fault = (
            f"The parameters give ln γ = {value:.3g} for a trace of {system.name_of(solute)} in "
            f"{system.name_of(solvent)} at {celsius(temperature)}, and real liquids lie between "
            f"{low:g} and {high:g}"
        )
    else:
        return
    yield Finding(
        "implausible-parameters",
        "error",
        "No real liquid has these parameters",
        f"{fault}. {_ADVICE}",
        "binaries",
        (min(solute, solvent), max(solute, solvent)),
        temperature_K=temperature,
    )


@rule(30)
def other_convention(evidence: Evidence) -> Iterator[Finding]:
    if not evidence.system.tie_lines:
        return
    given = evidence.comparison.rmsd if evidence.comparison else None
    if reading := better_reading(evidence.system, given, evidence.lookup):
        against = "" if given is None else f", against {given:.4f} as given"
        yield Finding(
            "other-convention",
            "warning",
            "The numbers fit under another convention",
            f"The numbers fit the data if {reading.description}: the RMSD is then "
            f"{reading.rmsd:.4f}{against}. Check the source's definitions before blaming the "
            "parameters.",
            remedies=(Remedy("Read them that way", reading.system),),
        )


@rule(35)
def suspect_input(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    doubts = doubts_of(system)
    doubts += [
        f"{system.pair_name(pair)} is declared miscible, but the data show it splitting. "
        "One of the two is mistyped."
        for pair in system.all_pairs
        if system.declared(pair) == "miscible" and measured_to_split(system, pair)
    ]
    for doubt in doubts:
        yield Finding("suspect-input", "warning", "Something looks mistyped", doubt)
