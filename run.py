"""Sets gmcal up in the folder .venv beside this file, and starts it.

python run.py [ARGUMENTS]       the window, or any gmcal command
python run.py test [ARGUMENTS]  the tests; the arguments go to pytest
python run.py lint              ruff, mypy and the import-layer check
python run.py build             the self-contained application, in dist, and its trial
"""

import hashlib
import os
import re
import runpy
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
NEED_NO_WINDOW = (
    *("check", "flash", "azeotropes", "fit", "export", "import", "combine", "library"),
    *("lint", "-h", "--help", "--version"),
)
# Each has a set of libraries of its own in pyproject.toml.
TASKS = ("test", "lint", "build")


def install_as_root(command: list[str]) -> bool:
    """False if this user may not, or if it failed."""
    if not hasattr(os, "geteuid") or os.geteuid() != 0 or not shutil.which(command[0]):
        return False
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    if command[0] == "apt-get":
        subprocess.call(["apt-get", "update", "-qq"], env=quiet, stdout=sys.stderr)
    return subprocess.call(command, env=quiet, stdout=sys.stderr) == 0


def make_environment() -> None:
    if shutil.which("pip", path=PROGRAMS) and shutil.which("python", path=PROGRAMS):
        return
    print(f"Making {VENV}.", file=sys.stderr)
    create = [sys.executable, "-m", "venv", "--clear", str(VENV)]
    # Debian and Ubuntu ship Python without this part.
    package = ["apt-get", "install", "-y", "python{}.{}-venv".format(*sys.version_info)]
    if subprocess.call(create) and (not install_as_root(package) or subprocess.call(create)):
        sys.exit(f"Python could not make {VENV}. On Debian or Ubuntu: sudo {' '.join(package)}")


def step_of(output: str) -> str:
    """What pip is doing, by what it has printed so far."""
    if names := re.search("^Installing collected packages: (.*)", output, re.MULTILINE):
        return f"unpacking {names[1].count(',') + 1} packages"
    fetched = re.findall(r"^Collecting ([\w.-]+)", output, re.MULTILINE)
    return f"fetching package {len(fetched)}, {fetched[-1]}" if fetched else "preparing"


def run_with_progress(pip: list[str], log: Path) -> int:
    """On a terminal, one line with a clock. Into a file, a line for each step."""
    began, shown, is_live = time.monotonic(), "", sys.stderr.isatty()
    with (
        log.open("wb") as file,
        subprocess.Popen(pip, cwd=ROOT, stdout=file, stderr=subprocess.STDOUT) as process,
    ):
        while True:
            has_ended = process.poll() is not None
            step = step_of(log.read_text(encoding="utf-8", errors="replace"))
            line = "  {}:{:02}  {}".format(*divmod(int(time.monotonic() - began), 60), step)
            if is_live:
                print(f"\r{line:70.70}", end="\n" * has_ended, file=sys.stderr, flush=True)
            elif step != shown:
                print(line, file=sys.stderr, flush=True)
            if has_ended:
                return process.returncode
            shown = step
            time.sleep(0.2)


def install(extras: str) -> None:
    """Only once for each state of pyproject.toml."""
    make_environment()
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == state:
        return
    print("Installing gmcal and its libraries, which takes a few minutes once.", file=sys.stderr)
    pip = [PYTHON, "-u", "-m", "pip", "install", "--no-input", "--disable-pip-version-check"]
    log = VENV / "install.log"
    if run_with_progress([*pip, "--editable", f".{extras}"], log):
        last = log.read_text(encoding="utf-8", errors="replace").splitlines()[-25:]
        sys.exit(
            "\n".join([*last, f"The installation failed. All of pip's messages are in {log}."])
        )
    stamp.write_text(state)


def provide_system_libraries(tests: bool) -> None:
    linux = runpy.run_path(str(ROOT / "gmcal" / "linux.py"))
    if (command := linux["install_command"](tests=tests)) and not install_as_root(command):
        sys.exit(linux["advice"](command))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"gmcal needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else ""
    if command not in NEED_NO_WINDOW or "--report" in arguments:
        provide_system_libraries(tests=command in ("test", "build"))
    install(f"[{command}]" if command in TASKS else "")
    if command == "test":
        # Only under Xvfb does each worker have a screen and a keyboard to itself.
        workers = ["-n", "auto", "--maxprocesses", "8"] if sys.platform == "linux" else []
        alone = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        return subprocess.call(
            [PYTHON, "-m", "pytest", *workers, *arguments[1:]], cwd=ROOT, env=alone
        )
    if command == "lint":
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.call([PROGRAMS / name, *rest], cwd=ROOT) for name, *rest in checks)
    if command == "build":
        return subprocess.call([PYTHON, "-m", "scripts.application", *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-m", "gmcal", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
