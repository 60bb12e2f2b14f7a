"""Key tables: which command a key gives in each state."""

from typing import Literal

from koefude.dictation.commands import Command
from koefude.dictation.views import State, View
from koefude.tables import read_table

KeyState = State | Literal["menu", "away"]
_ANY = "any"  # in a table, every state in which the key has no other meaning


def key_state(view: View) -> KeyState:
    """Who has the keys."""
    if view.away:
        return "away"
    return "menu" if view.menu and view.menu.is_open else view.state


class KeyTable:
    """Keys are named as in `Ctrl+Shift+S`, `Space`, `Enter`, `Esc`, `Left`."""

    def __init__(self, name: str = "ime") -> None:
        self._commands = {
            (state, row["key"]): Command.parse(row["command"])
            for row in read_table(f"keys/{name}.tsv")
            for state in row["states"].split()
        }

    def command(self, state: KeyState, key: str) -> Command | None:
        """None leaves the key to the editor."""
        return self._commands.get((state, key)) or self._commands.get((_ANY, key))

    def typed(self, state: KeyState, key: str, text: str, in_latin: bool = False) -> Command | None:
        """As `command`, for a key that may write `text`. That joins a composition, unless the table has a use for it.

        After a letter or a digit a mark stays as it was typed, as in 3.14.
        """
        if state in ("empty", "enrolling", "away") or not (text.strip() and text.isprintable()):
            return self.command(state, key)
        literal = Command("type", (text,))
        if key.startswith(("Ctrl+", "Alt+", "Meta+")) and not key.startswith("Ctrl+Alt+"):  # the last is AltGr
            return self.command(state, key)
        if state == "composing" and in_latin:
            return literal
        return self.command(state, key) or self.command(state, text) or literal

    def key(self, name: str) -> str | None:
        """The first key that gives the command, for menus and hints."""
        return next((key for (_, key), command in self._commands.items() if command.name == name), None)
