"""The workbook's own part: its sheets in order, its names and tables, and its recalculation."""

import itertools
from collections.abc import Iterator
from xml.dom.minidom import Element

from gmcal.files.xlsx.package import Link, Package, append, children, detach, text_of
from gmcal.files.xlsx.worksheet import Area, area_of

_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
# The schema fixes the order of a workbook's elements.
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class Book:
    def __init__(self, package: Package) -> None:
        self._package = package
        (self.part,) = package.targets("", "officeDocument")
        self._root = package.root(self.part)
        # Not that of a template, or of a workbook with macros.
        package.declare(self.part, _TYPE.format("sheet.main"))

    @property
    def _sheets(self) -> list[Element]:
        return children(self._root, "sheets", "sheet")

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.getAttribute("name") for sheet in self._sheets]

    @property
    def worksheets(self) -> dict[str, Link]:
        """By name. A sheet that is one chart is not among them."""
        links = {link.id: link for link in self._package.links(self.part)}
        found = {s.getAttribute("name"): links[s.getAttribute(_id_key(s))] for s in self._sheets}
        return {name: link for name, link in found.items() if link.kind == "worksheet"}

    def defined_names(self) -> Iterator[tuple[str, str]]:
        for name in children(self._root, "definedNames", "definedName"):
            yield name.getAttribute("name"), text_of(name)

    def tables(self) -> Iterator[tuple[str, str, Area, bool]]:
        """The name, sheet and area of each, and whether its first row is headings."""
        for sheet, link in self.worksheets.items():
            for table in map(self._package.root, self._package.targets(link.target, "table")):
                name, cells, headings = map(
                    table.getAttribute, ("displayName", "ref", "headerRowCount")
                )
                yield name, sheet, area_of(cells), headings != "0"

    def add_sheet(self, name: str, widths: list[float], index: int | None) -> None:
        columns = "".join(
            f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
            for column, width in enumerate(widths, 1)
        )
        xml = (
            '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
            f'<worksheet xmlns="{self._root.namespaceURI}"><dimension ref="A1"/>'
            f"{columns and f'<cols>{columns}</cols>'}<sheetData/></worksheet>"
        )
        taken = {part.casefold() for part in self._package.parts}
        parts = (f"xl/worksheets/sheet{number}.xml" for number in itertools.count(1))
        part, like = next(p for p in parts if p not in taken), next(iter(self.worksheets.values()))
        link = self._package.add(part, xml.encode(), _TYPE.format("worksheet"), like)
        sheets, (parent,) = self._sheets, children(self._root, "sheets")
        number = 1 + max(int(sheet.getAttribute("sheetId")) for sheet in sheets)
        new = append(parent, "sheet", name=name, sheetId=str(number))
        # The namespace of the link may be declared on each sheet, and not above them.
        for key, value in sheets[0].attributes.items():
            if key.startswith("xmlns:"):
                new.setAttribute(key, value)
        new.setAttribute(_id_key(sheets[0]), link)
        if index is not None and index < len(sheets):
            parent.insertBefore(new, sheets[index])
            self._renumber(index, 1)

    def remove_sheet(self, name: str) -> None:
        index = self.sheet_names.index(name)
        self._package.remove([self.worksheets[name].target])
        detach(self._sheets[index])
        self._renumber(max(index, 1), -1)

    def _renumber(self, first: int, step: int) -> None:
        """Names and views know a sheet by its place."""
        for path, key in (
            (("definedNames", "definedName"), "localSheetId"),
            (("bookViews", "workbookView"), "activeTab"),
            (("bookViews", "workbookView"), "firstSheet"),
        ):
            for element in children(self._root, *path):
                if element.hasAttribute(key) and (place := int(element.getAttribute(key))) >= first:
                    element.setAttribute(key, str(place + step))

    def has_names_on(self, sheet: str) -> bool:
        names = children(self._root, "definedNames", "definedName")
        return str(self.sheet_names.index(sheet)) in (n.getAttribute("localSheetId") for n in names)

    def recalculate_on_opening(self) -> None:
        if not children(self._root, "calcPr"):
            last = [one for tag in _BEFORE_CALCULATION for one in children(self._root, tag)][-1]
            elements = [node for node in self._root.childNodes if isinstance(node, Element)]
            later = next(iter(elements[elements.index(last) + 1 :]), None)
            self._root.insertBefore(append(self._root, "calcPr"), later)
        children(self._root, "calcPr")[0].setAttribute("fullCalcOnLoad", "1")
        # Excel rebuilds this list of formulas, and calls the file corrupt if one of them is gone.
        self._package.remove(self._package.targets(self.part, "calcChain"))


def _id_key(sheet: Element) -> str:
    return next(key for key, _ in sheet.attributes.items() if key.endswith(":id"))
