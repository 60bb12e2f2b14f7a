"""The settings as the window has them."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from koefude.dictation.views import Notice
from koefude.settings import Settings, change_settings, usable_settings
from koefude_app.window.errands import Errands


class Preferences(QObject):
    """A change holds at once, and is stored in the background."""

    changed = Signal(object)  # the Settings as they were

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__()
        self.errands = Errands()
        self.settings = settings or usable_settings(self._tell_of_damage)

    def _tell_of_damage(self, message: str) -> None:
        """By way of an errand, since the window that shows it is not yet made."""
        self.errands.run(lambda: Notice("settings_unread", message), lambda notice: self.errands.noticed.emit(notice))

    def change(self, **changes: Any) -> None:
        if replace(self.settings, **changes) != self.settings:
            self.store(**changes)
            self.try_out(**changes)

    def store(self, **changes: Any) -> None:
        self.errands.run(lambda: change_settings(**changes))

    def try_out(self, **changes: Any) -> None:
        """It holds, but is not stored."""
        before, self.settings = self.settings, replace(self.settings, **changes)
        if self.settings != before:
            self.changed.emit(before)
