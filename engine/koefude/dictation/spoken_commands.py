"""The commands that are offered for enrolment, the most needed first."""

from dataclasses import dataclass

from koefude.tables import read_table


@dataclass(frozen=True)
class SpokenCommand:
    name: str
    word: str  # in kana. Only a suggestion: whatever sound is enrolled gives the command
    essential: bool


SPOKEN = tuple(SpokenCommand(row["name"], row["word"], row["essential"] == "yes") for row in read_table("commands.tsv"))
