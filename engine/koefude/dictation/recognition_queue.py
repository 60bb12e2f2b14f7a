"""The one place where the sounds of a stream are recognised."""

import threading
from collections import deque
from collections.abc import Callable

import numpy as np

from koefude.audio.sound import DEFAULT_PAUSE_MS, Sound
from koefude.dictation.events import Event, Glimpsed, Heard
from koefude.dictation.word_joining import WordJoiner
from koefude.recognition.network.encoder import encoding_of
from koefude.recognition.recognizer import Recognizer
from koefude.syllables import SYLLABLES

_KEPT_BOUNDS = 64
_LATELY = 300.0  # seconds for which a syllable tells how the person sounds now


class RecognitionQueue:
    """Recognises each sound that has been cut out, in order, and reports it. Any thread may call it.

    While a recogniser is awaited, sounds wait here for it, even after their source has been closed. With none and
    none awaited, as during enrolment, they are reported with no candidates.
    """

    def __init__(
        self, report: Callable[[Event], None], recognizer: Recognizer | None = None, is_awaited: bool = False
    ) -> None:
        self.report = report
        self.bounds: tuple[tuple[float, float], ...] = ()  # of the latest sounds, in seconds of the stream
        self.wants_glimpses = False  # only whoever can show them sets it
        self._recognizer, self._is_awaited = recognizer, is_awaited
        self._waiting: deque[tuple[Sound, int]] = deque()
        self._joiner = WordJoiner()
        self._latest: dict[str, Sound] = {}  # one for each syllable, so that a repeated one can't outweigh the rest
        self._anticipated: Sound | None = None
        self._lock = threading.Lock()

    @property
    def has_backlog(self) -> bool:
        """Whether sounds are waiting for a recogniser."""
        return self._is_awaited and bool(self._waiting)

    def use(self, recognizer: Recognizer | None, is_awaited: bool = False) -> None:
        """It is taken up between two sounds. `is_awaited` says whether one is on its way, if there is none."""
        is_awaited = is_awaited and recognizer is None
        if recognizer is not self._recognizer or is_awaited != self._is_awaited:
            with self._lock:
                self._recognizer, self._is_awaited = recognizer, is_awaited
                if recognizer is None:  # the next may be another person's
                    self._latest = {}
                self._recognize_waiting()

    def put(self, sound: Sound, pause_ms: int = DEFAULT_PAUSE_MS) -> None:
        """`pause_ms` is the pause by which it was cut."""
        with self._lock:
            self._waiting.append((self._as_anticipated(sound), pause_ms))
            self._recognize_waiting()

    def prepare(self, sound: Sound) -> None:
        """A new recogniser must weigh the latest syllables again, which is best done as a sound begins."""
        with self._lock:
            self._recognizer_for(sound)

    def anticipate(self, sound: Sound) -> None:
        """Encode a sound during the pause that will probably end it, since that is most of recognising it."""
        if self._recognizer:
            self._anticipated = self._as_anticipated(sound)
            encoding_of(self._anticipated)

    def glimpse(self, sound: Sound, pause_ms: int) -> None:
        """Report the first candidates of a sound that is still in progress, if it has any."""
        with self._lock:
            recognizer = None if self._joiner.may_go_on(sound, pause_ms) else self._recognizer_for(sound)
        if recognizer and (ranking := getattr(recognizer, "glimpse", recognizer.recognize)(sound)).candidates:
            self.report(Glimpsed(sound, ranking))

    def settle(self) -> None:
        """The stream has a gap, so no later word may take back what has been reported.

        Another microphone may follow.
        """
        with self._lock:
            self._joiner.settle()
            self._latest = {}

    def _as_anticipated(self, sound: Sound) -> Sound:
        """What is worked out from a sound is kept with the object, so the earlier of two equal ones serves."""
        earlier = self._anticipated
        is_same = earlier and (earlier.position, earlier.start, earlier.end) == (sound.position, sound.start, sound.end)
        return earlier if earlier and is_same and np.array_equal(earlier.samples, sound.samples) else sound

    def _recognizer_for(self, sound: Sound) -> Recognizer | None:
        since = sound.start_seconds - _LATELY
        self._latest = {label: earlier for label, earlier in self._latest.items() if earlier.end_seconds > since}
        if self._recognizer is None or not hasattr(self._recognizer, "after"):  # a program may hand in its own object
            return self._recognizer
        return self._recognizer.after(self._latest)

    def _note_syllable(self, heard: Heard) -> None:
        self._latest = {label: earlier for label, earlier in self._latest.items() if earlier not in heard.replaces}
        if heard.ranking.candidates and (label := heard.ranking.candidates[0].label) in SYLLABLES:
            self._latest[label] = heard.sound

    def _recognize_waiting(self) -> None:
        while self._waiting and not self._is_awaited:
            sound, pause_ms = self._waiting.popleft()
            recognizer = self._recognizer_for(sound)
            for heard in self._joiner.split(self._joiner.hear(sound, recognizer, pause_ms), recognizer):
                self._note_syllable(heard)
                start = heard.sound.start_seconds
                earlier = [
                    bound for bound in self.bounds[-_KEPT_BOUNDS:] if bound[0] < start
                ]  # a word covers its parts
                self.bounds = (*earlier, (start, heard.sound.end_seconds))
                self.report(heard)
