"""Unpacks the application far from the checkout, and uses it with no Python on the path."""

import json
import math
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from gmcal.bundled import EXAMPLES
from gmcal.cores import core_count
from gmcal.files.exports import SIMULATORS, TABLE_FORMATS
from gmcal.version import __version__
from scripts.application import contents
from tests.knowledge.papers import gap_paper, write_tgz

_HERE = Path(__file__).parent
_PATIENCE_S = 600
_SOUND, _FAULTY = "ternary_nrtl_coherent.xlsx", "ternary_nrtl_incoherent.xlsx"
_LEADS_TO_PYTHON = ("PYTHON", "VIRTUAL_ENV", "CONDA", "LD_LIBRARY_PATH", "DYLD_", "QT_PLUGIN")


class Trial:
    def __init__(self, archive: Path, scratch: Path) -> None:
        # As in a user's home, the path has a space and a letter outside ASCII.
        self.unpacked = scratch / "Meine Programme ü"
        has_filter = archive.suffix != ".zip" and hasattr(tarfile, "data_filter")
        safely = {"filter": "data"} if has_filter else {}
        shutil.unpack_archive(archive, self.unpacked, **safely)
        folder = "gmcal.app/Contents/MacOS" if sys.platform == "darwin" else "gmcal"
        names = ("gmcal.exe", "gmcal-gui.exe") if sys.platform == "win32" else ("gmcal", "gmcal")
        self.program, self.windowed = (self.unpacked / folder / name for name in names)
        self.work = shutil.copytree(EXAMPLES, scratch / "work")
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if not name.upper().startswith(_LEADS_TO_PYTHON)
        } | {
            "PATH": os.path.expandvars(r"%SystemRoot%\System32") if os.name == "nt" else "/nowhere",
            "GMCAL_LIBRARY": str(scratch / "library"),
            "XDG_DATA_HOME": str(scratch / "settings"),
        }
        self._checkout = os.environ | {
            "PYTHONPATH": str(contents.ROOT),
            "GMCAL_LIBRARY": str(scratch / "another library"),
        }

    def _output(self, command: list, environment: dict[str, str], status: int) -> str:
        ran = subprocess.run(
            command, cwd=self.work, env=environment, capture_output=True, timeout=_PATIENCE_S
        )
        said = ran.stderr.decode(errors="replace")
        assert ran.returncode == status and "Traceback" not in said, (ran.returncode, said)
        return ran.stdout.decode()

    def run(self, *words: str, status: int = 0, program: Path | None = None) -> str:
        return self._output([program or self.program, *words], self.environment, status)

    def python(self, *words: str, status: int = 0) -> str:
        """In the checkout, for comparison."""
        return self._output([sys.executable, *words], self._checkout, status)

    def own_model(self, name: str, addition: str) -> str:
        source = (EXAMPLES / "margules.py").read_text(encoding="utf-8")
        (self.work / name).write_text(f"{source}\n{addition}\n", encoding="utf-8")
        return name


def differences(one: object, other: object, place: str = "") -> list[str]:
    """Between two JSON values, whose numbers may differ by rounding."""
    if isinstance(one, dict) and isinstance(other, dict) and one.keys() == other.keys():
        return [d for key in one for d in differences(one[key], other[key], f"{place}/{key}")]
    if isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        return differences(dict(enumerate(one)), dict(enumerate(other)), place)
    are_numbers = isinstance(one, float) and isinstance(other, float)
    is_same = math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-8) if are_numbers else one == other
    return [] if is_same else [f"{place}: {one!r} and {other!r}"]


def _objects(text: str) -> list[dict]:
    return [json.loads(line) for line in text.splitlines()]


def starts(trial: Trial) -> None:
    assert trial.run("--version").strip() == f"gmcal {__version__}"


def checks_every_example_as_the_checkout_does(trial: Trial) -> None:
    files = [file.name for file in sorted(EXAMPLES.glob("*.xlsx")) if "blank" not in file.name]
    words = "check", *files, "--json", "--model-file", "margules.py"
    own = _objects(trial.run(*words, status=1))
    assert [report["file"] for report in own] == files
    wrong = differences(own, _objects(trial.python("-m", "gmcal", *words, status=1)))
    assert not wrong, wrong


def checks_many_files_on_every_core(trial: Trial) -> str:
    """Each process that loads the model leaves a file."""
    model = trial.own_model("marking.py", "import os\nopen(f'{os.getpid()}.pid', 'w').close()")
    files = ["user_model.xlsx"] * 16 * core_count()
    reports = _objects(trial.run("check", *files, "--json", "--model-file", model))
    workers = len(list(trial.work.glob("*.pid")))
    assert (len(reports), workers) == (len(files), core_count()), (len(reports), workers)
    return f"{len(files)} files in {workers} processes"


def fits(trial: Trial) -> None:
    (fitted,) = _objects(trial.run("fit", _FAULTY, "--out", "fitted.xlsx", "--json"))
    (reopened,) = _objects(trial.run("check", "fitted.xlsx", "--json"))
    verdicts = fitted["before"]["verdict"], fitted["verdict"], reopened["verdict"]
    assert verdicts == ("incoherent", "coherent", "coherent"), verdicts


def compares_models_on_every_core(trial: Trial) -> None:
    (found,) = _objects(trial.run("fit", "binary_uniquac.xlsx", "--compare", "--json"))
    assert found["recommended"] and not found["failed"], found["failed"]
    assert {row["model"] for row in found["models"]} | found["skipped"].keys() >= {
        "NRTL-x",
        "Margules",
    }


def exports(trial: Trial) -> None:
    for name in (*TABLE_FORMATS, *SIMULATORS):
        trial.run("export", _SOUND, "--to", name, "--out", f"exported.{name}")
        assert b"benzene" in (trial.work / f"exported.{name}").read_bytes().lower(), name
    for ending, mark in (("png", b"PNG"), ("pdf", b"%PDF"), ("svg", b"<svg")):
        trial.run("plot", _SOUND, "--view", "diagram", "--out", f"diagram.{ending}")
        assert mark in (trial.work / f"diagram.{ending}").read_bytes()[:400]
    trial.run("check", _SOUND, "--report", "report.pdf")
    assert b"/FontFile" in (trial.work / "report.pdf").read_bytes(), "the report has no lettering"


def fills_and_searches_the_library(trial: Trial) -> None:
    papers = {f"{k}.xml": gap_paper(f"10.0/{k}", ("water", "hexane")) for k in range(16)}
    write_tgz(trial.work / "papers.tgz", papers)
    assert _objects(trial.run("library", "add", "papers.tgz", "--json"))[0]["new"] == len(papers)
    assert len(_objects(trial.run("library", "search", "n-hexane", "--json"))) == len(papers)


def works_in_the_window_and_looks_up_names(trial: Trial) -> str:
    for name in ("inside.py", "inventory.py"):
        shutil.copy(_HERE / name, trial.work)
    (trial.work / "modules.json").write_text(json.dumps(contents.modules()))
    model = trial.own_model("working.py", "import runpy\nrunpy.run_path('inside.py')['start']()")
    result = trial.work / "found.json"
    try:
        trial.run("user_model.xlsx", "--model-file", model, program=trial.windowed)
    finally:
        found = json.loads(result.read_bytes()) if result.exists() else {}
        assert not found.get("faults"), found["faults"][0]
    shutil.copy(trial.work / "window.png", contents.ROOT / "dist")
    assert (found["verdict"], found["fitted"], found["has_icon"]) == (
        "incoherent",
        "coherent",
        True,
    )
    script = (
        "import inventory, json\n"
        "from gmcal.gui.render.application import has_opengl\n"
        "print(json.dumps({'inventory': inventory.inventory(), 'has_opengl': has_opengl()}))"
    )
    wanted = json.loads(trial.python("-c", script))
    wrong = differences({key: found[key] for key in wanted}, wanted)
    assert not wrong, wrong
    borrowed = {
        file
        for file in found["loaded"]
        if Path(file).is_absolute() and not Path(file).resolve().is_relative_to(trial.unpacked)
        if "python" in file.lower() or Path(file).is_relative_to(contents.ROOT)
    }
    assert not borrowed, borrowed
    return f"{'with' if found['has_opengl'] else 'without'} OpenGL; see dist/window.png"


_STEPS = (
    starts,
    checks_every_example_as_the_checkout_does,
    checks_many_files_on_every_core,
    fits,
    compares_models_on_every_core,
    exports,
    fills_and_searches_the_library,
    works_in_the_window_and_looks_up_names,
)


def try_out(archive: Path) -> int:
    """The exit status: 0 if every step passed."""
    if not archive.exists():
        sys.exit(f"There is no {archive}. Build it first.")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24"]
        again = [sys.executable, "-m", __package__, "--trial-only"]
        return subprocess.call([*screen, *again], cwd=contents.ROOT)
    failures = 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        trial = Trial(archive, Path(scratch).resolve())
        for step in _STEPS:
            began = time.monotonic()
            try:
                word, remark = "ok", step(trial)
            except (AssertionError, OSError, subprocess.TimeoutExpired) as error:
                word, remark, failures = "FAILED", f"{type(error).__name__}: {error}", failures + 1
            what = f"{step.__name__.replace('_', ' ')}, {time.monotonic() - began:.0f} s"
            print(f"{word:6} {what}" + f": {remark}" * bool(remark), flush=True)
    return int(failures > 0)
