"""How quickly the window answers, and its memory. Needs a display, and `.[benchmarks]`.

xvfb-run -s "-screen 0 1920x1200x24" python -m benchmarks.window [--cpu] [PART ...]

With --cpu, drawing is timed by the processor time of all threads, which suits a busy machine.
"""

import gc
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import psutil
from PySide6.QtCore import QEventLoop, QPoint, QTimer
from PySide6.QtTest import QTest

from benchmarks.timing import line, machine, median_seconds
from gmcal.bundled import EXAMPLES
from gmcal.files import examples
from gmcal.gui.render.application import application, has_opengl
from gmcal.gui.state.jobs import threads_running
from gmcal.views import views_for
from tests.gui.driver import LEFT, Driver, click, wait_until

CLOCK = time.process_time if "--cpu" in sys.argv else time.perf_counter
SOUND = "ternary_nrtl_coherent"
IN_EVERY_VIEW = ("ternary_nrtl_incoherent", "binary_pentane_sulfolane")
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
    loop, start = QEventLoop(), CLOCK()
    user.pane.drawn.connect(loop.quit)
    act()
    loop.exec()
    user.pane.figure.repaint()
    return CLOCK() - start


def views(user, name):
    """Each the first time that its button is pressed."""
    user.open(name)
    times = {}
    for view in views_for(user.system):
        # The maps have a target of their own, and a group's button opens its first view.
        choice = user.window.view_buttons.places[view.name]
        if choice.isEnabled() and not view.shows_one_pair:
            times[view.name] = until_painted(user, partial(click, choice))
            user.settle()
    slowest = max(times, key=times.get)
    line(f"slowest view of {name} ({slowest})", times[slowest], "s", 0.3)


def maps(user):
    """Each with an α that none has been drawn for, so that nothing is remembered."""
    selection = user.open(SOUND).window.session.selection
    for k, name in enumerate(("spinodal", "azeotrope-map", "reach")):
        user.view(name)
        times = []
        for alpha in (0.21, 0.3, 0.47):
            times.append(until_painted(user, partial(selection.set, alpha=alpha + k / 1000)))
        line(f"the map {name}, at the slowest of three α", max(times), "s", 1)
        with held(user, user.pane.alpha.slider) as slider:
            line("  its slider of α", moving(user, slider), "ms")
    user.view("azeotrope-map")
    drags = [partial(user.pane.figure.dragged.emit, None, tau, 1.0) for tau in range(-3, 6)]
    line("  the ring", 1000 * statistics.median(until_painted(user, d) for d in drags), "ms")


@contextmanager
def held(user, slider):
    """By a hand that never rests, however slow the machine."""
    rest = user.document.findChild(QTimer)
    slider.setSliderDown(True)
    rest.blockSignals(True)
    slider.setValue(slider.value() + (-1 if slider.value() else 1))
    yield slider
    rest.blockSignals(False)
    slider.setSliderDown(False)
    user.settle()


def moving(user, slider):
    """The median from a move of the slider to the painted view, in ms."""
    wait_until(lambda: not threads_running())
    step, times = -1 if slider.value() > 500 else 1, []
    for _ in range(5):
        times.append(until_painted(user, partial(slider.setValue, slider.value() + step)))
    return 1000 * statistics.median(times)


def sliders(user):
    """That of the largest interaction: in every example's diagram, and every view of two."""
    times = defaultdict(dict)
    for example in examples():
        system = user.open(example.path, example.model_file).system
        if not system.has_parameters:
            continue
        model = system.model
        largest = max(
            model.parameters, key=lambda p: (p.role == "interaction", abs(model.shown(p)))
        )
        with held(user, user.named(f"{largest.label} slider")) as slider:
            for view in views_for(system):
                is_timed = view.name == "diagram" or example.path.stem in IN_EVERY_VIEW
                if not is_timed or view.why_not(system):
                    continue
                until_painted(user, partial(user.window.session.selection.show_view, view.name))
                times[view.name][example.path.stem] = moving(user, slider)
        user.menu("Undo")
    for name, each in times.items():
        slowest = max(each, key=each.get)
        line(f"slider, {name}: slowest is {slowest}", each[slowest], "ms", 100)
    print("Diagram, in ms:", ", ".join(f"{n} {ms:.0f}" for n, ms in times["diagram"].items()))


def orbit(user, view):
    user.open(SOUND).view(view)
    figure, start = user.pane.figure, CLOCK()
    QTest.mousePress(figure, LEFT, pos=QPoint(250, 300))
    for step in range(1, 41):
        QTest.mouseMove(figure, QPoint(250 + 6 * step, 300))
        figure.repaint()
    line(f"orbiting {view}", 40 / (CLOCK() - start), "frames/s", 15, at_least=True)
    QTest.mouseRelease(figure, LEFT)


def memory(user):
    """Each example in turn, checked and drawn in 3D and in one other view."""
    sizes, files = [], examples()
    for count in range(4 * len(files)):
        system = user.open(
            files[count % len(files)].path, files[count % len(files)].model_file
        ).system
        usable = [view.name for view in views_for(system) if view.why_not(system) is None]
        for name in usable[0], usable[count % len(usable)]:
            user.view(name)
        if (count + 1) % len(files) == 0:
            gc.collect()
            sizes.append(psutil.Process().memory_info().rss / 2**20)
    line(f"memory after {4 * len(files)} workbooks", sizes[-1], "MB", 700)
    line(f"its growth over the last {2 * len(files)}", sizes[-1] - sizes[1], "MB", 30)
    print(f"  after each round of {len(files)}: {', '.join(f'{size:.0f}' for size in sizes)} MB")


def buttons(user):
    for name in (SOUND, "ternary_nrtl_incoherent", "binary_pentane_sulfolane"):
        views(user, name)
    for view in ("surface", "distance", "spinodal"):
        orbit(user, view)


def starting(user):
    line("start to first window", median_seconds(lambda: shell("-c", FIRST_WINDOW)), "s", 2.5)
    check = "-m", "gmcal", "check", str(EXAMPLES / f"{SOUND}.xlsx")
    line("gmcal check from the shell", median_seconds(lambda: shell(*check)), "s", 1.5)


PARTS = {part.__name__: part for part in (starting, buttons, maps, memory, sliders)}


def main():
    print(machine())
    application()
    with tempfile.TemporaryDirectory() as folder:
        user = Driver(Path(folder))
        print(f"OpenGL: {has_opengl()}")
        for name in [word for word in sys.argv[1:] if word != "--cpu"] or PARTS:
            PARTS[name](user)
        user.close()


if __name__ == "__main__":
    main()
