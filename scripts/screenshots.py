"""Takes the pictures in docs/images or, given a folder, one of every other dialog and panel.

    xvfb-run -s "-screen 0 1920x1200x24" python -m scripts.screenshots [FOLDER [light|dark]]

QT_SCALE_FACTOR=2 and GMCAL_NO_OPENGL=1 show them at 200 % and without OpenGL.
"""

import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QDialog, QMessageBox

from gmcal.bundled import EXAMPLES
from gmcal.gui.dialogs.fit import FitDialog
from gmcal.gui.panels.pop_out import PopOut
from gmcal.gui.render.application import application
from gmcal.gui.state.labs import labs
from tests.files.grids import grid_of, write_xlsx
from tests.files.test_thermoml import made_up
from tests.gui.driver import Driver, choose, click, type_into

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


MANUSCRIPT = Path("tests/data/inputs/manuscript.txt").read_text("utf-8")
REGIONS = """Made-up equilibria of water (1) + ethanol (2) + sodium sulfate (3) at 298.15 K
Region x1 x2 x3 x1 x2 x3
LL 0.930 0.040 0.030 0.800 0.195 0.005
LLSh 0.920 0.020 0.060 0.700 0.298 0.002
LSh 0.930 0 0.070
LS 0.500 0.499 0.001
The hydrate is Na2SO4·10H2O."""


def for_the_docs(user):
    window = user.window
    user.open("ternary_nrtl_coherent").view("surface")
    yield "window", window
    user.open("ternary_nrtl_incoherent")
    click(window.findings.entries[3].heading)
    window.show_dock("Tie-lines")
    user.press("Sums")
    yield "finding", window
    user.press("Fit…")
    dialog = user.dialog(FitDialog)
    user.press("Start", dialog)
    yield "fit", dialog
    dialog.reject()
    user.open("binary_closed_loop").window.show_dock("System")
    yield "binary", window
    user.open("water_ethanol_benzene").view("residue")
    window.session.selection.set(feed=(0.3, 0.6, 0.1))
    yield "residue", window
    user.menu("Close")
    dialog = user.paste(MANUSCRIPT)
    dialog.resize(900, 470)
    yield "table", dialog
    dialog.reject()
    dialog = user.paste(REGIONS)
    dialog.resize(900, 430)
    yield "table_solids", dialog
    dialog.reject()


def all_the_rest(user, scratch):
    window = user.window
    yield "start", window
    user.press("New ternary system")
    yield "new", window
    user.menu(next(iter(labs())))
    user.view("distance")
    choose(user.pane.chooser, "Tie-line 5")
    yield "lab", window
    window.docks["Help"].hide()
    user.open("water_butanol_mixed").window.show_dock("Other data")
    yield "series", window
    user.press("Fit…")
    dialog = user.dialog(FitDialog)
    yield "fit-settings", dialog
    user.press("Start", dialog)
    dialog.tabs.setCurrentWidget(dialog.parameters)
    yield "fit-parameters", dialog
    dialog.reject()
    user.open("quaternary").window.show_dock("System")
    yield "quaternary", window
    user.open("ternary_uniquac").view("hessian")
    user.press("Pop out")
    yield "pop-out", user.dialog(PopOut)
    type_into(user.named("τ12"), "abc")
    yield "refused", window
    faulty = write_xlsx(
        scratch / "a.xlsx", {"Example": grid_of("ternary_uniquac") | {"E3": "x", "A10": 2}}
    )
    (scratch / "a.xml").write_text(made_up([(0.1, 0.8, 0.05, 0.05), (0.3, 0.8, 0.1, 0.1)]))
    user.open("water_butanol_mixed")
    for name, act in {
        "library": window.chemistry.open_library,
        "vapour-pressures": window.data.edit_vapour_pressures,
        "solid": window.menus.actions["Add a solid"].trigger,
        "combine": window.opening.combine,
        "thermoml": lambda: user.open(scratch / "a.xml"),
        "bad-file": lambda: user.open(faulty),
        "own-model": lambda: user.open(EXAMPLES / "user_model.xlsx"),
        "about": window.about,
    }.items():
        act()
        yield name, user.dialog(QDialog)
        user.dialog(QDialog).reject()
    type_into(user.named("Component 1"), "edited")
    user.menu("Close")
    yield "unsaved", user.dialog(QMessageBox)


def main(folder=None, theme="light"):
    application()
    target = Path(folder or IMAGES)
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        user = Driver(Path(scratch), theme)
        for name, widget in all_the_rest(user, Path(scratch)) if folder else for_the_docs(user):
            user.settle()
            widget.grab().save(str(target / f"{name}.png"))
        user.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
