"""The report, the comparison, the labs' answers and the guide."""

import csv
import re
from pathlib import Path

import pytest
from PySide6.QtCore import QUrl

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.cli import main
from gmcal.gui.dialogs.guide import GuideDialog
from gmcal.gui.report import compose
from gmcal.gui.state.labs import answer_count, labs
from gmcal.system.isotherms import with_isotherm
from gmcal.views import Figure, Options, views_for
from gmcal.views.review import for_a_referee
from tests.gui.driver import type_into


def example(name):
    return gmcal.load(EXAMPLES / f"{name}.xlsx")


def text_of(contents):
    return " ".join(b if isinstance(b, str) else b.caption for b in contents.blocks)


def test_the_report_has_every_isotherm_and_data_set(qapp):
    system = example("ternary_model3")
    for temperature in (298.15, 303.15, 308.15):
        system = with_isotherm(system, temperature, system.tie_lines[:2])
    contents = compose(gmcal.check(system))
    assert sum(isinstance(block, Figure) for block in contents.blocks) == 4
    assert all(f"Tie-lines at {t} °C" in text_of(contents) for t in (20, 25, 30, 35))
    binary = example("water_butanol_mixed")
    text = text_of(compose(gmcal.check(binary))).lower()
    assert all(f"<h2>{one.name.lower()} ({one.kind})</h2>" in text for one in binary.series)


def test_the_report_compares_and_ends_with_words_for_a_review(qapp):
    sound, false = example("ternary_nrtl_coherent"), example("ternary_nrtl_incoherent")
    contents = compose(gmcal.check(sound.replace(comparison=false.model)))
    assert re.search(r"comparison\): incoherent.*this set\): coherent", text_of(contents))
    assert "I found no fault" in contents.blocks[-1]
    words = for_a_referee(gmcal.check(false))
    assert "do not describe this system: the model splits benzene + cyclohexane" in words


def test_a_comparison_is_saved_and_dropped(user, tmp_path):
    path = gmcal.save(example("ternary_uniquac"), tmp_path / "own.xlsx")
    kept = user.open(path).system.model
    user.menu("Keep these parameters as a comparison")
    type_into(user.named("τ12"), "1.1")
    user.menu("Save")
    user.menu("Close")
    assert user.open(path).system.comparison == kept
    assert "Comparison: binodal" in user.legend
    user.menu("Drop the comparison")
    user.menu("Save")
    assert gmcal.load(path).comparison is None


def test_many_files_give_one_table(tmp_path):
    named = example("ternary_island").replace(components=("=1+1", "b", "c"))
    files = [gmcal.save(named, tmp_path / "a.xlsx"), EXAMPLES / "ternary_nrtl_incoherent.xlsx"]
    out = tmp_path / "all.csv"
    assert main(["check", *map(str, files), "missing.xlsx", "--summary", str(out)]) == 2
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    assert [row["verdict"] for row in rows[1:]] == ["incoherent", "not checked"]
    assert rows[0]["components"].startswith("'=")


@pytest.mark.parametrize("lab", labs().values(), ids=lambda lab: lab.stem)
def test_every_step_of_a_lab_has_an_answer(lab):
    page = lab.read_text("utf-8")
    assert answer_count(page) == len(re.findall(r"(?m)^\d+\. ", page))


def test_an_answer_unfolds_on_request_and_the_sheet_prints(user, tmp_path):
    user.menu(next(iter(labs())))
    panel, (gap,) = user.window.help, user.report.gaps[1, 2]
    answer = f"{gap[0]:.3f} and {gap[1]:.4f}"
    assert answer not in panel.text.toPlainText()
    panel.text.anchorClicked.emit(QUrl("answer:0"))
    assert answer in panel.text.toPlainText() and "lever" in panel.text.toPlainText()
    user.press("Sheet to print…")
    user.pick_file(tmp_path / "sheet.pdf")
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")


def test_a_fit_kept_in_lab_2_is_drawn_over_the_published_refit(user):
    user.open("ternary_nrtl_incoherent").menu("Keep these parameters as a comparison")
    user.open("ternary_nrtl_coherent").answer("Don't save")
    assert "Comparison: binodal" in user.legend and not user.document.is_modified


def test_the_guide_opens_and_follows_its_links(user):
    user.menu("User's guide")
    pages = user.dialog(GuideDialog).text
    assert "Read the verdict" in pages.toPlainText()
    pages.anchorClicked.emit(QUrl("workbook.md#saving"))
    assert "A save is atomic" in pages.toPlainText() and pages.verticalScrollBar().value() > 0


@pytest.mark.thorough
def test_the_window_fits_a_small_screen_with_a_lab_open(user):
    for title in labs():
        user.menu(title)
        for dock in user.window.docks:
            user.window.show_dock(dock)
            least = user.window.minimumSizeHint()
            assert least.width() <= 1024 and least.height() <= 570, (title, dock)


def _unusual_systems():
    inputs, formats = (
        Path(__file__).parents[1] / "data" / name for name in ("inputs", "formats/2")
    )
    energies = {"A12": 600, "A21": 700, "A13": 50, "A31": 300}
    boiling = gmcal.load(inputs / "isobaric_three_phase.txt")
    boiling = boiling.replace(model=gmcal.Model.of("NRTL", 3, "A/T", **energies))
    return {
        "own temperatures": boiling.replace(molar_masses=(18, 86, 74)),
        "no molar masses": gmcal.load(formats / "as_given.xlsx"),
        "by mass": gmcal.load(formats / "as_given.xlsx").replace(molar_masses=(18, 46, 92)),
        "cloud points": gmcal.load(formats / "cloud_points.xlsx"),
    }


@pytest.mark.parametrize("name", ["own temperatures", "no molar masses", "by mass", "cloud points"])
def test_every_kind_of_data_goes_into_each_view_report_and_table(qapp, name, tmp_path):
    system = _unusual_systems()[name]
    for view in views_for(system):
        figure = view.draw(system, Options(flat=True))
        assert figure.panels or figure.notes, view.name
    assert "For a review" in compose(gmcal.check(system)).blocks[-1]
    path = str(gmcal.save(system.replace(path=None), tmp_path / "a.xlsx"))
    for flags in ([], ["--tie-lines"]):
        assert main(["export", path, "--to", "csv", "--out", str(tmp_path / "t.csv"), *flags]) in (
            0,
            2,
        )
