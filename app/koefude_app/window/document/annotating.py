"""The commands that put ruby on the selection, or else on the last kanji before the cursor."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from koefude.dictation.commands import Handlers
from koefude.documents import ruby
from koefude.documents.paragraphs import LONGEST_RUBY
from koefude.documents.ruby import Annotation
from koefude.language import text_parts
from koefude.language.text_parts import Stretch
from koefude_app.window.context import Context
from koefude_app.window.document import formatting
from koefude_app.window.document.editor import Editor
from koefude_app.window.document.finding import TextSpan
from koefude_app.window.document.passage import Passage
from koefude_app.window.widgets.basic import paragraph
from koefude_app.window.widgets.form import FormDialog
from koefude_app.window.widgets.traits import ControlTraits


class _ReadingDialog(FormDialog):
    """The dialog that asks how some text is read. Its field takes the kana of what is dictated."""

    def __init__(self, parent: QWidget, context: Context, base: str, reading: str) -> None:
        super().__init__(parent, context.strings, "document.ruby", "document.ruby.add")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.field = QLineEdit(reading)
        self.field.setMaxLength(LONGEST_RUBY)
        self.add_row("document.ruby.base", paragraph(base))
        self.add_row("word.reading", ControlTraits(takes_reading=True).given_to(self.field))
        self.finish(self.field)


def _stretch_meant(passage: Passage) -> Stretch:
    text, (start, end) = passage.text, passage.stretch
    if start < end:
        return passage.stretch
    last = max((group.end() for group in ruby.KANJI.finditer(text, 0, end)), default=0)
    phrases = text_parts.phrases_in(text, Stretch(last - 1, last)) if last else []
    return Stretch(phrases[0].start, last) if phrases else passage.stretch


def _suggested(text: str, stretch: Stretch) -> list[Annotation]:
    def read(start: int, end: int) -> str:
        return text_parts.reading_of(text, Stretch(start, end))

    return ruby.suggested(text, *stretch, text_parts.phrases_in(text, stretch), read)


class Annotator(QObject):
    """The handlers for ruby. Each change is one step for undo."""

    def __init__(self, context: Context, editor: Editor) -> None:
        super().__init__(editor)
        self._context, self._editor = context, editor
        self.handlers: Handlers = {"ruby": lambda: self._read(self._toggle), "ruby_as": lambda: self._read(self._ask)}

    def _read(self, then: Callable[[Passage, Stretch, list[Annotation]], None]) -> None:
        """In the background, since the dictionary must be indexed first."""
        passage, text = Passage(self._editor.document(), TextSpan.of(self._editor.selection())), self._editor.text()

        def read() -> Callable[[], None]:
            stretch = _stretch_meant(passage)
            found = _suggested(passage.text, stretch)
            return lambda: then(passage, stretch, found) if self._editor.text() == text else None

        self._context.in_background(read, self._finish_reading)

    def _finish_reading(self, then: Callable[[], None]) -> None:
        then()

    def _toggle(self, passage: Passage, stretch: Stretch, found: list[Annotation]) -> None:
        """Readings that are there already stay. If there is nothing to add to them, they are taken off."""
        present = formatting.rubies_touching(self._editor.document(), passage.span_of(stretch))
        taken = {at for span in present for at in range(*span)}
        if new := [each for each in found if taken.isdisjoint(range(*passage.span_of(Stretch(each.start, each.end))))]:
            self._put(passage, stretch, new, keeps_others=True)
        elif present:
            self._put(passage, stretch, [])
        else:
            self._context.notify("document.no_ruby")

    def _ask(self, passage: Passage, stretch: Stretch, found: list[Annotation]) -> None:
        start, end = ruby.without_kana(passage.text, *text_parts.without_marks(passage.text, stretch))
        base, text = passage.text[start:end], self._editor.text()
        if not base or "\n" in base or len(base) > LONGEST_RUBY:
            self._context.notify("document.no_ruby_base")
            return

        def put() -> None:
            reading = " ".join(dialog.field.text().split())
            if self._editor.text() == text:
                self._put(passage, Stretch(start, end), ruby.given(passage.text, start, end, reading, usual))

        usual = ruby.spelled(passage.text, start, end, found)
        dialog = _ReadingDialog(self._editor, self._context, base, usual)
        dialog.accepted.connect(put)
        dialog.open()

    def _put(self, passage: Passage, stretch: Stretch, new: Sequence[Annotation], keeps_others: bool = False) -> None:
        readings = {passage.span_of(Stretch(start, end)): reading for start, end, reading in new}
        with self._editor.one_step():
            formatting.set_rubies(self._editor.document(), passage.span_of(stretch), readings, keeps_others)
