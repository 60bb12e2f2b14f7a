"""What Word and OpenDocument files share: each is a zip of XML parts."""

import io
import re
import zipfile
from collections.abc import Mapping
from datetime import UTC, datetime
from html import escape
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from koefude.documents.collecting import too_intricate
from koefude.errors import KoefudeError
from koefude.messages import Message
from koefude.storage.archives import ZipArchive

OASIS = "urn:oasis:names:tc:opendocument:xmlns"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_DEEPEST = 200  # elements; the readers recurse
_MOST_ELEMENTS = 1_000_000  # of a whole file, each of which takes some hundred bytes of memory


def escaped(text: str) -> str:
    """Without the control characters that XML can't hold."""
    return escape(_NOT_XML.sub("", text), quote=False)


def timestamp() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


def packed(parts: Mapping[str, str]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, _stored(part), zipfile.ZIP_STORED if name == "mimetype" else None)
    return content.getvalue()


def _stored(part: str) -> bytes:
    return (_DECLARATION * part.startswith("<") + part).encode()


class OfficePackage:
    """The parts of an open file, as trees. Nothing outside the zip is ever read, and no entity is expanded.

    Names have no namespace, but an element of OpenDocument's has the last word of its own, as in `{text}p`.
    """

    def __init__(self, archive: ZipArchive, name: str) -> None:
        self.name, self.names = name, archive.names
        self._archive, self._elements = archive, 0
        self._contents: dict[str, bytes] = {}

    def tree(self, member: str) -> Element:
        """An empty element if there is no such part."""
        if member not in self.names:
            return Element("")
        builder, parser, depth = TreeBuilder(), expat.ParserCreate(namespace_separator=" "), 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth, self._elements = depth + 1, self._elements + 1
            if depth > _DEEPEST or self._elements > _MOST_ELEMENTS:
                raise too_intricate(self.name)
            space, _, local = tag.rpartition(" ")
            prefix = "{" + space.split(":")[-2] + "}" if space.startswith(OASIS) else ""
            builder.start(prefix + local, {key.rpartition(" ")[2]: value for key, value in attributes.items()})

        def end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            builder.end(tag)

        def check_doctype(name: str, system: str | None, public: str | None, has_declarations: bool) -> None:
            if has_declarations:  # early OpenOffice.org names a DTD, which is harmless since it is never read
                refuse_entity()

        def refuse_entity(*_: object) -> None:
            raise ValueError("Neither format has entities of its own.")

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
        parser.StartDoctypeDeclHandler, parser.SkippedEntityHandler = check_doctype, refuse_entity
        content = self.content(member)
        try:
            parser.Parse(content, True)
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise KoefudeError(
                Message("{name} is damaged or incomplete. Get a new copy of it.", name=self.name)
            ) from error
        return builder.close()

    def holds_just(self, parts: Mapping[str, str], dated: str) -> bool:
        """Whether writing these parts would lose nothing. In the part `dated`, the times may differ."""

        def timeless(content: bytes) -> bytes:
            return re.sub(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", b"", content)

        return set(self.names) == parts.keys() and all(
            timeless(self.content(name)) == timeless(_stored(part))
            if name == dated
            else self.content(name) == _stored(part)
            for name, part in parts.items()
        )

    def content(self, member: str) -> bytes:
        if member not in self._contents:
            self._contents[member] = self._archive.read(member)
        return self._contents[member]


def attribute(element: Element, path: str, name: str = "val") -> str:
    """Of the first element on the path. It is empty if either is missing."""
    found = element.find(path)
    return "" if found is None else found.get(name, "")


def number(text: str | None, default: int = 0) -> int:
    return int(text) if text and re.fullmatch("[0-9]{1,9}", text) else default
