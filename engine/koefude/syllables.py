"""The syllable table."""

import csv
from dataclasses import dataclass

import koefude_resources


@dataclass(frozen=True)
class Syllable:
    kana: str
    consonant: str  # empty for a bare vowel and for ん
    vowel: str  # a, i, u, e, o, or N for ん
    kind: str  # basic, contracted (きゃ) or foreign (ふぁ)
    romaji: tuple[str, ...]


def _read_table() -> dict[str, Syllable]:
    with (koefude_resources.FOLDER / "syllables.tsv").open(encoding="utf-8", newline="") as table:
        return {
            row["kana"]: Syllable(row["kana"], row["consonant"], row["vowel"], row["kind"], (*row["romaji"].split(),))
            for row in csv.DictReader(table, delimiter="\t")
        }


SYLLABLES = _read_table()
BASIC = tuple(kana for kana, syllable in SYLLABLES.items() if syllable.kind == "basic")
