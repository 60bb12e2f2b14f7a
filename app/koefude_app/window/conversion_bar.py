"""The conversion phrase by phrase, with the other spellings of the one in focus or else the completions."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from koefude.dictation.views import CompositionView
from koefude_app.window.context import Context
from koefude_app.window.widgets import Button, Pool, Row

_NUMBERED = 9  # spellings that a digit key reaches


class ConversionBar(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._strings = context.strings
        height = context.theme.scaled(3.4)
        self._phrase_row = Row(context.strings("conversion"), height)
        self._spelling_row = Row(context.strings("spellings"), height)
        self._phrases = Pool(self._phrase_row.line, lambda n: Button("phrase", lambda: context.send("phrase", n)))
        self._spellings = Pool(self._spelling_row.line, lambda n: Button("spelling", lambda: context.send("pick", n)))
        self._completion_row = Row(context.strings("completions"), height)
        self._completions = Pool(
            self._completion_row.line, lambda n: Button("spelling", lambda: context.send("complete", n))
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(context.theme.size)
        layout.addWidget(self._phrase_row)
        layout.addWidget(self._spelling_row)
        layout.addWidget(self._completion_row)

    def draw(self, view: CompositionView) -> None:
        focus = view.focus if view.state == "converting" else None
        buttons = self._phrases.take(len(view.phrases))
        for index, (button, text) in enumerate(zip(buttons, view.phrases, strict=True)):
            button.draw(text, self._strings("phrase", number=index + 1, text=text), "focus" if index == focus else "")
        self._phrase_row.follow(buttons[-1 if focus is None else focus] if buttons else None)

        self._completion_row.setVisible(bool(view.completions))
        buttons = self._completions.take(len(view.completions))
        for number, (button, text) in enumerate(zip(buttons, view.completions, strict=True), 1):
            button.draw(f"{number} {text}", self._strings("completion", number=number, text=text))

        self._spelling_row.setVisible(focus is not None)
        buttons = self._spellings.take(len(view.spellings))
        for number, (button, text) in enumerate(zip(buttons, view.spellings, strict=True), 1):
            chosen = focus is not None and text == view.phrases[focus]
            name = self._strings("spelling", number=number, text=text)
            button.draw(f"{number} {text}" if number <= _NUMBERED else text, name, "chosen" if chosen else "")
            if chosen:
                self._spelling_row.follow(button)
