"""Reads OpenDocument text files, with tracked changes as if they were accepted."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from koefude.documents.collecting import ALIGNED, ParagraphCollector, indent_of, too_intricate
from koefude.documents.odt_writing import DATED_PART, odt_parts
from koefude.documents.office import OfficePackage, attribute, number
from koefude.documents.page_setup import POINTS_PER_MM, SIDES, PageSetup, millimetres
from koefude.documents.paragraphs import HEADING_POINTS, Manuscript, Paragraph
from koefude.errors import KoefudeError
from koefude.messages import Message

_LOSSES = {
    **dict.fromkeys(("{drawing}image", "{drawing}object", "{drawing}object-ole", "{drawing}plugin"), "pictures"),
    **dict.fromkeys(("{text}a", "{drawing}a"), "links"),
    **dict.fromkeys(("{text}hidden-text", "{text}hidden-paragraph"), "hidden"),
    **dict.fromkeys(("{text}script", "{office}event-listeners"), "scripts"),
    **dict.fromkeys(("{drawing}control", "content-control", "fieldmark-start", "{text}table-of-content"), "fields"),
    **dict.fromkeys(("{text}date", "{text}time", "{text}page-number", "{text}text-input", "{text}sequence"), "fields"),
    **dict.fromkeys(("{text}drop-down", "{text}placeholder", "{text}user-field-get", "{text}variable-set"), "fields"),
    **dict.fromkeys(("{text}change", "{text}change-start"), "revisions"),
    "{table}table": "tables",
    "{office}annotation": "comments",
    "{text}note": "notes",
}
_PASSED_OVER = {"{office}annotation", "{office}forms", "{text}tracked-changes", "{text}script", "{text}hidden-text"}
_PASSED_OVER |= {"{text}number", "{text}ruby-text", "{office}event-listeners"}
_CHARACTERS = {"{text}tab": "\t", "{text}line-break": "\n"}
_MARKS = ("text-line-through-style", "text-emphasize", "text-position")
_USED = {"text-align", "text-indent", "text-underline-style", "display", "list-style-name", "master-page-name", *_MARKS}
_USED |= {f"font-{name}{script}" for name in ("weight", "style", "size") for script in ("", "-asian")}
_DEEPEST_STYLE = 20  # of styles that are based on one another, perhaps in a circle
_MOST_SPACES = 100_000  # that one element stands for
_Settings = dict[str, str]


def from_odt(package: OfficePackage) -> tuple[Manuscript, frozenset[str]] | None:
    """The document, and what it held beside. None if the zip is no OpenDocument text."""
    if any(each.tag == "{manifest}encryption-data" for each in package.tree("META-INF/manifest.xml").iter()):
        raise KoefudeError(Message("{name} is locked with a password. Save a copy without one.", name=package.name))
    content = package.tree("content.xml")
    if (body := content.find("{office}body/{office}text")) is None:
        return None
    reader = _OdtReader(package.name, package.tree("styles.xml"))
    manuscript = reader.read(content, body, package.tree(DATED_PART).findtext("{office}meta/title", ""))
    is_ours = package.holds_just(odt_parts(manuscript), DATED_PART)
    return manuscript, frozenset(() if is_ours else {"other", *reader.text.losses})


def _styles_of(settings: _Settings) -> frozenset[str]:
    weights, slants = (
        [settings.get(f"font-{name}{script}") for script in ("", "-asian")] for name in ("weight", "style")
    )
    present = {
        "bold": any(weight == "bold" or number(weight) >= 600 for weight in weights),
        "italic": "italic" in slants or "oblique" in slants,
        "underline": settings.get("text-underline-style", "none") != "none",
    }
    return frozenset(style for style, is_on in present.items() if is_on)


class _StyleSheet:
    """The styles that hold in one part of the file: the common ones, and the part's own."""

    def __init__(self, common: Element, part: Element) -> None:
        styles = [*common.findall("{office}styles/*"), *part.findall("{office}automatic-styles/*")]
        self._styles = {(each.get("family", each.tag), each.get("name", "")): each for each in styles}
        self._known: dict[tuple[str, str], _Settings] = {}
        self._markers = {
            (style.get("name"), level.get("level")): (
                "bullet" if level.tag != "{text}list-level-style-number" else "number" * bool(level.get("num-format"))
            )
            for style in styles
            if style.tag == "{text}list-style"
            for level in style
        }

    def settings(self, family: str, name: str, depth: int = 0) -> _Settings:
        """The family's default style has no name, and so is the parent of all that name none."""
        key = family, name
        if key not in self._known and key in self._styles and depth < _DEEPEST_STYLE:
            style = self._styles[key]
            inherited = self.settings(family, style.get("parent-style-name", ""), depth + 1) if name else {}
            own = {key: value for each in (style, *style) for key, value in each.items() if key in _USED}
            self._known[key] = inherited | own | ({"title": "true"} if name == "Title" else {})
        return self._known.get(key, {})

    def marker(self, name: str, level: int) -> str:
        """The kind of list, or nothing where its items have no mark."""
        return self._markers.get((name, str(level)), "bullet")


class _OdtReader:
    """Goes through the file. Headers come first, each text box after its paragraph, and notes and footers last."""

    def __init__(self, name: str, styles: Element) -> None:
        self.text = ParagraphCollector(name)
        self._name, self._common = name, styles
        self._sheet = self._edge_sheet = _StyleSheet(styles, styles)
        self._notes: list[Element] = []
        self._lead = ""  # the number of the note whose first paragraph comes next
        self._drawings: list[Element] = []

    def read(self, content: Element, body: Element, title: str) -> Manuscript:
        sheet, masters = _StyleSheet(self._common, content), self._common.findall("{office}master-styles/*")
        self._read_edges(masters, "{style}header")
        self._sheet = sheet
        self._read_blocks(body)
        for count, note in enumerate(self._notes, 1):
            self._lead = f"[{count}] "
            self._read_blocks(note.findall("{text}note-body"))
        self._lead = ""
        self._read_edges(masters, "{style}footer")
        first = next((each for each in body.iter() if each.tag in ("{text}p", "{text}h")), body)
        master = sheet.settings("paragraph", first.get("style-name", "")).get("master-page-name") or "Standard"
        layout = next((each for each in masters if each.get("name") == master), masters[0] if masters else body)
        return self.text.manuscript(self._page(layout.get("page-layout-name")), title)

    def _page(self, name: str | None) -> PageSetup:
        layouts = self._common.findall("{office}automatic-styles/{style}page-layout")
        layout, usual = next((each for each in layouts if each.get("name") == name), Element("")), PageSetup()

        def value(key: str) -> str:
            return attribute(layout, "{style}page-layout-properties", key)

        return PageSetup(
            millimetres(value("page-width"), usual.width),
            millimetres(value("page-height"), usual.height),
            tuple(millimetres(value(f"margin-{side}") or value("margin"), usual.margins[0]) for side in SIDES),
            value("writing-mode") in ("tb-rl", "tb"),
        )

    def _read_edges(self, masters: list[Element], tag: str) -> None:
        self._sheet, first = self._edge_sheet, len(self.text.paragraphs)
        self._read_blocks(each for master in masters for each in master if each.tag.startswith(tag))
        if any(each.runs for each in self.text.paragraphs[first:]):
            self.text.losses.add("headers")
        self.text.drop_page_numbers(first)

    def _is_shown(self, element: Element) -> bool:
        """Its loss is noted."""
        if loss := _LOSSES.get(element.tag):
            self.text.losses.add(loss)
        if element.tag == "{text}section" and element.get("display") == "none":
            self.text.losses.add("hidden")
            return False
        return element.tag not in _PASSED_OVER and not element.tag.endswith("-source")  # an index's own settings

    def _read_blocks(
        self, blocks: Iterable[Element], list_style: str = "", level: int = 0, marked: bool = False
    ) -> None:
        """`marked` says that the first of them begins an item of a list."""
        for block in filter(self._is_shown, blocks):
            first = len(self.text.paragraphs)
            if block.tag in ("{text}p", "{text}h"):
                self._read_paragraph(block, list_style, level * marked)
                marked = False
            elif block.tag == "{text}list":
                self._read_blocks(block, block.get("style-name", list_style), level + 1)
            else:
                self._read_blocks(block, list_style, level, block.tag == "{text}list-item")
            if block.tag == "{table}table":
                self.text.drop_empty(first)
            elif block.tag.startswith("{drawing}"):
                self.text.drop_empty(first)
                self.text.losses.add("boxes" if self.text.paragraphs[first:] else "pictures")

    def _read_paragraph(self, paragraph: Element, list_style: str, level: int) -> None:
        settings = self._sheet.settings("paragraph", paragraph.get("style-name", ""))
        listed = self._sheet.marker(list_style or settings.get("list-style-name", ""), level) if level else ""
        if listed == "number" or (listed and level > 1):
            self.text.losses.add("numbering")
        heading = max(number(paragraph.get("outline-level")), 1) if paragraph.tag == "{text}h" else "title" in settings
        heading, size = (
            min(int(heading), max(HEADING_POINTS)),
            settings.get("font-size-asian", settings.get("font-size")),
        )
        indent = indent_of(settings.get("text-indent"), POINTS_PER_MM * millimetres(size, 0) or HEADING_POINTS[heading])
        self.text.add(self._lead)
        self._lead = ""
        self._read_inline(paragraph, settings)
        self.text.end(Paragraph((), heading, ALIGNED.get(settings.get("text-align", ""), "left"), listed, indent))
        drawings, self._drawings = self._drawings, []
        self._read_blocks(drawings)

    def _read_inline(self, parent: Element, settings: _Settings) -> None:
        if settings.get("display") == "none":
            self.text.losses.add("hidden")
            return
        if not all(settings.get(name, "none").startswith(("none", "0%")) for name in _MARKS):
            self.text.losses.add("marks")
        styles = _styles_of(settings)
        self.text.add_loosely(parent.text or "", styles)
        for element in parent:
            if self._is_shown(element):
                self._read_element(element, settings, styles)
            self.text.add_loosely(element.tail or "", styles)

    def _read_element(self, element: Element, settings: _Settings, styles: frozenset[str]) -> None:
        start = self.text.place
        if element.tag == "{text}s":
            if (count := number(element.get("c"), 1)) > _MOST_SPACES:
                raise too_intricate(self._name)
            self.text.add(" " * count, styles)
        elif element.tag in _CHARACTERS:
            self.text.add(_CHARACTERS[element.tag], styles)
        elif element.tag == "{text}note":
            self._notes.append(element)
            self.text.add(f"[{len(self._notes)}]")
        elif element.tag.startswith(("{drawing}", "{dr3d}")):
            self._drawings.append(element)
        elif element.tag == "{text}ruby":
            for base in element.findall("{text}ruby-base"):
                self._read_inline(base, settings)
            reading = "".join(text for each in element.findall("{text}ruby-text") for text in each.itertext())
            self.text.annotate(start, self.text.place, reading)
        else:
            name = element.get("style-name")
            self._read_inline(element, settings | self._sheet.settings("text", name) if name else settings)
