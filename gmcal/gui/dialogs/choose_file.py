"""The desktop's own file dialogs."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from gmcal.gui.state.preferences import Preferences

ANY_FILE = "All files (*)"
WORKBOOKS = ("Workbooks (*.xlsx *.xls *.xlsm *.ods *.fods *.csv *.tsv *.txt)", ANY_FILE)
Chosen = Callable[[Path], object]


class FileChooser:
    """Each dialog starts in the folder that the last one ended in."""

    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        self._parent, self._preferences = parent, preferences

    def existing(
        self, title: str, kinds: Sequence[str], chosen: Chosen, folder: Path | None = None
    ) -> None:
        dialog = self._dialog(title, folder, chosen)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters(kinds)
        dialog.open()

    def several(
        self, title: str, kinds: Sequence[str], chosen: Callable[[list[Path]], object]
    ) -> None:
        dialog = self._dialog(title, None, lambda _: chosen([*map(Path, dialog.selectedFiles())]))
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.setNameFilters(kinds)
        dialog.open()

    def new(
        self,
        title: str,
        kinds: Sequence[str],
        name: str,
        chosen: Chosen,
        folder: Path | None = None,
    ) -> None:
        """Each kind is like "PNG picture (*.png)". The dialog asks before a file is replaced."""
        dialog = self._dialog(title, folder, chosen)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(kinds)
        dialog.setDefaultSuffix(_suffix(kinds[0]))
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(_suffix(kind)))
        dialog.selectFile(f"{name}.{_suffix(kinds[0])}")
        dialog.open()

    def folder(self, title: str, chosen: Chosen) -> None:
        dialog = self._dialog(title, None, chosen)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.open()

    def _dialog(self, title: str, folder: Path | None, chosen: Chosen) -> QFileDialog:
        dialog = QFileDialog(self._parent, title, str(folder or self._preferences.last_folder))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def accept() -> None:
            path = Path(dialog.selectedFiles()[0])
            self._preferences.remember("folder", str(path if path.is_dir() else path.parent))
            chosen(path)

        dialog.accepted.connect(accept)
        return dialog


def _suffix(kind: str) -> str:
    return kind.rpartition(".")[2].rstrip(")")
