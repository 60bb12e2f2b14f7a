"""Each sound of the composition, above its candidates."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from koefude.dictation.views import CompositionView, SoundView
from koefude.labels import text_of
from koefude_app.window.context import Context
from koefude_app.window.widgets import Button, Pool, Row


class _Column(QWidget):
    def __init__(self, context: Context, number: int) -> None:
        super().__init__()
        self._context, self._number = context, number
        self._drawn: tuple[SoundView, bool] | None = None
        self._head = Button("sound", self._ask_for_kana)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self._head)
        self._candidates = Pool(layout, lambda rank: Button("candidate", lambda: self._pick(rank)))

    def draw(self, sound: SoundView, in_focus: bool) -> None:
        if (sound, in_focus) == self._drawn:
            return
        self._drawn = sound, in_focus
        strings = self._context.strings
        mark = "focus" if in_focus else "fixed" if sound.fixed else ""
        self._head.draw(sound.said, strings("sound", number=self._number, text=sound.said), mark)
        for button, candidate in zip(self._candidates.take(len(sound.candidates)), sound.candidates, strict=True):
            text = text_of(candidate.label)
            name = strings("candidate", number=self._number, text=text)
            button.draw(f"{text} {candidate.similarity:.2f}", name, "chosen" if text == sound.said else "")

    def _pick(self, rank: int) -> None:
        self._context.send("sound", self._number)
        self._context.send("pick", rank)

    def _ask_for_kana(self) -> None:
        self._context.send("sound", self._number)
        self._context.send("kana")


class SoundStrip(Row):
    def __init__(self, context: Context) -> None:
        super().__init__(context.strings("sounds"), context.theme.scaled(12.2))
        self._columns = Pool(self.line, lambda number: _Column(context, number))

    def draw(self, view: CompositionView) -> None:
        focus = view.focus if view.state == "correcting" else None
        columns = self._columns.take(len(view.sounds))
        for index, (column, sound) in enumerate(zip(columns, view.sounds, strict=True)):
            column.draw(sound, index == focus)
        self.follow(columns[-1 if focus is None else focus] if columns else None)
