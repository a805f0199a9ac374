"""The part of the trial that runs inside the application, and works its window.

It is loaded as a model of the user's own, so the application needs no code for being tested.
"""

import importlib
import json
import os
import runpy
import sys
import traceback
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gmcal.bundled import EXAMPLES
from gmcal.gui.dialogs.fit import FitDialog
from gmcal.gui.render.application import has_opengl
from gmcal.gui.state.jobs import threads_running
from gmcal.gui.window import MainWindow
from gmcal.views import views_for


def steps(found):
    """Yields each condition to wait for."""
    window = next(w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow))
    session = window.session

    def is_settled():
        is_busy = session.busy_lanes or threads_running()
        return session.analysis.report and window.pane.is_current and not is_busy

    yield is_settled
    window.opening.open(EXAMPLES / "ternary_nrtl_incoherent.xlsx")
    yield is_settled
    found["verdict"] = session.analysis.report.verdict
    found["has_icon"] = not window.windowIcon().pixmap(32).isNull()
    found["has_opengl"] = has_opengl()
    for view in views_for(session.document.system):
        session.selection.show_view(view.name)
        yield is_settled
        picture = window.grab()
        if view.name == "surface":
            picture.save("window.png")
    window.fit()
    dialog = window.findChild(FitDialog)
    dialog.start.click()
    yield lambda: dialog.fit
    dialog.use.click()
    yield is_settled
    found["fitted"] = session.analysis.report.verdict

    for name in json.loads(Path("modules.json").read_bytes()):
        importlib.import_module(name)
    found["inventory"] = runpy.run_path("inventory.py")["inventory"]()
    found["loaded"] = [getattr(m, "__file__", None) or "" for m in list(sys.modules.values())]
    if sys.platform == "linux":
        lines = Path("/proc/self/maps").read_text().splitlines()
        found["loaded"] += [line[line.index("/") :] for line in lines if "/" in line]
    session.document.open(None)
    yield lambda: not threads_running()


def start():
    found, app = {"faults": []}, QApplication.instance()
    walk = steps(found)

    def fail(*error):
        found["faults"].append("".join(traceback.format_exception(*error)))
        Path("found.json").write_text(json.dumps(found))
        # A question about unsaved edits would otherwise keep the window open.
        os._exit(1)

    def go_on(condition):
        if not condition() or (condition := next(walk, None)):
            QTimer.singleShot(50, app, lambda: go_on(condition))
        else:
            Path("found.json").write_text(json.dumps(found))
            app.quit()

    sys.excepthook = fail
    QTimer.singleShot(0, app, lambda: go_on(lambda: True))
