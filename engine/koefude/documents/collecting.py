"""What the readers of every format share: gathering paragraphs, and naming what has no place in them."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from koefude.documents.page_setup import POINTS_PER_MM, PageSetup, millimetres
from koefude.documents.paragraphs import DEEPEST_INDENT, LONGEST_RUBY, Manuscript, Paragraph, TextRun, joined
from koefude.errors import KoefudeError
from koefude.messages import Message, listed

LOSSES = {  # the keys are stored in the record of unsaved text
    "pictures": Message("pictures and embedded objects"),
    "inserted": Message("inserted documents, with their text"),
    "tables": Message("the grids of tables"),
    "boxes": Message("the frames of text boxes"),
    "headers": Message("the places of headers and footers"),
    "notes": Message("the places of footnotes"),
    "links": Message("links"),
    "comments": Message("comments"),
    "revisions": Message("tracked changes"),
    "hidden": Message("hidden text"),
    "fields": Message("fields and form controls"),
    "formulas": Message("the form of formulas"),
    "scripts": Message("scripts"),
    "numbering": Message("the levels and numbers of lists"),
    "marks": Message("strike-through, raised text and emphasis marks"),
    "other": Message("fonts, colours, spacing and other settings"),
}
ALIGNED = {"left": "left", "start": "left", "center": "center", "right": "right", "end": "right"}
_MOST_CHARACTERS = 16 * 2**20
_SPACES = re.compile("[ \t\n\r\f]+")


def named(losses: Collection[str]) -> str:
    """As a list for people, with the gravest first."""
    return listed(*([name for kind, name in LOSSES.items() if kind in losses] or [LOSSES["other"]]))


def too_intricate(name: str) -> KoefudeError:
    return KoefudeError(Message("{name} is too long or too deeply nested. Split it, or save it as text.", name=name))


def indent_of(length: str | None, points: float, **units: float) -> int:
    """In whole characters of that size. A hanging indent counts as none."""
    character = max(points, 1) / POINTS_PER_MM
    characters = millimetres(length, 0, em=character, rem=character, ic=character, **units) / character
    return min(max(round(characters), 0), DEEPEST_INDENT)


class ParagraphCollector:
    """The paragraphs of a file that is being read, and the kinds of thing that were left out. `name` is for errors."""

    def __init__(self, name: str) -> None:
        self.paragraphs: list[Paragraph] = []
        self.losses: set[str] = set()
        self._name, self._room = name, _MOST_CHARACTERS
        self._runs: list[TextRun] = []  # of the paragraph under way
        self._passed = 0  # runs of the earlier paragraphs
        self._has_loose_space = False  # the last character is a space that stands for any number of them

    @property
    def place(self) -> int:
        """How far the text has come, for `annotate`."""
        return self._passed + len(self._runs)

    def add(self, text: str, styles: frozenset[str] = frozenset()) -> None:
        self._use_room(len(text))
        if text:
            self._runs.append(TextRun(text, styles))
            self._has_loose_space = False

    def add_loosely(self, text: str, styles: frozenset[str], drops_after_break: bool = False) -> None:
        """Any stretch of white space is one space, and none at the start of a paragraph."""
        text = _SPACES.sub(" ", text)
        if self._has_loose_space or not self._runs or (drops_after_break and self._runs[-1].text.endswith("\n")):
            text = text.lstrip(" ")
        if text:
            self.add(text, styles)
            self._has_loose_space = text.endswith(" ")

    def annotate(self, start: int, end: int, reading: str) -> None:
        """Make it the ruby of the text between two places. One that can't be follows the text in brackets."""
        start, end = (max(place - self._passed, 0) for place in (start, end))
        runs, reading = self._runs[start:end], _SPACES.sub(" ", reading).strip(" ")
        base = "".join(run.text for run in runs)
        if not reading:
            return
        if not base or "\n" in base or max(len(base), len(reading)) > LONGEST_RUBY or any(run.ruby for run in runs):
            self.losses.add("other")
            self.add(f"（{reading}）")
            return
        if len({run.styles for run in runs}) > 1:
            self.losses.add("other")
        self._runs[start:end] = [*[TextRun("")] * (len(runs) - 1), TextRun(base, runs[0].styles, reading)]
        self._has_loose_space = False

    def end(self, shape: Paragraph) -> None:
        self.paragraphs.append(replace(shape, runs=joined(self._runs)))
        self._passed, self._runs, self._has_loose_space = self.place, [], False

    def take(self, paragraphs: Iterable[Paragraph]) -> None:
        """Those of a document within this one."""
        for each in paragraphs:
            self._use_room(len(each.text) + 1)
            self.paragraphs.append(each)

    def _use_room(self, characters: int) -> None:
        self._room -= characters
        if self._room < 0:
            raise too_intricate(self._name)

    def end_loosely(self, shape: Paragraph) -> None:
        """As a browser does: nothing makes no paragraph, and a last space or line break does not show."""
        if self._runs:
            last = self._runs[-1]
            self._runs[-1] = replace(last, text=last.text.removesuffix(" " if self._has_loose_space else "\n"))
            self.end(shape)

    def drop_empty(self, first: int) -> None:
        """From that paragraph on, as for a table, whose empty cells are no blank lines."""
        self.paragraphs[first:] = [each for each in self.paragraphs[first:] if each.runs]

    def drop_page_numbers(self, first: int) -> None:
        """From that paragraph on, keep only what has a word, and that once: each kind of page has its own header."""
        kept = {
            each.text: each
            for each in self.paragraphs[first:]
            if not re.fullmatch(r"\W*(\d{1,3}\W+)?(\d{1,3}\W*)?", each.text)
        }
        self.paragraphs[first:] = kept.values()

    def manuscript(self, page: PageSetup, title: str) -> Manuscript:
        return Manuscript(self.paragraphs or [Paragraph()], page.usable(), _SPACES.sub(" ", title).strip(" "))
