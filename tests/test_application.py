"""What the self-contained application relies on, as far as that shows without building it."""

import json
import os
import subprocess
import sys
from pathlib import Path

from PySide6.QtGui import QDesktopServices, QImageReader

from gmcal.gui.browser import open_page
from gmcal.knowledge import storage
from scripts.application import contents, icons
from scripts.application.trial import differences

LOOK_UP = """
import json, sys
from scripts.application.contents import UNUSED_MODULES
sys.modules.update(dict.fromkeys(UNUSED_MODULES))
opened = []
events = "open", "sqlite3.connect"
sys.addaudithook(lambda event, about: event in events and opened.append(about[0]))
from scripts.application.inventory import looked_up
looked_up()
print(json.dumps([str(file) for file in opened]))
"""


def test_looking_up_needs_nothing_that_is_left_out(library):
    ran = subprocess.run([sys.executable, "-c", LOOK_UP], capture_output=True, cwd=contents.ROOT)
    assert ran.returncode == 0, ran.stderr.decode()
    packages = storage.package_folder("chemicals").parent
    opened = (Path(file) for file in json.loads(ran.stdout) if ".py" not in Path(file).name)
    tables = {file.relative_to(packages) for file in opened if file.is_relative_to(packages)}
    assert len(tables) > 20 and {table.parts[0] for table in tables} == set(contents.WITH_TABLES)
    assert [table for table in tables if not contents.is_wanted(table)] == []


def test_what_is_found_by_scanning_or_read_from_a_file_goes_in():
    assert {"gmcal.models.wilson", "gmcal.validation.rules.regions"} < set(contents.modules())
    places = {Path(folder, Path(file).name) for file, folder in contents.own_files()}
    wanted = {"resources/help/cut.md", "docs/guide.md", "example_workbooks/margules.py"}
    assert {Path("gmcal", name) for name in wanted} < set(filter(contents.is_wanted, places))


def test_the_icons_are_read_by_qt(qapp, tmp_path):
    for form, count in ((icons.ico, 6), (icons.icns, 6)):
        (file := tmp_path / f"a.{form.__name__}").write_bytes(form())
        reader = QImageReader(str(file))
        assert reader.imageCount() == count
        image = reader.read()
        assert image.pixelColor(image.width() // 8, image.height() // 4).name() == "#0b5c96"


def test_another_build_does_not_take_the_answers_of_the_last(tmp_path, monkeypatch):
    (program := tmp_path / "gmcal").touch()
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(program))
    before = storage._edition.__wrapped__()
    os.utime(program, (0, 1e9))
    assert storage._edition.__wrapped__() != before


def test_the_browser_does_not_get_the_applications_libraries(monkeypatch):
    def paths():
        return [os.environ.get(name) for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH")]

    seen = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: seen.append(paths()))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setenv("LD_LIBRARY_PATH", "application:users")
    monkeypatch.setenv("LD_LIBRARY_PATH_ORIG", "users")
    monkeypatch.setenv("QT_PLUGIN_PATH", "plugins")
    open_page("https://example.org")
    assert seen == [["users", None]] and paths() == ["application:users", "plugins"]


def test_the_trial_notices_a_difference():
    assert differences({"a": [1.0, "x"]}, {"a": [1 + 1e-9, "x"]}) == []
    for other in ({"a": [1.001, "x"]}, {"a": [1.0]}, {"a": [1.0, None]}, {"b": [1.0, "x"]}):
        assert differences({"a": [1.0, "x"]}, other)
