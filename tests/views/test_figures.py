"""What the figures show, with no window."""

import csv
import io
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QImage

import gmcal
from gmcal.gui.render.export import export, to_image
from gmcal.numerics.simplex import lattice
from gmcal.system import TieLine
from gmcal.validation.sections import resting_dips
from gmcal.views import Options, all_views, as_csv, view_named, views_for
from gmcal.views.axes import BOTH_ENDS, LINEAR, LOGARITHMIC, Axis, magnified_around
from tests.files.format_1 import SYSTEMS
from tests.systems import case_system, nrtl, random_ternary

SOUND = case_system("ternary_nrtl_coherent")


def points_of(figure, label):
    points = np.vstack([t.points[:, :3] for t in figure.traces() if t.label == label])
    return points[np.isfinite(points).all(axis=1)]


def test_the_nine_views_of_the_method_come_first_and_in_order():
    names = "surface contributions binaries diagram hessian boundary cut plane distance"
    assert [view.name for view in all_views()[:9]] == names.split()
    assert len(views_for(case_system("ternary_island"))) == 13


def test_a_dip_of_a_thousandth_is_plain_in_distance():
    row = 3
    figure = view_named("distance").draw(SOUND, Options(row, tangent_at_end=True))
    dip, axis = gmcal.check(SOUND).tie_lines[row].plane, figure.panels[0].z
    assert -1e-3 < dip.largest < 0
    assert axis.position(0.0) - axis.position(dip.largest) > 0.1
    assert points_of(figure, "Deepest point")[0] == pytest.approx(dip.at)
    assert figure.panels[0].surfaces[0].values.min() == pytest.approx(dip.largest)


def deepest_dip(system, **options):
    return (
        view_named("distance").draw(system, Options(**options)).panels[0].surfaces[0].values.min()
    )


def test_the_plane_through_both_ends_agrees_with_the_verdict_where_the_tangent_does_not():
    false = case_system("ternary_nrtl_incoherent")
    sound = false.replace(model=SOUND.model)
    assert deepest_dip(sound, tangent_at_end=True) < 5 * deepest_dip(sound)
    assert deepest_dip(false) < -0.2 < -0.01 < deepest_dip(sound)


def test_no_other_plane_through_both_ends_dips_less():
    liquid, ends = SOUND.liquid(), SOUND.measured_ends
    grid = lattice(3, 400) / 400
    for line, dip in zip(ends, resting_dips(liquid, ends), strict=True):
        assert line @ dip.plane == pytest.approx(liquid.gibbs(line.T))
        tilted = dip.plane + np.linspace(-0.1, 0.1, 21)[:, None] * np.cross(*line)
        least = (liquid.gibbs(grid) - tilted @ grid).min(axis=1)
        assert dip.largest - 1e-6 <= least[10] and least.max() <= dip.largest + 1e-4


def test_the_parity_plot_has_every_measured_fraction_on_logarithmic_axes():
    figure = view_named("distribution").draw(SOUND)
    points = points_of(figure, "dimethyl sulfoxide")
    assert points[:, 0] == pytest.approx(SOUND.measured_ends[:, :, 2].ravel())
    assert points[:, 1] == pytest.approx(
        [x[2] for t in gmcal.check(SOUND).tie_lines for x in t.model]
    )
    assert figure.panels[2].x.position([0.01, 0.1, 1]) @ [1, -2, 1] == pytest.approx(0)


def test_the_zero_of_sigma_is_in_the_middle_of_its_axis_and_the_curves_cross_at_the_plait_point():
    figure = view_named("hessian").draw(SOUND)
    assert 0.3 < figure.panels[0].z.position(0.0) < 0.7
    plait = points_of(figure, "Plait point")[0]
    for label in ("Spinodal, σ = 0", "δ = 0", "δ* = 0"):
        assert np.abs(points_of(figure, label) - plait).max(axis=1).min() < 0.015


def test_the_cut_shows_the_sums_of_the_table():
    total, largest = gmcal.check(SOUND).totals("cut")
    figure = view_named("cut").draw(SOUND)
    assert f"{total:.3g}, largest {largest:.3g}".replace("-", "−") in figure.panels[0].title
    assert points_of(figure, "Deepest point")[0, 1] == pytest.approx(largest)


def test_the_numbers_of_a_figure_are_those_drawn_and_names_stay_text():
    figure = view_named("binaries").draw(SOUND.replace(components=("=a", "b", "c")))
    rows = list(csv.DictReader(io.StringIO(as_csv(figure))))
    ends = {row["x₂"] for row in rows if row["series"] == "Common tangent"}
    assert sorted(map(float, ends)) == pytest.approx(gmcal.check(SOUND).gaps[1, 2][0])
    assert rows[0]["panel"].startswith("'=a")


AWKWARD = {
    "overflow": nrtl(-9000, 1, 1, 1, 1, 1, tie_lines=SOUND.tie_lines),
    "ideal": nrtl(0, 0, 0, 0, 0, 0, tie_lines=SOUND.tie_lines),
    "huge": nrtl(1e300, 40, -25, 1, 1, 1, alpha=(0.2, 0, -1)),
    "pure ends": SOUND.replace(tie_lines=[TieLine((0, 1, 0), (0, 0, 1))]),
    "on an edge": SOUND.replace(tie_lines=[TieLine((0, 0.99, 0.01), (0, 0.04, 0.96))]),
    "long names": SOUND.replace(components=["<b>1-ethyl-3-methylimidazolium & co</b> " * 3] * 3),
    "random": random_ternary(1),
} | SYSTEMS


@pytest.mark.thorough
@pytest.mark.parametrize("name", AWKWARD)
def test_any_system_draws_something_in_every_view(qapp, name):
    for view in views_for(AWKWARD[name]):
        figure = view.draw(AWKWARD[name], Options(flat=True))
        assert figure.panels or figure.notes
        picture = to_image(figure, dpi=48)
        assert len(set(picture.constBits())) > 20


@pytest.mark.parametrize("name", ["diagram", "cut"])
def test_exports_are_print_sized_or_vectors(qapp, tmp_path, name):
    figure = view_named(name).draw(SOUND.replace(components=("<a> & b", "c", "d")))
    for suffix in ("png", "pdf", "svg"):
        export(figure, tmp_path / f"a.{suffix}")
    picture = QImage(str(tmp_path / "a.png"))
    assert picture.width() > 2400 and round(picture.dotsPerMeterX() * 0.0254) == 300
    assert b"/Subtype /Image" not in (tmp_path / "a.pdf").read_bytes()
    drawing = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert "<a> & b" in "".join(drawing.itertext()) and not drawing.findall(".//{*}image")


@given(st.floats(1e-12, 1e6), st.floats(1e-12, 1e6), st.integers(2, 12))
def test_every_axis_has_distinct_ticks_inside_it(a, b, most):
    axes = [Axis.around("y", [a, b], scale=scale) for scale in (LINEAR, LOGARITHMIC)]
    axes += [magnified_around("y", np.array([-a, b]), 1.0)]
    axes += [Axis.around("x", [a / (1 + a), 0.5, 1 / (1 + b)], scale=BOTH_ENDS)]
    for axis in axes:
        positions, labels = axis.ticks(most)
        assert len(set(labels)) == len(labels) >= 2
        assert positions.min() > -1e-3 and positions.max() < 1 + 1e-3


def test_two_ticks_on_a_logarithmic_axis_keep_their_digits():
    assert LOGARITHMIC.labels(np.array([0.001, 1])) == ["0.001", "1"]
    assert LOGARITHMIC.labels(np.array([0.03, 0.3])) == ["0.03", "0.3"]
    assert LINEAR.labels(0.1 * np.arange(-1, 4)) == ["−0.1", "0.0", "0.1", "0.2", "0.3"]
