"""What a crash would lose: plain data."""

from dataclasses import dataclass, field

from koefude.dictation.composition.draft import Draft
from koefude.documents.page_setup import PageSetup

Stamp = tuple[int, int]  # a file's size, and the time of its last change in nanoseconds


@dataclass(frozen=True)
class Block:
    """A paragraph, or one piece of a very long one."""

    runs: tuple[tuple[str, tuple[str, ...]], ...] = ()  # each a text and its styles
    heading: int = 0
    alignment: str = "left"
    listed: str = ""
    continues: bool = False  # its paragraph goes on in the next block
    indent: int = 0
    rubies: tuple[tuple[int, str], ...] = ()  # each the index of a run and its reading


@dataclass(frozen=True)
class Origin:
    """The document's file, and how to write it again."""

    path: str = ""  # none while it is untitled
    stamp: Stamp | None = None  # when it was last read or written; None if there was no file
    encoding: str = "utf-8"
    marked: bool = False
    newline: str = "\n"
    losses: tuple[str, ...] = ()  # the kinds of thing that saving over the file would lose
    title: str = ""


@dataclass(frozen=True)
class Work:
    """The unsaved document and composition."""

    blocks: tuple[Block, ...] = ()  # none if the document has no unsaved change
    origin: Origin = field(default_factory=Origin)
    draft: Draft = field(default_factory=Draft)
    cursor: int = 0  # UTF-16 units of text before it, with one for each paragraph's end
    page: PageSetup = field(default_factory=PageSetup)

    def __bool__(self) -> bool:
        return bool(self.blocks or self.draft.slots)
