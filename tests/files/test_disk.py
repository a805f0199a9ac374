"""Permissions, locks, and names that a disk refuses."""

import errno
import os
import stat
import sys
from pathlib import Path, PureWindowsPath

import pytest

import gmcal
from gmcal.files import disk
from gmcal.files.names import fault_in_name
from tests.files.grids import grid_of, write_xls
from tests.systems import case_system

SYSTEM = case_system("ternary_island")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_file_keeps_its_permissions_and_group(tmp_path, mode):
    path = gmcal.save(SYSTEM, tmp_path / "a.xlsx")
    group = max(os.getgroups(), default=os.getgid()) if os.getuid() else 12
    os.chown(path, -1, group)
    path.chmod(mode)
    os.utime(path, (1, 1))
    status = gmcal.save(gmcal.load(path), path).stat()
    assert (stat.S_IMODE(status.st_mode), status.st_gid) == (mode, group) and status.st_mtime > 1


@posix_only
def test_the_copy_of_a_private_file_is_private(tmp_path):
    path = write_xls(tmp_path / "a.xls", {"Example": grid_of("ternary_island")})
    path.chmod(0o400)
    assert stat.S_IMODE(gmcal.save(gmcal.load(path), path).stat().st_mode) == 0o600


@pytest.mark.parametrize("refusals", [2, 100])
def test_a_lock_is_waited_for_but_not_for_ever(tmp_path, monkeypatch, refusals):
    def replace(new, old):
        if len(pauses) < refusals:
            raise PermissionError(errno.EACCES, "")
        new.replace(old)

    path, pauses = tmp_path / "a.png", []
    path.write_bytes(b"old")
    monkeypatch.setattr(disk, "_replace", replace)
    monkeypatch.setattr(disk.time, "sleep", pauses.append)
    if refusals == 2:
        disk.write_file(path, b"new")
    else:
        with pytest.raises(gmcal.InputError, match="open in another program"):
            disk.write_file(path, b"new")
    assert path.read_bytes() == (b"new" if refusals == 2 else b"old")
    assert list(tmp_path.iterdir()) == [path] and sum(pauses) < 2


@pytest.mark.parametrize(
    ("name", "why"), [("a" * 300, "its name"), ("a\0b", r"U\+0000")], ids=["long", "null"]
)
def test_a_name_that_the_disk_refuses_says_why(tmp_path, name, why):
    with pytest.raises(gmcal.InputError, match=why):
        gmcal.save(SYSTEM, tmp_path / f"{name}.xlsx")
    with pytest.raises(gmcal.InputError, match=why):
        disk.write_file(tmp_path / f"{name}.png", b"")


@posix_only
def test_the_longest_name_can_be_saved_again(tmp_path):
    path = gmcal.save(SYSTEM, tmp_path / f"{'a' * 250}.xlsx")
    assert gmcal.save(gmcal.load(path), path) == path


@pytest.mark.parametrize(
    ("name", "why"), [("mix 1:1.xlsx", "':'"), ("aux.xlsx", "AUX"), ("a.xlsx.", "full stop")]
)
def test_names_that_windows_would_write_somewhere_else(name, why):
    assert why in fault_in_name(PureWindowsPath("C:/data", name), "win32")
    assert fault_in_name(Path(name), "linux") is None
    assert fault_in_name(PureWindowsPath("C:/data/auxiliary.xlsx"), "win32") is None
