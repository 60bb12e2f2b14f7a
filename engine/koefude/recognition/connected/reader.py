"""Reads strings of a voice's words and syllables that were said with no pauses between them."""

from collections.abc import Iterable, Iterator, Sequence

from koefude.arrays import Floats
from koefude.audio.segmenter import cut_stream
from koefude.audio.sound import Sound, join_sounds
from koefude.dp.connected import Lexicon
from koefude.errors import KoefudeError
from koefude.features.stretch import stretch_frames
from koefude.recognition.candidates import Candidate, Ranking
from koefude.recognition.connected.takes import Takes, bounds_of, parts_of
from koefude.recognition.methods import Search
from koefude.recognition.mixed import SyllablesAndWords
from koefude.recognition.recognizer import Recognizer
from koefude.recognition.rules import RulesRecognizer
from koefude.recognition.similarity import prune
from koefude.recognition.whole_word import WholeWord
from koefude.syllables import SYLLABLES

_PARTING_PAUSE_MS = 400  # longer than any stop closure
_UNSETTLED_SECONDS = 1.0  # before a stretch's end, which may have fallen inside a word
_LONGEST_CARRIED = 5.0  # seconds


class ConnectedReader:
    """The search finds the words' bounds, and the voice's own method then ranks each word. Rules do both at once."""

    def __init__(self, recognizer: Recognizer, search: Search = Search.ONE_PASS) -> None:
        if not isinstance(recognizer, SyllablesAndWords):
            raise KoefudeError("Connected speech is matched with your own recordings. Enroll some words first.")
        self._method, self._takes = recognizer.inner, Takes(recognizer.templates)
        self._whole_word, self._gate = WholeWord(recognizer.templates), recognizer.gate
        self._search = Lexicon.one_pass if search is Search.ONE_PASS else Lexicon.word_by_word
        self._has_syllables = any(label in SYLLABLES for label in self._takes.labels)

    def read(self, stretch: Sound) -> list[tuple[Sound, Ranking]]:
        """The words of one stretch of speech, which may hold pauses."""
        if isinstance(self._method, RulesRecognizer):
            words = self._method.read_connected(stretch)
        else:
            spans = self._search(self._takes.lexicon, *stretch_frames(stretch)).spans
            words = [(self._takes.labels[span.template], *bounds_of(span, stretch)) for span in spans]
        words = [(label, start, end) for label, start, end in words if start < end]
        parts = parts_of(stretch, [(start, end) for _, start, end in words])
        if self._gate.is_all_noise(stretch, parts):
            return []
        return [(part, self._rank(part, label)) for part, (label, _, _) in zip(parts, words, strict=True)]

    def read_stream(self, blocks: Iterable[Floats], rate: float) -> Iterator[tuple[Sound, Ranking]]:
        """The words of a recording of any length. Where speech is broken off, its last words are read again."""
        unsettled: list[tuple[Sound, Ranking]] = []
        carried: Sound | None = None
        for found in cut_stream(blocks, rate, _PARTING_PAUSE_MS):
            if carried and found.start_seconds - carried.end_seconds < _PARTING_PAUSE_MS / 1000:
                stretch = join_sounds([carried, found])
            else:
                yield from unsettled
                stretch = found
            words = self.read(stretch)
            settled = _count_settled([part for part, _ in words], stretch.end_seconds)
            yield from words[:settled]
            unsettled = words[settled:]
            carried = _from_on(unsettled[0][0], stretch) if unsettled else None
        yield from unsettled

    def _rank(self, part: Sound, label: str) -> Ranking:
        if isinstance(self._method, RulesRecognizer):
            return prune((Candidate(label, 1.0, 0.0),))
        if label in SYLLABLES or not self._has_syllables:  # beside syllables, a method may know no words
            ranking = self._method.recognize(part)
            if ranking.candidates:
                return ranking
        return self._whole_word.recognize(part)


def _count_settled(parts: Sequence[Sound], end: float) -> int:
    return sum(
        part.end_seconds < end - _UNSETTLED_SECONDS or part.start_seconds < end - _LONGEST_CARRIED for part in parts
    )


def _from_on(part: Sound, stretch: Sound) -> Sound:
    """The stretch from this part of it to its end."""
    skipped = part.position - stretch.position
    return Sound(stretch.samples[skipped:], part.start, stretch.end - skipped, part.position)
