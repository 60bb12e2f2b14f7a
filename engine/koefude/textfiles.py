"""The one place where the bytes of a user's file become text."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from koefude.errors import KoefudeError

LARGEST_TEXT = 64 * 2**20  # bytes

_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_UNMARKED = ("utf-8", "cp932", "euc_jp", "iso2022_jp", "utf-16-le", "utf-16-be")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_LINE_END = re.compile("\r*\n|\r")
_MOST_BITS = 16  # for the mean character: above this, a reading of the bytes is nonsense


@dataclass(frozen=True)
class TextFile:
    """Some text, and all that is needed to write it again as it came."""

    text: str  # every line end is "\n"
    encoding: str = "utf-8"  # the name of a Python codec
    marked: bool = False  # with a byte-order mark
    newline: str = "\n"  # the commonest line end in the file

    @property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n") if self.text else []


def read_text(path: Path) -> TextFile:
    try:
        with path.open("rb") as file:
            return read_stream(file, str(path))
    except OSError as error:
        raise KoefudeError(f"Can't read {path}: {error.strerror}. Check the path and its permissions.") from error


def read_stream(stream: BinaryIO, name: str) -> TextFile:
    content = stream.read(LARGEST_TEXT + 1)
    if len(content) > LARGEST_TEXT:
        raise KoefudeError(f"{name} is over {LARGEST_TEXT // 2**20} MB. Split it into smaller files.")
    return decode(content, name)


def decode(content: bytes, name: str) -> TextFile:
    """Follow a byte-order mark, or else take the encoding that gives the likeliest Japanese. `name` is for errors."""
    marked = next((encoding for encoding, mark in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or _likeliest_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise KoefudeError(f"Line {line} of {name} can't be read as {encoding}. Save it as UTF-8 text.") from error
    if "\0" in text:
        raise KoefudeError(f"{name} is not a text file. Save it as UTF-8 text.")
    ends = Counter(end[-2:] for end in _LINE_END.findall(text))
    text = _LINE_END.sub("\n", text.lstrip("\ufeff").removesuffix("\x1a"))  # MS-DOS ended a file with Ctrl+Z
    return TextFile(text, encoding, bool(marked), max(ends, key=ends.__getitem__, default="\n"))


def encode(file: TextFile) -> bytes:
    """Raises UnicodeEncodeError at the first character that the encoding lacks."""
    return ("\ufeff" * file.marked + file.text.replace("\n", file.newline)).encode(file.encoding)


def _likeliest_encoding(content: bytes) -> str:
    """Damaged text has its own encoding named, to be refused: never another in which it happens to be valid."""
    try:
        if not _CONTROL.search(content.decode("utf-8")):
            return "utf-8"
    except UnicodeDecodeError:
        pass
    costs = {}
    for encoding in _UNMARKED:
        counts = Counter(content.decode(encoding, "replace"))
        bits = sum(_bits(character) * count for character, count in counts.items())
        if bits <= _MOST_BITS * counts.total():
            costs[encoding] = bits
    return min(costs, key=costs.__getitem__, default="utf-8")


def _bits(character: str) -> float:
    """Roughly how surprising the character is in Japanese text."""
    if character == "\ufffd" or _CONTROL.match(character):
        return 40
    if character.isascii() or "ぁ" <= character <= "ー" or character in "、。「」　":
        return 6
    if "ｦ" <= character <= "ﾟ":
        return (
            5.5 if character >= "ｱ" else 8
        )  # pairs of them also spell kanji in EUC-JP, which seldom come without kana
    code = character.encode("euc_jp", "ignore")
    if len(code) == 2 and code[0] < 0xD0:  # the symbols and the common kanji of JIS X 0208
        return 12
    return 16 if len(code) == 2 else 24
