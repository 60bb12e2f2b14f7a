"""Reads Word files, with tracked changes as if they were accepted."""

import email
import itertools
import posixpath
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, SubElement

from koefude.documents.collecting import ALIGNED, ParagraphCollector, indent_of, too_intricate
from koefude.documents.office import OfficePackage, attribute, number
from koefude.documents.page_setup import SIDES, PageSetup, millimetres
from koefude.documents.paragraphs import HEADING_POINTS, Manuscript, Paragraph, from_text
from koefude.documents.word_fields import OFF, UNKNOWN_SYMBOL, WordField, symbol
from koefude.documents.word_writing import DATED_PART, TWIPS_PER_MM, docx_parts
from koefude.errors import KoefudeError
from koefude.storage.textfiles import decode

_LOSSES = {
    **dict.fromkeys(("pic", "imagedata", "object", "chart", "relIds"), "pictures"),
    **dict.fromkeys(("ins", "del", "moveFrom", "moveTo", "rPrChange", "pPrChange"), "revisions"),
    **dict.fromkeys(("sdt", "fldSimple", "fldChar"), "fields"),
    "subDoc": "inserted",
    "tbl": "tables",
    "txbxContent": "boxes",
    "hyperlink": "links",
    "commentReference": "comments",
    "oMath": "formulas",
}
_PASSED_OVER = {"del", "moveFrom", "pPr", "rPr", "sdtPr", "sectPr", "rt"}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "\u2011", "softHyphen": "\xad"}
_STYLES = {"b": "bold", "i": "italic", "u": "underline"}
_DEEPEST_STYLE = 20  # of styles that are based on one another, perhaps in a circle
_INSERTED_KINDS = (".htm", ".html", ".xhtml", ".mht", ".mhtml", ".txt")
_MOST_INSERTED = 16 * 2**20  # bytes in all, as for a page by itself
_Settings = dict[str, dict[str, str]]  # the attributes of each property, by its name


def from_docx(package: OfficePackage) -> tuple[Manuscript, frozenset[str]] | None:
    """The document, and what it held beside. None if the zip is no Word file."""
    outer = _related(package, "")
    main = next(iter(outer.get("officeDocument", ())), "")
    if (body := package.tree(main).find("body")) is None:
        return None
    title = "".join(package.tree(part).findtext("title", "") for part in outer.get("core-properties", ()))
    reader = _WordReader(package, main)
    manuscript = reader.read(body, title)
    is_ours = package.holds_just(docx_parts(manuscript), DATED_PART)
    return manuscript, frozenset(() if is_ours else {"other", *reader.text.losses})


def _relations(package: OfficePackage, part: str) -> Iterator[tuple[Element, str]]:
    """Those of a part that refer to a member, each with that member. None is given twice."""
    folder, name = posixpath.split(part)
    names = {each.lower(): each for each in package.names}
    for relation in package.tree(posixpath.join(folder, "_rels", f"{name}.rels")):
        path = posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/")
        if relation.get("TargetMode") != "External" and (member := names.pop(path.lower(), None)):
            yield relation, member


def _related(package: OfficePackage, part: str) -> dict[str, list[str]]:
    """The members that a part refers to, by their kinds."""
    members: dict[str, list[str]] = {}
    for relation, member in _relations(package, part):
        members.setdefault(relation.get("Type", "").rpartition("/")[2], []).append(member)
    return members


def _page_in_archive(content: bytes) -> bytes | None:
    """A web archive has the form of a mail."""
    try:
        parts = [each for each in email.message_from_bytes(content).walk() if each.get_content_type() == "text/html"]
    except RecursionError:
        return None
    page = parts[0].get_payload(decode=True) if parts else None
    return page if isinstance(page, bytes) else None


def _as_box(text: str) -> Element:
    box = Element("txbxContent")
    for line in text.splitlines():
        SubElement(SubElement(box, "p"), "t").text = line
    return box


def _page_of(body: Element) -> PageSetup:
    """That of the first section."""
    section, usual = next(body.iter("sectPr"), Element("")), PageSetup()

    def length(path: str, name: str, default: float) -> float:
        return abs(millimetres(attribute(section, path, name), default, bare=1 / TWIPS_PER_MM))

    margins = tuple(length("pgMar", side, usual.margins[0]) for side in SIDES)
    is_vertical = attribute(section, "textDirection") in ("tbRl", "tbRlV", "rl", "rlV")
    return PageSetup(length("pgSz", "w", usual.width), length("pgSz", "h", usual.height), margins, is_vertical)


def _settings_in(holders: Iterable[Element], inherited: _Settings) -> _Settings:
    settings = dict(inherited)
    for each in (each for holder in holders for each in holder):
        if each.tag == "numPr":
            settings |= {part.tag: part.attrib for part in each if part.tag in ("numId", "ilvl")}
        elif each.tag == "ind":
            kept = settings.get("ind", {}) if each.attrib.keys().isdisjoint(("firstLine", "hanging")) else {}
            settings["ind"] = kept | each.attrib
        elif each.tag in (*_STYLES, "vanish", "strike", "dstrike", "vertAlign", "em", "sz", "jc", "outlineLvl"):
            settings[each.tag] = each.attrib
    return settings


def _value(settings: _Settings, name: str) -> str:
    return settings.get(name, {}).get("val", "")


def _is_on(settings: _Settings, name: str) -> bool:
    return name in settings and _value(settings, name) not in OFF


class _WordReader:
    """Goes through a Word file. Headers come first, each text box after its paragraph, and notes and footers last."""

    def __init__(self, package: OfficePackage, main: str) -> None:
        self.text, self._package, parts = ParagraphCollector(package.name), package, _related(package, main)
        self._inserted = {each.get("Id"): member for each, member in _relations(package, main)}
        self._inserted_bytes = 0
        kinds = ("styles", "numbering", "header", "footer", "footnotes", "endnotes")
        self._parts = {kind: Element(kind) for kind in kinds}
        for kind, holder in self._parts.items():
            holder.extend([each for member in parts.get(kind, ()) for each in package.tree(member)])
        styles = self._parts["styles"].findall("style")
        self._styles = {style.get("styleId", ""): style for style in styles}
        defaults = (each for each in styles if each.get("type") == "paragraph" and each.get("default") in ("1", "true"))
        self._usual_style = next((style.get("styleId", "") for style in defaults), "")
        self._defaults = _settings_in(self._parts["styles"].findall("docDefaults/*/*"), {})
        self._known_styles: dict[str, _Settings] = {}
        numbering = self._parts["numbering"]
        levels = {
            kind.get("abstractNumId"): {level.get("ilvl"): attribute(level, "numFmt") for level in kind.findall("lvl")}
            for kind in numbering.findall("abstractNum")
        }
        self._lists = {
            each.get("numId"): levels.get(attribute(each, "abstractNumId"), {}) for each in numbering.findall("num")
        }
        self._note_numbers: dict[tuple[str, str | None], int] = {}  # by the note's kind and id
        self._lead = ""  # the number of the note whose first paragraph comes next
        self._boxes: list[Element] = []
        self._fields: list[WordField] = []  # that have not ended, with the innermost last

    def read(self, body: Element, title: str) -> Manuscript:
        self._read_edge(self._parts["header"])
        self._read_blocks(body)
        notes = {(note.tag, note.get("id")): note for kind in ("footnotes", "endnotes") for note in self._parts[kind]}
        for key, count in list(self._note_numbers.items()):
            self._lead = f"[{count}]"
            self._read_blocks(notes.get(key, ()))
        self._lead = ""
        self._read_edge(self._parts["footer"])
        return self.text.manuscript(_page_of(body), title)

    def _read_edge(self, blocks: Element) -> None:
        first = len(self.text.paragraphs)
        self._read_blocks(blocks)
        if any(each.runs for each in self.text.paragraphs[first:]):
            self.text.losses.add("headers")
        self.text.drop_page_numbers(first)

    def _read_blocks(self, blocks: Iterable[Element]) -> None:
        for block, following in itertools.pairwise([*self._shown(blocks), Element("")]):
            first = len(self.text.paragraphs)
            if block.tag == "p":
                self._read_paragraph(block, following.tag == "p")
            elif block.tag == "altChunk":
                self._read_inserted(self._inserted.pop(block.get("id"), ""))
            elif block.find("trPr/del") is not None:
                self.text.losses.add("revisions")
            else:
                self._read_blocks(block)
            if block.tag == "tbl":
                self.text.drop_empty(first)

    def _read_inserted(self, member: str) -> None:
        """Programs that make Word files from web pages put the whole page in as one part, for Word to convert."""
        from koefude.documents.html_reading import decode_page, from_html  # here, since few starts need its parser

        kind, name = posixpath.splitext(member)[1].lower(), self._package.name
        content = self._package.content(member) if kind in _INSERTED_KINDS else None
        self._inserted_bytes += len(content or b"")
        if self._inserted_bytes > _MOST_INSERTED:
            raise too_intricate(name)
        if content and kind.startswith(".mht"):
            content = _page_in_archive(content)
        try:
            if content is None:
                self.text.losses.add("inserted")
            elif kind == ".txt":
                self.text.take(from_text(decode(content, name).text.removesuffix("\n")))
            else:
                page, losses = from_html(decode_page(content, name).text, name)
                self.text.take(page.paragraphs)
                self.text.losses |= losses
        except KoefudeError:
            self.text.losses.add("inserted")

    def _shown(self, elements: Iterable[Element]) -> Iterable[Element]:
        """Each one's loss is noted. Of alternatives, which say the same, the first with any text is taken."""
        for element in elements:
            if loss := _LOSSES.get(element.tag):
                self.text.losses.add(loss)
            if element.tag == "AlternateContent":
                yield from sorted(element, key=lambda choice: choice.find(".//t") is None)[:1]
            elif element.tag not in _PASSED_OVER:
                yield element

    def _read_paragraph(self, paragraph: Element, has_next: bool) -> None:
        style = self._style(attribute(paragraph, "pPr/pStyle") or self._usual_style)
        settings = _settings_in(paragraph.findall("pPr"), self._defaults | style)
        self.text.add(self._lead)
        self._lead = ""
        self._read_inline(paragraph, settings)
        if has_next and any(paragraph.find(f"pPr/rPr/{change}") is not None for change in ("del", "moveFrom")):
            self.text.losses.add("revisions")  # its end is deleted, so it runs on into the next
            return
        self.text.end(self._shape(settings))
        boxes, self._boxes, first = self._boxes, [], len(self.text.paragraphs)
        for box in boxes:
            self._read_blocks(box)
        self.text.drop_empty(first)

    def _shape(self, settings: _Settings) -> Paragraph:
        level, depth = number(_value(settings, "outlineLvl"), 9), _value(settings, "ilvl") or "0"
        marker = self._lists.get(_value(settings, "numId"), {}).get(depth, "none")
        listed = {"none": "", "bullet": "bullet"}.get(marker, "number")
        if listed == "number" or (listed and depth != "0"):
            self.text.losses.add("numbering")
        indents = settings.get("ind", {})
        hundredths = number(indents.get("firstLineChars"))
        length = f"{hundredths / 100}em" if hundredths else indents.get("firstLine")
        return Paragraph(
            heading=min(level + 1, max(HEADING_POINTS)) if level < 9 else 0,  # 9 is the body's
            alignment=ALIGNED.get(_value(settings, "jc"), "left"),
            listed=listed,
            indent=indent_of(length, number(_value(settings, "sz"), 21) / 2, bare=1 / TWIPS_PER_MM),
        )

    def _style(self, name: str, depth: int = 0) -> _Settings:
        if name not in self._known_styles and name in self._styles and depth < _DEEPEST_STYLE:
            style = self._styles[name]
            parent = attribute(style, "basedOn")
            inherited = self._style(parent, depth + 1) if parent else {}
            if heading := re.fullmatch("title|heading ([1-9])", attribute(style, "name").lower()):
                inherited = inherited | {"outlineLvl": {"val": str(int(heading[1] or 1) - 1)}}
            self._known_styles[name] = _settings_in([*style.findall("pPr"), *style.findall("rPr")], inherited)
        return self._known_styles.get(name, {})

    def _read_inline(self, parent: Element, settings: _Settings) -> None:
        styles = frozenset(style for name, style in _STYLES.items() if _is_on(settings, name))
        for element in self._shown(parent):
            if element.tag == "r":
                self._read_run(element, settings)
            elif element.tag == "t":
                self.text.add(re.sub("[\r\n]", " ", element.text or ""), styles)
            elif element.tag in _CHARACTERS:
                self.text.add(_CHARACTERS[element.tag], styles)
            elif element.tag == "sym":
                self.text.add(character := symbol(element.get("font", ""), element.get("char", "")), styles)
                self.text.losses.add("pictures" if character == UNKNOWN_SYMBOL else "other")
            elif element.tag == "textpath" and element.get("string"):  # WordArt, as Word 2007 and earlier wrote it
                self._boxes.append(_as_box(element.get("string", "")))
                self.text.losses.add("boxes")
            elif element.tag == "txbxContent":
                self._boxes.append(element)
            elif element.tag in ("footnoteReference", "endnoteReference"):
                key = element.tag.removesuffix("Reference"), element.get("id")
                self.text.add(f"[{self._note_numbers.setdefault(key, len(self._note_numbers) + 1)}]")
                self.text.losses.add("notes")
            elif element.tag in ("instrText", "fldChar"):
                self._follow_field(element, styles)
            else:
                start = self.text.place
                self.text.add("/" * (element.tag == "den"), styles)  # or else a half would be read as 12
                self._read_inline(element, settings)
                if element.tag == "fldSimple":
                    (field := WordField(start)).extend(element.get("instr", ""))
                    self._end_field(field, styles)
                elif element.tag == "ruby":
                    reading = "".join(each.text or "" for each in element.findall("rt//t"))
                    self.text.annotate(start, self.text.place, reading)

    def _read_run(self, run: Element, inherited: _Settings) -> None:
        settings = _settings_in(run.findall("rPr"), inherited | self._style(attribute(run, "rPr/rStyle")))
        if _is_on(settings, "vanish"):
            self.text.losses.add("hidden")
            return
        if run.find("t") is not None and any(
            _is_on(settings, name) for name in ("strike", "dstrike", "vertAlign", "em")
        ):
            self.text.losses.add("marks")
        self._read_inline(run, settings)

    def _follow_field(self, element: Element, styles: frozenset[str]) -> None:
        step = element.get("fldCharType")
        if step == "begin":
            self._fields.append(WordField(self.text.place, element.find("ffData")))
        elif self._fields and step == "separate":
            self._fields[-1].has_whole_code = True
        elif self._fields and step == "end":
            self._end_field(self._fields.pop(), styles)
        elif self._fields:
            self._fields[-1].extend(element.text or "")

    def _end_field(self, field: WordField, styles: frozenset[str]) -> None:
        text, reading = field.shown()
        if self._fields and not self._fields[-1].has_whole_code and self._fields[-1].start == self.text.place:
            self._fields[-1].extend(text)  # it is part of another's code
            return
        if field.start == self.text.place:
            self.text.add(text, styles)
        self.text.annotate(field.start, self.text.place, reading)
        if field.code.lstrip().startswith("HYPERLINK"):
            self.text.losses.add("links")
