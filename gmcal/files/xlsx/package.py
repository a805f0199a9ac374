"""The parts of an .xlsx file, and the relationships that tie them together."""

import io
import itertools
import posixpath
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from urllib.parse import unquote
from xml.dom.minidom import Document, Element

from defusedxml.minidom import parse

CONTENT_TYPES = "[Content_Types].xml"


class CannotEdit(Exception):
    """The message names what of the workbook is in the way."""


@dataclass(frozen=True)
class Link:
    """A relationship from the part `source` to the part `target`."""

    source: str
    id: str
    type: str
    target: str
    element: Element

    @property
    def kind(self) -> str:
        return self.type.rpartition("/")[2]


class Package:
    """Small parts are edited as a DOM, which keeps the prefixes that `mc:Ignorable` names."""

    def __init__(self, parts: dict[str, bytes]) -> None:
        self.parts = dict(parts)
        self._open: dict[str, tuple[Document, bytes]] = {}

    def root(self, part: str) -> Element:
        if part not in self._open:
            document = parse(io.BytesIO(self.parts[part]))
            self._open[part] = document, _serialised(document)
        root = self._open[part][0].documentElement
        assert root is not None
        return root

    def links(self, source: str) -> list[Link]:
        """To other parts. The source of the package's own is ""."""
        if links_part(source) not in self.parts:
            return []
        found = []
        for element in children(self.root(links_part(source)), "Relationship"):
            if element.getAttribute("TargetMode") != "External":
                name, kind, target = map(element.getAttribute, ("Id", "Type", "Target"))
                path = posixpath.join("/", posixpath.dirname(source), target)
                path = posixpath.normpath(path).lstrip("/")
                path = path if path in self.parts else unquote(path)
                found.append(Link(source, name, kind, path, element))
        return found

    def targets(self, source: str, kind: str) -> list[str]:
        return [link.target for link in self.links(source) if link.kind == kind]

    def all_links(self) -> Iterator[Link]:
        for source in ("", *self.parts):
            yield from self.links(source)

    def add(self, part: str, content: bytes, content_type: str, like: Link) -> str:
        """Linked from the same source as `like`, and in the same way. Returns the link's id."""
        self.parts[part] = content
        self.declare(part, content_type)
        links = self.root(links_part(like.source))
        taken = {one.getAttribute("Id") for one in children(links, "Relationship")}
        name = next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(like.source)}")
        append(links, "Relationship", Id=name, Type=like.type, Target=target)
        return name

    def declare(self, part: str, content_type: str) -> None:
        types = self.root(CONTENT_TYPES)
        for override in children(types, "Override"):
            if override.getAttribute("PartName") == f"/{part}":
                override.setAttribute("ContentType", content_type)
                return
        append(types, "Override", PartName=f"/{part}", ContentType=content_type)

    def is_cited(self, link: Link) -> bool:
        """True if its source's own XML would be left pointing at nothing without it."""
        cited = rf""":\w+=["']{re.escape(link.id)}["']""".encode()
        return bool(re.search(cited, self.parts.get(link.source, b"")))

    def remove(self, parts: Collection[str]) -> None:
        if not parts:
            return
        for link in list(self.all_links()):
            if link.target in parts:
                detach(link.element)
        for override in children(self.root(CONTENT_TYPES), "Override"):
            if override.getAttribute("PartName").lstrip("/") in parts:
                detach(override)
        for part in (*parts, *map(links_part, parts)):
            self.parts.pop(part, None)
            self._open.pop(part, None)

    def finish(self) -> dict[str, bytes]:
        for part, (document, before) in self._open.items():
            if (after := _serialised(document)) != before:
                self.parts[part] = after
        return self.parts


def _serialised(document: Document) -> bytes:
    return document.toxml("UTF-8", standalone=True)


def links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def children(parent: Element, *path: str) -> list[Element]:
    """By names without their prefixes, which differ from one program to another."""
    found = [n for n in parent.childNodes if isinstance(n, Element) and n.localName == path[0]]
    return [one for node in found for one in children(node, *path[1:])] if path[1:] else found


def append(parent: Element, tag: str, /, **attributes: str) -> Element:
    assert parent.ownerDocument is not None
    name = f"{parent.prefix}:{tag}" if parent.prefix else tag
    element = parent.ownerDocument.createElementNS(parent.namespaceURI, name)
    for key, value in attributes.items():
        element.setAttribute(key, value)
    parent.appendChild(element)
    return element


def detach(element: Element) -> None:
    assert isinstance(element.parentNode, Element)
    element.parentNode.removeChild(element)


def text_of(element: Element) -> str:
    return "".join(node.nodeValue or "" for node in element.childNodes)
