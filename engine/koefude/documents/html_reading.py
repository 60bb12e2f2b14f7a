"""Reads HTML as the standard parses it. Nothing that a page names is ever fetched.

Whatever element, attribute or rule is not understood here counts as a loss.
"""

import codecs
import re
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field, replace

from selectolax.lexbor import LexborHTMLParser, LexborNode

from koefude.documents.collecting import ALIGNED, ParagraphCollector, indent_of, too_intricate
from koefude.documents.html_writing import GENERATOR, LIST_TAGS, STYLE_TAGS, UPRIGHT, VERTICAL_LOOK
from koefude.documents.page_setup import PAPERS, SIDES, PageSetup, millimetres
from koefude.documents.paragraphs import HEADING_POINTS, Manuscript, Paragraph
from koefude.storage.textfiles import TextFile, decode

_TAG_STYLES = {tag: style for style, tag in STYLE_TAGS.items()} | {"strong": "bold", "em": "italic"}
_TAG_LISTS = {tag: kind for kind, tag in LIST_TAGS.items()}
_RULE_STYLES = {  # each property's style, and the values that turn it on and off
    "font-weight": ("bold", "bold|bolder|[6-9]00", "normal|400"),
    "font-style": ("italic", "italic|oblique", "normal"),
    "text-decoration": ("underline", "underline", "none"),
    "text-decoration-line": ("underline", "underline", "none"),
}
_HEADINGS = {f"h{level}": min(level, max(HEADING_POINTS)) for level in range(1, 7)}
_BLOCKS = {"html", "body", "p", "div", "li", "pre", "blockquote", "center", "address", "hr", *_TAG_LISTS, *_HEADINGS}
_BLOCKS |= {"table", "caption", "tr", "td", "th", "dl", "dt", "dd", "figure", "figcaption", "details", "summary"}
_BLOCKS |= {"section", "article", "aside", "header", "footer", "main", "nav", "form", "fieldset", "legend", "option"}
_UNSHOWN = {"script", "style", "title", "template", "rp", "iframe", "noembed", "noframes", "annotation", "desc"}
_KEPT = {"html", "head", "meta", "title", "style", "body", "p", "div", "span", "br", "li", "h1", "h2", "h3"}
_KEPT |= {"ruby", "rb", "rt", "rp", *_TAG_STYLES, *_TAG_LISTS}
_LOSSES = {
    **dict.fromkeys(("img", "svg", "canvas", "video", "audio", "object", "embed", "iframe", "frame"), "pictures"),
    **dict.fromkeys(("form", "input", "select", "textarea", "button"), "fields"),
    **dict.fromkeys(("s", "strike", "sub", "sup"), "marks"),
    **dict.fromkeys(("ins", "del"), "revisions"),
    "table": "tables",
    "a": "links",
    "script": "scripts",
    "template": "hidden",
    "math": "formulas",
}
_OWN_RULES = {*VERTICAL_LOOK.split("; "), UPRIGHT}
_MOST_RULES = 100  # for one selector, and selectors for one rule
_DEEPEST = 200  # elements; of what lies deeper only the text is taken
_WIDE = "[\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]"
_BREAK_IN_JAPANESE = re.compile(f"(?<={_WIDE})[ \t]*\n[ \t\n]*(?={_WIDE})")  # a line end in the source is no space
_TAG = re.compile(r"<(/?)([a-z][^\s/<>]*)[^<>]*", re.IGNORECASE)
_NEEDS_NO_END = {"p", "li", "dt", "dd", "tr", "td", "th", "rb", "rt", "rp", "option", "br", "hr", "img", "input", "wbr"}
_REOPENED = {"b", "big", "code", "em", "font", "i", "nobr", "s", "small", "strike", "strong", "tt", "u"}
_MOST_STEPS, _MOST_COPIES = 10**9, 10**6  # of the parser's: some seconds, and some hundred megabytes
_HEAD = 2**14  # bytes in which a page may name its encoding
_JAPANESE_CODECS = {  # by the names that pages give them, without x-, - and _
    **dict.fromkeys(("shiftjis", "sjis", "windows31j", "mskanji", "ms932", "cp932", "csshiftjis"), "cp932"),
    **dict.fromkeys(("eucjp", "cseucpkdfmtjapanese"), "euc_jp"),
    **dict.fromkeys(("iso2022jp", "csiso2022jp"), "iso2022_jp"),
}
_FOREIGN_CODEC = re.compile(r"cp125\d|cp949|cp950|gb18030|iso8859-\d+|koi8-[ru]")
_WIDER_CODECS = {"iso8859-1": "cp1252", "euc_kr": "cp949", "big5": "cp950", "gb2312": "gb18030", "gbk": "gb18030"}
_UNWRITTEN_INPUTS = ("hidden", "password", "file", "image", "color", "range")  # whose value is not shown as text
_Rules = dict[str, str]


def decode_page(content: bytes, name: str) -> TextFile:
    """In the encoding that it names, if it is valid in that. One in a foreign code page is to be saved as UTF-8."""
    head = content[:_HEAD].decode("latin-1")
    labels = []
    for meta in (each.attributes for each in LexborHTMLParser(head).css("meta")):
        labels.append(meta.get("charset") or "")
        if (meta.get("http-equiv") or "").lower() == "content-type":
            labels += re.findall(r"""(?i)charset\s*=\s*["']?([\w-]+)""", meta.get("content") or "")
    labels += re.findall(r"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", head)
    file = decode(content, name, next(filter(None, map(_codec_named, labels)), None))
    return replace(file, encoding="utf-8") if _FOREIGN_CODEC.fullmatch(file.encoding) else file


def _codec_named(label: str) -> str | None:
    """As browsers take the name. UTF-8 and UTF-16 are known without one."""
    label = label.strip().lower()
    if japanese := _JAPANESE_CODECS.get(re.sub("^x-|[-_]", "", label)):
        return japanese
    try:
        codec = codecs.lookup(label).name
    except (LookupError, ValueError):
        return None
    codec = _WIDER_CODECS.get(codec, codec)
    return codec if _FOREIGN_CODEC.fullmatch(codec) else None


def from_html(page: str, name: str = "") -> tuple[Manuscript, frozenset[str]]:
    """The document, and what the page held beside. `name` is for errors."""
    markup, end, rest = page.rpartition(">")
    _refuse_tangles(markup, name)
    tree = LexborHTMLParser(markup + end + rest.replace("<", "&lt;"))  # a tag that never ends would take the text along
    reader = _PageReader(name)
    for sheet in tree.css("style"):
        reader.read_sheet(sheet.text())
    if tree.root and tree.root.parent:
        for node in tree.root.parent.iter(include_text=True):
            reader.read(node, _Inherited())
    return reader.text.manuscript(reader.page, reader.title or ""), frozenset(reader.text.losses)


def _refuse_tangles(page: str, name: str) -> None:
    """At each tag the standard may search all open elements, and copy each different `<b>` or `<font>` among them."""
    opened, different = defaultdict[str, list[str]](list), Counter[str]()
    depth = steps = copies = 0
    for tag in _TAG.finditer(page):
        kind = tag[2].lower()
        if tag[1] and opened[kind]:
            depth, text = depth - 1, opened[kind].pop()
            different[text] -= 1
            if different[text] <= 0:
                del different[text]
        elif not tag[1] and kind not in _NEEDS_NO_END:
            depth += 1
            opened[kind].append(tag[0])
            different.update([tag[0]] * (kind in _REOPENED))
        steps, copies = steps + depth, copies + max(len(different) - 4, 0)
        if steps > _MOST_STEPS or copies > _MOST_COPIES:
            raise too_intricate(name)


def _rules_in(declarations: str) -> _Rules:
    pairs = (each.replace("!important", "").partition(":") for each in declarations.lower().split(";") if each.strip())
    return {re.sub("^-(webkit|epub|ms)-", "", name.strip()): value.strip() for name, _, value in pairs}


def _shown_by_input(given: dict[str, str]) -> str:
    kind = given.get("type", "").lower()
    if marks := {"checkbox": "□☑", "radio": "○◉"}.get(kind):
        return marks["checked" in given]
    return "" if kind in _UNWRITTEN_INPUTS else given.get("value", "")


@dataclass(frozen=True)
class _Inherited:
    """What an element hands down to all within it."""

    shape: Paragraph = field(default_factory=Paragraph)
    styles: frozenset[str] = frozenset()
    keeps_spaces: bool = False
    is_vertical: bool = False
    depth: int = 0


class _PageReader:
    """Goes through the tree of a page. The direction of its first text is that of the whole."""

    def __init__(self, name: str) -> None:
        self.text, self.page = ParagraphCollector(name), PageSetup()
        self.title: str | None = None
        self._sheet: dict[str, _Rules] = {}  # by selector
        self._has_begun = False

    def read_sheet(self, sheet: str) -> None:
        """Only a rule for one tag, class or id is followed, and none that depends on the medium."""
        depth, selectors = 0, ""
        for text, brace in re.findall(r"([^{}]*)([{}]|\Z)", re.sub(r"(?s)/\*.*?(\*/|\Z)|<!--|-->", "", sheet)):
            if brace == "{" and not depth:
                selectors = text.rpartition(";")[2].strip()
            elif brace == "}" and depth == 1 and selectors == "@page":
                self._set_paper(_rules_in(text))
            elif brace == "}" and depth == 1:
                rules = _rules_in(text)
                for selector in selectors.lower().replace(":root", "html").split(",")[:_MOST_RULES]:
                    known = self._sheet.setdefault(selector.strip(), {})
                    known |= rules if len(known) + len(rules) <= _MOST_RULES else {}
            depth = max(depth + {"{": 1, "}": -1}.get(brace, 0), 0)
        if not re.fullmatch(r"\s*(@page\s*\{[^{}]*\}\s*)?", sheet):
            self.text.losses.add("other")

    def _set_paper(self, rules: _Rules) -> None:
        page, words = self.page, rules.pop("size", "").removeprefix("jis-").split()
        if sides := [side for word in words if (side := millimetres(word, 0))]:
            page = replace(page, width=sides[0], height=sides[-1])
        for word in words:
            page = page.on_paper(word) if word in PAPERS else page
        if "landscape" in words and not page.is_landscape:
            page = page.turned()
        margins = [millimetres(word, page.margins[0]) for word in rules.pop("margin", "").split()] or [*page.margins]
        sides = [*margins, margins[1]] if len(margins) == 3 else (margins * 4)[:4]
        sides = [millimetres(rules.pop(f"margin-{name}", ""), side) for name, side in zip(SIDES, sides, strict=True)]
        self.page = replace(page, margins=tuple(sides))
        if rules or not all(word in (*PAPERS, "landscape", "portrait") or millimetres(word, 0) for word in words):
            self.text.losses.add("other")

    def read(self, node: LexborNode, outer: _Inherited) -> None:
        if node.is_comment_node:
            if not (node.html or "").startswith("<!--?xml "):  # the parser makes a comment of an XML declaration
                self.text.losses.add("comments")
        elif node.is_text_node:
            self._add(node.text_content or "", outer)
        elif node.is_element_node and outer.depth > _DEEPEST:
            self.text.losses.add("other")
            self._add(node.text(), outer)
        elif node.is_element_node:
            self._read_element(node, (node.tag or "").lower(), outer)

    def _add(self, text: str, outer: _Inherited) -> None:
        if outer.keeps_spaces:
            self.text.add(text, outer.styles)
        else:
            self.text.add_loosely(_BREAK_IN_JAPANESE.sub("", text), outer.styles, drops_after_break=True)
        if text.strip() and not self._has_begun:
            self._has_begun, self.page = True, replace(self.page, is_vertical=outer.is_vertical)
        elif text.strip() and outer.is_vertical != self.page.is_vertical:
            self.text.losses.add("other")

    def _read_element(self, node: LexborNode, tag: str, outer: _Inherited) -> None:
        given = {name: value or "" for name, value in node.attributes.items()}
        self._note_losses(tag, given, outer)
        rules = {"text-align": "center"} if tag == "center" else {}
        classes = [f".{each}" for each in given.get("class", "").lower().split()]
        for selector in (tag, *classes, *(tag + each for each in classes), f"#{given.get('id', '').lower()}"):
            rules |= self._sheet.get(selector, {})
        if "align" in given and tag != "table":  # LibreOffice means it to win over its own style sheet
            rules["text-align"] = given["align"].lower()
        rules |= _rules_in(given.get("style", ""))
        if tag == "title" and self.title is None and node.parent and node.parent.tag != "svg":
            self.title = node.text()
        if "hidden" in given or rules.get("display") == "none":
            self.text.losses.add("hidden")
        elif tag == "br":
            self.text.add("\n", outer.styles)
        elif tag == "input":
            self._add(_shown_by_input(given), outer)
        elif tag == "rt":  # it is no child of a <ruby>, so its base is not known
            self.text.annotate(self.text.place, self.text.place, node.text())
        elif tag not in _UNSHOWN and tag != "del":
            self._read_inside(node, tag, outer, self._inherited(tag, rules, outer))

    def _read_inside(self, node: LexborNode, tag: str, outer: _Inherited, inner: _Inherited) -> None:
        if tag in ("html", "body"):
            self.page = replace(self.page, is_vertical=inner.is_vertical)
        if tag in _BLOCKS:
            self.text.end_loosely(outer.shape)
        if tag == "ruby":
            self._read_ruby(node, inner)
        else:
            for child in node.iter(include_text=True):
                self.read(child, inner)
        if tag in _BLOCKS:
            self.text.end_loosely(inner.shape)

    def _read_ruby(self, ruby: LexborNode, inner: _Inherited) -> None:
        """Each reading belongs to the first base that has none yet, whether they alternate or stand in two rows."""
        bases, start = deque[tuple[int, int]](), self.text.place
        for child in ruby.iter(include_text=True):
            if child.tag in ("rb", "rt", "rtc") and start < self.text.place:
                bases.append((start, self.text.place))
                start = self.text.place
            if child.tag in ("rt", "rtc"):
                if child.tag == "rtc" or child.attributes or next(child.iter(), None) is not None:
                    self.text.losses.add("other")
                if child.tag == "rtc" and bases:  # one reading for them all
                    bases = deque([(bases[0][0], bases[-1][1])])
                reading = "".join(each.text() for each in child.iter(include_text=True) if each.tag != "rp")
                self.text.annotate(*(bases.popleft() if bases else (start, start)), reading)
                start = self.text.place
            elif child.is_text_node and not inner.keeps_spaces:
                self._add((child.text_content or "").strip(" \t\n"), inner)
            else:
                self.read(child, inner)

    def _note_losses(self, tag: str, given: dict[str, str], outer: _Inherited) -> None:
        if tag == "meta":
            is_kept = given.get("content") == GENERATOR or "charset" in given or "charset" in given.get("content", "")
        else:
            is_kept = (
                tag in _KEPT and given.keys() <= {"style", "align", "lang"} and given.get("lang", "ja")[:2] == "ja"
            )
        if tag in _TAG_LISTS and (outer.shape.listed or given.keys() & {"start", "type", "reversed"}):
            self.text.losses.add("numbering")
        elif not is_kept:
            self.text.losses.add(_LOSSES.get(tag, "other"))

    def _inherited(self, tag: str, rules: _Rules, outer: _Inherited) -> _Inherited:
        styles = set(outer.styles) | ({_TAG_STYLES[tag]} if tag in _TAG_STYLES else set())
        shape = replace(outer.shape, heading=_HEADINGS.get(tag, outer.shape.heading))
        shape = replace(shape, listed=_TAG_LISTS.get(tag, shape.listed))
        keeps_spaces, is_vertical = outer.keeps_spaces or tag in ("pre", "textarea"), outer.is_vertical
        for name, value in rules.items():
            is_kept = True
            if name in _RULE_STYLES:
                style, on, off = _RULE_STYLES[name]
                styles = styles | {style} if re.search(on, value) else styles - {style}
                is_kept = bool(re.fullmatch(f"{on}|{off}", value))
            elif name == "text-align":
                shape, is_kept = replace(shape, alignment=ALIGNED.get(value, "left")), value in ALIGNED
            elif name == "text-indent":
                shape = replace(shape, indent=indent_of(value, HEADING_POINTS[0]))
                is_kept = value in ("0", f"{shape.indent}em")
            elif name == "white-space":
                keeps_spaces = value.startswith(("pre", "break-spaces"))
            elif name == "writing-mode":
                is_vertical, is_kept = value.startswith(("vertical", "tb")), not value.endswith("lr")
            elif value:
                is_kept = f"{name}: {value}" in _OWN_RULES
            if not is_kept:
                self.text.losses.add("marks" if "line-through" in value or "emphasis" in name else "other")
        shape = shape if tag in _BLOCKS else outer.shape
        return _Inherited(shape, frozenset(styles), keeps_spaces, is_vertical, outer.depth + 1)
