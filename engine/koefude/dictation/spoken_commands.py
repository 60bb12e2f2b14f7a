"""The commands that are offered for enrolment, the most needed first."""

import csv
from dataclasses import dataclass

import koefude_resources


@dataclass(frozen=True)
class SpokenCommand:
    name: str
    word: str  # in kana. Only a suggestion: whatever sound is enrolled gives the command
    essential: bool


def _read() -> tuple[SpokenCommand, ...]:
    with (koefude_resources.FOLDER / "commands.tsv").open(encoding="utf-8", newline="") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return tuple(SpokenCommand(row["name"], row["word"], row["essential"] == "yes") for row in rows)


SPOKEN = _read()
