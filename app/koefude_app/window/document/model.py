"""The document itself, which outlives the widgets that show it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QTextCursor, QTextDocument

from koefude.textfiles import TextFile
from koefude_app.window.document import formatting
from koefude_app.window.document.folding import unfolded
from koefude_app.window.document.paragraphs import Paragraph
from koefude_app.window.document.storage import documents_folder

if TYPE_CHECKING:
    from koefude_app.window.document.files import Files


class Document:
    files: "Files"  # the latest pane's, which finishes the work that an earlier pane began

    def __init__(self) -> None:
        self.content = QTextDocument()
        self.cursor = QTextCursor(self.content)  # where the next editor starts
        self.path: Path | None = None
        self.folder = documents_folder()  # where it is saved until it has a path
        self.form = TextFile("")  # how the file was encoded
        self.may_drop_formatting = False  # the user has agreed to, for this file
        self.is_simplified = False  # the file holds pictures or the like, which saving over it would lose
        self.saves_under_way = 0
        self.commits: list[tuple[int, int]] = []  # the depth of the undo history after each, and its ticket
        self.last_commit_end: int | None = None  # while that commit may be reopened

    def text(self) -> str:
        return unfolded(self.content.toRawText())

    def load(self, paragraphs: Sequence[Paragraph]) -> None:
        self.commits.clear()
        self.content.setUndoRedoEnabled(False)
        everything = QTextCursor(self.content)
        everything.beginEditBlock()
        everything.select(QTextCursor.SelectionType.Document)
        everything.removeSelectedText()
        formatting.set_list(everything, "")
        formatting.fill(self.content, paragraphs, folded=True)
        everything.endEditBlock()
        self.content.setUndoRedoEnabled(True)
        self.content.setModified(False)
