"""Vapour-liquid equilibrium, excess enthalpy across a gap, and the published mixed sets."""

import chemicals
import numpy as np
import pytest
import thermo
from scipy.optimize import brentq

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.equilibrium.boiling import bubble_pressures, bubble_temperatures
from gmcal.equilibrium.gaps import pair_state
from gmcal.equilibrium.properties import ln_gamma_infinite, overall_property
from gmcal.equilibrium.vapour import vapour_diagram
from gmcal.models import Model
from gmcal.system import ExcessEnthalpy, System, VapourPressure
from tests.measured import VAPOUR_PRESSURES

WATER, BUTANOL, TERTIARY = (
    VAPOUR_PRESSURES[n] for n in ("water", "butan-1-ol", "2-methylpropan-2-ol")
)
MIXING = System(
    ("tert-butanol", "water"),
    Model.of("NRTL", 2, A12=240, A21=930, alpha12=0.5),
    vapour_pressures=(TERTIARY, WATER),
)


def partial_pressures(system, t, x1):
    boiling = bubble_pressures(system, np.stack([x1, 1 - x1]), t)
    return boiling.y * boiling.pressure_kPa


def pressure_by_thermo(t, x1):
    model = thermo.NRTL(
        T=t, xs=[x1, 1 - x1], tau_bs=[[0, 240], [930, 0]], alpha_cs=[[0, 0.5], [0.5, 0]]
    )
    saturated = (
        chemicals.Antoine(t, *TERTIARY.constants),
        chemicals.EQ101(t, *WATER.constants),
    )
    return np.array(model.xs) * model.gammas() * saturated / 1000


@pytest.mark.parametrize("x1", [0.01, 0.3, 0.9])
def test_bubble_points_agree_with_thermo(x1):
    ours = partial_pressures(MIXING, np.array([350.0]), np.array([x1]))[:, 0]
    assert ours == pytest.approx(pressure_by_thermo(350, x1), rel=1e-10)
    (boils,) = bubble_temperatures(MIXING, np.array([[x1], [1 - x1]]), 101.3).temperature_K
    assert boils == pytest.approx(
        brentq(lambda t: pressure_by_thermo(t, x1).sum() - 101.3, 300, 400)
    )


def test_an_azeotrope_has_the_lowest_boiling_point_and_no_change_of_composition():
    diagram = vapour_diagram(MIXING, pressure_kPa=101.3)
    (found,) = diagram.azeotropes
    partial = pressure_by_thermo(found.temperature_K, found.y1)
    assert not found.is_heterogeneous
    assert partial[0] / partial.sum() == pytest.approx(found.y1, abs=1e-6)
    assert found.temperature_K <= diagram.temperature_K.min() + 1e-6


def test_inside_a_gap_the_liquid_is_its_two_phases():
    system = gmcal.load(EXAMPLES / "water_butanol_mixed.xlsx").replace(
        vapour_pressures=(WATER, BUTANOL)
    )
    liquid, x1 = system.liquid(330), np.array([0.65, 0.9])
    ((low, high),) = pair_state(liquid).gaps
    first, second = partial_pressures(system, np.full(2, 330), x1).T
    assert first == pytest.approx(second)
    ends = liquid.evaluate(ExcessEnthalpy.recipe, np.array([[low, high], [1 - low, 1 - high]]))[0]
    assert overall_property(liquid, ExcessEnthalpy.recipe, np.stack([x1, 1 - x1])) == pytest.approx(
        np.interp(x1, [low, high], ends)
    )


@pytest.mark.parametrize(
    "water",
    [
        VapourPressure("Antoine", (8.07131, 1730.63, 233.426), "mmHg", "°C"),
        VapourPressure("Antoine ln", (16.3872, 3885.70, 230.170), "kPa", "°C"),
        WATER,
    ],
)
def test_water_boils_at_100_celsius_in_any_units(water):
    assert water.kPa(373.15) == pytest.approx(101.325, rel=2e-3)


def test_the_published_hexane_butanol_set_has_its_printed_values_and_a_false_split():
    system = gmcal.load(EXAMPLES / "hexane_butanol_mixed.xlsx")
    gamma = np.exp(ln_gamma_infinite(system.liquid(298.15)))[..., 0]
    assert (gamma[0, 1], gamma[1, 0]) == pytest.approx((5.14, 38.2), rel=2e-3)
    assert "false-split" in [finding.code for finding in gmcal.check(system).findings]
    assert pair_state(system.liquid(298.15)).gaps[0] == pytest.approx([0.796, 0.953], abs=1e-3)


def test_a_gap_boils_on_one_line_where_its_liquids_and_the_vapour_agree():
    system = gmcal.load(EXAMPLES / "water_butanol_boiling.xlsx")
    (line,) = vapour_diagram(system, pressure_kPa=101.325).three_phase_lines
    x = np.array([line.liquids, 1 - np.array(line.liquids)])
    saturated = np.array([[pure.kPa(line.temperature_K)] for pure in system.vapour_pressures])
    y = x * np.exp(system.liquid(line.temperature_K).ln_gamma(x)) * saturated / 101.325
    assert y.T == pytest.approx(np.array([[line.y1, 1 - line.y1]] * 2))


def test_a_liquid_whose_flash_failed_has_no_bubble_point(monkeypatch):
    system = gmcal.load(EXAMPLES / "water_butanol_boiling.xlsx")
    # A split takes one round to find, and another to test.
    monkeypatch.setattr("gmcal.equilibrium.flash._ROUNDS", 1)
    whole, split = partial_pressures(system, np.full(2, 330), np.array([0.1, 0.8])).T
    assert np.isfinite(whole).all() and np.isnan(split).all()
    with pytest.raises(gmcal.ConvergenceError):
        vapour_diagram(system, temperature_K=330)
