"""A button for each of the few commands that are needed all the time."""

from functools import partial

from koefude.dictation.views import View
from koefude_app.window.context import Context
from koefude_app.window.theme import Theme
from koefude_app.window.widgets import Button, Row

_FOR_WRITING = ("commit", "delete", "undo", "save", "enroll", "card")


def bar_height(theme: Theme) -> int:
    """Of the toolbar and of the action menu that takes its place, with room for a scroll bar."""
    return theme.scaled(2.1) + 22


class Toolbar(Row):
    def __init__(self, context: Context) -> None:
        super().__init__(context.strings("toolbar"), bar_height(context.theme))
        self._strings = context.strings
        self._buttons = {}
        for name in ("listen", "wake", *_FOR_WRITING):
            button = self._buttons[name] = Button("", partial(context.send, name), self._strings(f"command.{name}"))
            button.setToolTip(context.session.keys.key(name) or "")
            if name == "enroll":
                self.line.addStretch()
            self.line.addWidget(button)

    def draw(self, view: View) -> None:
        listen = self._strings("command.listen")
        self._buttons["listen"].draw(listen, listen, "focus" if view.listening and not view.asleep else "")
        self._buttons["wake"].setVisible(view.asleep)
        self._buttons["commit"].setEnabled(view.state != "empty")
