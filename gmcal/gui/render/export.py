"""A figure as a picture, a vector file or its numbers."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from gmcal.errors import InputError
from gmcal.files.disk import write_file
from gmcal.gui.render.frame import Viewpoint
from gmcal.gui.render.page import paint_figure
from gmcal.gui.render.palette import LIGHT
from gmcal.version import __version__
from gmcal.views import Figure, as_csv
from gmcal.views.lettering import as_run, isolated, printable

FORMATS = {".png": "PNG picture", ".pdf": "PDF", ".svg": "SVG drawing", ".csv": "Numbers as CSV"}
# A figure is laid out on this many units, at 96 to the inch, and printed at 300.
SIZE = QSize(860, 620)
UNITS_PER_INCH, PRINT_DPI = 96, 300
_INCH_IN_METRES = 0.0254
# For a computer that lacks the font of the one that made the file.
_FALLBACK_FONTS = "Arial, Helvetica, 'DejaVu Sans', sans-serif"

Viewpoints = Mapping[int, Viewpoint] | None


def _paint(device: QPaintDevice, figure: Figure, viewpoints: Viewpoints, scale: float) -> None:
    with QPainter(device) as painter:
        painter.scale(scale, scale)
        page = QRectF(0, 0, SIZE.width(), SIZE.height())
        paint_figure(painter, figure, page, LIGHT, viewpoints, 1.4 * PRINT_DPI / UNITS_PER_INCH)


def to_image(figure: Figure, viewpoints: Viewpoints = None, dpi: int = PRINT_DPI) -> QImage:
    image = QImage(SIZE * (dpi / UNITS_PER_INCH), QImage.Format.Format_RGB32)
    image.fill(LIGHT.colour("paper"))
    _paint(image, figure, viewpoints, dpi / UNITS_PER_INCH)
    image.setDotsPerMeterX(round(dpi / _INCH_IN_METRES))
    image.setDotsPerMeterY(round(dpi / _INCH_IN_METRES))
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
    figure: Figure, path: Path, viewpoints: Viewpoints = None, *, decimal_mark: str = "."
) -> None:
    """In the format that the name asks for. In a vector file, only surfaces are pixels."""
    suffix, buffer = path.suffix.lower(), memory_file()
    if suffix == ".png":
        to_image(figure, viewpoints).save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix == ".pdf":
        size = QPageSize(QSizeF(SIZE) / UNITS_PER_INCH, QPageSize.Unit.Inch)
        _paint(pdf_writer(buffer, figure.title, size), figure, viewpoints, 1)
    elif suffix == ".svg":
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(UNITS_PER_INCH)
        generator.setSize(SIZE)
        generator.setViewBox(QRect(0, 0, SIZE.width(), SIZE.height()))
        generator.setTitle(isolated(figure.title))
        generator.setDescription(printable(figure.caption))
        _paint(generator, figure, viewpoints, 1)
    elif suffix == ".csv":
        # The mark at the start is what tells Excel that the text is UTF-8.
        buffer.write(as_csv(figure, decimal_comma=decimal_mark == ",").encode("utf-8-sig"))
    else:
        raise InputError(f"{path.name} must end in one of {', '.join(FORMATS)}.")
    content = contents(buffer)
    write_file(path, _portable(content) if suffix == ".svg" else content)
