"""Cloud points, binodal points and critical temperatures, and tie-lines at their own T."""

import numpy as np
import pytest

import gmcal
from gmcal.system import BinodalPoints, CloudPoints, LowerCritical, UpperCritical

MODEL = gmcal.Model.of("NRTL", 2, "a+b/T", a12=-7.03, b12=2610, a21=0.99, b21=56)
TERNARY = gmcal.Model.of("NRTL", 3, tau13=0.4, tau31=0.3, tau23=2.5, tau32=1.6)


def binary(*series, model=MODEL):
    return gmcal.System(("a", "b"), model, series=series)


def clouds(shift_K=0.0):
    """By flashes, which the distance to the traced binodal does not use."""
    temperatures = [300.0, 306, 312, 317, 319.5]
    ends = [gmcal.flash(binary(), (0.5, 0.5), t).phases[:, 0] for t in temperatures]
    return CloudPoints("clouds", np.repeat(temperatures, 2) + shift_K, np.ravel(ends))


def titration():
    system = gmcal.System("abc", TERNARY, 298.15)
    feeds = [(z, (1 - z) / 2, (1 - z) / 2) for z in (0, 0.05, 0.1, 0.15, 0.2, 0.25)]
    x = np.concatenate([split.phases for split in gmcal.flash_many(system, feeds)])
    return system.replace(series=[BinodalPoints("titration", [298.15] * len(x), *x.T)])


def codes(report):
    return [finding.code for finding in report.findings if finding.severity != "note"]


def test_points_on_the_binodal_have_no_distance():
    for system in (binary(clouds()), titration()):
        report = gmcal.check(system)
        assert report.verdict == "coherent"
        assert report.series[0].errors.max() < 5e-4


def test_the_top_of_a_gap_is_judged_by_temperature():
    (result,) = gmcal.check(binary(CloudPoints("top", [325.18], [0.5]))).series
    assert result.errors == pytest.approx([0.05], abs=1e-3)
    assert "poor-fit" in codes(gmcal.check(binary(clouds(12))))


def test_a_model_that_never_splits_is_incoherent():
    mixing = gmcal.Model.of("NRTL", 2, A12=100, A21=100)
    assert gmcal.check(binary(clouds(), model=mixing)).verdict == "incoherent"
    mixing = TERNARY.with_values({"tau23": 0.5, "tau32": 0.5})
    assert "no-split" in codes(gmcal.check(titration().replace(model=mixing)))


def test_a_critical_temperature_is_compared_with_the_models_own_kind():
    report = gmcal.check(binary(UpperCritical("top", [322.18], [None])))
    assert (report.verdict, report.series[0].model) == (
        "coherent",
        pytest.approx([320.18], abs=0.01),
    )
    assert "no-split" in codes(gmcal.check(binary(LowerCritical("foot", [300], [None]))))


def test_cloud_points_alone_give_back_the_critical_point():
    fit = gmcal.fit(binary(clouds(), model=gmcal.Model.of("NRTL", 2, "a+b/T")))
    (point,) = gmcal.phase_diagram(fit.system).critical_points
    assert (point.kind, point.temperature_K) == ("UCST", pytest.approx(320.18, abs=0.1))


def test_a_critical_temperature_steers_a_fit():
    line = gmcal.TieLine(*gmcal.flash(binary(), (0.5, 0.5), 300).phases, 300)
    system = binary(UpperCritical("top", [335], [None]), model=gmcal.Model.of("NRTL", 2, "a+b/T"))
    fit = gmcal.fit(system.replace(tie_lines=[line]))
    assert fit.report.rmsd < 1e-3
    assert fit.report.series[0].model == pytest.approx([335], abs=0.2)


def test_binodal_points_alone_are_fitted():
    system = titration()
    fitted = gmcal.fit(system.replace(model=gmcal.Model.of("NRTL", 3))).system
    # A liquid on the binodal is on the verge: a step towards the middle of the gap splits it.
    for x in system.series[0].saturated[2:]:
        step = 0.01 * (np.array([x[0], (1 - x[0]) / 2, (1 - x[0]) / 2]) - x)
        assert len(gmcal.flash(fitted, x + 2 * step).phases) == 2
        assert len(gmcal.flash(fitted, x - 2 * step).phases) == 1


def test_each_tie_line_is_judged_and_fitted_at_its_own_temperature():
    model = TERNARY.with_form("A/T", 298.15)
    system = gmcal.System("abc", model, 320.0)
    rows = zip((0, 0.04, 0.08, 0.12, 0.16), (300, 310, 320, 330, 340), strict=True)
    lines = [gmcal.TieLine(*gmcal.flash(system, (z, 0.5 - z, 0.5), t).phases, t) for z, t in rows]
    system = system.replace(tie_lines=lines)
    report = gmcal.check(system)
    assert (report.verdict, report.rmsd < 1e-8) == ("coherent", True)
    assert all(line.proved for line in report.tie_lines)
    assert gmcal.fit(system.replace(model=model.blanked())).report.rmsd < 2e-4


@pytest.mark.parametrize("by_mass", [False, True])
def test_every_kind_is_saved(tmp_path, by_mass):
    points = CloudPoints("clouds", [300, 310], [0.2, 0.7], by_mass=by_mass)
    ends = UpperCritical("top", [320], [None]), LowerCritical("foot", [280], [0.4])
    for name, system in (("binary", binary(points, *ends)), ("ternary", titration())):
        assert gmcal.load(gmcal.save(system, tmp_path / f"{name}.xlsx")).data == system.data


@pytest.mark.thorough
def test_points_that_reach_no_edge_leave_the_shape_open_and_say_so():
    system = titration()
    few = system.replace(series=[system.series[0].only([6, 8, 10])], model=TERNARY.blanked())
    fit = gmcal.fit(few)
    assert fit.report.series[0].errors.max() < 2e-3
    assert fit.warnings
