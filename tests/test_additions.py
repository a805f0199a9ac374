"""What "Adding something" in docs/architecture.md promises."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import gmcal
from gmcal.bundled import RESOURCES

TESTS = Path(__file__).parent


def test_a_model_a_finding_a_view_a_measurement_a_phase_and_an_export_each_take_one_file(tmp_path):
    package = shutil.copytree(Path(gmcal.__file__).parent, tmp_path / "gmcal")
    shutil.copytree(RESOURCES, package / "resources", dirs_exist_ok=True)
    additions = TESTS / "data" / "additions"
    files = [file.relative_to(additions) for file in additions.rglob("*.py")]
    assert len({file.parent for file in files}) == len(files) == 6
    for file in files:
        assert not (package / file).exists()
        shutil.copy(additions / file, package / file)
    script = shutil.copy(TESTS / "with_additions.py", tmp_path)
    done = subprocess.run(
        [sys.executable, "-W", "error", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0, done.stderr
