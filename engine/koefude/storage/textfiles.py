"""The one place where the bytes of a user's file become text."""

import codecs
import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from koefude.errors import KoefudeError
from koefude.messages import Message
from koefude.storage.character_bits import CONTROL, bits_of
from koefude.storage.foreign_text import foreign_script, misplaced_kana
from koefude.storage.japanese_encodings import codes_used, decoded, encoded, has_jis_escapes

LARGEST_TEXT = 64 * 2**20  # bytes

_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
# The encodings that may be guessed, and the bits by which each is less likely before anything is read.
_UNMARKED = {"utf-8": 0, "cp932": 0, "euc_jp": 0, "utf-16-le": 1, "utf-16-be": 2}
_MOST_BITS = 16  # for the mean character: above this, a reading of the bytes is nonsense
_CLOSE = 1.25  # a second reading that costs less than this many times the best makes the guess doubtful
_BLOCK = 2**20  # bytes that are read at a time
_SAMPLE = 2**18  # bytes by which the encoding is guessed
_TELLING = re.compile(b"[\x00\x1b\x80-\xff]")
_BEYOND_JIS = re.compile(b"[\x00\x80-\xff]")


@dataclass(frozen=True)
class TextFile:
    """Some text, and all that is needed to write it again as it came."""

    text: str  # every line end is "\n"
    encoding: str = "utf-8"  # the name of a Python codec
    marked: bool = False  # with a byte-order mark
    newline: str = "\n"  # the commonest line end in the file
    doubt: str = field(default="", compare=False)  # a line for the user, if the encoding was a close guess
    codes: Mapping[str, bytes] = field(default_factory=dict, compare=False)  # of characters that have several

    @property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n") if self.text else []


def read_text(path: Path, largest: int | None = None) -> TextFile:
    return decode(read_bytes(path, largest), str(path))


def read_stream(stream: BinaryIO, name: str, largest: int | None = None) -> TextFile:
    return decode(_content_of(stream, name, largest), name)


def read_bytes(path: Path, largest: int | None = None) -> bytes:
    """`largest` is in bytes, for a kind of file with a lower limit than text in general."""
    try:
        with path.open("rb") as file:
            return _content_of(file, str(path), largest)
    except OSError as error:
        raise KoefudeError(
            Message("Can't read {path}: {cause}. Check the path and its permissions.", path=path, cause=error.strerror)
        ) from error


def _content_of(stream: BinaryIO, name: str, largest: int | None) -> bytes:
    largest = largest or LARGEST_TEXT
    content = bytearray()  # it is read in blocks, since one read would set aside memory for the whole limit
    while len(content) <= largest:
        content += (block := stream.read(_BLOCK))
        if len(block) < _BLOCK:  # at a terminal, a further read would wait for a second end of input
            break
    if len(content) > largest:
        raise KoefudeError(
            Message("{name} is over {limit} MB. Split it into smaller files.", name=name, limit=largest // 2**20)
        )
    return bytes(content)


def decode(content: bytes, name: str, declared: str | None = None) -> TextFile:
    """Follow a byte-order mark, or else take the encoding that gives the likeliest Japanese. `name` is for errors.

    `declared` is a codec that the file names. It is believed unless the bytes are UTF-8, or are not valid in it.
    """
    marked = next((encoding for encoding, mark in _MARKS.items() if content.startswith(mark)), None)
    encoding, doubt = (marked, "") if marked else _guess_encoding(content, name, declared)
    try:
        text = decoded(content, encoding)
    except UnicodeDecodeError as error:
        line = decoded(error.object[: error.start], encoding, "replace").count("\n") + 1
        raise KoefudeError(
            Message(
                "Line {line} of {name} can't be read as {encoding}. Save it as UTF-8 text.",
                line=line,
                name=name,
                encoding=encoding,
            )
        ) from error
    if "\0" in text:
        raise KoefudeError(Message("{name} is not a text file. Save it as UTF-8 text.", name=name))
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # MS-DOS ended a file with Ctrl+Z
    text = text.replace("\r\r\n", "\r\n")  # it is left by writing CR LF in Windows's text mode
    pairs = text.count("\r\n")
    ends = {"\n": text.count("\n") - pairs, "\r\n": pairs, "\r": text.count("\r") - pairs}
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    newline = max(ends, key=ends.__getitem__)
    return TextFile(text, encoding, bool(marked), newline, doubt, codes_used(content, text, encoding))


def encode(file: TextFile) -> bytes:
    """Raises UnicodeEncodeError at the first character that the encoding lacks."""
    return encoded("\ufeff" * file.marked + file.text.replace("\n", file.newline), file.encoding, file.codes)


def _guess_encoding(content: bytes, name: str, declared: str | None) -> tuple[str, str]:
    """The encoding, and any doubt about it.

    Damaged text has its own encoding named, to be refused: never another in which it happens to be valid.
    """
    with suppress(UnicodeDecodeError):
        if not CONTROL.search(content.decode("utf-8")):
            return "utf-8", ""
    with suppress(UnicodeDecodeError):
        if declared and not CONTROL.search(decoded(content, declared)):
            return declared, ""
    telling = _TELLING.search(content)
    start = max(telling.start() - 64, 0) // 2 * 2 if telling else 0  # even, for UTF-16
    sample = content[start : start + _SAMPLE]
    if has_jis_escapes(sample) and len(_BEYOND_JIS.findall(sample)) < len(sample) / 20:
        return "iso2022_jp", ""
    readings = {encoding: decoded(sample, encoding, "replace") for encoding in _UNMARKED}
    costs = {encoding: _UNMARKED[encoding] + _cost(text) for encoding, text in readings.items()}
    likely = (each for each, text in readings.items() if costs[each] - _UNMARKED[each] <= _MOST_BITS * len(text))
    best, *others = sorted(likely, key=costs.__getitem__) or ["utf-8"]
    if best in ("cp932", "euc_jp") and (script := foreign_script(sample, readings[best])):
        raise KoefudeError(
            Message(
                "{name} seems to be in {script}, not in a Japanese encoding. Save it as UTF-8 text.",
                name=name,
                script=script,
            )
        )
    for other in others:
        ours, theirs = (re.sub("[\x00-\x7f]", "", readings[each]) for each in (best, other))
        margin = (_CLOSE - 1) * _cost(ours)
        if theirs and "\ufffd" not in theirs and theirs != ours and costs[other] - costs[best] < margin:
            return best, Message(
                "{name} was read as {best} ({ours}), but may be {other} ({theirs}). If so, save it as UTF-8.",
                name=name,
                best=best,
                ours=ours[:8],
                other=other,
                theirs=theirs[:8],
            )
    return best, ""


def _cost(text: str) -> float:
    """In bits."""
    return sum(bits_of(character) * count for character, count in Counter(text).items()) + 12 * misplaced_kana(text)
