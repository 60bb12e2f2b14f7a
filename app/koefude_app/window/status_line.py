"""What the product is doing, whose voice it knows, and how much has been written."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from koefude.dictation.views import View
from koefude_app.window.context import Context
from koefude_app.window.widgets import plain_label

_LONGEST_NAME = 16


class StatusLine(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._strings = context.strings
        self._state, self._details = plain_label(), plain_label("faint")
        self._details.setMinimumWidth(1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._state)
        layout.addStretch()
        layout.addWidget(self._details)

    def draw(self, view: View, characters: int, reading_aloud: bool) -> None:
        strings = self._strings
        self._state.setText(strings(f"status.{'reading' if reading_aloud else _state(view)}"))
        name = view.voice_name if len(view.voice_name) <= _LONGEST_NAME else f"{view.voice_name[:_LONGEST_NAME]}…"
        voice = name and strings("status.voice", name=name)
        if view.adapting is not None:
            voice = strings("status.adapting", percent=view.adapting)
        self._details.setText("  ·  ".join(filter(None, [voice, strings("status.characters", count=characters)])))


def _state(view: View) -> str:
    if view.asleep:
        return "asleep"
    if view.voice == "preparing" and not view.guide:
        return "preparing"
    if view.learning and not view.guide:
        return "learning"
    return "listening" if view.listening else "stopped"
