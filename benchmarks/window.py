"""How quickly the window answers, and its memory. Needs a display, and `.[benchmarks]`.

xvfb-run -s "-screen 0 1920x1200x24" python -m benchmarks.window
"""

import gc
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import psutil
from PySide6.QtCore import QEventLoop, QPoint
from PySide6.QtTest import QTest

from benchmarks.timing import line, machine, median_seconds
from gmcal.bundled import EXAMPLES
from gmcal.files import examples
from gmcal.gui.render.application import application, has_opengl
from gmcal.views import views_for
from tests.gui.driver import LEFT, Driver, click

SOUND = "ternary_nrtl_coherent"
# Goes the way of the command, and leaves as soon as the window is painted.
FIRST_WINDOW = """
import os, sys
from gmcal.cli import main
from gmcal.gui.panels.start_page import StartPage
StartPage.paintEvent = lambda *_: os._exit(0)
main([])
"""


def shell(*words):
    subprocess.run([sys.executable, *words], check=True, capture_output=True)


def until_painted(user, act):
    """In a real event loop, since polling would take time from the worker."""
    loop, start = QEventLoop(), time.perf_counter()
    user.pane.drawn.connect(loop.quit)
    act()
    loop.exec()
    user.pane.figure.repaint()
    return time.perf_counter() - start


def views(user, name):
    """Each the first time that its button is pressed."""
    user.open(name)
    times = {}
    for view in views_for(user.system):
        choice = user.view_button(view.name)
        if choice.isEnabled():
            times[view.name] = until_painted(user, partial(click, choice))
            user.settle()
    slowest = max(times, key=times.get)
    line(f"slowest view of {name} ({slowest})", times[slowest], "s", 0.3)


def slider(user, name, parameter, view):
    user.open(name).view(view)
    control, times = user.named(f"{parameter} slider"), []
    control.setSliderDown(True)
    for _ in range(15):
        times.append(until_painted(user, partial(control.setValue, control.value() - 3)))
    control.setSliderDown(False)
    line(f"slider of {parameter}, {view} of {name}", 1000 * statistics.median(times), "ms", 100)
    user.menu("Undo")


def orbit(user, view):
    user.open(SOUND).view(view)
    figure, start = user.pane.figure, time.perf_counter()
    QTest.mousePress(figure, LEFT, pos=QPoint(250, 300))
    for step in range(1, 41):
        QTest.mouseMove(figure, QPoint(250 + 6 * step, 300))
        figure.repaint()
    line(f"orbiting {view}", 40 / (time.perf_counter() - start), "frames/s", 15, at_least=True)
    QTest.mouseRelease(figure, LEFT)


def memory(user):
    sizes, files = [], examples()
    for count in range(4 * len(files)):
        user.open(files[count % len(files)].path, files[count % len(files)].model_file)
        if user.view_button("surface").isEnabled():
            user.view("surface")
        if (count + 1) % len(files) == 0:
            gc.collect()
            sizes.append(psutil.Process().memory_info().rss / 2**20)
    line(f"memory after {4 * len(files)} workbooks", sizes[-1], "MB", 500)
    print(f"  after each round of {len(files)}: {', '.join(f'{size:.0f}' for size in sizes)} MB")


def main():
    print(machine())
    line("start to first window", median_seconds(lambda: shell("-c", FIRST_WINDOW)), "s", 2.5)
    check = "-m", "gmcal", "check", str(EXAMPLES / f"{SOUND}.xlsx")
    line("gmcal check from the shell", median_seconds(lambda: shell(*check)), "s", 1.5)
    application()
    with tempfile.TemporaryDirectory() as folder:
        user = Driver(Path(folder))
        print(f"OpenGL: {has_opengl()}")
        for name in (SOUND, "ternary_nrtl_incoherent", "binary_pentane_sulfolane"):
            views(user, name)
        for view in ("diagram", "binaries", "boundary", "cut"):
            slider(user, SOUND, "τ23", view)
        slider(user, SOUND, "α23", "boundary")
        for name in ("ternary_three_liquids", "ternary_nrtl_incoherent"):
            slider(user, name, "τ23", "diagram")
        for view in ("diagram", "binaries", "cut"):
            slider(user, "binary_pentane_sulfolane", "a12", view)
        for view in ("surface", "distance"):
            orbit(user, view)
        memory(user)
        user.close()


if __name__ == "__main__":
    main()
