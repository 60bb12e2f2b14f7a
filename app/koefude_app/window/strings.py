"""The window's words, from the bundled translations."""

import json

from PySide6.QtCore import QLocale

import koefude_resources
from koefude.dictation.commands import Command
from koefude.dictation.views import Notice
from koefude_app.window.messages import Messages

_FOLDER = koefude_resources.FOLDER / "translations"
LANGUAGES = tuple(sorted(path.name for path in _FOLDER.iterdir()))


class Strings:
    """In the language chosen, or else the locale's, or else English."""

    def __init__(self, language: str | None = None) -> None:
        wanted = [language, *(name.split("-")[0] for name in QLocale.system().uiLanguages())]
        self.language = next((name for name in wanted if name in LANGUAGES), "en")
        self._strings: dict[str, str] = {}
        for part in (_FOLDER / self.language).glob("*.json"):
            self._strings |= json.loads(part.read_bytes())
        self.message = Messages(self.language).translated

    def __call__(self, key: str, **values: object) -> str:
        return self._strings[key].format(**values)

    def notice(self, notice: Notice) -> str:
        return f"{self(f'notice.{notice.key}')} {self.message(notice.detail)}".strip()

    def command(self, command: Command) -> str:
        """`command.<name>.<argument>` where there is such a string, and else the name's with the arguments after it."""
        words = [command.name, *map(str, command.arguments)]
        whole = self._strings.get(".".join(["command", *words]))
        return whole or " ".join([self._strings.get(f"command.{command.name}", command.name), *words[1:]])
