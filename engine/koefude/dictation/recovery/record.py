"""The record's format: a heading, and then one line for each change, which holds wholly or not at all."""

import json
import math
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any, TypeVar

from koefude.dictation.composition.draft import Draft, Slot
from koefude.dictation.recovery.work import Block, Origin, Work
from koefude.documents.page_setup import PageSetup
from koefude.errors import KoefudeError
from koefude.language import Phrase
from koefude.language.dictionary import Dictionary
from koefude.messages import Message
from koefude.recognition.candidates import Candidate, Ranking

VERSION = 2
HEADING = b"koefude unsaved %d\n" % VERSION
LARGEST_RECORD = 2**30  # bytes
Item = TypeVar("Item")


def line_for(old: Work, new: Work) -> bytes:
    """What turns the one into the other. Its length goes by the change, not by the document."""
    change = {
        "blocks": _splice(old.blocks, new.blocks, _block_row),
        "sounds": _splice(old.draft.slots, new.draft.slots, _slot_row),
        "pins": [astuple(pin) for pin in new.draft.pins],
        "origin": astuple(new.origin),
        "cursor": new.cursor,
        **({"page": astuple(new.page)} if new.page != old.page else {}),
    }
    text = json.dumps(change, ensure_ascii=False, separators=(",", ":")).encode(errors="surrogatepass")
    return b"%08x %s\n" % (zlib.crc32(text), text)


def read_record(path: Path) -> Work:
    damaged = KoefudeError(
        Message("{path} is damaged. Copy what you need from it with a text editor, and delete it.", path=path)
    )
    try:
        with path.open("rb") as file:
            heading = re.fullmatch(rb"koefude unsaved ([1-9][0-9]*)\n", file.readline(40))
            if heading and int(heading[1]) > VERSION:
                raise KoefudeError(
                    Message("{path} was written by a newer Koefude. Update Koefude to restore it.", path=path)
                )
            if not heading or path.stat().st_size > LARGEST_RECORD:
                raise damaged
            *lines, _cut_short = file.read().split(b"\n")
        return _replay(lines)
    except OSError as error:
        raise KoefudeError(
            Message("Can't read {path}: {cause}. Check its permissions.", path=path, cause=error.strerror)
        ) from error
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise damaged from error


def _splice(old: Sequence[Item], new: Sequence[Item], row: Callable[[Item], object]) -> list[object]:
    most = min(len(old), len(new))
    head = next((at for at in range(most) if old[at] is not new[at]), most)
    tail = next((at for at in range(most - head) if old[~at] is not new[~at]), most - head)
    return [head, len(old) - tail, [row(item) for item in new[head : len(new) - tail]]]


def _block_row(block: Block) -> object:
    return block.runs, block.heading, block.alignment, block.listed, block.continues, block.indent, block.rubies


def _slot_row(slot: Slot) -> object:
    groups = (slot.ranking.candidates, slot.ranking.pruned)
    return slot.fixed, *([(each.label, float(each.similarity), float(each.cost)) for each in group] for group in groups)


def _replay(lines: Sequence[bytes]) -> Work:
    blocks: list[Block] = []
    slots: list[Slot] = []
    page = PageSetup()
    _require(bool(lines))  # the first is written whole, with the heading
    for line in lines:
        _require(line[:9] == b"%08x " % zlib.crc32(line[9:]))
        change = json.loads(line[9:].decode(errors="surrogatepass"))
        _apply(change["blocks"], blocks, _block)
        _apply(change["sounds"], slots, _slot)
        page = _page(*change["page"]) if "page" in change else page
    pins = tuple(_pin(*row) for row in change["pins"])
    edges = [0, *(edge for pair in sorted((pin.start, pin.end) for pin in pins) for edge in pair), len(slots)]
    _require(edges == sorted(edges))
    return Work(tuple(blocks), _origin(*change["origin"]), Draft(tuple(slots), pins), _a(int, change["cursor"]), page)


def _apply(splice: Any, items: list[Item], item: Callable[..., Item]) -> None:
    start, end, rows = splice
    _require(0 <= start <= end <= len(items))
    items[start:end] = [item(*row) for row in rows]


def _block(
    runs: Any, heading: Any, alignment: Any, listed: Any, continues: Any, indent: Any = 0, rubies: Any = ()
) -> Block:
    """A row of version 1 ends before the indent."""
    readings = tuple((_a(int, at), _a(str, reading)) for at, reading in rubies)
    checked = tuple((_a(str, text), _texts(styles)) for text, styles in runs)
    return Block(
        checked, _a(int, heading), _a(str, alignment), _a(str, listed), _a(bool, continues), _a(int, indent), readings
    )


def _page(width: Any, height: Any, margins: Any, is_vertical: Any) -> PageSetup:
    return PageSetup(float(width), float(height), tuple(map(float, margins)), _a(bool, is_vertical)).usable()


def _slot(fixed: Any, candidates: Any, pruned: Any) -> Slot:
    kept, others = (
        tuple(Candidate(_a(str, label), _a(float, similarity), _a(float, cost)) for label, similarity, cost in group)
        for group in (candidates, pruned)
    )
    slot = Slot(None, None if fixed is None else _a(str, fixed), Ranking(kept, others))
    _require(bool(slot.choices) and all(choice.text and not math.isnan(choice.cost) for choice in slot.choices))
    return slot


def _pin(text: Any, reading: Any, start: Any, end: Any, said: Any, classes: Any) -> Phrase:
    left, right = (_a(int, each) for each in classes)
    _require(_a(int, start) < _a(int, end) and all(0 <= each < Dictionary.class_count for each in (left, right)))
    return Phrase(_a(str, text), _a(str, reading), start, end, _texts(said), (left, right))


def _origin(path: Any, stamp: Any, encoding: Any, marked: Any, newline: Any, losses: Any, title: Any = "") -> Origin:
    if isinstance(losses, bool):  # version 1 says only whether there were any
        losses = ["other"] * losses
    _require(newline in ("\n", "\r\n", "\r") and "\0" not in _a(str, path))
    "".encode(encoding)  # a LookupError if there is no such encoding
    stamp = None if stamp is None else (_a(int, stamp[0]), _a(int, stamp[1]))
    return Origin(path, stamp, encoding, _a(bool, marked), newline, _texts(losses), _a(str, title))


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(_a(str, value) for value in values)


def _a(kind: type[Item], value: object) -> Item:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError
