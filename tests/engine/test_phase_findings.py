"""The verdict on bubble points and solubilities."""

from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal import Model, Solid, System, TieLine, VapourPressure
from gmcal.system import GivenLine, Liquidus
from tests import made_up
from tests.phase_sweep import phase_case, phase_system


def judged(system):
    return gmcal.check(system, lookup=False)


def found(system):
    return {finding.code: finding for finding in judged(system).findings[::-1]}


def changed(system, **values):
    return system.replace(model=system.model.with_values(values))


def test_a_ternary_agrees_with_its_own_bubble_points():
    report = judged(made_up.boiling_ternary())
    assert report.verdict == "coherent"
    errors = report.to_dict()["bubble_point_errors"]["isobar"]
    assert errors == pytest.approx({"temperature_K": 0, "pressure_percent": 0, "y": 0}, abs=1e-7)


def test_a_liquid_that_boiled_as_one_must_not_be_split():
    system = changed(made_up.boiling_ternary(), b13=750, b31=750)
    assert found(system)["split-while-boiling"].severity == "error"
    # Where a pair is known to split, the rows may give overall compositions.
    known = system.replace(pairs={"1-3": "partially miscible"})
    assert found(known)["split-while-boiling"].severity == "warning"


def test_a_ternary_azeotrope_can_be_missing_or_false():
    taus = {f"b{i}{j}": 170 for i in "123" for j in "123" if i != j}
    alike = [VapourPressure("Antoine", (6.3 + k / 50, 1200, -50), "kPa") for k in range(3)]
    liquids = made_up.boiling_ternary().series[0].fractions()
    with_one = System("ABC", Model.of("NRTL", 3, "a+b/T", **taus), 320, vapour_pressures=alike)
    without = changed(with_one, b12=0, b21=0, b13=0, b31=0, b23=500)
    assert [any(a.x.all() for a in gmcal.azeotropes(s, 101.325)) for s in (with_one, without)] == [
        1,
        0,
    ]
    for model, truth, code in ((without, with_one, "missing"), (with_one, without, "false")):
        measured = [made_up.isobar(truth, liquids)]
        assert f"{code}-azeotrope" in found(model.replace(series=measured))
        assert not any("azeotrope" in code for code in found(truth.replace(series=measured)))


def test_a_binary_azeotrope_can_be_missing_or_false():
    with_one, without = (
        made_up.boiling_pair((1, 2)),
        made_up.boiling_pair((0, 1), "vapour_no_azeotrope"),
    )
    assert judged(with_one).verdict == judged(without).verdict == "coherent"
    missing = found(changed(with_one, b12=0, b21=0))["missing-azeotrope"]
    assert missing.severity == "error" and missing.marks[0, 0] == pytest.approx(0.647, abs=0.01)
    assert found(changed(without, b12=250, b21=250))["false-azeotrope"].severity == "error"


def test_the_vapour_of_a_tie_line_is_judged():
    known = phase_case("vapour_heterogeneous")["azeotropes"][0]
    system = phase_system("vapour_heterogeneous", known["temperature_K"])
    row = GivenLine(tuple(map(tuple, known["liquids"])), None, False, 101.325, tuple(known["x"]))
    right = judged(system.with_rows([row])).to_dict()["bubble_point_errors"]["VLLE"]
    assert right == pytest.approx({"temperature_K": 0, "pressure_percent": 0, "y": 0}, abs=1e-4)
    assert found(system.with_rows([replace(row, pressure_kPa=60)]))["poor-fit"].severity == "error"


def test_vapour_pressures_are_held_to_the_pure_ends_and_to_their_range():
    system = made_up.boiling_pair((1, 2))
    first, second = system.vapour_pressures
    high = replace(first, constants=(first.constants[0] + 0.02, *first.constants[1:]))
    assert "chloroform" in found(system.replace(vapour_pressures=(high, second)))["pure-ends"].title
    for range_K, severity in (((250, 330), "note"), ((250, 300), "warning")):
        narrow = system.replace(vapour_pressures=(first, replace(second, range_K=range_K)))
        finding = found(narrow)["vapour-pressure-range"]
        assert finding.severity == severity and "methanol" in finding.message
    lacking = found(system.replace(vapour_pressures=(first, None)))["no-vapour-pressure"]
    assert "vapour pressure of methanol" in lacking.message


@pytest.mark.parametrize("factor", [0.01, 7.5])
def test_pressures_in_another_unit_are_blamed(factor):
    system = made_up.boiling_pair((1, 2))
    wrong = system.series[0].with_columns({"pressure_kPa": [101.325 * factor] * 17})
    assert "impossible-pressure" in found(system.replace(series=[wrong]))


def test_the_point_test_tells_the_data_from_the_model():
    system = made_up.boiling_pair((1, 2))
    (series,) = system.series
    assert found(system)["point-test"].title == "isobar passes the point test"
    assert "model is at fault" in found(changed(system, b12=450))["point-test"].title
    y = np.array(series.y1)
    biased = series.with_columns({"y1": y + 0.2 * y * (1 - y)})
    assert "fails" in found(system.replace(series=[biased]))["point-test"].title
    scattered = biased.with_columns(
        {"temperature_K": series.temperature_K + 1.5 * (-1) ** np.arange(17)}
    )
    assert "inconclusive" in found(system.replace(series=[scattered]))["point-test"].title


def test_a_salt_that_no_vapour_holds_needs_no_vapour_pressure():
    system = made_up.boiling_ternary()
    pressures = (*system.vapour_pressures[:2], VapourPressure("Antoine", (-20, 0, 0), "kPa"))
    series = made_up.isobar(
        system.replace(vapour_pressures=pressures), system.series[0].fractions()
    )
    report = judged(system.replace(series=[series], vapour_pressures=(*pressures[:2], None)))
    assert report.mean_error_percent["isobar"] == pytest.approx(0, abs=1e-6)


def test_a_salted_out_system_agrees_with_its_own_measurements():
    report = judged(made_up.salted_out())
    assert report.verdict == "coherent" and "salt" not in report.reason
    assert list(report.mean_error_percent.values()) == pytest.approx([0, 0], abs=1e-6)
    assert report.series[0].saturated == pytest.approx(
        report.series[0].series.fractions(), abs=1e-7
    )


def test_a_tie_line_beyond_saturation_is_metastable_against_the_solid():
    system = phase_system("solid_anhydrous")
    (triangle,) = gmcal.phase_diagram(system).other_triangles
    ends = gmcal.flash(system.replace(solids=()), [0.04, 0.48, 0.48] @ triangle.x).phases
    finding = found(system.replace(tie_lines=[TieLine(*ends)]))["metastable-solid"]
    assert finding.severity == "error" and finding.tie_line == 0


def test_a_tie_line_that_names_its_solid_is_judged_by_its_solubility_alone():
    system = made_up.salted_out()
    (salt,), row = system.solids, system.tables[0].rows[-1]
    system = system.with_rows([row]).replace(solids=[replace(salt, gibbs=salt.gibbs - 0.5)])
    findings = found(system.with_series([]))
    assert "poor-fit" in findings and "metastable-solid" not in findings


def in_an_ideal_liquid(*solids):
    """With the first one measured at x1 = 0.9."""
    series = Liquidus("brine", [300], solids[0].name, [0.9])
    return System("AB", Model.of("NRTL", 2, A12=0), solids=solids, series=[series])


def test_a_hydrate_s_error_is_that_of_its_solubility_product():
    ln_product = np.log(0.9**3 * 0.1)
    system = in_an_ideal_liquid(Solid("B·3A", (0.75, 0.25), (ln_product - 0.2) / 4))
    assert judged(system).mean_error_percent["brine"] == pytest.approx(20)


@pytest.mark.parametrize(("solubility", "is_first"), [(0.05, True), (0.2, False)])
def test_a_less_soluble_form_would_come_out_before_the_measured_one(solubility, is_first):
    forms = Solid("needles", (0, 1), np.log(0.1)), Solid("plates", (0, 1), np.log(solubility))
    titles = [finding.title for finding in judged(in_an_ideal_liquid(*forms)).findings]
    assert ("The model gives plates where needles was found" in titles) == is_first


def test_a_solid_that_misses_its_solubility_does_not_hide_a_metastable_tie_line():
    system = made_up.salted_out()
    unnamed = system.with_rows(replace(row, solid="") for row in system.tables[0].rows)
    findings = found(unnamed.replace(solids=[Solid("salt", (0, 0, 1), gibbs=-3.8)]))
    assert findings["metastable-solid"].severity == "warning"


def test_a_saturated_liquid_must_not_be_split():
    ice = Solid("ice", (1, 0), melting_K=273.15, fusion_J_mol=6010)
    x1 = np.array([0.9, 0.8, 0.7, 0.6])
    t = 1 / (1 / 273.15 - np.log(x1) * 8.314462618 / 6010)
    system = System(
        "AB", Model.of("NRTL", 2, A12=0), solids=[ice], series=[Liquidus("ice", t, "ice", x1)]
    )
    assert judged(system).verdict == "coherent"
    assert found(changed(system, A12=500, A21=500))["split-beside-solid"].severity == "error"


def test_a_solid_with_no_g_is_left_out_and_named():
    system = made_up.salted_out()
    report = judged(system.replace(solids=[Solid("salt", (0, 0, 1))]))
    assert report.verdict != "coherent" and "solid-unknown" in [f.code for f in report.findings]


def test_the_json_has_the_eutectic_and_no_critical_point_that_the_solids_hide():
    solids = [
        Solid(name, x, melting_K=400, fusion_J_mol=20000)
        for name, x in (("A", (1, 0)), ("B", (0, 1)))
    ]
    system = System("AB", Model.of("Margules", 2, "a+b/T", b12=600, b21=600), solids=solids)
    assert gmcal.phase_diagram(system).critical_points[0].temperature_K == pytest.approx(300)
    described = judged(system).to_dict()
    (eutectic,) = (one for one in described["invariants"] if one["kind"] == "eutectic")
    heat = 20000 / 8.314462618
    assert eutectic["temperature_K"] == pytest.approx((heat + 150) / (heat / 400 + np.log(2)))
    assert described["critical_points"] == []
