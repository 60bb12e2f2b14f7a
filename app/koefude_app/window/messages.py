"""Puts a refusal into the window's language. It comes as English text, the same that scripts get from the engine."""

import functools
import re

import koefude_resources
from koefude.tables import read_table

BLANK = "{}"
_LONGEST = 2000  # characters: more is no message of ours, and slow to match


class Messages:
    """A blank in the English stands for anything. What fills it is translated in turn, since it may be a cause."""

    def __init__(self, language: str) -> None:
        self._table = f"translations/{language}/messages.tsv"
        self.translated = functools.lru_cache(64)(self._translate)  # a notice is drawn with every view

    def _translate(self, message: str) -> str:
        """As it is, if it is not known."""
        if 0 < len(message) <= _LONGEST:
            for pattern, translation in self._patterns:
                if found := pattern.fullmatch(message):
                    return translation.format(*map(self._translate, found.groups()))
        return message

    @functools.cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], str]]:
        """Those with the most fixed text come first."""
        rows = read_table(self._table) if (koefude_resources.FOLDER / self._table).is_file() else []
        rows.sort(key=lambda row: -len(row["english"].replace(BLANK, "")))
        return [
            (re.compile("(.*)".join(map(re.escape, row["english"].split(BLANK)))), row["translation"]) for row in rows
        ]
