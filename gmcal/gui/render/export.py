"""A figure as a picture, a vector file or its numbers."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSize
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from gmcal.errors import InputError
from gmcal.files.disk import write_file
from gmcal.gui.render.frame import Viewpoint
from gmcal.gui.render.page import paint_figure
from gmcal.gui.render.palette import GREY, LIGHT
from gmcal.gui.render.paper import Paper, lay_out
from gmcal.version import __version__
from gmcal.views import Figure, as_csv
from gmcal.views.lettering import as_run, isolated, printable
from gmcal.views.look import Look

FORMATS = {".png": "PNG picture", ".pdf": "PDF", ".svg": "SVG drawing", ".csv": "Numbers as CSV"}
UNITS_PER_INCH = 96
_MM_PER_INCH, _MOST_PIXELS = 25.4, 1e8
_USUAL = Look()
# For a computer that lacks the font of the one that made the file.
_FALLBACK_FONTS = "Arial, Helvetica, 'DejaVu Sans', sans-serif"

Viewpoints = Mapping[int, Viewpoint] | None


def paint_paper(
    painter: QPainter, paper: Paper, look: Look, viewpoints: Viewpoints, scale: float
) -> None:
    """`scale` is the number of the device's units to one of the paper's."""
    views = {
        k: viewpoints[old] for k, old in enumerate(paper.order) if viewpoints and old in viewpoints
    }
    sharpness = 1.4 * look.dpi * paper.mm_per_unit / _MM_PER_INCH
    page, palette = QRectF(QPointF(), paper.size), GREY if look.grey else LIGHT
    painter.scale(scale, scale)
    paint_figure(painter, paper.figure, page, palette, views, sharpness, look)


def pixels_of(paper: Paper, dpi: int) -> QSize:
    return (paper.size_mm * (dpi / _MM_PER_INCH)).toSize()


def to_image(
    figure: Figure, viewpoints: Viewpoints = None, dpi: int | None = None, *, look: Look = _USUAL
) -> QImage:
    """At the look's resolution, unless `dpi` gives another."""
    paper, dpi = lay_out(figure, look), dpi or look.dpi
    size = pixels_of(paper, dpi)
    if size.width() * size.height() > _MOST_PIXELS:
        raise InputError(
            f"A picture of {size.width()} × {size.height()} pixels is too large. "
            "Lower the resolution, or write a PDF."
        )
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(LIGHT.colour("paper"))
    with QPainter(image) as painter:
        paint_paper(painter, paper, look, viewpoints, size.width() / paper.size.width())
    if look.grey:
        image = image.convertToFormat(QImage.Format.Format_Grayscale8)
    image.setDotsPerMeterX(round(1000 * dpi / _MM_PER_INCH))
    image.setDotsPerMeterY(round(1000 * dpi / _MM_PER_INCH))
    return image


def pdf_writer(buffer: QBuffer, title: str, size: QPageSize) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setTitle(isolated(title))
    writer.setCreator(f"gmcal {__version__}")
    writer.setPageSize(size)
    writer.setPageMargins(QMarginsF())
    writer.setResolution(UNITS_PER_INCH)
    return writer


def memory_file() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def contents(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def _portable(svg: bytes) -> bytes:
    """Qt names one font, and places each run of a line without saying which way it runs."""

    def fonts(family: re.Match[str]) -> str:
        name = family[1].replace("'", "")
        return f"font-family=\"'{name}', {_FALLBACK_FONTS}\""

    text = re.sub(r'font-family="([^"]*)"', fonts, svg.decode())
    return re.sub(r"(?<=>)[^<>]+(?=</text>)", lambda run: as_run(run[0]), text).encode()


def export(
    figure: Figure,
    path: Path,
    viewpoints: Viewpoints = None,
    *,
    decimal_mark: str = ".",
    look: Look = _USUAL,
) -> None:
    """In the format that the name asks for. In a vector file, only surfaces are pixels."""
    suffix, buffer = path.suffix.lower(), memory_file()
    if suffix == ".png":
        to_image(figure, viewpoints, look=look).save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix == ".pdf":
        paper, exact = lay_out(figure, look), QPageSize.SizeMatchPolicy.ExactMatch
        size = QPageSize(paper.size_mm, QPageSize.Unit.Millimeter, "", exact)
        writer = pdf_writer(buffer, figure.title, size)
        with QPainter(writer) as painter:
            scale = paper.mm_per_unit * UNITS_PER_INCH / _MM_PER_INCH
            paint_paper(painter, paper, look, viewpoints, scale)
    elif suffix == ".svg":
        paper = lay_out(figure, look)
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        # The size is in whole dots, so they are made a hundredth of a millimetre.
        generator.setResolution(2540)
        generator.setSize((paper.size_mm * 100).toSize())
        generator.setViewBox(QRectF(QPointF(), paper.size))
        generator.setTitle(isolated(figure.title))
        generator.setDescription(printable(figure.caption))
        with QPainter(generator) as painter:
            paint_paper(painter, paper, look, viewpoints, 1)
    elif suffix == ".csv":
        # The mark at the start is what tells Excel that the text is UTF-8.
        buffer.write(as_csv(figure, decimal_comma=decimal_mark == ",").encode("utf-8-sig"))
    else:
        raise InputError(f"{path.name} must end in one of {', '.join(FORMATS)}.")
    content = contents(buffer)
    write_file(path, _portable(content) if suffix == ".svg" else content)
