"""What Windows, macOS and other locales need, as far as it can be shown on any platform."""

import csv
import io
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QTextDocument, QTextLayout

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.cli import main
from gmcal.gui.render.export import export
from gmcal.gui.widgets.editable_table import EditableView
from gmcal.views import Options, view_named
from gmcal.views.lettering import isolated
from gmcal.views.words import system_title
from tests.gui.conftest import user as user
from tests.gui.driver import activate
from tests.systems import case_system

EXAMPLE = str(EXAMPLES / "ternary_nrtl_coherent.xlsx")
NAMES = ("מים", "1-בוטנול", "حمض الخليك")


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


def test_redirected_output_is_utf_8(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["check", EXAMPLE]) == 0
    assert "25 °C" in sys.stdout.buffer.getvalue().decode("utf-8")


def test_with_no_console_a_message_is_no_crash(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["check", "missing.xlsx"]) == 2
    sys.stdout.close()
    sys.stderr.close()


@pytest.mark.parametrize("key", [Qt.Key.Key_Backspace, Qt.Key.Key_Delete])
def test_either_key_deletes_rows(user, key):
    lines = user.open("ternary_nrtl_coherent").system.tie_lines
    table = next(view for view in user.window.findChildren(EditableView) if view.isVisible())
    activate(user.window)
    table.setFocus()
    table.selectRow(0)
    user.keys(key, Qt.KeyboardModifier.NoModifier)
    assert user.system.tie_lines == lines[1:]


def test_csv_follows_the_locale_from_the_window_only(user, german, tmp_path):
    user.open("ternary_nrtl_coherent").view("diagram")
    user.window.exporting.export_view(user.pane)
    user.settle()
    user.press("Save…")
    user.pick_file(tmp_path / "window.csv")
    assert main(["plot", EXAMPLE, "--view", "diagram", "--out", str(tmp_path / "plot.csv")]) == 0
    for name, delimiter, number in (("window", ";", "0,036"), ("plot", ",", "0.036")):
        lines = (tmp_path / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines()
        headings, *rows = csv.reader(lines, delimiter=delimiter)
        assert headings[:3] == ["panel", "series", "part"] and any(number in row for row in rows)


def test_svg_is_well_formed_and_names_a_font_that_everyone_has(qapp, tmp_path):
    system = case_system("ternary_island").replace(components=("a\x01b", "c\uffff", "<d>"))
    export(view_named("diagram").draw(system, Options()), tmp_path / "a.svg")
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert "ab (1) + c (2) + <d> (3)" in "".join(root.itertext())
    fonts = {element.get("font-family") for element in root.iter()} - {None}
    assert fonts and all(font.endswith(", sans-serif") for font in fonts)


def is_in_order(text, pieces):
    """From left to right, as Qt lays the text out."""
    layout = QTextLayout(text)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    places = [line.cursorToX(text.index(piece) + 1)[0] for piece in pieces]
    return places == sorted(places)


def test_right_to_left_names_stay_in_their_places(qapp):
    title = system_title(case_system("ternary_island").replace(components=NAMES))
    pieces = ["מים", "(1)", "בוטנול", "(2)", "الخليك", "حمض", "(3)", "°C"]
    assert not is_in_order(title, pieces)
    assert is_in_order(isolated(title), pieces)
    assert isolated("water (1) + 1-butanol (2)") == "water (1) + 1-butanol (2)"


def test_a_paragraph_that_starts_with_such_a_name_still_runs_from_the_left(qapp):
    document = QTextDocument()
    document.setHtml(isolated(f"<p><b>{NAMES[0]} (1)</b></p>"))
    assert document.firstBlock().textDirection() == Qt.LayoutDirection.LeftToRight


def test_the_window_title_keeps_its_order(user):
    system = case_system("ternary_island")
    user.document.open(gmcal.System(NAMES, system.model, system.temperature_K))
    assert is_in_order(user.window.windowTitle(), ["מים", "בוטנול", "حمض", "gmcal"])


@pytest.mark.skipif(sys.platform != "linux", reason="it names a library of Linux")
def test_pyopengl_can_be_pointed_at_a_library():
    script = (
        "import ctypes\n"
        "from gmcal.gui.render.opengl_library import use_library\n"
        "use_library(library := ctypes.CDLL('libGL.so.1'))\n"
        "from OpenGL import GL, platform\n"
        "print(platform.PLATFORM.GL is library and bool(GL.glClear))"
    )
    environment = os.environ | {"PYOPENGL_PLATFORM": "glx"}
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment)
    assert ran.stdout.strip() == b"True", ran.stderr
