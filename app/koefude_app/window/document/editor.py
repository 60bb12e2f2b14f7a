"""The document, with the composition standing at its cursor."""

import contextlib
from collections.abc import Callable, Iterator

from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QInputMethodEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QTextEdit

from koefude.dictation.views import CompositionView
from koefude.documents.paragraphs import Manuscript
from koefude_app.window.context import Context
from koefude_app.window.document import formatting
from koefude_app.window.document.finding import TextSpan
from koefude_app.window.document.folding import fold_between, is_folded, unfolded, units
from koefude_app.window.document.model import Document
from koefude_app.window.document.rubies import has_ruby, paint_rubies, ruby_format
from koefude_app.window.widgets.basic import on_one_line
from koefude_app.window.widgets.theme import Theme

_PAGE_SHARE = 0.8  # of the screen that a scroll moves by, so that no line is skipped


class Editor(QTextEdit):
    """The widget that shows the document, with the composition at its cursor.

    The composition is drawn as an input method's is, so it is no part of the text or of its undo history. A
    selection that it will replace is struck out beside it.
    """

    edited = Signal()  # text has been put in or taken out
    commit_undone = Signal(int)  # its ticket

    def __init__(self, context: Context, document: Document) -> None:
        super().__init__()
        self._context, self._document = context, document
        self._composition = CompositionView()
        self._system_is_composing = False
        self._scrolled_from: TextSpan | None = None  # the selection, when the user last scrolled by a command
        self._replaced: QTextCursor | None = None  # the selection, while a composition stands after it
        self.setAccessibleName(context.strings("document.editor"))
        self.setAcceptRichText(False)
        self.setTabChangesFocus(True)
        self.setDocument(document.content)
        document.content.setIndentWidth(context.theme.scaled(3.6))  # room for an item's number
        self.setTextCursor(document.cursor)
        self._show(self._composition)  # clears what an earlier editor was showing
        self.textChanged.connect(self._forget_undone)
        self.textChanged.connect(self._keep_cursor)
        self.cursorPositionChanged.connect(self._keep_cursor)
        self.selectionChanged.connect(self._keep_cursor)

    @property
    def is_composing(self) -> bool:
        return bool(self._composition.phrases)

    def text(self) -> str:
        return self._document.text()

    def selection(self) -> QTextCursor:
        """As `textCursor`, which has no selection while a composition is shown."""
        return self.textCursor() if self._replaced is None else QTextCursor(self._replaced)

    def selected_text(self) -> str:
        return unfolded(self.selection().selectedText())

    def select(self, span: TextSpan) -> None:
        """For revising, so the place where the user was writing is kept."""
        if self._document.writing_place is None:
            end = self.selection().selectionEnd()
            self._document.writing_place = TextSpan(end, end).selected_in(self.document())
        with self.composition_aside():
            self.setTextCursor(span.selected_in(self.document()))

    def return_to_writing(self) -> None:
        """If no place has been kept, go to the end."""
        place, self._document.writing_place = self._document.writing_place, None
        self.put_cursor(self.document().characterCount() - 1 if place is None else place.position())

    def span_on_screen(self) -> TextSpan:
        """The lines of which at least half can be seen."""
        top, layout, spans = self.verticalScrollBar().value(), self.document().documentLayout(), []
        corner, bottom = self.cursorForPosition(self.viewport().rect().topLeft()), top + self.viewport().height()
        block = corner.block()
        while block.isValid() and (y := layout.blockBoundingRect(block).top()) < bottom:
            for line in map(block.layout().lineAt, range(block.layout().lineCount())):
                if top <= y + line.rect().center().y() <= bottom:
                    spans.append(TextSpan(start := block.position() + line.textStart(), start + line.textLength()))
            block = block.next()
        return TextSpan(spans[0].start, spans[-1].end) if spans else TextSpan.of(corner)

    def scroll_pages(self, count: int) -> None:
        bar, self._scrolled_from = self.verticalScrollBar(), TextSpan.of(self.selection())
        bar.setValue(bar.value() + round(count * _PAGE_SHARE * self.viewport().height()))

    def keep_cursor_in_view(self) -> None:
        """Unless the user has scrolled away from it, and has not written or moved it since."""
        if self.is_composing or self._scrolled_from != TextSpan.of(self.selection()):
            self.ensureCursorVisible()

    def way_back(self) -> Callable[[], None]:
        """A function that puts the selection, the kept place and the scroll bar back as they are now."""
        cursor, place, scrolled = self.selection(), self._document.writing_place, self.verticalScrollBar().value()

        def go_back() -> None:
            with self.composition_aside():
                self.setTextCursor(cursor)
            self._document.writing_place = place
            self.verticalScrollBar().setValue(scrolled)

        return go_back

    def load(self, manuscript: Manuscript) -> None:
        self.ensurePolished()  # indents go by the font
        with self.composition_aside():
            self._document.load(manuscript)
            self.moveCursor(QTextCursor.MoveOperation.End)  # dictation goes on where it left off
            self.setCurrentCharFormat(formatting.size_format(manuscript.paragraphs[-1].heading))

    def draw(self, composition: CompositionView) -> None:
        is_new = _appearance(composition) != _appearance(self._composition)
        self._composition = composition
        if is_new:
            self._scrolled_from = None
            self._show(composition)
            self.ensureCursorVisible()

    def insert_commit(self, text: str, ticket: int) -> None:
        self.draw(CompositionView())  # it has just become the commit
        with self.one_step() as cursor:
            start, look, place = cursor.selectionStart(), cursor.charFormat(), self._document.writing_place
            if cursor.hasSelection():
                cursor.removeSelectedText()
            elif place is not None and place.position() == start:  # the user is writing there again
                self._document.writing_place = None
            cursor.setCharFormat(_without_ruby(look))
            # Qt merges neighbouring insertions into one undo step; a change of format keeps them apart.
            cursor.setBlockFormat(cursor.blockFormat())
            for index, line in enumerate(text.split("\n")):
                if index:
                    formatting.break_paragraph(cursor)
                cursor.insertText(line)
            cursor.setBlockFormat(cursor.blockFormat())
            fold_between(cursor, start)
        self._document.commits.append((self.document().availableUndoSteps(), ticket))
        self._document.last_commit_end = cursor.position()

    def replace_selection(self, text: str) -> None:
        with self.one_step() as cursor:
            cursor.insertText(text)
            fold_between(cursor, cursor.position())

    def text_around(self) -> tuple[str, str]:
        """Of the block before the selection, and of the block after it."""
        before, after = self.selection(), self.selection()
        before.setPosition(before.selectionStart())
        before.movePosition(QTextCursor.MoveOperation.StartOfBlock, QTextCursor.MoveMode.KeepAnchor)
        after.setPosition(after.selectionEnd())
        after.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        return unfolded(before.selectedText()), unfolded(after.selectedText())

    def move_cursor(
        self, operation: QTextCursor.MoveOperation, mode: QTextCursor.MoveMode = QTextCursor.MoveMode.MoveAnchor
    ) -> None:
        with self.composition_aside():
            self.moveCursor(operation, mode)
            cursor = self.textCursor()
            if operation == QTextCursor.MoveOperation.Right and cursor.atBlockEnd() and is_folded(cursor.block()):
                self.moveCursor(operation, mode)

    def put_cursor(self, position: int) -> None:
        with self.composition_aside():
            cursor = self.textCursor()
            cursor.setPosition(position)
            self.setTextCursor(cursor)

    def delete_back(self) -> None:
        with self.one_step() as cursor:
            if not cursor.hasSelection() and cursor.atBlockStart() and is_folded(cursor.block().previous()):
                cursor.setPosition(cursor.position() - 2)
            cursor.deletePreviousChar()

    def can_reopen(self) -> bool:
        """Whether the last change was a commit, and the cursor still stands at its end."""
        cursor = self.selection()
        is_latest = (
            bool(self._document.commits) and self._document.commits[-1][0] == self.document().availableUndoSteps()
        )
        return is_latest and cursor.position() == self._document.last_commit_end and not cursor.hasSelection()

    def retract(self) -> int | None:
        """Undo the last commit if it can be reopened, and give its ticket."""
        if not self.can_reopen():
            return None
        ticket = self._document.commits[-1][1]
        self.take_back()
        return ticket

    def take_back(self) -> None:
        """What the change acted on is selected again, so that a reopened commit still replaces it."""
        span = self._document.selections.get(self.document().availableUndoSteps())
        with self.composition_aside():
            self.undo()
            if span:
                self.setTextCursor(span.selected_in(self.document()))

    def do_again(self) -> None:
        with self.composition_aside():
            self.redo()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            formatting.make_room_anew(self.document())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        layout, block = self.document().documentLayout(), self.cursorForPosition(event.rect().topLeft()).block()
        scrolled = QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())
        with QPainter(self.viewport()) as painter:
            painter.setPen(QColor(self._context.theme.ink))
            while block.isValid() and layout.blockBoundingRect(block).top() - scrolled.y() < self.viewport().height():
                paint_rubies(painter, block, block.layout().position() - scrolled, self.font())
                block = block.next()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_bare = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        cursor = self.textCursor()
        if is_bare and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            with self.one_step() as cursor:
                formatting.break_paragraph(cursor)
        elif is_bare and event.key() == Qt.Key.Key_Right:
            self.move_cursor(QTextCursor.MoveOperation.Right)
        elif event.key() == Qt.Key.Key_Backspace and cursor.atBlockStart() and is_folded(cursor.block().previous()):
            self.delete_back()
        else:
            with self.composition_aside():
                is_before_fold = is_folded(cursor.block()) and cursor.positionInBlock() == cursor.block().length() - 2
                if event.key() == Qt.Key.Key_Delete and is_before_fold and not cursor.hasSelection():
                    self.moveCursor(QTextCursor.MoveOperation.NextBlock)
                super().keyPressEvent(event)

    def createMimeDataFromSelection(self) -> QMimeData:
        # The clipboard may outlive the interpreter, and an object made in Python would then crash the exit.
        data = super().createMimeDataFromSelection()
        data.text()  # Qt fills in its formats at the first reading, and would do so over ours
        data.clear()
        data.setText(unfolded(self.textCursor().selectedText()))
        return data

    def insertFromMimeData(self, source: QMimeData) -> None:
        with self.one_step() as cursor:
            start = cursor.selectionStart()
            cursor.insertText(source.text())
            fold_between(cursor, start)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        with self.composition_aside():
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        with self.composition_aside():
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._composition.phrases:  # a drag would take the cursor away from the composition
            super().mouseMoveEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        with self.composition_aside():
            super().contextMenuEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """The system's own input method has the place at the cursor for as long as it composes."""
        with self.composition_aside():
            super().inputMethodEvent(event)
            self._system_is_composing = bool(event.preeditString())

    @contextlib.contextmanager
    def one_step(self) -> Iterator[QTextCursor]:
        """What is done with the cursor is undone as one."""
        with self.composition_aside():
            cursor = self.textCursor()
            span, depth = TextSpan.of(cursor), self.document().availableUndoSteps()
            cursor.beginEditBlock()
            yield cursor
            formatting.make_room(cursor.block())  # ruby may have come into it, or gone
            cursor.endEditBlock()
            if span.start < span.end and self.document().availableUndoSteps() > depth:
                self._document.selections[self.document().availableUndoSteps()] = span
            self.setTextCursor(cursor)

    @contextlib.contextmanager
    def composition_aside(self) -> Iterator[None]:
        length = self.document().characterCount()
        self._show(CompositionView())
        if not self.textCursor().hasSelection() and has_ruby(look := self.currentCharFormat()):
            self.setCurrentCharFormat(_without_ruby(look))
        yield
        if self._is_in_fold():  # text put there would turn the fold into a paragraph's end
            self.moveCursor(QTextCursor.MoveOperation.Left)
        self._show(self._composition)
        if self.document().characterCount() != length:
            self.edited.emit()

    def _show(self, composition: CompositionView) -> None:
        cursor = self.textCursor()
        if self._system_is_composing or not (composition.phrases or cursor.block().layout().preeditAreaText()):
            return
        look = cursor.charFormat()
        if cursor.hasSelection():  # Qt would delete it for any stray sound
            self._replaced = QTextCursor(cursor)
            cursor.setPosition(cursor.selectionEnd())
        self.setTextCursor(cursor)
        super().inputMethodEvent(preedit(composition, self._context.theme))
        self.setCurrentCharFormat(look)  # or a style chosen for the coming text would be dropped
        if self._replaced is not None and not composition.phrases:
            self.setTextCursor(self._replaced)
            self._replaced = None
        self.setExtraSelections([] if self._replaced is None else [_struck_out(self._replaced, self._context.theme)])

    def _is_in_fold(self) -> bool:
        cursor = self.textCursor()
        return not cursor.hasSelection() and cursor.atBlockEnd() and is_folded(cursor.block())

    def _keep_cursor(self) -> None:
        self._document.cursor = self.selection()

    def _forget_undone(self) -> None:
        selections = self._document.selections
        while selections and next(reversed(selections)) > self.document().availableUndoSteps():
            selections.popitem()
        while self._document.commits and self._document.commits[-1][0] > self.document().availableUndoSteps():
            self._document.last_commit_end = None
            self.commit_undone.emit(self._document.commits.pop()[1])


def preedit(composition: CompositionView, theme: Theme) -> QInputMethodEvent:
    attributes, at = [], 0
    for index, phrase in enumerate(composition.phrases):
        style = QTextCharFormat()
        style.setFontUnderline(True)
        style.setForeground(QColor(theme.accent))
        if composition.state == "converting" and index == composition.focus:
            style.setBackground(QColor(theme.wash))
        length = units(phrase)
        attributes.append(QInputMethodEvent.Attribute(QInputMethodEvent.AttributeType.TextFormat, at, length, style))
        at += length
    attributes.append(QInputMethodEvent.Attribute(QInputMethodEvent.AttributeType.Cursor, at, 1, None))
    return QInputMethodEvent(on_one_line(composition.text), attributes)


def _without_ruby(look: QTextCharFormat) -> QTextCharFormat:
    """For new text, which takes the format of the text before it."""
    if has_ruby(look):
        look.merge(ruby_format())
    return look


def _struck_out(cursor: QTextCursor, theme: Theme) -> QTextEdit.ExtraSelection:
    look, mark = QTextCharFormat(), QTextEdit.ExtraSelection()
    look.setBackground(QColor(theme.caution))
    look.setForeground(QColor(theme.bad))
    look.setFontStrikeOut(True)
    mark.cursor, mark.format = cursor, look
    return mark


def _appearance(composition: CompositionView) -> object:
    return composition.phrases, composition.focus if composition.state == "converting" else None
