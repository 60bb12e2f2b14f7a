"""The editor with its bars, and every command that concerns the document."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QVBoxLayout, QWidget

from koefude.dictation.commands import Handlers
from koefude.dictation.views import CompositionView
from koefude_app.window.context import Context
from koefude_app.window.document.annotating import Annotator
from koefude_app.window.document.editor import Editor
from koefude_app.window.document.file_commands import FileCommands
from koefude_app.window.document.find_bar import FindBar
from koefude_app.window.document.folding import unfolded
from koefude_app.window.document.format_bar import FormatBar
from koefude_app.window.document.page_bar import PageBar
from koefude_app.window.document.revising import Reviser
from koefude_app.window.document.targets import EditorTarget


class EditorPane(QWidget):
    """The editor under its formatting bar and its find bar. It makes the editor the text target."""

    changed = Signal()  # the text, its file, or whether it is saved
    committed = Signal()  # the document has just taken the composition's text

    def __init__(self, context: Context, files: FileCommands) -> None:
        super().__init__()
        document = files.document
        self._context, self.document = context, document
        self._is_composing = False
        self.editor = editor = Editor(context, document)
        self.target = EditorTarget(editor, self._follow_commit)
        self._format_bar, self._find_bar = FormatBar(context, editor), FindBar(context, editor, self.target)
        self._page_bar = PageBar(context, editor)
        self.reviser = Reviser(context, editor)
        self.reviser.began.connect(lambda: self._find_bar.aim(None))
        self.reviser.returned.connect(self._find_bar.dismiss)
        self._files = files
        files.attach(context, editor)
        context.target.point_at(self.target)
        self.handlers: Handlers = {
            **self._format_bar.handlers,
            **self._find_bar.handlers,
            **self.reviser.handlers,
            **self._page_bar.handlers,
            **Annotator(context, editor).handlers,
            **files.handlers,
        }
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._format_bar)
        layout.addWidget(self._find_bar)
        layout.addWidget(editor, stretch=1)
        layout.addWidget(self._page_bar)
        self._page_bar.draw()
        self.setFocusProxy(editor)
        editor.installEventFilter(self)
        editor.textChanged.connect(self.changed)
        document.content.modificationChanged.connect(self.changed)
        self._files.changed.connect(self.changed)

    @property
    def character_count(self) -> int:
        """Line ends are not counted."""
        text = self.document.text()
        return len(text) - text.count("\n")

    def draw(self, composition: CompositionView) -> None:
        self._is_composing = bool(composition.phrases)
        self._find_bar.draw(composition)
        self.editor.draw(CompositionView() if self._find_bar.aimed else composition)

    def text_to_read(self) -> str:
        """The selection, or else the cursor's paragraph, or the nearest with any text before it."""
        cursor = self.editor.selection()
        if cursor.hasSelection():
            return unfolded(cursor.selectedText())
        block = cursor.block()
        while block.previous().isValid() and not block.text().strip():
            block = block.previous()
        return unfolded(block.text())

    def open(self, path: Path) -> None:
        """A path with no file yet is a new document. On failure, the present document stays."""
        self._files.open(path)

    def has_unsaved_text(self) -> bool:
        return self._is_composing or not self.document.is_saved

    def confirm_close(self, then: Callable[[], object]) -> None:
        """Call `then` once nothing would be lost, or the user has agreed to lose it."""
        self._files.when_safe(then, self._is_composing)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self._find_bar.aim(None)
        return False

    def _follow_commit(self, text: str) -> None:
        self._find_bar.dismiss()
        if self._context.settings.clipboard and text.strip():
            QGuiApplication.clipboard().setText(text)
        self.committed.emit()
