"""Finds which kanji of a text a reading belongs to, so that ruby stands beside them and not beside their kana."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from koefude.documents.paragraphs import LONGEST_RUBY

KANJI = re.compile("(?:[々〆ヶ\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff][\ufe00-\ufe0f\U000e0100-\U000e01ef]?)+")
_MOST_GROUPS = 4  # of kanji in one text; with more, trying each way to share the reading out would take long
_HONORIFICS = {"様": "さま", "殿": "どの", "先生": "せんせい"}
_HIRAGANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ"))))
_AS_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ"))}


class Annotation(NamedTuple):
    """A reading, and the slice of a text that it stands beside."""

    start: int
    end: int
    reading: str


def _shared_out(text: str, start: int, end: int, reading: str) -> list[Annotation]:
    """For each group of kanji in the slice. There are none if the reading does not fit the other characters."""
    groups = list(KANJI.finditer(text, start, end))
    if not 0 < len(groups) <= _MOST_GROUPS or len(reading) > LONGEST_RUBY:
        return []
    pattern = "(.+?)".join(map(re.escape, KANJI.split(text[start:end].translate(_AS_HIRAGANA))))
    found = re.fullmatch(pattern, reading.translate(_AS_HIRAGANA))
    if not found:
        return []
    return [Annotation(*group.span(), reading[slice(*found.span(at))]) for at, group in enumerate(groups, 1)]


def given(text: str, start: int, end: int, reading: str, usual: str) -> list[Annotation]:
    """For a reading of the user's own, in place of the `usual` one. That of a name may leave its honorific out."""
    for honorific, said in _HONORIFICS.items():
        if text.endswith(honorific, start + 1, end) and usual.endswith(said) and not reading.endswith(said):
            end -= len(honorific)
    return _shared_out(text, start, end, reading) or [Annotation(start, end, reading)]


def suggested(
    text: str, start: int, end: int, phrases: Iterable[tuple[int, int]], read: Callable[[int, int], str]
) -> list[Annotation]:
    """For the kanji in the slice. Each is read within its phrase, since the kana after it decide how.

    `read` gives the reading of a slice, in which what it does not know stays as it is.
    """
    annotations = []
    for first, last in phrases:
        known = {each[:2]: each.reading for each in _shared_out(text, first, last, read(first, last))}
        for group in KANJI.finditer(text, max(first, start), min(last, end)):
            reading = known.get(group.span()) or read(*group.span())
            if not KANJI.search(reading) and max(len(reading), len(group[0])) <= LONGEST_RUBY:
                annotations.append(Annotation(*group.span(), reading))
    return annotations


def without_kana(text: str, start: int, end: int) -> tuple[int, int]:
    """The slice less the hiragana at its ends, unless it has no kanji. A last kanji keeps its variation selector."""
    end = max([end, *(group.end() for group in KANJI.finditer(text, start, end + 1) if not group[0][-1].isalnum())])
    part = text[start:end]
    if not KANJI.search(part):
        return start, end
    return end - len(part.lstrip(_HIRAGANA)), start + len(part.rstrip(_HIRAGANA))


def spelled(text: str, start: int, end: int, annotations: Iterable[Annotation]) -> str:
    """The slice with each of these readings, which must lie within it, in place of its kanji."""
    pieces = []
    for each in annotations:
        pieces += [text[start : each.start], each.reading]
        start = each.end
    return "".join(pieces) + text[start:end]
