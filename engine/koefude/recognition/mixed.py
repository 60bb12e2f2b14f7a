"""A voice that has words and commands beside its syllables."""

from collections.abc import Sequence

from koefude.audio.sound import Sound
from koefude.recognition.candidates import Ranking
from koefude.recognition.recognizer import Recognizer, Template
from koefude.recognition.whole_word import WholeWord
from koefude.syllables import SYLLABLES


class SyllablesAndWords:
    """Whole-word DP over everything tells a word from a syllable; a syllable goes on to its own recogniser."""

    def __init__(self, syllables: Recognizer, templates: Sequence[Template], starter: bool) -> None:
        self._syllables, self._everything = syllables, WholeWord(templates)

    def recognize(self, sound: Sound) -> Ranking:
        whole = self._everything.recognize(sound)
        if whole.candidates and whole.candidates[0].label not in SYLLABLES:
            return whole
        return self._syllables.recognize(sound)

    def consonant(self, sound: Sound) -> str | None:
        return self._syllables.consonant(sound)
