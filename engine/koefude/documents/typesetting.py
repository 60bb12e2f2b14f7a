"""Breaks a document into lines and pages, across or down, by the Japanese rules. Lengths are in points."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from koefude.documents.page_setup import POINTS_PER_MM, PageSetup
from koefude.documents.paragraphs import HEADING_POINTS, LINE_PITCH, Manuscript, Paragraph, TextRun

# In vertical writing a character stands upright, Latin text lies sideways, and a short number fills one square.
Pose = Literal["across", "upright", "sideways", "square"]
Measure = Callable[[str, frozenset[str]], float]  # the width of a text in these styles, at a size of 1

_SMALL_KANA = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ"
_HANGING = "、。，．"  # may stand just beyond the end of a line
_NEVER_FIRST = frozenset(
    f"{_HANGING}{_SMALL_KANA}」』）］｝〉》】〕〟’”・：；！？‼⁉ー〜～…‥ゝゞヽヾ々゛゜％℃,.:;!?)]}}%｡､｣ｰﾞﾟ"
)
_NEVER_LAST = frozenset("「『（［｛〈《【〔〝‘“￥＄([{｢")
_SHORT_NUMBER = re.compile(r"(?<![!-~])(?<![!-~] )([0-9]{1,2}|[!?]{1,2})(?! ?[!-~])")
_RUBY_SIZE, _RUBY_OFFSET = 0.5, 0.8  # in sizes of the text; the offset is between their centre lines
_LIST_INDENT, _TAB = 2, 4  # characters
_SLACK = 0.01  # for rounding


@dataclass(frozen=True)
class PlacedText:
    """Some text on a page. Its place is where its centre line begins, from the paper's top left corner."""

    text: str
    styles: frozenset[str]
    size: float
    pose: Pose
    length: float  # along the line
    x: float = 0
    y: float = 0


@dataclass(frozen=True)
class _Unit:
    """What no line end may part: a character, a word, or text with its ruby."""

    pieces: tuple[PlacedText, ...]
    ruby: tuple[PlacedText, ...] = ()

    @property
    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces)

    @property
    def length(self) -> float:
        return max(_length(self.pieces), _length(self.ruby))


def split_at_numbers(run: TextRun, is_vertical: bool) -> list[tuple[str, bool]]:
    """Its text in pieces, each with whether it is a number that stands upright in one square, as in 1月15日."""
    pieces = _SHORT_NUMBER.split(run.text) if is_vertical and not run.ruby else [run.text]
    return [(piece, bool(at % 2)) for at, piece in enumerate(pieces) if piece]


def typeset(manuscript: Manuscript, measure: Measure) -> Iterator[list[PlacedText]]:
    """The pages, of which there is at least one. Text is in the order of reading, with each line's ruby after it."""
    page = manuscript.page
    top, right, bottom, left = page.margins
    width, height = POINTS_PER_MM * (page.width - left - right), POINTS_PER_MM * (page.height - top - bottom)
    length, depth = (height, width) if page.is_vertical else (width, height)
    placed, used = list[PlacedText](), 0.0
    for _, group in itertools.groupby(manuscript.paragraphs, lambda paragraph: paragraph.listed):
        for number, paragraph in enumerate(group, 1):
            setter = _ParagraphSetter(paragraph, page.is_vertical, length, measure)
            pitch = LINE_PITCH * HEADING_POINTS[paragraph.heading]
            for line in setter.lines(number):
                if used and used + pitch > depth + _SLACK:
                    yield placed
                    placed, used = [], 0.0
                placed += (_on_page(piece, used + pitch / 2, page) for piece in line)
                used += pitch
    yield placed


def _on_page(piece: PlacedText, centre: float, page: PageSetup) -> PlacedText:
    """Within a line, `x` runs along it and `y` towards the next line."""
    top, right, _, left = (POINTS_PER_MM * margin for margin in page.margins)
    if page.is_vertical:
        return replace(piece, x=POINTS_PER_MM * page.width - right - centre - piece.y, y=top + piece.x)
    return replace(piece, x=left + piece.x, y=top + centre + piece.y)


def _length(pieces: Iterable[PlacedText] | Iterable[_Unit]) -> float:
    return sum(piece.length for piece in pieces)


def _characters(text: str) -> list[str]:
    """Each with the marks and selectors that belong to it."""
    found: list[str] = []
    for letter in text:
        is_joined = unicodedata.category(letter)[0] == "M" or letter == "\u200d" or "🏻" <= letter <= "🏿"
        if found and (is_joined or found[-1].endswith("\u200d")):
            found[-1] += letter
        else:
            found.append(letter)
    return found


def _is_wide(character: str) -> bool:
    """Signs such as ① and … are of either width, and count as wide in Japanese text. Letters and quotes do not."""
    width, category = unicodedata.east_asian_width(character[0]), unicodedata.category(character[0])
    return width in "WF" or (width == "A" and category in ("So", "Sm", "No", "Nl", "Po", "Pd") and character > "\u2013")


def _spread(pieces: Sequence[PlacedText], start: float, length: float, offset: float = 0) -> Iterator[PlacedText]:
    """Evenly over that length, with half a gap at each end."""
    gap = (length - _length(pieces)) / max(len(pieces), 1)
    for piece in pieces:
        yield replace(piece, x=start + gap / 2, y=offset)
        start += piece.length + gap


def _merged(pieces: Iterable[PlacedText]) -> Iterator[PlacedText]:
    """Neighbours that can be drawn as one text."""
    last = None
    for piece in pieces:
        is_alike = last and (last.styles, last.size, last.pose) == (piece.styles, piece.size, piece.pose)
        if last and is_alike and piece.pose in ("across", "sideways") and abs(last.x + last.length - piece.x) < _SLACK:
            last = replace(last, text=last.text + piece.text, length=last.length + piece.length)
        else:
            yield from [last] if last else []
            last = piece
    yield from [last] if last else []


class _ParagraphSetter:
    """Sets one paragraph in lines of a given length."""

    def __init__(self, paragraph: Paragraph, is_vertical: bool, length: float, measure: Measure) -> None:
        self._paragraph, self._is_vertical, self._measure = paragraph, is_vertical, measure
        self._size = size = HEADING_POINTS[paragraph.heading]
        self._start = min(_LIST_INDENT * size * bool(paragraph.listed), length / 2)
        self._room = length - self._start
        self._indent = max(min(paragraph.indent * size, self._room - size), 0)

    def lines(self, number: int) -> Iterator[list[PlacedText]]:
        """`number` is its place in its list."""
        for index, units in enumerate(self._broken()):
            while len(units) > 1 and units[-1].text == " ":
                units.pop()
            at = 0 if index else self._indent
            spare = max(self._room - at - _length(units), 0)
            at += self._start + spare * {"left": 0, "center": 0.5, "right": 1}[self._paragraph.alignment]
            text, ruby = [] if index else self._marker(number, at), list[PlacedText]()
            for unit in units:
                if unit.text != "\t":
                    text += _spread(unit.pieces, at, unit.length)
                ruby += _spread(unit.ruby, at, unit.length, -_RUBY_OFFSET * self._size)
                at += unit.length
            yield [*_merged(text), *_merged(ruby)]

    def _marker(self, number: int, end: float) -> list[PlacedText]:
        if not self._paragraph.listed:
            return []
        marks = {"bullet": ("•", "・"), "number": (f"{number}.", str(number))}[self._paragraph.listed]
        pieces = self._pieces(TextRun(marks[self._is_vertical]), self._size)
        return list(_spread(pieces, end - _length(pieces) - self._size / 2, _length(pieces)))

    def _broken(self) -> Iterator[list[_Unit]]:
        line, used = list[_Unit](), self._indent
        for unit in (unit for run in self._paragraph.runs for unit in self._units(run)):
            if unit.text == "\n":
                yield line
                line, used = [], 0
                continue
            if unit.text == "\t":
                stop = _TAB * self._size
                unit = _Unit((replace(unit.pieces[0], length=stop - (used + _SLACK) % stop + _SLACK),))
            hangs = unit.text == " " or (unit.text in _HANGING and used <= self._room + _SLACK)
            while line and not hangs and used + unit.length > self._room + _SLACK:
                cut = self._last_break([*line, unit])
                yield line[:cut]
                line = line[cut:]
                used = _length(line)
            line.append(unit)
            used += unit.length
        yield line

    @staticmethod
    def _last_break(units: list[_Unit]) -> int:
        """The index of the unit that begins the next line. Where the rules allow none, it is the last."""
        for at in range(len(units) - 1, 0, -1):
            before, after = units[at - 1].text[-1], units[at].text[0]
            is_in_word = (before + after).isascii() and (before + after).isalnum()
            if not (after in _NEVER_FIRST or before in _NEVER_LAST or is_in_word or before == after == "―"):
                return at
        return len(units) - 1

    def _units(self, run: TextRun) -> Iterator[_Unit]:
        pieces = self._pieces(run, self._size)
        if not run.ruby:
            yield from (_Unit((piece,)) for piece in pieces)
            return
        ruby = self._pieces(TextRun(run.ruby), _RUBY_SIZE * self._size)
        is_whole = max(_length(pieces), _length(ruby)) <= self._room - self._indent
        count = 1 if is_whole else len(pieces)  # or else each piece takes its share of the reading
        for at in range(count):
            base, reading = (each[at * len(each) // count : (at + 1) * len(each) // count] for each in (pieces, ruby))
            yield _Unit(tuple(base), tuple(reading))

    def _pieces(self, run: TextRun, size: float) -> list[PlacedText]:
        """Wide characters one by one, and other text by words, unless a word is longer than a line."""
        pieces = []
        for text, is_number in split_at_numbers(run, self._is_vertical):
            if is_number:
                pieces.append(PlacedText(text, run.styles, size, "square", size))
                continue
            for is_wide, group in itertools.groupby(_characters(text), _is_wide):
                for word in group if is_wide else re.findall(r"[ \t\n]|[^ \t\n-]+-?|-", "".join(group)):
                    whole = self._piece(word, run.styles, size, is_wide)
                    fits = whole.length <= self._room - self._indent
                    pieces += (
                        [whole]
                        if fits
                        else [self._piece(each, run.styles, size, is_wide) for each in _characters(word)]
                    )
        return pieces

    def _piece(self, text: str, styles: frozenset[str], size: float, is_wide: bool) -> PlacedText:
        if self._is_vertical and is_wide:
            return PlacedText(text, styles, size, "upright", size)
        pose: Pose = "sideways" if self._is_vertical else "across"
        return PlacedText(text, styles, size, pose, size * self._measure(text, styles))
