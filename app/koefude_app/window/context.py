"""What every part of the window is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from koefude.dictation.commands import Command
from koefude.dictation.session import Session
from koefude.dictation.views import Notice
from koefude.settings import Settings
from koefude_app.window.errands import Errands
from koefude_app.window.preferences import Preferences
from koefude_app.window.strings import Strings
from koefude_app.window.theme import Theme

Result = TypeVar("Result")


@dataclass(frozen=True)
class Context:
    session: Session
    strings: Strings
    theme: Theme
    preferences: Preferences = field(default_factory=Preferences)

    @property
    def settings(self) -> Settings:
        return self.preferences.settings

    @property
    def errands(self) -> Errands:
        return self.preferences.errands

    def send(self, name: str, *arguments: int | str) -> None:
        self.session.send(Command(name, arguments))

    def change_settings(self, **changes: Any) -> None:
        self.preferences.change(**changes)

    def notify(self, key: str, detail: str = "") -> None:
        """Show the string `notice.<key>`."""
        self.errands.noticed.emit(Notice(key, detail))

    def in_background(self, job: Callable[[], Result], on_done: Callable[[Result], object] | None = None) -> None:
        """A job that fails becomes a notice. A widget's method is not called once the widget is gone."""
        self.errands.run(job, on_done)
