"""The settings as the window has them."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from koefude.settings import Settings, change_settings, load_settings
from koefude_app.window.errands import Errands


class Preferences(QObject):
    """A change holds at once, and is stored in the background."""

    changed = Signal(object)  # the Settings as they were

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__()
        self.settings = settings or load_settings()
        self.errands = Errands()
        self._changes = 0

    def change(self, **changes: Any) -> None:
        self._changes += 1
        self.errands.run(lambda: change_settings(**changes))
        self._adopt(replace(self.settings, **changes))

    def reread(self) -> None:
        """Take up what was stored by other means."""
        changes = self._changes
        self.errands.run(load_settings, lambda read: self._adopt(read) if changes == self._changes else self.reread())

    def _adopt(self, settings: Settings) -> None:
        before, self.settings = self.settings, settings
        if settings != before:
            self.changed.emit(before)
