"""Sets the report's blocks on A4 pages."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QGuiApplication,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from gmcal.files.disk import write_file
from gmcal.gui.render.canvas import Canvas
from gmcal.gui.render.export import contents, memory_file, pdf_writer
from gmcal.gui.render.page import paint_figure
from gmcal.gui.render.palette import LIGHT
from gmcal.gui.report.contents import Contents
from gmcal.version import __version__
from gmcal.views import Figure
from gmcal.views.lettering import isolated

_MARGIN, _FIGURE_HEIGHT, _FIGURE_SCALE, _BETWEEN = 56.0, 420.0, 0.8, 5.0
_STYLE = """
h1 { font-size: 20px; margin: 0 0 6px 0; }
h2 { font-size: 13px; margin: 0 0 4px 0; }
p { margin: 0 0 3px 0; }
.verdict { font-size: 13px; }
.small { font-size: 10px; color: #555555; }
.numbers { font-size: 8px; }
.tiny { font-size: 7px; }
"""


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter) -> None:
        self._writer, self._painter = writer, painter
        self._area = QRectF(0, 0, writer.width(), writer.height())
        self._area.adjust(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        self._top, self._number, self._has_begun = 0.0, 0, False

    def begin(self, title: str) -> None:
        self._title, self._number = title, 0
        self._new_page()

    def _new_page(self) -> None:
        if self._has_begun:
            self._writer.newPage()
        self._top, self._number, self._has_begun = self._area.top(), self._number + 1, True
        canvas, area = Canvas(self._painter, LIGHT), self._area
        title = canvas.elided(self._title, 0.7 * area.width(), 9)
        canvas.text((area.left(), area.bottom() + 22), title, (1, 0), size=9, colour="grey")
        folio = f"gmcal {__version__}, page {self._number}"
        canvas.text((area.right(), area.bottom() + 22), folio, (-1, 0), size=9, colour="grey")

    def _set(self, html: str) -> QTextDocument:
        document, font = QTextDocument(), QGuiApplication.font()
        font.setPixelSize(11)
        document.documentLayout().setPaintDevice(self._writer)
        document.setDefaultFont(font)
        document.setDefaultStyleSheet(_STYLE)
        document.setDocumentMargin(0)
        document.setHtml(isolated(html))
        document.setTextWidth(self._area.width())
        return document

    def add(self, block: str | Figure) -> None:
        is_text = isinstance(block, str)
        html = block if isinstance(block, str) else f"<p align=center>{escape(block.caption)}</p>"
        text, painter = self._set(html), self._painter
        above = 0.0 if is_text else _FIGURE_HEIGHT
        self._top += 8 * (not is_text or html.startswith("<h2"))
        height = above + text.size().height()
        if self._top + height > self._area.bottom():
            self._new_page()
        painter.save()
        painter.translate(self._area.left(), self._top)
        if isinstance(block, Figure):
            painter.save()
            painter.scale(_FIGURE_SCALE, _FIGURE_SCALE)
            page = QRectF(0, 0, self._area.width() / _FIGURE_SCALE, above / _FIGURE_SCALE)
            paint_figure(painter, block, page)
            painter.restore()
        painter.translate(0, above)
        # Paper is white whatever the window's theme.
        context, palette = QAbstractTextDocumentLayout.PaintContext(), QPalette()
        palette.setColor(QPalette.ColorRole.Text, QColor("black"))
        context.palette = palette
        text.documentLayout().draw(painter, context)
        painter.restore()
        self._top += height + _BETWEEN


def write_report(reports: Sequence[Contents], path: Path) -> None:
    """Each starts on a page of its own. A Qt application must exist."""
    buffer = memory_file()
    writer = pdf_writer(buffer, reports[0].title, QPageSize(QPageSize.PageSizeId.A4))
    with QPainter(writer) as painter:
        pages = _Pages(writer, painter)
        for report in reports:
            pages.begin(report.title)
            for block in report.blocks:
                pages.add(block)
    write_file(path, contents(buffer))
