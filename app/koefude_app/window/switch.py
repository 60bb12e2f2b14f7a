"""The one switch, as a key or a click, wherever the focus is."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QMenu, QMenuBar, QScrollBar, QWidget

from koefude.dictation.commands import Command
from koefude.dictation.session import Session
from koefude.settings import Settings

_KEYS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease)
_CLICKS = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
_CONTROLS = (QAbstractButton, QLineEdit, QMenu, QMenuBar, QScrollBar)  # these still obey a companion's pointer


class Switch(QObject):
    """It filters the whole application's events, and so is installed only while scanning."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._key = session, Qt.Key.Key_unknown

    def follow(self, settings: Settings) -> None:
        self._key = Qt.Key[f"Key_{settings.switch_key}"]
        self.release()
        if settings.scanning and (application := QApplication.instance()):
            application.installEventFilter(self)

    def release(self) -> None:
        if application := QApplication.instance():
            application.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in _KEYS and isinstance(event, QKeyEvent) and event.key() == self._key:
            pressed = kind == QEvent.Type.KeyPress and not event.isAutoRepeat()  # a held switch is one press
        elif kind in _CLICKS and isinstance(event, QMouseEvent) and isinstance(watched, QWidget):
            if isinstance(watched, _CONTROLS) or event.button() != Qt.MouseButton.LeftButton:
                return False
            pressed = True
        else:
            return False
        if pressed:
            self._session.send(Command("switch"))
        return True
