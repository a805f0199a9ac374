"""Sets gmcal up in the folder .venv beside this file, and starts it.

python run.py [ARGUMENTS]       the window, or any gmcal command
python run.py test [ARGUMENTS]  the tests; the arguments go to pytest
python run.py lint              ruff, mypy and the import-layer check
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
NEED_NO_WINDOW = (
    "check",
    "flash",
    "fit",
    "import",
    "combine",
    "library",
    "lint",
    "--help",
    "--version",
)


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
    create = [sys.executable, "-m", "venv", "--clear", str(VENV)]
    # Debian and Ubuntu ship Python without this part.
    package = ["apt-get", "install", "-y", "python{}.{}-venv".format(*sys.version_info)]
    if subprocess.call(create) and (not install_as_root(package) or subprocess.call(create)):
        sys.exit(f"Python could not make {VENV}. On Debian or Ubuntu: sudo {' '.join(package)}")


def install(extras: str) -> None:
    """Only once for each state of pyproject.toml."""
    make_environment()
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == state:
        return
    print("Installing gmcal and its libraries, which takes a few minutes once.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's messages are above.")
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
        provide_system_libraries(tests=command == "test")
    install(f"[{command}]" if command in ("test", "lint") else "")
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
    return subprocess.call([PYTHON, "-m", "gmcal", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
