"""The document, with the composition standing at its cursor."""

import contextlib
from collections.abc import Iterator

from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QInputMethodEvent,
    QKeyEvent,
    QMouseEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QTextEdit

from koefude.dictation.session import Insert
from koefude.dictation.views import CompositionView
from koefude_app.window.context import Context
from koefude_app.window.widgets import on_one_line


class Editor(QTextEdit):
    """The composition is drawn as an input method's is, so it is no part of the text or of its undo history."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._composition = CompositionView()
        self._commits: list[tuple[int, int]] = []  # the depth of the undo history after each, and its ticket
        self._last_commit_end: int | None = None  # while that commit may be reopened
        self._told_context: str | None = None
        self._system_is_composing = False
        self.setAccessibleName(context.strings("editor"))
        self.setAcceptRichText(False)
        self.textChanged.connect(self._forget_undone)
        self.textChanged.connect(self._tell_context)
        self.cursorPositionChanged.connect(self._tell_context)

    def text(self) -> str:
        # toPlainText would turn no-break spaces into ordinary ones.
        return self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def load(self, text: str) -> None:
        self._commits.clear()
        with self._composition_aside():
            self.setPlainText(text)
            self.moveCursor(QTextCursor.MoveOperation.End)  # dictation goes on where it left off
        self.document().setModified(False)

    def draw(self, composition: CompositionView) -> None:
        if composition != self._composition:
            self._composition = composition
            self._show(composition)
            self.ensureCursorVisible()

    def insert(self, commit: Insert) -> None:
        self._told_context = None  # the session has guessed at one since
        with self._composition_aside():
            cursor = self.textCursor()
            cursor.beginEditBlock()
            # Qt merges neighbouring insertions into one undo step; a change of format keeps them apart.
            cursor.setBlockFormat(cursor.blockFormat())
            cursor.insertText(commit.text)
            cursor.setBlockFormat(cursor.blockFormat())
            cursor.endEditBlock()
            self.setTextCursor(cursor)
        self._commits.append((self.document().availableUndoSteps(), commit.ticket))
        self._last_commit_end = cursor.position()

    def can_reopen(self) -> bool:
        """Whether the last change was a commit, and the cursor still stands at its end."""
        cursor = self.textCursor()
        is_latest = bool(self._commits) and self._commits[-1][0] == self.document().availableUndoSteps()
        return is_latest and cursor.position() == self._last_commit_end and not cursor.hasSelection()

    def reopen(self) -> None:
        if self.can_reopen():
            ticket = self._commits[-1][1]
            self.take_back()
            self._context.send("reopened", ticket)

    def take_back(self) -> None:
        with self._composition_aside():
            self.undo()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        with self._composition_aside():
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        with self._composition_aside():
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        with self._composition_aside():
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._composition.phrases:  # a drag would take the cursor away from the composition
            super().mouseMoveEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        with self._composition_aside():
            super().contextMenuEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """The system's own input method has the place at the cursor for as long as it composes."""
        with self._composition_aside():
            super().inputMethodEvent(event)
            self._system_is_composing = bool(event.preeditString())

    @contextlib.contextmanager
    def _composition_aside(self) -> Iterator[None]:
        length = self.document().characterCount()
        self._show(CompositionView())
        yield
        self._show(self._composition)
        if self.document().characterCount() != length:
            self._context.send("edited")

    def _show(self, composition: CompositionView) -> None:
        cursor = self.textCursor()
        if self._system_is_composing or not (composition.phrases or cursor.block().layout().preeditAreaText()):
            return
        cursor.clearSelection()  # or Qt would delete it for any stray sound
        self.setTextCursor(cursor)
        attributes, at = [], 0
        for index, phrase in enumerate(composition.phrases):
            style = QTextCharFormat()
            style.setFontUnderline(True)
            style.setForeground(QColor(self._context.theme.accent))
            if composition.state == "converting" and index == composition.focus:
                style.setBackground(QColor(self._context.theme.wash))
            length = len(phrase.encode("utf-16-le")) // 2
            attributes.append(
                QInputMethodEvent.Attribute(QInputMethodEvent.AttributeType.TextFormat, at, length, style)
            )
            at += length
        attributes.append(QInputMethodEvent.Attribute(QInputMethodEvent.AttributeType.Cursor, at, 1, None))
        super().inputMethodEvent(QInputMethodEvent(on_one_line(composition.text), attributes))

    def _tell_context(self) -> None:
        cursor = self.textCursor()
        cursor.setPosition(cursor.selectionStart())
        cursor.movePosition(QTextCursor.MoveOperation.StartOfBlock, QTextCursor.MoveMode.KeepAnchor)
        if (before := cursor.selectedText()) != self._told_context:
            self._told_context = before
            self._context.send("context", before)

    def _forget_undone(self) -> None:
        while self._commits and self._commits[-1][0] > self.document().availableUndoSteps():
            self._last_commit_end = None
            self._context.send("forget", self._commits.pop()[1])
