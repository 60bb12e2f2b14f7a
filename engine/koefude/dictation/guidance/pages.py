"""What enrolment offers to record."""

from collections.abc import Iterable, Sequence

from koefude.dictation.spoken_commands import SPOKEN
from koefude.labels import command_of, text_of
from koefude.syllables import SYLLABLES

TAKES = 3
OPTIONAL = ("essentials", "commands", "contracted", "foreign", "words")
_PHRASES = ("ありがとうございます", "おせわになっております", "すみません", "だいじょうぶです")
_WORDS = {f"@{command.name}": command.word for command in SPOKEN}


def word_for(label: str) -> str:
    """What a prompt suggests saying."""
    return _WORDS.get(label) or text_of(label)


def labels_by_page(basic: Sequence[str], enrolled: Iterable[str]) -> dict[str, Sequence[str]]:
    """The page of words has the voice's own, and then a few everyday phrases."""
    own = [label for label in enrolled if label not in SYLLABLES and command_of(label) is None]
    return {
        "basic": basic,
        "essentials": [f"@{command.name}" for command in SPOKEN if command.essential],
        "commands": [f"@{command.name}" for command in SPOKEN if not command.essential],
        "contracted": [kana for kana, syllable in SYLLABLES.items() if syllable.kind == "contracted"],
        "foreign": [kana for kana, syllable in SYLLABLES.items() if syllable.kind == "foreign"],
        "words": [*dict.fromkeys([*own, *_PHRASES])],
    }
