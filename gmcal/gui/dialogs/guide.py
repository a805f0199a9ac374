"""The user's guide, and the pages to which it leads."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from gmcal.bundled import DOCS
from gmcal.gui.browser import open_page
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.widgets.controls import button, column, named, row

_WIDTH = 860


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(DOCS / "images" / QUrl(name).fileName()))
        width = min(image.width(), _WIDTH - 80)
        return image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)


class GuideDialog(Dialog):
    def __init__(self, parent: QWidget, page: str = "guide.md") -> None:
        super().__init__(parent, "User's guide")
        self.text = named(_Pages(openLinks=False), "Guide")
        self.text.anchorClicked.connect(self._follow)
        back = button("&Back", self.text.backward)
        back.setEnabled(False)
        self.text.backwardAvailable.connect(back.setEnabled)
        buttons = row(back, 1, button("Close", self.reject))
        self.setLayout(column(self.text, buttons, margin=8))
        self.resize_within_screen(_WIDTH, 720)
        self._show(DOCS / page)

    def _show(self, page: Path, anchor: str = "") -> None:
        self.text.setSource(QUrl.fromLocalFile(page), QTextDocument.ResourceType.MarkdownResource)
        # Qt gives Markdown's headings no anchors.
        block, wanted = self.text.document().begin(), anchor.replace("-", "")
        while anchor and block.isValid():
            spelt = "".join(filter(str.isalnum, block.text().lower()))
            if block.blockFormat().headingLevel() and spelt == wanted:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top))
                break
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        target = self.text.source().resolved(link)
        page = Path(target.toLocalFile())
        if target.scheme() == "https":
            open_page(target)
        elif page.suffix == ".md" and page.is_file():
            self._show(page, target.fragment())
