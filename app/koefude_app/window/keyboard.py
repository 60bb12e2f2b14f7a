"""Offers each key to the session before a widget sees it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

from koefude.dictation.commands import Command
from koefude.dictation.keys import key_state
from koefude.dictation.session import Session


def key_name(event: QKeyEvent) -> str:
    """As the key tables spell it. The keypad's keys are the same as the others."""
    key = Qt.Key.Key_Enter if event.key() == Qt.Key.Key_Return else Qt.Key(event.key())
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    return QKeySequence(QKeyCombination(modifiers, key)).toString(QKeySequence.SequenceFormat.PortableText)


class KeyRouter(QObject):
    """An event filter. With no commit to reopen, that command's key keeps its usual meaning in the editor."""

    def __init__(self, session: Session, can_reopen: Callable[[], bool], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._can_reopen = session, can_reopen

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        session, key = self._session, key_name(event)
        if session.keys.command(key_state(session.view), key) == Command("reopen") and not self._can_reopen():
            return False
        return session.press(key, event.text())
