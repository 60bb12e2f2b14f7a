"""The page for writing."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from koefude.dictation.commands import Handlers
from koefude.dictation.views import CompositionView, View
from koefude_app.window.context import Context
from koefude_app.window.conversion_bar import ConversionBar
from koefude_app.window.document import EditorPane
from koefude_app.window.kana_table import KanaTable
from koefude_app.window.sound_strip import SoundStrip
from koefude_app.window.word_dialog import WordDialog


class DictationPage(QWidget):
    def __init__(self, context: Context, editor_pane: EditorPane) -> None:
        super().__init__()
        self._context, self._pane = context, editor_pane
        self._composition = CompositionView()
        self._conversion, self._strip = ConversionBar(context), SoundStrip(context)
        self.handlers: Handlers = {
            "kana": lambda: self._offer_kana("fix"),
            "insert": lambda: self._offer_kana("insert"),
            "add_word": self._ask_for_word,
        }
        self.setFocusProxy(editor_pane.editor)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(editor_pane, stretch=1)
        for widget in (self._conversion, self._strip):
            layout.addWidget(widget)

    def draw(self, view: View) -> None:
        self._composition = view.composition
        for part in (self._pane, self._conversion, self._strip):
            part.draw(view.composition)

    def _offer_kana(self, command: str) -> None:
        composition = self._composition
        if composition.state != "correcting" or (focus := composition.focus) is None:
            return
        sound = composition.sounds[focus]

        def send(kana: str) -> None:
            # Spoken commands may have changed the composition while the table was open.
            if any(now.candidates == sound.candidates for now in self._composition.sounds[focus : focus + 1]):
                self._context.send(command, focus + 1, kana)

        KanaTable(self, self._context.strings, sound.said, send).open()

    def _ask_for_word(self) -> None:
        selected = self._pane.editor.textCursor().selectedText()
        WordDialog(self, self._context, self._composition.reading, selected or self._composition.text).open()
