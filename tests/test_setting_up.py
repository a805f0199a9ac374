"""run.py, on a made-up computer: nothing is really installed."""

import os
import sys
from types import SimpleNamespace

import pytest

import run
from gmcal import cli, linux


@pytest.fixture
def computer(monkeypatch):
    """Debian, with every library but those in `lacks`. `ran` lists the commands that were run."""
    made = SimpleNamespace(
        lacks=set(), programs={"apt-get", "Xvfb", "xauth"}, user=1000, ran=[], failing=""
    )

    def call(command, **_):
        made.ran.append(" ".join(map(str, command)))
        return int(command[0] == made.failing)

    monkeypatch.setattr(linux, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(linux, "_loads", lambda library: library not in made.lacks)
    monkeypatch.setattr(run.runpy, "run_path", lambda _: vars(linux))
    monkeypatch.setattr(run.shutil, "which", lambda name: name in made.programs)
    monkeypatch.setattr(os, "geteuid", lambda: made.user, raising=False)
    monkeypatch.setattr(run.subprocess, "call", call)
    monkeypatch.setattr(run, "install", lambda extras: made.ran.append(f"install{extras}"))
    return made


def test_with_nothing_missing_the_window_starts(computer):
    assert run.main([]) == 0 and computer.ran == ["install", f"{run.PYTHON} -m gmcal"]


@pytest.mark.parametrize(
    ("installer", "line"),
    [
        ("apt-get", "sudo apt-get install -y libxcb-cursor0 libgl1-mesa-dri"),
        ("dnf", "sudo dnf install -y xcb-util-cursor mesa-dri-drivers"),
        ("pacman", "sudo pacman -S --noconfirm xcb-util-cursor mesa"),
    ],
)
def test_a_missing_library_is_named_with_the_line_that_installs_it(computer, installer, line):
    computer.lacks, computer.programs = {"libxcb-cursor.so.0"}, {installer}
    with pytest.raises(SystemExit, match=line):
        run.main(["a.xlsx"])
    assert computer.ran == []


def test_root_has_it_installed_and_is_told_if_that_fails(computer):
    computer.lacks, computer.user = {"libEGL.so.1"}, 0
    assert run.main([]) == 0
    assert computer.ran[1].startswith("apt-get install -y libegl1") and len(computer.ran) == 4
    computer.failing = "apt-get"
    with pytest.raises(SystemExit, match="libegl1"):
        run.main([])


@pytest.mark.parametrize("task", ["test", "build"])
def test_only_the_tests_and_the_trial_need_a_virtual_screen(computer, task):
    computer.programs = {"apt-get"}
    assert run.main([]) == 0
    with pytest.raises(SystemExit, match="xvfb xauth"):
        run.main([task])


def test_a_command_that_draws_nothing_needs_no_library(computer):
    computer.lacks = {"libGL.so.1"}
    for command in cli._COMMANDS.keys() - {"plot"}:
        assert run.main([command]) == 0, command
    for words in (["plot"], ["check", "--report", "a.pdf"]):
        with pytest.raises(SystemExit, match="libgl1"):
            run.main(words)


def test_gmcal_itself_names_a_missing_library_before_qt_can_abort(computer, capsys):
    computer.lacks = {"libxcb-icccm.so.4"}
    assert cli.main([]) == 2 and "libxcb-icccm4" in capsys.readouterr().err


def test_a_library_is_missing_if_it_does_not_load():
    assert not linux._loads("libgmcal-has-no-such.so.0")


def test_progress_shows_while_pip_is_still_running(tmp_path, monkeypatch):
    """This pip goes on only once its first step has been shown."""
    seen, lines = tmp_path / "seen", []
    pip = (
        "import os, sys, time\n"
        "print('Collecting numpy>=2.0 (from gmcal)')\n"
        "for _ in range(3000):\n"
        "    os.path.exists(sys.argv[1]) or time.sleep(0.01)\n"
        "print('Installing collected packages: numpy, gmcal')\n"
        "sys.exit(3)"
    )

    def show(line, **_):
        lines.append(line.split(maxsplit=1)[1].strip())
        if "numpy" in line:
            seen.touch()

    monkeypatch.setattr(run, "print", show, raising=False)
    assert run.run_with_progress([sys.executable, "-uc", pip, str(seen)], tmp_path / "log") == 3
    assert list(dict.fromkeys(lines))[-2:] == ["fetching package 1, numpy", "unpacking 2 packages"]


def test_a_failed_installation_shows_why_and_is_tried_again(tmp_path, monkeypatch):
    statuses = [1, 0]

    def pip(_, log):
        log.write_text("ERROR: no network")
        return statuses.pop(0)

    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "make_environment", lambda: None)
    monkeypatch.setattr(run, "run_with_progress", pip)
    with pytest.raises(SystemExit, match="no network"):
        run.install("")
    run.install("")
    run.install("")
    assert statuses == []
