"""What every part of the window is given."""

from dataclasses import dataclass

from koefude.dictation.commands import Command
from koefude.dictation.session import Session
from koefude_app.window.strings import Strings
from koefude_app.window.theme import Theme


@dataclass(frozen=True)
class Context:
    session: Session
    strings: Strings
    theme: Theme

    def send(self, name: str, *arguments: int | str) -> None:
        self.session.send(Command(name, arguments))
