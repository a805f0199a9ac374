"""Cell formats. One that is needed is added after those that the workbook has."""

from typing import Literal, TypeAlias
from xml.dom.minidom import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from gmcal.files.xlsx.package import append, children, detach

Look: TypeAlias = Literal["label", "heading", "input", "text", "note"]

# The emphasis and colour of the letters.
_FONTS = {"label": ("b", ""), "heading": ("b", ""), "note": ("i", "FF595959")}
_FILLS = {"heading": "FFDDE6F0", "input": "FFFFF8DC"}
_ALIGNMENTS = {
    "heading": {"horizontal": "center", "vertical": "center", "wrapText": "1"},
    "input": {"horizontal": "right"},
    "text": {"horizontal": "left", "vertical": "top", "wrapText": "1"},
}


class Styles:
    """A format is known by its place in the list."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._formats = children(root, "cellXfs", "xf")
        self._looks: dict[Look, int] = {}
        self._codes = dict(BUILTIN_FORMATS) | {
            int(code.getAttribute("numFmtId")): code.getAttribute("formatCode")
            for code in children(root, "numFmts", "numFmt")
        }

    def of_look(self, look: Look) -> int:
        if look not in self._looks:
            self._looks[look] = self._add_look(look)
        return self._looks[look]

    def _add_look(self, look: Look) -> int:
        new = self._new("cellXfs", "xf", numFmtId="0", fontId="0", fillId="0", borderId="0")
        if look in _FONTS:
            font, (emphasis, colour) = self._new("fonts", "font"), _FONTS[look]
            append(font, emphasis)
            append(font, "sz", val="11")
            if colour:
                append(font, "color", rgb=colour)
            append(font, "name", val="Calibri")
            new.setAttribute("fontId", str(self._settle("fonts", font)))
            new.setAttribute("applyFont", "1")
        if look in _FILLS:
            fill = self._new("fills", "fill")
            append(append(fill, "patternFill", patternType="solid"), "fgColor", rgb=_FILLS[look])
            new.setAttribute("fillId", str(self._settle("fills", fill)))
            new.setAttribute("applyFill", "1")
        if look in _ALIGNMENTS:
            append(new, "alignment", **_ALIGNMENTS[look])
            new.setAttribute("applyAlignment", "1")
        return self._settle("cellXfs", new)

    def for_text(self, style: int) -> int:
        """Text then stays text though it looks like a formula, even once it is edited."""
        return self._variant(style, "quotePrefix", "1")

    def for_number(self, style: int) -> int:
        code = self._codes.get(int(self._formats[style].getAttribute("numFmtId") or 0))
        return self._variant(style, "numFmtId", "0") if code and is_date_format(code) else style

    def _variant(self, style: int, key: str, value: str) -> int:
        new = self._formats[style].cloneNode(True)
        assert isinstance(new, Element)
        new.setAttribute(key, value)
        children(self._root, "cellXfs")[0].appendChild(new)
        return self._settle("cellXfs", new)

    def _new(self, group: str, tag: str, **attributes: str) -> Element:
        return append(children(self._root, group)[0], tag, **attributes)

    def _settle(self, group: str, new: Element) -> int:
        """The place of the first that is the same, so that saving again adds nothing."""
        (parent,) = children(self._root, group)
        written = [one.toxml() for one in parent.childNodes if isinstance(one, Element)]
        place = written.index(written[-1])
        if place < len(written) - 1:
            detach(new)
        else:
            parent.setAttribute("count", str(len(written)))
        self._formats = children(self._root, "cellXfs", "xf")
        return place
