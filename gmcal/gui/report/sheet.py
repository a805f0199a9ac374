"""A page of Markdown, such as a lab's sheet, on A4."""

from pathlib import Path

from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QGuiApplication, QPageLayout, QPageSize, QTextDocument

from gmcal.files.disk import write_file
from gmcal.gui.render.export import contents, memory_file, pdf_writer


def write_sheet(markdown: str, path: Path) -> None:
    buffer, document, font = memory_file(), QTextDocument(), QGuiApplication.font()
    title = markdown.partition("\n")[0].lstrip("# ")
    writer = pdf_writer(buffer, title, QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 18, 18, 18), QPageLayout.Unit.Millimeter)
    font.setPixelSize(13)
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(font)
    document.setMarkdown(markdown)
    document.setPageSize(writer.pageLayout().paintRectPixels(writer.resolution()).size())
    document.print_(writer)
    write_file(path, contents(buffer))
