"""Every view of every workbook, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gmcal.bundled import EXAMPLES, RESOURCES
from gmcal.gui.panels.pop_out import PopOut
from gmcal.gui.render.application import has_opengl
from gmcal.gui.state.labs import labs
from gmcal.gui.theme import apply_theme
from gmcal.gui.window import MainWindow
from gmcal.views import all_views, views_for
from tests.gui.driver import LEFT, choose, hover, type_into, wait_until
from tests.shared_data import SHARED, varied_examples


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[..., :3].astype(int)


@pytest.mark.parametrize("example", varied_examples(), ids=lambda example: example.path.stem)
def test_every_view_draws_or_says_why_not(user, example):
    legacy = SHARED / "workbooks" / f"{example.path.stem}.xls"
    user.open(legacy if legacy.exists() else example.path, example.model_file)
    for view in views_for(user.system):
        choice = user.view_button(view.name)
        if not choice.isEnabled():
            assert view.why_not(user.system)[:20].replace("'", "&#x27;") in choice.toolTip()
            continue
        figure = user.view(view.name)
        assert user.pane.shown == (user.system, view.name) and figure.caption
        is_hopeless = example.path.stem == "binary_misprinted"
        # Made-up compounds have no vapour pressures.
        is_made_up = example.path.stem in ("quaternary", "ternary_hydrate", "binary_monotectic")
        is_hopeless |= is_made_up and view.name == "azeotrope-map"
        assert figure.panels or (is_hopeless and figure.notes)
        assert (pixels(user.pane.figure).min(axis=2) < 200).mean() > (0.01 if figure.panels else 0)
    assert user.window.width() == 1366


def test_a_surface_is_opengl_and_the_pointer_reads_it(user):
    if not has_opengl():
        pytest.skip("this computer has no OpenGL")
    figure, x = user.open("ternary_nrtl_coherent").pane.figure, np.array([0.02, 0.5, 0.48])
    assert user.view("surface").needs_opengl
    height = float(user.system.liquid().gibbs(x))
    place = figure.place_of(0, [*x, height]).toPoint()
    assert np.ptp(pixels(figure)[place.y(), place.x()]) > 25
    hover(figure, place)
    *fractions, value = (
        float(part.split()[-1].replace("−", "-"))
        for part in user.pane.readout.text().replace(";", ",").split(",")
    )
    assert (*fractions, value) == pytest.approx((*x, height), abs=0.02)


def test_without_opengl_surfaces_are_contour_maps_with_a_notice(user, monkeypatch):
    monkeypatch.setenv("GMCAL_NO_OPENGL", "1")
    user.open("ternary_nrtl_coherent")
    for name in ("surface", "contributions", "hessian", "plane", "distance"):
        figure = user.view(name)
        assert not figure.needs_opengl and figure.colours and user.pane.notice.isVisible()
    user.view("cut")
    assert not user.pane.notice.isVisible()


def test_a_click_flashes_that_feed_also_when_zoomed(user):
    figure = user.open("ternary_three_liquids").pane.figure
    centre = figure.place_of(0, [0.2, 0.37, 0.43])
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        figure, QWheelEvent(centre, centre, QPoint(), QPoint(0, 600), *plain, False)
    )
    assert figure.viewpoints[0].zoom > 2
    QTest.mouseClick(figure, LEFT, pos=centre.toPoint())
    assert user.window.session.selection.options.feed == pytest.approx([0.2, 0.37, 0.43], abs=2e-3)
    assert sum("% of the moles" in label for label in user.legend) == 3
    user.press("Reset")
    assert not figure.viewpoints and not any("Feed" in label for label in user.legend)
    assert figure.place_of(0, [0.2, 0.37, 0.43]) - centre == QPointF()


def test_a_row_of_the_table_selects_its_tie_line_in_every_view(user):
    user.open("ternary_nrtl_coherent").window.show_dock("Tie-lines")
    table = user.window.tie_lines.view
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.table.index(3, 0)).center())
    assert "Tie-line 4" in user.legend
    assert user.view("cut").panels[0].title.startswith("Tie-line 4")
    choose(user.pane.chooser, "Tie-line 6")
    assert "tie-line 6" in user.view("distance").panels[0].title and table.selected_rows == [5]
    user.press("Model's", user.pane)
    assert user.pane.figure.figure.panels[0].title == "Model tie-line 6"


def test_a_comparison_and_a_popped_out_view_follow_an_edit(user):
    user.open("ternary_nrtl_coherent").menu("Keep these parameters as a comparison")
    user.press("Pop out")
    type_into(user.named("τ23"), "4")
    user.view("binaries")
    assert "Comparison" in user.legend
    aside = user.dialog(PopOut).pane
    assert aside.shown == (user.system, "diagram")
    assert "Comparison: binodal" in aside.figure.figure.legend()


def test_a_slow_result_for_an_earlier_file_never_shows(user):
    for name in ("ternary_nrtl_incoherent", "quaternary", "binary_uniquac"):
        user.window.opening.open(EXAMPLES / f"{name}.xlsx")
        QApplication.processEvents()
    assert user.report.system.size == 2 and user.pane.shown[0] is user.system


def test_a_view_is_exported_and_copied(user, tmp_path):
    user.open("ternary_uniquac").press("Export…")
    user.press("Save…")
    user.pick_file(tmp_path / "view.svg")
    assert "Binodal" in (tmp_path / "view.svg").read_text(encoding="utf-8")
    user.press("Copy", user.pane)
    assert QGuiApplication.clipboard().image().width() > 2000
    QGuiApplication.clipboard().clear()


def test_a_face_of_four_components_opens_as_a_ternary(user):
    user.open("quaternary").window.open_face((0, 1, 3))
    user.settle()
    assert user.dialog(MainWindow).session.analysis.report.to_dict()["type"] == "1"
    assert user.system.size == 4


def test_the_dark_theme_reaches_the_figure(user):
    user.open("ternary_island").menu("Dark")
    assert np.median(pixels(user.pane.figure)) < 60
    user.menu("Light")
    assert np.median(pixels(user.pane.figure)) > 240


def test_each_lab_opens_its_example_and_each_view_has_help(user):
    assert len(labs()) == 8
    for title in labs():
        user.menu(title)
        assert user.window.help.text.isVisible() and title in user.window.help.text.toPlainText()
        assert user.system.has_parameters and user.window.width() == 1366
    assert all((RESOURCES / "help" / f"{view.name}.md").exists() for view in all_views())


def test_the_exact_diagram_follows_the_sketch_of_a_moving_slider(user):
    pane, drawn = user.open("ternary_nrtl_incoherent").pane, []
    pane.drawn.connect(lambda: drawn.append(pane.figure.figure))
    for name in ("τ23 slider", "Temperature slider"):
        slider = user.named(name)
        drawn.clear()
        slider.setSliderDown(True)
        slider.setValue(slider.value() + 5)
        wait_until(lambda: drawn)
        slider.setSliderDown(False)
        assert "Plait point, not stable" in user.legend and not drawn[-1].quick
        assert drawn[0].quick and "Three liquids" in drawn[0].legend()


def test_the_links_of_an_open_lab_follow_the_theme(user):
    user.menu("Lab 8: Solids")
    page, colours = user.window.help.text, []
    for theme in ("dark", "light"):
        apply_theme(theme)
        user.settle()
        colours.append(page.document().find("a binary that").charFormat().foreground().color())
        assert colours[-1] == page.palette().link().color()
    assert colours[0] != colours[1]
