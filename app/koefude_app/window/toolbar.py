"""A button for each of the main commands."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolBar

from koefude.dictation.views import View
from koefude_app.window.context import Context
from koefude_app.window.method_chooser import MethodChooser

_GROUPS = (("listen", "enroll"), ("commit", "delete", "undo"), ("open", "save", "save_as"))


class Toolbar(QToolBar):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setAccessibleName(context.strings("toolbar"))
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self._context = context
        self._actions = {}
        for group in _GROUPS:
            for name in group:
                action = self._actions[name] = self.addAction(context.strings(f"command.{name}"))
                action.setToolTip(context.session.keys.key(name) or "")
                action.setCheckable(name in ("listen", "enroll"))
                action.triggered.connect(lambda _=False, name=name: self._send(name))
                button = self.widgetForAction(action)
                button.setAccessibleName(action.text())
                button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.addSeparator()
        self._method = MethodChooser(context)
        self.addWidget(self._method)

    def draw(self, view: View) -> None:
        self._method.draw(view)
        self._actions["listen"].setChecked(view.listening)
        self._actions["enroll"].setChecked(view.state == "enrolling")
        self._actions["undo"].setEnabled(view.state != "enrolling")
        for name in ("commit", "delete"):
            self._actions[name].setEnabled(view.state not in ("empty", "enrolling"))

    def _send(self, name: str) -> None:
        self.draw(self._context.session.view)  # a button is down only once the session says so
        self._context.send(name)
