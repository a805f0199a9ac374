"""What the views of the vapour show, with no window."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal import Model, Solid
from gmcal.bundled import EXAMPLES
from gmcal.cli import main
from gmcal.equilibrium.azeotropes import FixedPoints
from gmcal.gui.report.contents import compose
from gmcal.knowledge.filling import with_vapour
from gmcal.system.kinds import TernaryVapourLiquid
from gmcal.views import Figure, Options, as_csv, view_named, views_for
from gmcal.views.figure import Text
from gmcal.views.vapours import NO_VAPOUR_MEASURED
from tests.phase_sweep import phase_case
from tests.views.test_figures import SOUND, points_of

MEASURED = gmcal.load(EXAMPLES / "ternary_boiling.xlsx")
SADDLE = gmcal.load(EXAMPLES / "acetone_chloroform_methanol.xlsx")
BINARY = gmcal.load(EXAMPLES / "water_butanol_boiling.xlsx")
IDEAL = SADDLE.replace(model=Model.of("NRTL", 3, tau12=1e-12))


def boiling_views(system):
    return [view.name for view in views_for(system) if view.boils]


def draw(name, system, **options):
    return view_named(name).draw(system, Options(**options))


def raoult(x, t, factor):
    """A series in which each pressure is that much above Raoult's."""
    partial = np.array(x) * [pure.kPa(t) for pure in IDEAL.vapour_pressures]
    p = partial.sum(axis=1)
    y = partial / p[:, None]
    series = TernaryVapourLiquid("own", [t] * len(x), factor * p, *np.transpose(x), *y.T)
    return IDEAL.with_series([series]), p, y


def test_the_views_come_with_the_phase_and_name_what_they_lack():
    assert boiling_views(SOUND) == []
    assert boiling_views(BINARY) == ["vle", "isotherm", "vapour"]
    assert boiling_views(MEASURED) == ["boiling", "residue", "txy", "isotherm", "vapour"]
    lacking = MEASURED.replace(vapour_pressures=(*MEASURED.vapour_pressures[:2], None))
    for name in boiling_views(lacking):
        assert "vapour pressure of solvent C" in draw(name, lacking).notes[0]


def test_the_map_s_table_has_every_azeotrope_with_its_kind_and_temperature():
    rows = list(csv.reader(io.StringIO(as_csv(draw("residue", SADDLE)))))
    found = [row for row in rows if row[1].startswith("Homogeneous")]
    for row, one in zip(found, phase_case("vapour_saddle")["azeotropes"], strict=True):
        assert row[1].endswith(f"{one['kind']}, {one['temperature_K'] - 273.15:.2f} °C")
        assert list(map(float, row[3:])) == pytest.approx(one["x"], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "system"), [("residue", SADDLE), ("txy", SADDLE), ("vle", BINARY)]
)
def test_a_broken_index_rule_is_said(monkeypatch, name, system):
    monkeypatch.setattr(FixedPoints, "doubt", lambda *_: "One may be missing.")
    assert "One may be missing." in draw(name, system).notes


def test_the_dew_surface_lies_over_the_bubble_surface_and_both_meet_the_boiling_points():
    bubble, dew = draw("txy", SADDLE).panels[0].surfaces
    case = phase_case("vapour_saddle")
    assert (dew.values - bubble.values).min() > -1e-7
    assert dew.values[-1, 0] + 273.15 == pytest.approx(case["pure"][0]["temperature_K"])
    for one in case["azeotropes"]:
        for surface in (bubble, dew):
            assert surface.at(np.array(one["x"])) + 273.15 == pytest.approx(one["temperature_K"])
    assert [p.title for p in draw("txy", SADDLE, flat=True).panels] == [bubble.label, dew.label]


def test_the_isotherm_has_the_reference_triangle_and_says_when_nothing_boils():
    figure = draw("isotherm", MEASURED, boiling_K=337.7)
    corners = points_of(figure, "Two liquids + vapour")
    for phase in phase_case("vapour_heterogeneous")["flashes"][2]["phases"]:
        assert np.abs(corners - phase).max(axis=1).min() < 1e-6
    assert figure.title.endswith("at 64.55 °C and 101.325 kPa, NRTL")
    assert draw("isotherm", SADDLE, boiling_K=300).caption.startswith("Nothing boils")
    assert draw("isotherm", SADDLE, boiling_K=400).caption.startswith("Nothing condenses")
    assert "Dew curve" in draw("isotherm", SADDLE, pressure_kPa=10).legend()


@pytest.mark.parametrize("x", [(0.2, 0.3, 0.5), (0.4, 0, 0.6)])
def test_the_vapour_dips_below_the_plane_by_the_logarithm_of_the_pressure_s_miss(x):
    system, _, y = raoult([x], 320.0, np.exp(-0.03))
    figure = draw("vapour", system)
    assert figure.panels[-1].title.endswith("largest −0.03") and "boiled already" in figure.caption
    assert points_of(figure, "Deepest point")[0, 0] == pytest.approx(y[0, 0])
    figure = draw("vapour", raoult([x], 320.0, np.exp(0.03))[0])
    assert "0.03 above" in figure.caption and "Deepest point" not in figure.legend()


def test_a_liquid_that_the_model_splits_is_the_worst_point():
    series = MEASURED.series[0]
    moved = {
        f"x{k + 1}": (x, *getattr(series, f"x{k + 1}")[1:]) for k, x in enumerate((0.4, 0.1, 0.5))
    }
    figure = draw("vapour", MEASURED.with_series([replace(series, **moved)]))
    assert "row 1:" in figure.panels[0].title and "would split it" in figure.caption


def test_bubble_points_give_the_misses_in_whichever_was_not_held():
    system, p, _ = raoult([(0.2, 0.3, 0.5), (0.8, 0.1, 0.1), (0, 0, 1)], 320.0, 1.1)
    titles = [panel.title for panel in draw("boiling", system).panels]
    assert titles[1] == f"|ΔP|: mean {0.1 * p.mean():.2g} kPa, largest {0.1 * p.max():.2g} kPa"
    # The example's scatter is 0.06 K.
    figure = draw("boiling", MEASURED, explored_K=300.0)
    assert figure.panels[1].title == "|ΔT|: mean 0.039 K, largest 0.11 K"
    assert len(points_of(figure, "Measured: two liquids")) == 2 * len(MEASURED.tie_lines)


def test_a_binary_is_drawn_at_the_chosen_pressure_or_temperature():
    water = BINARY.vapour_pressures[0]
    curve = points_of(draw("vle", BINARY, pressure_kPa=20), "Model: liquid")
    assert water.kPa(curve[-1, 1] + 273.15) == pytest.approx(20)
    curve = points_of(draw("isotherm", BINARY, boiling_K=350), "Model: liquid")
    assert curve[-1, 1] == pytest.approx(water.kPa(350))


@pytest.mark.parametrize(
    ("system", "options"),
    [
        (raoult([(0.2, 0.3, 0.5)], 320.0, 1)[0], {"pressure_kPa": 1e9}),
        (SADDLE.replace(model=Model.of("NRTL", 3, tau12=-9000)), {}),
        (IDEAL.replace(solids=[Solid("ice", (1, 0, 0))]), {"feed": (1, 0, 0), "boiling_K": 3.0}),
    ],
)
def test_what_cannot_be_computed_is_said(system, options):
    for name in set(boiling_views(system)) - {"boiling"}:
        figure = draw(name, system, **options)
        assert figure.notes or (name == "vapour" and figure.panels)


def test_the_report_has_the_views_only_with_vapour_data(qapp):
    def captions(system):
        blocks = compose(gmcal.check(system, lookup=False)).blocks
        return " ".join(block.caption for block in blocks if isinstance(block, Figure))

    shown = captions(MEASURED)
    assert all(view_named(name).summary in shown for name in boiling_views(MEASURED))
    assert view_named("residue").summary not in captions(SADDLE)


def test_plot_takes_a_pressure_and_names_a_missing_vapour_pressure(qapp, tmp_path, capsys):
    def plot(name, *more):
        return main(["plot", str(EXAMPLES / name), "--out", str(tmp_path / "a.csv"), *more])

    assert plot("acetone_chloroform_methanol.xlsx", "--view", "txy", "--pressure", "20") == 0
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    pure = next(row for row in rows if row[1] == "Dew surface" and float(row[3]) == 1)
    assert SADDLE.vapour_pressures[0].kPa(float(pure[6]) + 273.15) == pytest.approx(20)
    for more, said in (
        (("ternary_boiling.xlsx", "--view", "txy", "--pressure", "0"), "above 0"),
        (("ternary_boiling.xlsx", "--view", "vapour", "--point", "21"), "has 20"),
        (("ternary_island.xlsx", "--view", "residue"), "vapour pressure of"),
    ):
        assert plot(*more) == 2 and said in capsys.readouterr().err


def test_a_pressure_too_high_for_an_ideal_vapour_is_named(capsys):
    def warns(name, system, **options):
        return any("taken to be ideal" in note for note in draw(name, system, **options).notes)

    for name, system in (("residue", IDEAL), ("isotherm", IDEAL), ("vle", BINARY)):
        assert warns(name, system, pressure_kPa=2000) and not warns(name, system)
    assert warns("isotherm", BINARY, boiling_K=500)
    main(["azeotropes", str(EXAMPLES / "water_butanol_boiling.xlsx"), "--pressure", "2000"])
    assert "taken to be ideal" in capsys.readouterr().err


def test_boiling_that_rests_on_tie_lines_alone_is_called_a_prediction():
    guessed = with_vapour(SOUND)
    for name in ("residue", "isotherm", "vapour"):
        assert NO_VAPOUR_MEASURED in draw(name, guessed).notes
    assert NO_VAPOUR_MEASURED not in draw("isotherm", MEASURED).notes


def test_an_azeotrope_is_labelled_in_the_unit_of_its_axis():
    (chart,) = draw("vle", BINARY, pressure_kPa=101.325).panels
    (label,) = (mark.text for mark in chart.marks if isinstance(mark, Text))
    assert chart.y.unit == "°C" and chart.y.low < float(label.split(" °C")[0]) < chart.y.high
