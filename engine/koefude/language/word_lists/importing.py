"""Tells what kind of word list a file is by its content, and adds its words to the user's."""

import dataclasses
import plistlib
import re
from pathlib import Path, PurePosixPath
from xml.parsers.expat import ExpatError

from koefude.errors import KoefudeError
from koefude.language.personal.file import PersonalWords
from koefude.language.word_lists.entries import ListBuilder, ParsedList
from koefude.language.word_lists.skk import declared_encoding, is_skk, read_skk
from koefude.language.word_lists.tables import read_table_of_words
from koefude.messages import Message
from koefude.storage.archives import is_zip, open_zip
from koefude.storage.textfiles import TextFile, decode, read_bytes

MOST_LINES = 1_000_000

_LARGEST_UNPACKED = 32 * 2**20  # bytes; a million lines of Gboard's take about as many
_LIST_NAME = re.compile(r"(?!\.|readme|licen[cs]e).*\.(txt|tsv|csv|plist)|skk-jisyo.*", re.IGNORECASE)
_PLIST_START = re.compile(r"\s*(?:<\?xml|<!DOCTYPE plist|<plist|<!--)")
# plistlib lets whatever a damaged file causes escape.
_PLIST_DAMAGE = (ExpatError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


def import_list(path: Path) -> tuple[str, list[str]]:
    """Into the user's words file. Returns a line that counts the words, and the notices, those of guesses first."""
    personal, found = PersonalWords.open(), read_list(path)
    if not found.words and found.skipped:
        number, reason = found.skipped[0]
        raise KoefudeError(
            Message(
                "No line of {path} can be imported. Line {number}: {reason}", path=path, number=number, reason=reason
            )
            if found.has_lines
            else Message(
                "No entry of {path} can be imported. Entry {number}: {reason}", path=path, number=number, reason=reason
            )
        )
    added = personal.add(*found.words) if found.words else 0
    skipped = [
        Message("Skipped line {number}: {reason}", number=number, reason=reason)
        if found.has_lines
        else Message("Skipped entry {number}: {reason}", number=number, reason=reason)
        for number, reason in sorted(found.skipped)
    ]
    counts = Message(
        "imported {added}, already known {known}, skipped {skipped}",
        added=added,
        known=len(found.words) - added,
        skipped=len(skipped),
    )
    return counts, [*found.notices, *skipped]


def read_list(path: Path) -> ParsedList:
    content, name = read_bytes(path), str(path)
    if is_zip(content):
        content = _list_in_zip(content, name)
    if content.startswith(b"bplist"):
        return _parse_plist(content, name)
    file = decode(content, name, declared_encoding(content))
    if _PLIST_START.match(file.text):
        # Without its declaration it is taken for UTF-8, which it now is.
        return _parse_plist(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", file.text).encode(), name)
    return parse_list(file)


def parse_list(file: TextFile) -> ParsedList:
    """A table of words, or a dictionary of SKK's."""
    if file.text.count("\n") > MOST_LINES:
        raise KoefudeError(
            Message("The word list has over {most:,} lines. Split it into smaller files.", most=MOST_LINES)
        )
    lines, found = file.lines, ListBuilder()
    if file.doubt:
        found.notices.append(file.doubt)
    (read_skk if is_skk(lines) else read_table_of_words)(lines, found)
    return found.finished()


def _list_in_zip(content: bytes, name: str) -> bytes:
    """Gboard's holds dictionary.txt. Any other will do if it holds just one list."""
    with open_zip(content, name, _LARGEST_UNPACKED) as archive:
        if "[Content_Types].xml" in archive.names or "mimetype" in archive.names:
            raise KoefudeError(Message("{name} is a spreadsheet or a document. Save it as CSV.", name=name))
        lists = [each for each in archive.names if _LIST_NAME.fullmatch(PurePosixPath(each).name)]
        lists = [each for each in lists if PurePosixPath(each).name == "dictionary.txt"] or lists
        if len(lists) != 1:
            raise KoefudeError(
                Message("{name} does not hold just one word list. Unpack it, and import the list itself.", name=name)
            )
        return archive.read(lists[0])


def _parse_plist(content: bytes, name: str) -> ParsedList:
    """macOS's text replacements: an array of dictionaries, each with a `shortcut` and a `phrase`."""
    try:
        entries = plistlib.loads(content, fmt=plistlib.FMT_BINARY if content[:1] == b"b" else plistlib.FMT_XML)
    except _PLIST_DAMAGE as error:
        raise KoefudeError(Message("{name} is damaged or incomplete. Get a new copy of it.", name=name)) from error
    if not isinstance(entries, list):
        raise KoefudeError(
            Message("{name} is no word list. On a Mac, drag the words out of the user dictionary's list.", name=name)
        )
    found = ListBuilder()
    for number, entry in enumerate(entries, 1):
        reading, text = (entry.get(key) if isinstance(entry, dict) else None for key in ("shortcut", "phrase"))
        found.add(number, *(each.strip(" \t\n") if isinstance(each, str) else "" for each in (reading, text)))
    return dataclasses.replace(found.finished(), has_lines=False)
