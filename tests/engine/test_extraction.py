"""Equilibrium stages against balances, the Kremser equation and a second method."""

import re
from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal.bundled import EXAMPLES, LABS
from gmcal.equilibrium import cascade, extraction
from gmcal.equilibrium.cascade import extract
from gmcal.equilibrium.extraction import Design, Infeasible, fractions, product, recovery
from gmcal.equilibrium.least_solvent import least_solvent
from gmcal.errors import InputError
from gmcal.system.reordering import reordered
from gmcal.views import Options, view_named
from gmcal.views.extraction import outcome_of
from gmcal.views.figure import Text
from tests.systems import case_system, nrtl

SOUND, FALSE = (case_system(f"ternary_nrtl_{name}") for name in ("coherent", "incoherent"))
DESIGN = Design(0, 1, 2, in_feed=0.3, ratio=2, target=0.05)
CASES = ["nrtl_coherent", "uniquac", "island", "three_liquids", "false_split"]


def left_by(system, design):
    return design.solvent_free(extract(system.liquid(), design).raffinates[-1])


@pytest.mark.parametrize("scheme", ["single", "cross", "counter"])
@pytest.mark.parametrize("case", CASES)
def test_every_stage_balances_and_is_a_true_tie_line(case, scheme):
    system = case_system(f"ternary_{case}")
    design = outcome_of(system, None).design
    design = replace(design, scheme=scheme, stages=3, ratio=2 * design.ratio, in_solvent=1e-4)
    stages = extract(system.liquid(), design)
    raffinates, extracts, solvent = stages.raffinates, stages.extracts, design.solvent_x
    entering = np.vstack([design.feed_x, raffinates[:-1]])
    if scheme == "counter":
        entering += np.vstack([extracts[1:], design.ratio * solvent])
    else:
        entering += design.ratio / design.count * solvent
    assert raffinates + extracts == pytest.approx(entering, rel=1e-8)
    leaving = raffinates[-1] + product(design, stages)
    assert leaving == pytest.approx(design.feed_x + design.ratio * solvent, rel=1e-7)
    x, y = fractions(raffinates).T, fractions(extracts).T
    liquid = system.liquid()
    assert np.log(x / y) == pytest.approx(liquid.ln_gamma(y) - liquid.ln_gamma(x), abs=1e-7)
    grid = np.random.default_rng(0).dirichlet([0.5] * 3, 20000).T
    assert (liquid.gibbs(grid) - (np.log(x) + liquid.ln_gamma(x)).T @ grid).min() > -1e-7


@pytest.mark.parametrize("factor", [0.6, 1.0001, 2.5])
@pytest.mark.parametrize("count", [1, 4, 12])
def test_the_dilute_limit_is_kremsers(factor, count):
    """The carrier and the solvent dissolve less than 1e-6 of each other."""
    liquid = nrtl(0.6, 0.4, 0.1, 0.2, 14, 14, alpha=[0.2, 0.2, 0.02]).liquid()
    ln_gamma = liquid.ln_gamma(np.eye(3)[:, 1:])[0]
    k = np.exp(ln_gamma[0] - ln_gamma[1])
    design = Design(0, 1, 2, 1e-6, factor / k, 1e-7, "counter", count)
    left = 1 - recovery(design, extract(liquid, design))[-1]
    assert left == pytest.approx((factor - 1) / (factor ** (count + 1) - 1), rel=1e-4)
    assert least_solvent(liquid, design).ratio == pytest.approx(0.9 / k, rel=1e-4)
    design = replace(design, scheme="cross")
    left = 1 - recovery(design, extract(liquid, design))[-1]
    assert left == pytest.approx((1 + factor / count) ** -count, rel=1e-4)
    least = count * (10 ** (1 / count) - 1) / k
    assert least_solvent(liquid, design).ratio == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_a_long_cascade_succeeds_just_above_the_least_solvent_and_fails_just_below(
    case, monkeypatch
):
    monkeypatch.setattr(extraction, "MOST_STAGES", 120)
    system = case_system(f"ternary_{case}")
    outcome = outcome_of(system, None)
    below, above = (
        left_by(system, replace(outcome.design, stages=120, ratio=share * outcome.least.ratio))
        for share in (0.995, 1.005)
    )
    assert above < outcome.design.target < below


@pytest.mark.parametrize("scheme", ["single", "cross"])
def test_the_least_solvent_in_cross_current_gives_just_the_wanted_raffinate(scheme):
    design = replace(DESIGN, scheme=scheme)
    least = least_solvent(SOUND.liquid(), design).ratio
    assert left_by(SOUND, replace(design, ratio=least)) == pytest.approx(0.05, rel=1e-6)


@pytest.mark.parametrize(
    ("system", "changes", "reason"),
    [
        (SOUND, {"ratio": 0.01}, "too little solvent"),
        (SOUND, {"ratio": 30}, "too much solvent"),
        (SOUND, {"ratio": 30, "scheme": "cross"}, "Stage 2 is one liquid"),
        (SOUND, {"in_feed": 0.9}, "no amount of this solvent"),
        (SOUND, {"ratio": 0.8, "stages": 20}, "pinches"),
        (SOUND, {"stages": 2}, "more stages"),
        (SOUND, {"in_solvent": 0.1}, "brings too much solute"),
        (SOUND, {"target": 0.001, "scheme": "single"}, "out of reach"),
        (SOUND, {"target": 0.4}, "already"),
        (FALSE, {"ratio": 1, "stages": 4}, "three liquids"),
        (FALSE, {"ratio": 0.6}, "between two regions"),
        (nrtl(0, 0, 0, 0, 0, 0), {}, "one liquid everywhere"),
    ],
)
def test_an_infeasible_case_says_why(system, changes, reason):
    figure = view_named("extraction").draw(system, Options(extraction=replace(DESIGN, **changes)))
    assert reason in " ".join(figure.notes)


def test_a_cascade_that_does_not_converge_draws_no_stages(monkeypatch):
    monkeypatch.setattr(cascade, "_ITERATIONS", 1)
    figure = view_named("extraction").draw(SOUND, Options(extraction=replace(DESIGN, ratio=2.01)))
    assert "did not converge" in figure.notes[0] and "Stages" not in figure.legend()


@pytest.mark.parametrize(
    "changes", [{"stages": 0}, {"stages": 2.5}, {"ratio": np.nan}, {"in_feed": 1}, {"solute": 1}]
)
def test_a_senseless_design_is_refused(changes):
    with pytest.raises(InputError):
        replace(DESIGN, **changes)


def test_the_order_of_the_components_does_not_matter():
    before = outcome_of(SOUND, DESIGN)
    after = outcome_of(reordered(SOUND, [2, 1, 0]), DESIGN.exchanged(0, 2))
    assert after.stages.extracts[:, ::-1] == pytest.approx(before.stages.extracts)
    assert after.least.ratio == pytest.approx(before.least.ratio, rel=1e-5)


def test_the_figure_names_each_stream():
    (panel,) = view_named("extraction").draw(SOUND, Options(extraction=DESIGN)).panels
    named = {mark.text for mark in panel.marks if isinstance(mark, Text)}
    assert named == {"F", "S", "M", "R₁", "R₂", "R₃", "E₁", "E₂", "E₃"}


def test_the_answers_of_the_lab():
    text = (LABS / "6-extraction.md").read_text(encoding="utf-8")
    answers = re.findall("</summary>(.*)</details>", text)
    sound, false = (gmcal.load(EXAMPLES / name) for name in re.findall(r"\w+\.xlsx", text))

    def run(system, **changes):
        return outcome_of(system, replace(DESIGN, **changes))

    def left(system, **changes):
        return f"{left_by(system, replace(DESIGN, **changes)):.3g}"

    def recovered(system, **changes):
        return re.search(r"[\d.]+ %", run(system, **changes).result)[0]

    def limit(ratio):
        return run(sound, ratio=ratio).problems[0].rpartition("= ")[2].rstrip(".")

    def raffinate(system):
        flows = run(system).stages.raffinates[-1]
        return f"{100 * flows.sum():.3g} mol with {fractions(flows)[2]:.3f}"

    one, cross = {"scheme": "single"}, {"scheme": "cross"}
    least, false_least = run(sound).least.ratio, run(false).least.ratio
    measured = sound.measured_ends[:, :, 2].min(axis=1).max()
    figures = [
        [recovered(sound, **one), left(sound, **one), f"{run(sound, **one).least.ratio:.3g}"],
        [limit(0.01), limit(30)],
        [recovered(sound, **cross), left(sound, **cross), recovered(sound), left(sound)],
        [f"is {least:.3g}.", left(sound, ratio=0.8, stages=30)],
        [recovered(false), raffinate(false), raffinate(sound), f"over {measured:.3f}"],
        [left(false), f"{false_least:.3g}", f"{100 * (false_least / least - 1):.0f} %"],
        [recovered(sound, ratio=0.6, **one), recovered(false, ratio=30, **one)],
    ]
    for answer, expected in zip(answers, figures, strict=True):
        assert [figure for figure in expected if figure not in answer] == []
    assert not run(false, stages=4).problems
    for system, ratio in ((false, 0.6), (sound, 30)):
        with pytest.raises(Infeasible, match="one liquid"):
            left(system, ratio=ratio, **one)
