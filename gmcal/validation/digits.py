"""Whether a set's errors could be no more than the rounding of its printed digits."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.gaps import pair_states
from gmcal.models import Liquid, Model
from gmcal.models.forms import ENERGY_UNITS
from gmcal.numerics.arrays import Array
from gmcal.validation import rules
from gmcal.validation.comparison import rough_rmsds
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding

_SAMPLES = 48
_MOST_JUDGED = 3
# Rounding that moves no τ by the first is none. From the second on, a good set is searched for,
# since samples alone would miss it.
_NEGLIGIBLE, _WIDE = 2e-5, 0.02
_MOVED = 0.002


def half_units(model: Model) -> Array:
    """For each parameter, half a unit of the last digit that it seems to have been printed with.

    Zeros at the end are lost in a cell, so each number is given as many decimals, or as many
    digits, as the others of its kind. α, r and q are chosen, not rounded.
    """
    halves = np.zeros(len(model.numbers))
    fitted = [p for p in model.parameters if p.is_fitted_by_default and p.stem != "alpha"]
    for stem in {p.stem for p in fitted}:
        members = [p for p in fitted if p.stem == stem and model.values[p.name] != p.default]
        is_energy = any(model.form.is_energy or p.unit == "K" for p in members)
        values = np.array([model.values[p.name] for p in members])
        # An energy may have been printed in another unit, in which it is a shorter number.
        sizes = ENERGY_UNITS.values() if is_energy else (1.0,)
        units = np.max([_last_units(values * size) / size for size in sizes], axis=0)
        halves[[model.parameters.index(p) for p in members]] = units / 2
    return halves


def _last_units(values: Array) -> Array:
    printed = [Decimal(f"{value:.12g}").normalize() for value in values]
    # Whole numbers of one digit are typed, not printed.
    digits = max([2, *(len(number.as_tuple().digits) for number in printed)])
    finest = min([0, *(int(number.as_tuple().exponent) for number in printed)])
    finest = min(finest, max((number.adjusted() for number in printed), default=0) - 1)
    own = [min(int(number.as_tuple().exponent), 0) for number in printed]
    alike = [max(finest, number.adjusted() - digits + 1) for number in printed]
    return np.asarray(10.0 ** np.minimum(own, alike))


def sound_neighbour(errors: Sequence[tuple[Evidence, Sequence[Finding]]]) -> Model | None:
    """A set with no error that rounds to the given one. `errors` has each isotherm's."""
    first = errors[0][0].system
    model, halves = first.model, half_units(first.model)
    terms = {term.stem: term for term in model.form.terms}
    weights = [
        abs(float(terms[p.stem].factor(first.typical_temperature_K))) if p.stem in terms else 1.0
        for p in model.parameters
    ]
    effect = float((halves * weights).max())
    if effect < _NEGLIGIBLE:
        return None
    candidates = _candidates(errors[0][0], halves, is_wide=effect > _WIDE)
    found = [(evidence, finding) for evidence, findings in errors for finding in findings]
    for evidence, finding in sorted(found, key=lambda entry: entry[1].pair is None):
        if len(candidates):
            candidates = candidates[_could_mend(evidence, finding, candidates, effect > _WIDE)]
    for numbers in candidates[:_MOST_JUDGED]:
        other = model.with_values(dict(zip(model.values, numbers.tolist(), strict=True)))
        if not any(rules.errors(evidence.with_model(other)) for evidence, _ in errors):
            return other
    return None


def _candidates(evidence: Evidence, halves: Array, *, is_wide: bool) -> Array:
    """Rows of parameters: corners of the box and, in a wide one, the best fits found inside it."""
    system, random = evidence.system, np.random.default_rng(0)
    given = np.array(system.model.numbers)
    shifts = random.choice([-0.98, 0.98], (_SAMPLES, len(given)))
    if is_wide and system.tie_lines:
        shifts = np.vstack([shifts, random.uniform(-1, 1, (3 * _SAMPLES, len(given)))])
        for width in (0.3, 0.1, 0.03, 0.01, 0):
            misses = np.nan_to_num(rough_rmsds(system, given + shifts * halves), nan=np.inf)
            shifts = shifts[np.argsort(misses, kind="stable")[:_SAMPLES]]
            if width:
                near = np.repeat(shifts[:8], _SAMPLES // 2, axis=0)
                shifts = np.vstack(
                    [shifts, (near + random.normal(0, width, near.shape)).clip(-0.98, 0.98)]
                )
    return np.asarray(given + shifts * halves)


def _could_mend(evidence: Evidence, finding: Finding, candidates: Array, is_wide: bool) -> Array:
    """A cheap test of each candidate: does it change what this finding is about?"""
    system, comparison = evidence.system, evidence.comparison
    temperature = finding.temperature_K or system.typical_temperature_K
    liquid = Liquid(system.model.structure, temperature, list(candidates.T))
    if finding.pair in evidence.pair_gaps and finding.code != "implausible-parameters":
        counts = np.array([len(state.gaps) for state in pair_states(liquid.face(finding.pair))])
        return np.asarray(counts != len(evidence.pair_gaps[finding.pair].gaps))
    if finding.tie_line is None or comparison is None:
        return np.full(len(candidates), is_wide)
    row, given = finding.tie_line, comparison.splits
    feeds = np.repeat(evidence.measured[row].mean(axis=0)[:, None], len(candidates), axis=1)
    splits = split_feeds(liquid, feeds)
    moved = np.nan_to_num(np.abs(splits.x - given.x[row])).max(axis=(1, 2)) > _MOVED
    return np.asarray(moved | (splits.phase_counts != given.phase_counts[row]))
