"""All that a document can hold, as plain data. Every file format is read into this, and written from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from koefude.documents.page_setup import PageSetup

HEADING_POINTS = {0: 11, 1: 22, 2: 16, 3: 13}  # on paper, by level; 0 is the body
LINE_PITCH = 1.75  # on paper, in sizes of the text, which leaves room for ruby
ALIGNMENTS = ("left", "center", "right")
LISTS = ("bullet", "number")
STYLES = ("bold", "italic", "underline")
DEEPEST_INDENT = 10  # characters
LONGEST_RUBY = 100  # characters, of a reading and of the text under it


@dataclass(frozen=True)
class TextRun:
    """A stretch of a paragraph's text that has the same styles throughout."""

    text: str  # "\n" breaks the line without ending the paragraph
    styles: frozenset[str] = frozenset()
    ruby: str = ""  # the reading that stands beside the whole of it


@dataclass(frozen=True)
class Paragraph:
    """One paragraph of a document, with its text and its layout."""

    runs: tuple[TextRun, ...] = ()
    heading: int = 0
    alignment: str = "left"
    listed: str = ""  # one of LISTS, if it is an item
    indent: int = 0  # of its first line, in characters

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


@dataclass(frozen=True)
class Manuscript:
    """A whole document: its paragraphs, and the paper that they are meant for."""

    paragraphs: Sequence[Paragraph] = (Paragraph(),)
    page: PageSetup = field(default_factory=PageSetup)
    title: str = ""  # as its file gave it; it is no part of the text

    @property
    def is_formatted(self) -> bool:
        """Whether it holds more than a text file could."""
        return self.page != PageSetup() or any(
            each != Paragraph(each.runs) or any(run.styles or run.ruby for run in each.runs) for each in self.paragraphs
        )


def joined(runs: Iterable[TextRun]) -> tuple[TextRun, ...]:
    """With none empty, and with neighbours of the same styles as one. A run with ruby stays by itself."""
    result: list[TextRun] = []
    filled = (run for run in runs if run.text)
    for (styles, has_ruby), group in groupby(filled, lambda run: (run.styles, bool(run.ruby))):
        alike = list(group)
        result += alike if has_ruby else [TextRun("".join(run.text for run in alike), styles)]
    return tuple(result)


def from_text(text: str) -> list[Paragraph]:
    return [Paragraph((TextRun(line),) if line else ()) for line in text.split("\n")]


def to_text(paragraphs: Sequence[Paragraph]) -> str:
    return "\n".join(paragraph.text for paragraph in paragraphs)
