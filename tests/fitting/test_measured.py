"""The hardest of the outside data sets. benchmarks/fitting.py fits them all."""

from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal.equilibrium.vapour import vapour_diagram
from gmcal.models import Model
from tests import measured


@pytest.mark.thorough
@pytest.mark.parametrize(
    "name", ["acetonitrile_cyclohexene_water_LLL", "triacetin_decane_water_LLL"]
)
def test_three_liquid_sets_get_their_triangle(name):
    fit = gmcal.fit(measured.ternary_isotherms(name)[0])
    assert fit.coherent and len(fit.report.diagram.three_phase) == 1


def test_the_loop_closes():
    fit = gmcal.fit(measured.binary("butoxyethanol_water_closed_loop"))
    assert fit.coherent and fit.report.diagram.closed_loop and fit.report.rmsd < 0.005


@pytest.mark.thorough
def test_f_nrtl_is_no_worse_than_nrtl():
    (system,) = measured.ternary_isotherms("aniline_toluene_heptane")
    plain, richer = gmcal.fit(system), gmcal.fit(system.replace(model=Model.of("F-NRTL", 3)))
    assert richer.coherent and richer.report.rmsd <= plain.report.rmsd


def test_butanol_and_water_boil_as_a_heterogeneous_azeotrope():
    fit = gmcal.fit(measured.vapour_system("butanol_water_Txy", "NRTL"))
    (azeotrope,) = vapour_diagram(fit.system, pressure_kPa=101.3).azeotropes
    assert fit.coherent and azeotrope.is_heterogeneous
    assert azeotrope.temperature_K == pytest.approx(365.6, abs=0.5)


@pytest.mark.parametrize("model", ["Wilson", "NRTL"])
def test_barkers_method_recovers_the_vapour(model):
    system = measured.vapour_system("tertbutanol_water_Txy", model)
    (series,) = system.series
    fit = gmcal.fit(system.replace(series=[replace(series, y1=[None] * len(series.y1))]))
    assert np.abs(fit.report.series[0].y[:, 0] - series.y1).mean() <= 0.02


@pytest.mark.parametrize("model", ["Wilson", "NRTL", "UNIQUAC"])
def test_excess_enthalpy(model):
    fit = gmcal.fit(measured.enthalpy_system(model))
    assert fit.coherent and fit.report.mean_error_percent["HE"] < 7


@pytest.mark.thorough
def test_a_quaternary_is_refitted_from_nothing():
    fit = gmcal.fit(measured.generated_quaternary())
    assert len(fit.system.tie_lines) == 29 and fit.coherent and fit.report.rmsd < 2e-3
