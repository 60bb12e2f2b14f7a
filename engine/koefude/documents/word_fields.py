"""Text that a Word file holds only as a code: that of a field with no result, or of a symbol font's character."""

import re
import unicodedata
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from koefude.documents.office import attribute, number

UNKNOWN_SYMBOL = "〓"  # as printers mark a character that they lack
OFF = ("0", "false", "off", "none", "baseline")

_LONGEST_CODE = 1000  # characters
_SYMBOL_FONTS = {  # the commonest characters of each, in rows from their first codes
    "wingdings": {
        **{0x20: " ✏✂", 0x28: "☎✆✉✉", 0x45: "☜☞☝☟✋☺😐☹", 0x6C: "●❍■□□❑❒⬧⧫◆❖", 0x80: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿"},
        **{0x9E: "·•▪○○○◉◎○▪□", 0xAB: "★", 0xD8: "➢", 0xDF: "←→↑↓↖↗↙↘←→↑↓↖↗↙↘⇦⇨⇧⇩⇔", 0xFB: "✗✓☒☑"},
    },
    "wingdings 2": {0x4F: "✗✓☒☑☒☒", 0xA2: "■□"},
    "symbol": {
        **{0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]", 0x61: "αβχδεφγηιϕκλμνοπθρστυϖωξψζ"},
        **{0xA2: "′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…", 0xD2: "®©™", 0xDB: "⇔⇐⇑⇒⇓"},
    },
}
_SYMBOLS = {
    (font, first + at): character
    for font, rows in _SYMBOL_FONTS.items()
    for first, row in rows.items()
    for at, character in enumerate(row)
}
_CIRCLED = {
    unicodedata.normalize("NFKC", each): each
    for each in map(chr, (*range(0x2460, 0x24EB), *range(0x3251, 0x32FF)))
    if unicodedata.decomposition(each).startswith("<circle>")
}
_FRAMES = ("○", "◯", "□", "△", "◇")  # of an enclosed character
# While a code is taken apart, control characters, which XML can't hold, stand for the marks that are mere text.
_HIDE, _SHOW = str.maketrans("(),;\\", "\1\2\3\4\5"), str.maketrans("\1\2\3\4\5", "(),;\\")
_FORMAT_SWITCH = re.compile(r'\\\* *(?:"[^"]*"|[^ \\]*)')
_RUBY = re.compile(r"\\o *(?:\\a. *)?\(\\s *\\(?:up|do) *\d+ *\((.*)\)[,;](?!\\s)(.*)\)", re.IGNORECASE)
_INNERMOST = re.compile(r"((?:\\[a-z]{1,2} ?-?\d{0,4} ?){0,6})\(([^()]*)\)", re.IGNORECASE)


@dataclass
class WordField:
    """A field that has begun. Word makes some fields' text from their codes each time, and stores no result."""

    start: int  # the place in the text
    form: Element | None = None  # the data of a check box or a list to choose from
    code: str = ""
    has_whole_code: bool = False

    def extend(self, code: str) -> None:
        self.code = (self.code + code)[:_LONGEST_CODE]

    def shown(self) -> tuple[str, str]:
        """The text, and any ruby of it."""
        kind, _, rest = re.sub(r"^\s*([A-Za-z]*) *", r"\1 ", self.code).partition(" ")
        if self.form is not None:
            return _chosen_in(self.form), ""
        if kind.upper() == "EQ":
            return _equation(rest)
        if kind.upper() in ("MACROBUTTON", "GOTOBUTTON"):
            return rest.partition(" ")[2].strip(" "), ""
        if kind.upper() == "SYMBOL" and (found := re.match(r'([0-9]{1,5})\b(?:.*\\f *"([^"]*)")?', rest)):
            return symbol(found[2] or "", f"{int(found[1]):x}"), ""
        return "", ""


def symbol(font: str, code: str) -> str:
    """`code` is hexadecimal. A symbol font's codes may have F000 added."""
    value, font = int(code, 16) if re.fullmatch("[0-9a-fA-F]{1,4}", code) else 0, font.lower()
    if font in _SYMBOL_FONTS or "dings" in font:
        return _SYMBOLS.get((font, value & 0xFF), UNKNOWN_SYMBOL)
    return chr(value) if chr(value).isprintable() else UNKNOWN_SYMBOL


def _chosen_in(form: Element) -> str:
    if form.find("checkBox") is not None:
        states = [*form.findall("checkBox/checked"), *form.findall("checkBox/default")]
        return "☑" if states and states[0].get("val") not in OFF else "□"
    at = number(attribute(form, "ddList/result") or attribute(form, "ddList/default"))
    return "".join(each.get("val", "") for each in form.findall("ddList/listEntry")[at : at + 1])


def _equation(code: str) -> tuple[str, str]:
    """Japanese Word writes ruby so, and also enclosed characters, two lines in one, and evenly spread text."""
    code = re.sub(r"\\([(),;\\])", lambda found: found[1].translate(_HIDE), code)
    code = _FORMAT_SWITCH.sub("", code).strip(" ")
    ruby = _RUBY.fullmatch(code)
    return (_flattened(ruby[2]), _flattened(ruby[1])) if ruby else (_flattened(code), "")


def _flattened(code: str) -> str:
    count = 1
    while count:
        code, count = _INNERMOST.subn(lambda found: _applied(found[1].lower(), found[2]).translate(_HIDE), code)
    return code.translate(_SHOW)


def _applied(switches: str, inside: str) -> str:
    parts = [part for part in re.split("[,;]", inside) if part.strip()]
    if not switches or switches.startswith("\\b"):
        return f"({inside})"
    if switches.startswith("\\o") and len(parts) == 2 and (frames := [each for each in parts if each in _FRAMES]):
        parts.remove(frames[0])
        circled = _CIRCLED.get(unicodedata.normalize("NFKC", parts[0])) if frames[0] in _FRAMES[:2] else None
        return circled or f"（{parts[0]}）"
    return "√" * switches.startswith("\\r") + ("/" if switches.startswith("\\f") else "").join(parts)
