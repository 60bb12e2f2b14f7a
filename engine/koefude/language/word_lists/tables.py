"""Lists with a word to a row: those of Mozc, MS-IME, ATOK, Gboard and macOS, and any spreadsheet's."""

import csv
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from koefude.language.kana import is_reading, to_hiragana, to_reading
from koefude.language.personal.words import PARTS, PARTS_BY_ATOK_NUMBER, part_named
from koefude.language.word_lists.entries import SUPPRESSED, ListBuilder, as_said
from koefude.messages import Message

_SEPARATORS = "\t,;|，、"  # the likeliest first
_ROWS_JUDGED = 200  # by which the separator and the columns are found
_LONGEST_LINE = 10_000  # characters
_MOST_LINES_IN_A_ROW = 20  # when a quoted field holds line breaks
_COMMENT = re.compile(r'\s*"?(?:[#!！]|//|sep=.$)')
_MAKERS_HEADER = re.compile(r'\s*"?(?:!Microsoft IME|!+ATOK|!!DICUT|# ?Gboard)', re.IGNORECASE)
_LANGUAGE = re.compile(r"[a-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*")
_HEADINGS = {
    name: role
    for role, names in {
        "reading": "読み よみ 読み方 よみかた 読みがな 読み仮名 よみがな ふりがな 振り仮名 かな ひらがな 入力"
        " reading yomi kana furigana shortcut",
        "text": "単語 語句 語 表記 用語 言葉 漢字 変換 変換後 候補 見出し語 登録語 名前 氏名 名称"
        " word phrase text term kanji surface name",
        "part": "品詞 品詞名 pos postag part partofspeech",
        "comment": "こめんと 備考 めも 注釈 説明 comment comments note notes memo",
    }.items()
    for name in names.split()
}


class _Row(NamedTuple):
    """The fields of one line, or of several that quotes hold together."""

    number: int  # of its first line
    fields: list[str]
    is_comment: bool  # or else its first field is a word that begins like one


class _Columns(NamedTuple):
    """Where a row has each thing, counted from 0."""

    reading: int = 0
    text: int = 1
    part: int | None = 2
    comment: int | None = 3


def read_table_of_words(lines: Sequence[str], found: ListBuilder) -> None:
    header = next((line for line in lines if line.strip()), "").lower()
    separator = max(_SEPARATORS, key=lambda each: _count_of_likely_rows(lines, each))
    first_rows = list(itertools.islice(_rows(lines, separator), _ROWS_JUDGED))
    is_makers = _MAKERS_HEADER.match(header) is not None
    heading = None if is_makers else _heading_among(first_rows)
    body = [row.fields for row in first_rows if not row.is_comment and row.number > (heading.number if heading else 0)]
    if is_makers:
        columns = _Columns(part=3, comment=None) if "gboard" in header else _Columns()
    else:
        columns = _named_columns(heading.fields, body) if heading else _guessed_columns(body, separator)
    if not heading and columns[:2] != (0, 1):
        found.notices.append(
            Message(
                "The readings were taken from column {reading}, and the words from column {text}.",
                reading=columns.reading + 1,
                text=columns.text + 1,
            )
        )
    numbered = PARTS_BY_ATOK_NUMBER if re.match(r'\s*"?!!(atok|dicut)', header) else {}
    no_tab = Message("It has no tab. Put tabs between the reading, the word and the part of speech.")
    no_word = Message("It has only one column. Give both a reading and a word.")
    for number, fields, is_comment in _rows(lines, separator, is_spreadsheet=heading is not None):
        reading, text, name, comment = ("" if at is None or at >= len(fields) else fields[at] for at in columns)
        if is_comment and not (columns.text == 0 and _is_said(reading)):
            continue
        if heading and (fields == heading.fields or number < heading.number):  # a title may stand above it
            continue
        if len(fields) < 2:
            found.skip(number, no_tab if separator == "\t" else no_word)
        else:
            part = numbered.get(name.strip().rstrip("*$"))
            found.add(number, reading, text, part.mozc if part else name, comment)


def _rows(lines: Sequence[str], separator: str, is_spreadsheet: bool = False) -> Iterator[_Row]:
    """Those that are not empty. Input methods quote nothing between tabs, so a word of theirs keeps its quotes."""
    at = 0
    while at < len(lines):
        line, taken = lines[at][:_LONGEST_LINE], 1
        is_comment = _COMMENT.match(line) is not None
        fields = line.split(separator)
        if '"' in line and (separator != "\t" or is_spreadsheet or line.lstrip(" ").startswith('"')):
            following = lines[at + 1 : at + (1 if is_comment else _MOST_LINES_IN_A_ROW)]
            fields, taken = _unquoted([line, *following], separator) or (fields, 1)
        fields = [field.strip(" \xa0") for field in fields]
        while fields and not fields[-1].strip():
            fields.pop()
        if fields:
            yield _Row(at + 1, [*fields[:-1], fields[-1].rstrip()], is_comment)
        at += taken


def _unquoted(lines: Sequence[str], separator: str) -> tuple[list[str], int] | None:
    """The first row, and how many lines it takes. None if a quote is left open, so that it can't swallow other rows."""
    padding = re.compile(f'(?<=") +(?={re.escape(separator)}|$)')
    tidied = (padding.sub("", line[:_LONGEST_LINE]) + "\n" for line in lines)
    reader = csv.reader(tidied, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return None


def _count_of_likely_rows(lines: Sequence[str], separator: str) -> int:
    rows = (row.fields for row in _rows(lines[: 5 * _ROWS_JUDGED], separator) if not row.is_comment)
    return sum(len(fields) > 1 and any(map(_is_said, fields)) for fields in itertools.islice(rows, _ROWS_JUDGED))


def _heading_among(rows: Sequence[_Row]) -> _Row | None:
    """It comes before any word. A row such as よみ, 黄泉 is a word."""
    for row in rows:
        roles, fields = [_role_of(field) for field in row.fields], row.fields
        may_be_word = (len(set(roles) - {None}) < 2 and _is_said(fields[0])) or any(map(part_named, fields[2:]))
        if "reading" in roles and len(fields) > 1 and not may_be_word:
            return row
        if not row.is_comment and sum(map(bool, fields)) > 1 and any(map(_is_said, fields)):
            return None
    return None


def _role_of(heading: str) -> str | None:
    name = to_hiragana(unicodedata.normalize("NFKC", heading)).lower()
    return _HEADINGS.get(re.sub(r"\(.*|[\s_*:-]", "", name))


def _named_columns(headings: Sequence[str], body: Sequence[Sequence[str]]) -> _Columns:
    at = {_role_of(heading): index for index, heading in reversed([*enumerate(headings)]) if _role_of(heading)}
    unnamed = (each for each in range(len(headings)) if each not in at.values() and not _numbers_the_rows(body, each))
    return _Columns(at["reading"], at.get("text", next(unnamed, len(headings))), at.get("part"), at.get("comment"))


def _guessed_columns(body: Sequence[Sequence[str]], separator: str) -> _Columns:
    """The usual order, unless the rows speak against it."""
    width = max(map(len, body), default=0)
    free = [at for at in range(width) if _share(body, at, bool) and not _numbers_the_rows(body, at)]
    if len(free) < 2:
        return _Columns()
    in_kana = [at for at in free if _share(body, at, _is_said) >= 0.5]
    reading = max(in_kana, key=lambda at: (_share(body, at, is_reading), _share(body, at, _is_said)), default=None)
    if separator == "\t" and _share(body, 0, _is_said) == 1:  # an input method's readings may be in katakana
        reading = 0
    if reading is None and _share(body, 1, _is_part) > 0.9:  # there are words and their parts, but no readings
        return _Columns(width, 0, 1, None)
    if reading is None or _is_of_abbreviations(body, free[0]):
        reading = free[0]
    languages = [at for at in free if at > 1 and _share(body, at, _LANGUAGE.fullmatch) > 0.9]
    free = [at for at in free if at != reading and at not in languages]
    parts = [at for at in free if len(free) > 1 and _share(body, at, _is_part) >= 0.5]
    part = max(parts, key=lambda at: (at == 2, _share(body, at, _is_part)), default=None)
    free = [at for at in free if at != part]
    if reading == 0 and free[:1] == [1] and part in (None, 2) and 2 not in languages:
        return _Columns()
    text = max(free, key=lambda at: (_count_of_spellings(body, at, reading), -abs(at - reading)), default=1)
    return _Columns(reading, text, part, next((at for at in free if at != text), None))


def _count_of_spellings(body: Sequence[Sequence[str]], at: int, reading: int) -> int:
    """In how many rows that column could be how the reading is written. This tells words from comments."""
    pairs = ((to_reading(row[at]), to_reading(row[reading])) for row in body if len(row) > max(at, reading))
    return sum(bool(text) and set(filter(is_reading, text)) <= set(kana) for text, kana in pairs)


def _numbers_the_rows(body: Sequence[Sequence[str]], at: int) -> bool:
    return at == 0 and _share(body, at, str.isdecimal) > 0.9


def _is_of_abbreviations(body: Sequence[Sequence[str]], at: int) -> bool:
    """Such as btw. They are readings that can't be said, and not words."""
    return _share(body, at, re.compile("[a-z]{1,5}").fullmatch) > 0.5


def _share(body: Sequence[Sequence[str]], at: int, test: Callable[[str], object]) -> float:
    """Of the rows with several fields, in which that column passes the test."""
    rows = [fields for fields in body if len(fields) > 1]
    return sum(at < len(fields) and bool(test(fields[at])) for fields in rows) / max(len(rows), 1)


def _is_said(field: str) -> bool:
    return is_reading(to_reading(as_said(field)))


def _is_part(field: str) -> bool:
    """MS-IME's names of one kanji, such as 国 and 駅, are likelier to be words."""
    return field in (*SUPPRESSED, *PARTS) or (len(field) > 1 and part_named(field) is not None)
