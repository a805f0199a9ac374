"""Clicks, types, drags, cancels and switches files at random in the real window.

xvfb-run -s "-screen 0 1920x1200x24" python -m scripts.random_walk [STEPS] [SEED] [EXAMPLE ...]

Given the names of examples, such as ternary_hydrate, it starts on each in turn and keeps to them.
"""

import faulthandler
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

from tqdm import trange

from gmcal.gui.render.application import application
from tests.gui.driver import Driver
from tests.gui.walk import Walk

STRETCH = 50
# Long enough for most fits, so that their results are worked with too.
PATIENCE_S = 8


def main(steps=3000, seed=0, among=()):
    faulthandler.enable()
    warnings.simplefilter("error")
    application()
    faults = []

    def note(*error):
        if (text := "".join(traceback.format_exception(*error))) not in faults:
            print(f"After {walk.log[-8:]}:\n{text}", flush=True)
        faults.append(text)

    with tempfile.TemporaryDirectory() as folder:
        user = Driver(Path(folder))
        walk, sys.excepthook = Walk(user, seed, Path(folder), among, PATIENCE_S), note
        for stretch in trange(steps // STRETCH, unit_scale=STRETCH, disable=None):
            if among:
                user.document.open(None)
                user.open(among[stretch % len(among)])
            walk.take(STRETCH)
        user.close()
    print(f"{len(faults)} faults in {steps} steps")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:3]), among=sys.argv[3:]))
