"""The document itself, which outlives the widgets that show it."""

from pathlib import Path

from PySide6.QtGui import QTextCursor, QTextDocument

from koefude.dictation.recovery.work import Origin, Stamp
from koefude.documents.files import documents_folder
from koefude.documents.page_setup import PageSetup
from koefude.documents.paragraphs import Manuscript
from koefude.storage.textfiles import TextFile
from koefude_app.window.document import formatting
from koefude_app.window.document.finding import TextSpan
from koefude_app.window.document.folding import MARK, unfolded, units


class Document:
    """The text with its cursor, its file and its commits. It outlives the widgets, which a new look rebuilds."""

    def __init__(self) -> None:
        self.content = QTextDocument()
        self.cursor = QTextCursor(self.content)  # where the next editor starts
        self.path: Path | None = None
        self.stamp: Stamp | None = None  # of that file, when it was last read or written
        self.folder = documents_folder()  # where it is saved until it has a path
        self.form = TextFile("")  # how the file was encoded
        self.may_drop_formatting = False  # the user has agreed to, for this file
        self.losses: frozenset[str] = frozenset()  # the kinds of thing that saving over the file would lose
        self.title = ""
        self.saves_under_way = 0
        self.commits: list[tuple[int, int]] = []  # the depth of the undo history after each, and its ticket
        self.last_commit_end: int | None = None  # while that commit may be reopened
        self.writing_place: QTextCursor | None = None  # where the user was before revising began
        self.selections: dict[
            int, TextSpan
        ] = {}  # what each change acted on, by the depth of the undo history after it

    @property
    def is_saved(self) -> bool:
        return not (self.content.isModified() or self.saves_under_way)

    @property
    def origin(self) -> Origin:
        form, losses = self.form, tuple(sorted(self.losses))
        return Origin(str(self.path or ""), self.stamp, form.encoding, form.marked, form.newline, losses, self.title)

    @property
    def page(self) -> PageSetup:
        return formatting.page_of(self.content)

    @property
    def place(self) -> int:
        """Of the cursor, not counting folds, which fall elsewhere when the text is loaded again."""
        return units(unfolded(self._raw_text_before(self.cursor.position())))

    def position_of(self, place: int) -> int:
        position, block = max(place, 0), self.content.begin()
        while block.isValid() and block.position() + block.length() - 2 < position:
            position += 2 * block.text().endswith(MARK)
            block = block.next()
        return min(position, self.content.characterCount() - 1)

    def _raw_text_before(self, position: int) -> str:
        return self.content.toRawText().encode("utf-16-le", "replace")[: 2 * position].decode("utf-16-le", "replace")

    def text(self) -> str:
        return unfolded(self.content.toRawText())

    def load(self, manuscript: Manuscript) -> None:
        self.title = manuscript.title
        self.commits.clear()
        self.selections.clear()
        self.writing_place = None
        self.content.setUndoRedoEnabled(False)
        everything = QTextCursor(self.content)
        everything.beginEditBlock()
        everything.select(QTextCursor.SelectionType.Document)
        everything.removeSelectedText()
        formatting.set_list(everything, "")
        formatting.fill(self.content, manuscript.paragraphs)
        formatting.set_page(self.content, manuscript.page)
        everything.endEditBlock()
        self.content.setUndoRedoEnabled(True)
        self.content.setModified(False)
