"""Each finding where it must fire, and close by where it must not."""

from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal.equilibrium.split import equal_activities
from gmcal.models import Model
from gmcal.models.forms import ENERGY_UNITS
from gmcal.system import InfiniteDilution, System, TieLine, mole_to_mass
from gmcal.system.isotherms import join_isotherms
from tests.shared_data import given
from tests.systems import case_system, nrtl, rows_of

SOUND = case_system("ternary_nrtl_coherent")
BARE = SOUND.replace(tie_lines=[TieLine(*line.ends) for line in SOUND.tie_lines])
THREE = case_system("ternary_three_liquids")


def found(system, code):
    return [f.severity for f in gmcal.check(system).findings if f.code == code]


def changed(system, **values):
    return system.replace(model=system.model.with_values(values))


def with_lines(system, *lines):
    return system.replace(tie_lines=[*system.tie_lines, *lines])


def own_lines(system, *feeds):
    return [TieLine(*split.phases) for split in gmcal.flash_many(system, feeds)]


def test_false_split():
    declared = nrtl(0, 0, 0, 0, 0, 0, pairs={"1-2": "miscible"})
    assert found(changed(declared, tau21=2.447), "false-split") == ["error"]
    assert gmcal.check(changed(declared, tau21=2.445)).verdict == "coherent"


def test_missing_split_of_a_declared_pair():
    declared = nrtl(0, 0, 0, 0, 0, 0, pairs={"1-2": "partially miscible"})
    assert found(changed(declared, tau21=2.444), "missing-split") == ["error"]
    assert not found(changed(declared, tau21=2.446), "missing-split")


@pytest.mark.parametrize(("third", "expected"), [(0.0009, ["error"]), (0.0011, [])])
def test_missing_split_of_a_pair_with_a_tie_line_on_its_edge(third, expected):
    line = TieLine((0.2, 0.8 - third, third), (0.8 - third, 0.2, third))
    assert found(with_lines(BARE, line), "missing-split") == expected


def test_multiple_gaps():
    assert found(nrtl(5, 5, 0, 0, 0, 0, alpha=0.42), "multiple-gaps") == ["error"]
    assert not found(nrtl(5, 5, 0, 0, 0, 0, alpha=0.3), "multiple-gaps")


@pytest.mark.parametrize(
    ("middle", "half", "expected"),
    [(0.5, 0.11, ["error"]), (0.5, 0.09, ["warning"]), (0.42, 0.11, [])],
)
def test_no_split(middle, half, expected):
    rest = (1 - middle) / 2
    line = TieLine((middle, rest - half, rest + half), (middle, rest + half, rest - half))
    assert found(with_lines(BARE, line), "no-split") == expected


def past_the_triangle(share):
    """A solution of equal activities, `share` of the way from a side to the opposite corner."""
    corners = gmcal.phase_diagram(THREE).three_phase[0]
    feed = (1 - share) * corners[:2].mean(axis=0) + share * corners[2]
    ln_x, converged = equal_activities(
        THREE.liquid(), np.log(feed)[:, None], np.log(corners[:2].T)[..., None]
    )
    assert converged.all()
    return TieLine(*np.exp(ln_x[..., 0].T))


@pytest.mark.parametrize("code", ["metastable-tie-line", "false-three-phase"])
def test_a_tie_line_inside_a_triangle_that_the_data_lack(code):
    assert found(with_lines(THREE, past_the_triangle(0.03)), code) == ["error"]
    assert not found(with_lines(THREE, past_the_triangle(-0.03)), code)
    triangle = rows_of(gmcal.phase_diagram(THREE).three_phase[0])
    assert not found(with_lines(THREE, past_the_triangle(0.03), *triangle), code)


def test_missing_three_phase():
    measured = with_lines(THREE, *rows_of(gmcal.phase_diagram(THREE).three_phase[0].round(3)))
    # The narrow side of the triangle could as well close in a plait point as reach its edge.
    assert found(measured, "unconfirmed-split") == ["warning"]
    assert gmcal.check(measured.declare((0, 1), "partially miscible")).verdict == "coherent"
    assert found(changed(measured, tau21=0, tau32=0), "missing-three-phase") == ["error"]


@pytest.mark.parametrize(
    ("feed", "shift", "expected"),
    [
        ((0.2, 0.4, 0.4), 0.025, ["error"]),
        ((0.2, 0.4, 0.4), 0.015, []),
        ((0.457, 0.283, 0.26), 0.025, ["warning"]),
    ],
)
def test_not_reproduced(feed, shift, expected):
    (line,) = own_lines(SOUND, feed)
    first, second = np.array(line.ends)
    move = shift * (second - first) / np.abs(second - first).max()
    printed = replace(line, calculated=(first + move, second - move))
    assert found(with_lines(BARE, printed), "not-reproduced") == expected


@pytest.mark.parametrize(
    ("tau", "expected"), [(51, ["error"]), (49, []), (-31, ["error"]), (-29, [])]
)
def test_implausible_parameters(tau, expected):
    assert found(nrtl(0, tau, 0, 0, 0, 0, alpha=1e-4), "implausible-parameters") == expected


def test_unconfirmed_split_and_the_two_ways_to_settle_it():
    system = changed(BARE, tau13=1.3, tau31=1.3).replace(components="abc")
    (finding,) = (f for f in gmcal.check(system).findings if f.code == "unconfirmed-split")
    assert (finding.severity, finding.pair) == ("warning", (0, 2))
    they_split, they_mix = (remedy.system for remedy in finding.remedies)
    assert not found(they_split, "unconfirmed-split") and found(they_mix, "false-split")
    assert not found(changed(BARE, tau13=1.0, tau31=1.0), "unconfirmed-split")
    assert not found(system.replace(tie_lines=()), "unconfirmed-split")


def test_unconfirmed_triangle():
    system = with_lines(THREE, *own_lines(THREE, (0.3, 0.05, 0.65)))
    assert found(system, "unconfirmed-region") == ["warning"]
    triangle = rows_of(gmcal.phase_diagram(THREE).three_phase[0])
    assert not found(with_lines(system, *triangle), "unconfirmed-region")


def test_unconfirmed_island():
    island = case_system("ternary_island")
    elsewhere = TieLine((0.8, 0.05, 0.15), (0.8, 0.15, 0.05))
    assert found(with_lines(island, elsewhere), "unconfirmed-region") == ["warning"]
    assert (
        gmcal.check(with_lines(island, *own_lines(island, (0.3, 0.3, 0.4)))).verdict == "coherent"
    )


def test_slope_reversed():
    assert found(changed(BARE, tau13=-0.6), "slope-reversed") == ["warning"]
    assert not found(changed(BARE, tau13=0.2), "slope-reversed")


@pytest.mark.parametrize(
    ("rmsd", "expected"),
    [(0.101, ["error"]), (0.099, ["warning"]), (0.031, ["warning"]), (0.029, [])],
)
def test_poor_fit(rmsd, expected):
    first, second = gmcal.flash(SOUND, (0.2, 0.4, 0.4)).phases
    move = rmsd * (second - first) / np.sqrt(((second - first) ** 2).mean())
    system = BARE.replace(tie_lines=[TieLine(first + move, second - move)])
    assert gmcal.check(system).rmsd == pytest.approx(rmsd)
    assert found(system, "poor-fit") == expected


def misreadings():
    taus = {name: value for name, value in BARE.model.values.items() if name.startswith("tau")}
    exchanged = {name: taus[f"tau{name[4]}{name[3]}"] for name in taus}
    for unit, size in ENERGY_UNITS.items():
        yield f"A in {unit}", changed(BARE, **{n: v * size * 298.15 for n, v in taus.items()})
    yield "A in kJ/mol", changed(BARE, **{n: v * 2.47896 for n, v in taus.items()})
    yield "lack a division by R in J", changed(BARE, **{n: v * 8.3145 for n, v in taus.items()})
    yield "cal/mol were taken for J/mol", given("cal_taken_for_J")
    energies = BARE.replace(model=BARE.model.with_form("A/T", 298.15))
    for words, factor in (
        ("J/mol were taken for cal/mol", 4.184),
        ("by R in J/(mol K) was needless", 1 / 8.3145),
        ("by T was needless", 1 / 298.15),
        ("lack a division by T", 298.15),
    ):
        yield (
            words,
            changed(energies, **{f"A{n[3:]}": v * 298.15 * factor for n, v in taus.items()}),
        )
    linear = {f"a{n[3:]}": 2479 * v - 20 * 298.15 for n, v in taus.items()}
    linear |= {f"b{n[3:]}": 20 for n in taus}
    yield (
        "a + bT in J/mol",
        changed(BARE.replace(model=BARE.model.with_form("a+b/T", 298.15)), **linear),
    )
    yield "exchanged", changed(BARE, **exchanged)
    yield (
        "cal/mol, not τ, and i and j",
        changed(BARE, **{n: v * 592.48 for n, v in exchanged.items()}),
    )
    yield "order", BARE.replace(model=BARE.model.select([2, 0, 1]))
    uniquac = case_system("ternary_uniquac")
    inverse = {n: 1 / v for n, v in uniquac.model.values.items() if n.startswith("tau")}
    yield "sign", changed(uniquac, **inverse)
    masses = (30.0, 200.0, 18.0)
    lines = [TieLine(*(mole_to_mass(x, masses) for x in line.ends)) for line in BARE.tie_lines]
    yield "mass", BARE.replace(tie_lines=lines, molar_masses=masses)
    binary = case_system("binary_uniquac")
    yield "J/mol", changed(binary, A12=37.21 * 8.3145, A21=155.16 * 8.3145)


@pytest.mark.parametrize(("words", "system"), list(misreadings()))
def test_other_convention_is_named_and_applied_only_on_request(words, system):
    report = gmcal.check(system)
    (finding,) = (f for f in report.findings if f.code == "other-convention")
    assert words in finding.message and report.system == system
    assert gmcal.check(finding.remedies[0].system).rmsd < 0.02


def test_no_other_convention_for_parameters_that_are_merely_a_little_off():
    assert not found(changed(BARE, tau23=5.0), "other-convention")


def test_suspect_input():
    binary = case_system("binary_uniquac")
    assert found(binary.declare((0, 1), "miscible"), "suspect-input") == ["warning"]
    assert gmcal.check(binary.replace(suspicions=["B3 looks odd."])).verdict == "doubtful"
    assert not found(binary.replace(assumptions=["B4 was empty."]), "suspect-input")


def test_extrapolation():
    system = case_system("binary_hexane_sulfolane")
    assert found(system, "extrapolation") == ["note"]
    assert not found(system.replace(search_margin_K=10), "extrapolation")


@pytest.mark.parametrize(("factor", "expected"), [(1.4, ["warning"]), (1.2, [])])
def test_a_series_that_the_model_misses(factor, expected):
    model = Model.of("NRTL", 2, A12=0, A21=300)
    series = InfiniteDilution("γ", [300], 0, [factor * np.e])
    assert found(System("ab", model, series=[series]), "poor-fit") == expected


def test_wilson_says_that_it_cannot_split():
    system = case_system("binary_uniquac").replace(model=Model.of("Wilson", 2, A12=900, A21=900))
    assert found(system, "cannot-split") == ["note"] and found(system, "missing-split") == ["error"]


def test_an_error_at_any_isotherm_decides_the_verdict():
    system = case_system("ternary_model3")
    hot = join_isotherms([system, system.replace(temperature_K=900)])
    report = gmcal.check(hot)
    assert (gmcal.check(system).verdict, report.verdict) == ("coherent", "incoherent")
    assert report.findings[0].isotherm == 0 and "626.85 °C" in report.findings[0].message


def test_a_reading_is_offered_up_to_the_limit_of_a_poor_fit():
    rough = changed(BARE, tau23=3.2)
    assert 0.02 < gmcal.check(rough).rmsd < 0.03
    taus = {n: v * 298.15 for n, v in rough.model.values.items() if n.startswith("tau")}
    assert found(changed(rough, **taus), "other-convention") == ["warning"]


def short_binary(a21):
    """As for water with a large molecule: every tie-line is short, and none is near critical."""
    lines = [TieLine((0.02, 0.98), (0.07 + k / 1000, 0.93 - k / 1000), 300 + k) for k in range(5)]
    return System("ab", Model.of("NRTL", 2, A12=100, A21=a21), tie_lines=lines)


def test_failing_to_split_most_tie_lines_is_an_error_even_if_all_are_short():
    assert found(short_binary(200), "no-split") == ["error"]


def test_no_reading_is_offered_under_which_nothing_splits():
    assert gmcal.check(short_binary(4000)).rmsd > 0.06
    assert not found(short_binary(4000), "other-convention")


@pytest.mark.parametrize(
    ("factor", "expected"), [(5.3, ["warning"]), (4.7, []), (1 / 5.3, ["warning"])]
)
def test_a_trace_that_is_off_fivefold(factor, expected):
    system = nrtl(0.2, 0.1, 0.3, 0.3, 2.0, 3.5)
    lines = []
    for line in own_lines(system, *((x, 0.5 - x / 2, 0.5 - x / 2) for x in (0.01, 0.03, 0.05))):
        rich, poor = sorted(line.ends, key=lambda x: -x[1])
        lines.append(TieLine(rich, (poor[0], poor[1] * factor, 1 - poor[0] - poor[1] * factor)))
    assert min(line.second[1] for line in lines) > 0.001
    assert found(system.replace(tie_lines=lines), "missed-trace") == expected


def test_absurd_parameters_that_are_stable_and_fit_are_only_a_warning():
    system = nrtl(0, 0, -13, 0, 2.0, 3.5, alpha=(0.2, 0.1, 0.2))
    fitting = system.replace(tie_lines=own_lines(system, (0, 0.5, 0.5), (0.02, 0.49, 0.49)))
    assert found(system, "implausible-parameters") == ["error"]
    assert found(fitting, "implausible-parameters") == ["warning"]
    assert gmcal.check(fitting).verdict == "doubtful"


def test_a_fault_within_the_last_digit_asks_for_more_digits():
    declared = nrtl(0, 0, 0, 0, 0, 0, pairs={"1-2": "miscible"})
    report = gmcal.check(changed(declared, tau21=2.45))
    assert report.verdict == "doubtful" and "More digits" in report.reason
    other = report.findings[0].remedies[0].system
    assert (
        round(other.model.values["tau21"], 2) == 2.45 and gmcal.check(other).verdict == "coherent"
    )
    assert gmcal.check(changed(declared, tau21=2.46)).verdict == "incoherent"
    assert gmcal.check(changed(declared, tau21=2.45, tau13=0.1234)).verdict == "incoherent"


def test_terms_that_cancel_need_more_digits_than_papers_print():
    true = case_system("binary_closed_loop")
    temperatures = np.linspace(355, 400, 6)
    splits = gmcal.flash_many(true, [(0.21, 0.79)] * 6, temperatures)
    lines = [TieLine(*s.phases, t) for s, t in zip(splits, temperatures, strict=True)]
    rounded = {name: float(f"{value:.2g}") for name, value in true.model.values.items()}
    report = gmcal.check(changed(true.replace(tie_lines=lines), **rounded))
    assert report.rmsd > 0.03 and report.findings[0].code == "more-digits"


def test_a_measured_liquid_inside_a_region_is_named():
    regions = [
        f
        for f in gmcal.check(given("region_said_untouched")).findings
        if f.code == "unconfirmed-region"
    ]
    holding = [f.message for f in regions if "no measurement touches" not in f.message]
    assert len(regions) == 3 and len(holding) == 1 and "(0.918, 0.080, 0.0021)" in holding[0]


def test_a_gap_beside_a_pure_liquid_is_told_by_its_trace():
    (finding,) = (
        f for f in gmcal.check(given("gap_from_1_to_1")).findings if f.code == "multiple-gaps"
    )
    assert "of benzene from" in finding.message and "1.0000" not in finding.message


def test_the_range_over_which_a_set_keeps_its_type():
    """With τ12 = 0, NRTL at α = 0.2 splits from τ21 = 2.4455 on."""
    model = Model.of("NRTL", 3, "A/T", A21=2.4455 * 280, A23=1500, A32=600)
    report = gmcal.check(System("abc", model, 300))
    assert report.to_dict()["type_range_K"] == pytest.approx([280.5, 350], abs=0.6)
    (note,) = (f for f in report.findings if f.code == "type-range")
    assert note.severity == "note" and "a + b splits" in note.message
    assert gmcal.check(BARE).to_dict()["type_range_K"] is None


def test_the_range_ends_where_an_island_vanishes():
    island = case_system("ternary_island")
    terms = {f"b{name[3:]}": 298.15 * v for name, v in island.model.values.items() if "tau" in name}
    steep = {name: 6 * v for name, v in terms.items()} | {
        f"a{n[1:]}": -5 * v / 298.15 for n, v in terms.items()
    }
    system = changed(island.replace(model=island.model.with_form("a+b/T", 298.15)), **steep)
    limit = gmcal.check(system).type_range.high
    types = [
        gmcal.phase_diagram(system.replace(temperature_K=limit.temperature_K + dt)).type
        for dt in (0, 1)
    ]
    assert limit.change == "an island vanishes" and types == ["0", "homogeneous"]
