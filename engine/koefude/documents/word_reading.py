"""Reads Word files, with tracked changes as if they were accepted."""

import posixpath
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from koefude.documents.collecting import ALIGNED, ParagraphCollector, indent_of
from koefude.documents.office import OfficePackage, attribute, number
from koefude.documents.page_setup import SIDES, PageSetup, millimetres
from koefude.documents.paragraphs import HEADING_POINTS, Manuscript, Paragraph
from koefude.documents.word_writing import DATED_PART, TWIPS_PER_MM, docx_parts

_LOSSES = {
    **dict.fromkeys(("pic", "imagedata", "object", "chart", "relIds", "altChunk", "subDoc", "sym"), "pictures"),
    **dict.fromkeys(("ins", "del", "moveFrom", "moveTo", "rPrChange", "pPrChange"), "revisions"),
    **dict.fromkeys(("sdt", "fldSimple", "fldChar"), "fields"),
    "tbl": "tables",
    "txbxContent": "boxes",
    "hyperlink": "links",
    "commentReference": "comments",
    "oMath": "formulas",
}
_PASSED_OVER = {"del", "moveFrom", "pPr", "rPr", "sdtPr", "sectPr", "rt"}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "\u2011", "softHyphen": "\xad"}
_STYLES = {"b": "bold", "i": "italic", "u": "underline"}
_OFF = ("0", "false", "off", "none", "baseline")
_DEEPEST_STYLE = 20  # of styles that are based on one another, perhaps in a circle
_LONGEST_FIELD = 1000  # characters of its code
_RUBY_FIELD = re.compile(r"EQ .*\\o(?:\\a.)?\(\\s\\up ?\d+\((.*)\)[,;](.*)\)")  # as files from Word 2003 have it
_Settings = dict[str, dict[str, str]]  # the attributes of each property, by its name


def from_docx(package: OfficePackage) -> tuple[Manuscript, frozenset[str]] | None:
    """The document, and what it held beside. None if the zip is no Word file."""
    outer = _related(package, "")
    main = next(iter(outer.get("officeDocument", ())), "")
    if (body := package.tree(main).find("body")) is None:
        return None
    title = "".join(package.tree(part).findtext("title", "") for part in outer.get("core-properties", ()))
    reader = _WordReader(package, _related(package, main))
    manuscript = reader.read(body, title)
    is_ours = package.holds_just(docx_parts(manuscript), DATED_PART)
    return manuscript, frozenset(() if is_ours else {"other", *reader.text.losses})


def _related(package: OfficePackage, part: str) -> dict[str, list[str]]:
    """The members that a part refers to, by their kinds."""
    folder, name = posixpath.split(part)
    members, names = dict[str, list[str]](), {each.lower(): each for each in package.names}
    for relation in package.tree(posixpath.join(folder, "_rels", f"{name}.rels")):
        path = posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/")
        if relation.get("TargetMode") != "External" and (member := names.pop(path.lower(), None)):
            members.setdefault(relation.get("Type", "").rpartition("/")[2], []).append(member)
    return members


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
    return name in settings and _value(settings, name) not in _OFF


class _WordReader:
    """Goes through a Word file. Headers come first, each text box after its paragraph, and notes and footers last."""

    def __init__(self, package: OfficePackage, parts: dict[str, list[str]]) -> None:
        self.text = ParagraphCollector(package.name)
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
        self._field = ""  # the code of the latest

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
        for block in self._shown(blocks):
            first = len(self.text.paragraphs)
            if block.tag == "p":
                self._read_paragraph(block)
            elif block.find("trPr/del") is not None:
                self.text.losses.add("revisions")
            else:
                self._read_blocks(block)
            if block.tag == "tbl":
                self.text.drop_empty(first)

    def _shown(self, elements: Iterable[Element]) -> Iterable[Element]:
        """Each one's loss is noted. Of alternatives, which say the same, the first with any text is taken."""
        for element in elements:
            if loss := _LOSSES.get(element.tag):
                self.text.losses.add(loss)
            if element.tag == "AlternateContent":
                yield from sorted(element, key=lambda choice: choice.find(".//t") is None)[:1]
            elif element.tag not in _PASSED_OVER:
                yield element

    def _read_paragraph(self, paragraph: Element) -> None:
        style = self._style(attribute(paragraph, "pPr/pStyle") or self._usual_style)
        settings = _settings_in(paragraph.findall("pPr"), self._defaults | style)
        self.text.add(self._lead)
        self._lead = ""
        self._read_inline(paragraph, settings)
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
            elif element.tag == "txbxContent":
                self._boxes.append(element)
            elif element.tag in ("footnoteReference", "endnoteReference"):
                key = element.tag.removesuffix("Reference"), element.get("id")
                self.text.add(f"[{self._note_numbers.setdefault(key, len(self._note_numbers) + 1)}]")
                self.text.losses.add("notes")
            elif element.tag == "instrText":
                self._field = (self._field + (element.text or ""))[:_LONGEST_FIELD]
            elif element.tag == "fldChar":
                self._end_field(styles)
            else:
                start = self.text.place
                self._read_inline(element, settings)
                if element.tag == "ruby":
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

    def _end_field(self, styles: frozenset[str]) -> None:
        code, self._field, start = self._field.strip(), "", self.text.place
        if ruby := _RUBY_FIELD.match(code):
            self.text.add(ruby[2], styles)
            self.text.annotate(start, self.text.place, ruby[1])
        elif code.startswith("HYPERLINK"):
            self.text.losses.add("links")
