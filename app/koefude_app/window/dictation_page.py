"""The page for writing."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from koefude.dictation.views import View
from koefude_app.window.context import Context
from koefude_app.window.conversion_bar import ConversionBar
from koefude_app.window.editor import Editor
from koefude_app.window.sound_strip import SoundStrip
from koefude_app.window.widgets import plain_label


class DictationPage(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._strings = context.strings
        self.editor = Editor(context)
        self._conversion, self._strip = ConversionBar(context), SoundStrip(context)
        self._hint = plain_label("faint")
        self._hint.setWordWrap(True)
        self.setFocusProxy(self.editor)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.editor, stretch=1)
        for widget in (self._hint, self._conversion, self._strip):
            layout.addWidget(widget)

    def draw(self, view: View) -> None:
        for part in (self.editor, self._conversion, self._strip):
            part.draw(view.composition)
        state = view.composition.state
        self._hint.setText(
            self._strings("hint.stopped" if state == "empty" and not view.listening else f"hint.{state}")
        )
        self._hint.setVisible(view.voice in ("preparing", "ready"))
