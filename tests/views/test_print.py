"""Figures for print: their size, their lettering, and what tells their series apart."""

import re
import xml.etree.ElementTree as ElementTree
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter, QPolygonF

from gmcal.bundled import EXAMPLES
from gmcal.cli import common, main
from gmcal.gui.render.application import has_opengl
from gmcal.gui.render.export import paint_paper
from gmcal.gui.render.page import paint_figure
from gmcal.gui.render.palette import DARK
from gmcal.gui.render.paper import lay_out
from gmcal.knowledge.filling import with_molar_masses
from gmcal.system import ExcessEnthalpy, VapourLiquid
from gmcal.system.measurements import TieLines, mass_to_mole, mole_to_mass
from gmcal.views import Options, all_views, view_named, views_for
from gmcal.views.dressing import dressed
from gmcal.views.figure import Text
from gmcal.views.look import Look
from gmcal.views.monochrome import shape_of

NAMES = (
    "ternary_nrtl_coherent",
    "ternary_three_liquids",
    "binary_uniquac",
    "water_butanol_mixed",
    "water_butanol_boiling",
    "hexane_butanol_mixed",
    "quaternary",
    "ternary_boiling",
    "ternary_hydrate",
    "vapour and heat",
    "isotherms",
)
TERNARY = str(EXAMPLES / "ternary_nrtl_coherent.xlsx")
PIXELS_PER_POINT = 2


@cache
def example(name):
    if name == "vapour and heat":
        x = [0.2, 0.4, 0.8, 0.99]
        boiling = VapourLiquid(
            "T-x-y", [372, 367, 366, 369], [101.3] * 4, x, [0.6, 0.7, 0.76, 0.85]
        )
        heat = ExcessEnthalpy(
            "heat", [298] * 4 + [323] * 4, x * 2, [400, 500, 200, -60, 700, 900, 400, 0]
        )
        return example("water_butanol_boiling").replace(data=(boiling, heat))
    if name == "isotherms":
        system = example("ternary_nrtl_coherent")
        (own,) = system.tables
        return system.replace(
            data=(own, TieLines(323.15, own.rows[::4]), TieLines(348.15, own.rows[1::4]))
        )
    return with_molar_masses(common.read(str(EXAMPLES / f"{name}.xlsx"), None))


class Listening(QPainter):
    """Notes each piece of text as it reaches the device: its words, size and outline."""

    def __init__(self, device):
        super().__init__(device)
        self.written = []

    def drawText(self, place, text):
        ink = QRectF(self.fontMetrics().tightBoundingRect(text)).translated(place)
        size = self.font().pixelSize() * abs(self.transform().determinant()) ** 0.5
        outline = self.transform().map(QPolygonF(ink))
        self.written += [(text, size / PIXELS_PER_POINT, outline)] * bool(text)


def assert_legible(figure, look):
    paper = lay_out(figure, look)
    size = (paper.size_mm * (PIXELS_PER_POINT * 72 / 25.4)).toSize()
    image = QImage(size, QImage.Format.Format_RGB32)
    with Listening(image) as painter:
        paint_paper(painter, paper, look, None, size.width() / paper.size.width())
    page = QRectF(image.rect())
    assert min(size for _, size, _ in painter.written) >= max(7, look.points) - 0.02
    assert [t for t, _, at in painter.written if not page.contains(at.boundingRect())] == []
    pairs = combinations(painter.written, 2)
    assert [(a[0], b[0]) for a, b in pairs if a[2].intersects(b[2])] == []


def test_the_examples_reach_every_view():
    reached = {v.name for n in NAMES for v in views_for(example(n)) if not v.why_not(example(n))}
    assert reached == {view.name for view in all_views()}


@pytest.mark.parametrize("name", NAMES)
def test_every_view_is_legible_in_one_column_in_black_and_white(qapp, name):
    system, look = example(name), Look(85, grey=True, dpi=72)
    for view in views_for(system):
        figure = dressed(view, system, Options(all_isotherms=True), look)
        shapes = [shape_of(style) for style in figure.legend().values()]
        assert len(set(shapes)) == len(shapes), view.name
        assert_legible(figure.flattened(), look)
        if figure.needs_opengl and has_opengl():
            assert_legible(figure, look)


def test_a_crowded_diagram_with_long_names_is_legible(qapp):
    names = ("1-butyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide",) * 3
    look = Look(85, 10, grey=True, names=names, corners=(1, 2, 0))
    for right in (False, True):
        options = Options(feed=(0.41, 0.3, 0.29), right_triangle=right, by_mass=True)
        assert_legible(dressed(view_named("diagram"), example(NAMES[0]), options, look), look)


def test_stacked_charts_stay_above_the_axis_that_they_borrow(qapp):
    figure = view_named("binaries").draw(example(NAMES[0]))
    narrow = lay_out(figure, Look(85))
    assert [panel.x.labelled for panel in narrow.figure.panels] == [False, False, True] * 3
    assert narrow.figure.columns == 1 and lay_out(figure, Look(175)).figure.columns == 3


def plot(path, *flags, view="diagram"):
    return main(["plot", TERNARY, "--view", view, "--out", str(path), *flags])


def test_each_format_has_the_width_asked_for(qapp, tmp_path):
    for suffix in ("png", "pdf", "svg"):
        assert plot(tmp_path / f"a.{suffix}", "--width", "85", "--grey", "--dpi", "600") == 0
    image = QImage(str(tmp_path / "a.png"))
    assert 1000 * image.width() / image.dotsPerMeterX() == pytest.approx(85, abs=0.05)
    assert image.width() == 2008 and image.allGray()
    points = re.search(rb"/MediaBox \[0 0 ([\d.]+)", (tmp_path / "a.pdf").read_bytes())[1]
    assert float(points) * 25.4 / 72 == pytest.approx(85, abs=0.2)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().get("width") == "85mm"


def test_plot_takes_labels_layers_and_another_set(qapp, tmp_path):
    other = str(EXAMPLES / "ternary_nrtl_incoherent.xlsx")
    flags = "--title", "A & B", "--names", "Bz", "", "DMSO", "--hide", "spinodal", "matched"
    assert plot(tmp_path / "a.svg", *flags, "--compare", other, "--all-isotherms") == 0
    words = "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert all(part in words for part in ("A & B", "Bz (1)", "cyclohexane (2)", "Comparison"))
    assert "Spinodal" not in words and "matched" not in words


@pytest.mark.parametrize(
    "flags",
    [
        "--mass",
        "--width 5",
        "--width nan",
        "--font-size 6",
        "--corners 1 1 2",
        "--corners 2 1",
        "--names a b",
        "--font none",
        "--width 600 --dpi 1200",
    ],
)
def test_plot_refuses_what_it_cannot_draw(qapp, tmp_path, flags):
    assert plot(tmp_path / "a.png", *flags.split(), view="cut") == 2
    assert not (tmp_path / "a.png").exists()


def points_of(figure, label):
    points = next(trace.points for trace in figure.traces() if trace.label == label)
    return points[np.isfinite(points).all(axis=1)]


def test_by_mass_the_points_move_and_the_lever_rule_holds():
    system = example("ternary_three_liquids")
    system = system.replace(substances=example("ternary_nrtl_coherent").substances)
    feed = (0.2, 0.37, 0.43)
    figure = view_named("diagram").draw(system, Options(feed=feed, by_mass=True))
    liquids = [trace for trace in figure.traces() if trace.label.startswith("Liquid")]
    shares = np.array([float(trace.label.split()[2]) / 100 for trace in liquids])
    mixed = shares @ np.vstack([trace.points for trace in liquids])
    assert mixed == pytest.approx(mole_to_mass(feed, system.molar_masses), abs=1e-3)


def test_by_mass_a_binary_and_a_field_are_read_at_the_right_composition():
    system, options = example("water_butanol_mixed"), Options(by_mass=True, flat=True)
    x = mass_to_mole((0.3, 0.7), system.molar_masses)
    for chart in view_named("diagram").draw(system, options).panels:
        assert chart.x.symbol == "w₁" and chart.feed_at(np.array([0.3, 25]))[0] == pytest.approx(x)
    by_mass, by_mole = (
        view_named("hessian").draw(system, replace(options, by_mass=b)).panels[0].field
        for b in (True, False)
    )
    assert by_mass.at(np.array([0.3, 25])) == pytest.approx(by_mole.at(np.array([x[0], 25])))


def test_by_mass_the_distribution_coefficient_is_a_ratio_of_mass_fractions():
    system = example("ternary_nrtl_coherent")
    w, k = points_of(view_named("distribution").draw(system, Options(by_mass=True)), "Measured")[0]
    ends = [mole_to_mass(end, system.molar_masses)[0] for end in system.measured_ends[0]]
    assert sorted([w, w * k]) == pytest.approx(sorted(ends))


def test_corners_move_without_renumbering_and_a_binary_is_mirrored():
    view = view_named("diagram")
    triangle = dressed(view, example(NAMES[0]), Options(), Look(corners=(1, 2, 0))).panels[0]
    x = np.array([0.2, 0.3, 0.5])
    assert triangle.to_plane(np.eye(3))[:, 0].tolist() == [0, 0.5, 1]
    assert triangle.from_plane(triangle.to_plane(x)) == pytest.approx(x)
    plain, mirrored = (
        points_of(dressed(view, example("binary_uniquac"), Options(), Look(corners=c)), "Measured")
        for c in ((0, 1), (1, 0))
    )
    assert np.sort(1 - plain[:, 0]) == pytest.approx(np.sort(mirrored[:, 0]))


def test_a_path_far_off_the_map_gets_no_axes_of_zero_length(qapp):
    system = example("binary_lcst")
    numbers = tuple((system.model.values | {"a21": 1e30}).values())
    system = system.replace(model=replace(system.model, numbers=numbers))
    assert_legible(view_named("boundary").draw(system), Look(85))


def written(figure, look):
    paper = lay_out(figure, look)
    image = QImage(paper.size.toSize(), QImage.Format.Format_RGB32)
    with Listening(image) as painter:
        frames = paint_figure(painter, paper.figure, QRectF(image.rect()), look=look)
    return frames, {text: outline for text, _, outline in painter.written}


@pytest.mark.parametrize("corners", [(0, 1, 2), (1, 2, 0)])
def test_the_depth_of_a_dip_beside_an_edge_is_written_inside_the_triangle(qapp, corners):
    look, system = Look(85, corners=corners), example("ternary_nrtl_incoherent")
    figure = dressed(view_named("distance"), system, Options(flat=True), look)
    (label,) = (mark for mark in figure.panels[0].marks if isinstance(mark, Text))
    (frame,), texts = written(figure, look)
    triangle = QPolygonF([QPointF(*corner) for corner in frame.project(np.eye(3))])
    assert label.points.min() < 0.1 and texts[label.text].subtracted(triangle).isEmpty()


def test_a_narrow_extraction_names_only_the_ends_of_the_cascade(qapp):
    figure = view_named("extraction").draw(example(NAMES[0]))
    narrow, wide = (set(written(figure, Look(width))[1]) for width in (85, 175))
    assert {"F", "S", "M", "E₁", "R₄"} <= narrow and "R₂" in wide - narrow


def test_marks_stand_out_from_the_dark_paper_and_from_its_signed_bands():
    def light(shade):
        linear = ((np.array([*bytes.fromhex(shade[1:])]) / 255 + 0.055) / 1.055) ** 2.4
        return linear @ [0.2126, 0.7152, 0.0722] + 0.05

    for name in ("ink", "blue", "green", "red", "purple"):
        assert light(DARK.shades[name]) / light(DARK.shades["paper"]) > 4.5
        for band in (*DARK.negative_ramp, *DARK.positive_ramp):
            assert light(DARK.shades[name]) / light(band) > 2.8, (name, band)


@pytest.mark.parametrize("feed", [None, (0.683, 0.2, 0.117)])
def test_labels_do_not_hide_one_another_on_a_small_screen(qapp, feed):
    figure = view_named("diagram").draw(example("ternary_hydrate"), Options(feed=feed))
    labels = {mark.text for mark in figure.panels[0].marks if isinstance(mark, Text)}
    image = QImage(670, 530, QImage.Format.Format_RGB32)
    with Listening(image) as painter:
        paint_figure(painter, figure, QRectF(image.rect()), DARK)
    written = [(text, at) for text, _, at in painter.written if text in labels]
    assert len(written) > 2
    assert [(a[0], b[0]) for a, b in combinations(written, 2) if a[1].intersects(b[1])] == []
