"""The examples in the docs run, and what the docs name exists."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.cli import main
from gmcal.models import Model, load_user_equation
from gmcal.views import all_views
from tests import release_1

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
}


def blocks(text, language):
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


COMMANDS = [
    line
    for text in PAGES.values()
    for block in blocks(text, "sh")
    for line in block.splitlines()
    # test_promises.py runs those of release 1.
    if line.startswith("gmcal ") and line not in release_1.EXAMPLES
]


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


@pytest.mark.parametrize("page", ["docs/python.md", "docs/solids.md", "docs/peng-robinson.md"])
def test_the_python_examples(among_examples, page):
    examples = doctest.DocTestParser().get_doctest(PAGES[page], {"gmcal": gmcal}, page, None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert failed == 0 < tried


@pytest.mark.parametrize("command", COMMANDS)
def test_the_commands(qapp, among_examples, command):
    assert main(shlex.split(command, comments=True)[1:]) == 0


def test_the_model_of_your_own(tmp_path):
    (source,) = blocks(PAGES["docs/own-model.md"], "python")
    (tmp_path / "own.py").write_text(source, encoding="utf-8")
    model = Model.of(load_user_equation(tmp_path / "own.py"), 3, E1=900)
    (point,) = gmcal.phase_diagram(gmcal.System("abc", model, 300)).plait_points
    assert point.x == pytest.approx([1 / 3] * 3)


def test_every_public_name_view_and_finding_is_described():
    sources = (path.read_text(encoding="utf-8") for path in ROOT.glob("gmcal/validation/**/*.py"))
    codes = re.findall(r'"([a-z-]{8,})",\s+(?:"error"|"warning"|"note"|severity)', "".join(sources))
    assert len(set(codes)) > 20
    assert all(f"`{code}`" in PAGES["docs/findings.md"] for code in codes)
    assert all(f"`{view.name}`" in PAGES["docs/guide.md"] for view in all_views())
    assert all(name in PAGES["docs/python.md"] for name in gmcal.__all__)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]
