"""Tables and simulators' files from the window."""

from PySide6.QtWidgets import QApplication

from gmcal.gui.dialogs.export_table import ExportTableDialog
from gmcal.gui.state.preferences import Preferences
from tests.gui.driver import choose


def test_copy_save_and_refusal(user, tmp_path):
    user.open("ternary_uniquac")
    dialog = ExportTableDialog(user.window, user.window.session, Preferences(tmp_path))
    dialog.open()
    user.settle()
    assert dialog.width() <= 1024 and dialog.height() <= 560
    user.press("Copy", dialog)
    copied = QApplication.clipboard().mimeData()
    assert "<table" in copied.html() and "Component i\tComponent j" in copied.text()
    QApplication.clipboard().clear()
    choose(dialog.what, "Table of tie-lines")
    user.settle()
    choose(dialog.format, "LaTeX")
    user.press("Save…", dialog)
    user.pick_file(tmp_path / "lines.tex")
    assert "calc &" in (tmp_path / "lines.tex").read_text("utf-8")
    choose(dialog.what, "Parameters for ChemSep")
    user.settle()
    assert "CAS numbers" in dialog.problem.text() and not dialog.save.isEnabled()
    assert not dialog.preview.toPlainText()
