"""What is known to survive an edit, and the comparison that shows that it did."""

import io
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl.utils.cell import coordinate_to_tuple

from gmcal.files.cells.sheet import Position
from gmcal.files.xlsx.package import CONTENT_TYPES, CannotEdit, Package

# Any workbook has these, whatever the user has put in it.
_PLAIN = re.compile(
    r".*/|.*\.rels|\[Content_Types\]\.xml|\[trash\]/.*|docProps/.*"
    r"|xl/(workbook\d*|styles|stylesWithEffects|sharedStrings|calcChain)\.xml"
    r"|xl/(worksheets|theme|printerSettings|persons)/[^/]*",
    re.IGNORECASE,
)
# These stay true whatever the cells hold, or a spreadsheet brings them up to date from the cells.
_CARRIED = re.compile(
    r"(docMetadata|customXml)/.*|xl/(comments\d*|metadata|connections)\.xml|xl/[^/]*\.vml"
    r"|xl/(comments|threadedComments|drawings|charts|chartsheets|diagrams|media|embeddings|ink"
    r"|tables|externalLinks|pivotTables|pivotCache|slicers|slicerCaches|queryTables|ctrlProps"
    r"|richData|featurePropertyBag|namedSheetViews|webextensions)/.*|xl/customProperty\d*\.bin",
    re.IGNORECASE,
)
_KINDS = {
    "vba": "macros",
    "macrosheets": "macros",
    "activeX": "ActiveX controls",
    "_xmlsignatures": "a digital signature",
    "revisions": "tracked changes",
}
# The tables of contents, which change with the list of sheets or of formats.
_LISTS = re.compile(r".*\.rels|xl/(workbook\d*|styles)\.xml|" + re.escape(CONTENT_TYPES))


def is_plain(part: str) -> bool:
    return bool(_PLAIN.fullmatch(part))


def drop_unknown(package: Package) -> list[str]:
    """Takes out the parts that are not known to survive, and says what they were."""
    unknown = {
        part: next((kind for word, kind in _KINDS.items() if word in part), f"the part {part}")
        for part in package.parts
        if not (is_plain(part) or _CARRIED.fullmatch(part))
    }
    for link in package.all_links() if unknown else ():
        if link.target in unknown and link.source not in unknown and package.is_cited(link):
            raise CannotEdit(unknown[link.target])
    package.remove(unknown)
    return list(dict.fromkeys(unknown.values()))


def require_survival(
    before: dict[str, bytes],
    after: dict[str, bytes],
    touched: Mapping[str, Collection[Position]],
    removed: Collection[str],
) -> None:
    """Apart from the cells `touched` in each part and the parts `removed`, nothing has changed."""
    for part, content in before.items():
        if part in removed or after.get(part) == content:
            continue
        if part in touched and part in after:
            old, new = (list(_content(xml, touched[part])) for xml in (content, after[part]))
            if old == new:
                continue
        elif part in after and _LISTS.fullmatch(part):
            continue
        raise CannotEdit(f"the part {part}")
    if broken := _broken_links(after) - _broken_links(before):
        raise CannotEdit(f"the part {min(broken)}")


def _broken_links(parts: dict[str, bytes]) -> set[str]:
    return {link.target for link in Package(parts).all_links() if link.target not in parts}


def _content(xml: bytes, skipped: Collection[Position]) -> Iterator[int]:
    """A hash of each cell, of each row's format, and of all that is around the rows."""
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        tag = _tag(element)
        # The anchor of a control has a `row` too, which holds a number.
        if tag == "row" and not (element.text or "").strip():
            row, column = int(element.attrib.pop("r", row + 1)), 0
            element.attrib.pop("spans", None)
            if element.attrib:
                yield hash((row, *sorted(element.items())))
            for cell in element:
                name = cell.attrib.pop("r", None)
                column = coordinate_to_tuple(name)[1] if name else column + 1
                if (row, column) not in skipped:
                    yield hash((row, column, _whole(cell)))
            element.clear()
        elif tag == "worksheet":
            rest = (e for e in element if _tag(e) not in ("dimension", "sheetData", "mergeCells"))
            yield hash(tuple(map(_whole, rest)))


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _whole(element: Element) -> tuple[Any, ...]:
    return element.tag, *sorted(element.items()), element.text, *map(_whole, element)
