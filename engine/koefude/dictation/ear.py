"""A session's source of sound: whether it is on, and which of its sounds are ready to be dictated."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from koefude.audio.sound import DEFAULT_PAUSE_MS
from koefude.dictation.events import Event, Heard
from koefude.dictation.listening import Listening, Source
from koefude.dictation.take_back import Provisional
from koefude.dictation.views import Notice, ScopeView
from koefude.errors import KoefudeError
from koefude.recognition.recognizer import Recognizer

_ECHO_SECONDS = 0.3  # for which our own playback may still reach the microphone
_RETRY_SECONDS = 2.0
_LEVEL_SECONDS = 0.1
_SILENCE_DB = -100.0


class Ear:
    """It belongs to the session's thread, but for `scope` and `needs_tending`."""

    def __init__(
        self, open_source: Callable[[], Source], report: Callable[[Event], None], clock: Callable[[], float]
    ) -> None:
        self.waiting: deque[Heard] = deque()  # sounds that came before there was a recogniser
        self._open_source, self._report, self._clock = open_source, report, clock
        self._listening: Listening | None = None
        self._late = Provisional()  # the waiting sounds that a word may yet take back
        self._deaf_until = 0.0  # seconds of the stream
        self._mutes: set[str] = set()
        self._retry_at: float | None = None  # by the clock, while the source is lost

    @property
    def is_on(self) -> bool:
        """It stays on while a source that has gone away is waited for, since its user may have no way to restart it."""
        return self._listening is not None or self._retry_at is not None

    @property
    def trouble(self) -> Notice | None:
        return None if self._retry_at is None else Notice("microphone_lost")

    @property
    def seconds(self) -> float:
        """Of the stream so far."""
        return self._listening.processor.seconds if self._listening else 0.0

    @property
    def needs_tending(self) -> bool:
        listening, retry_at = self._listening, self._retry_at
        return listening.is_lost if listening else retry_at is not None and self._clock() >= retry_at

    def open(self) -> None:
        self._deaf_until = 0.0
        self._listening = Listening(self._open_source(), self._report, DEFAULT_PAUSE_MS)

    def close(self) -> None:
        listening, self._listening, self._retry_at = self._listening, None, None
        if listening:
            listening.stop()

    def tend(self) -> None:
        """Let go of a source that has gone away, and try it again from time to time."""
        if not self.needs_tending:
            return
        if self._listening:
            self._wait_for_source()
        else:
            self.reopen()

    def reopen(self) -> None:
        self.close()
        try:
            self.open()
        except KoefudeError:
            self._wait_for_source()

    def use(self, recognizer: Recognizer | None, pause_ms: int) -> None:
        if self._listening:
            self._listening.processor.recognizer = recognizer
            self._listening.processor.pause_ms = pause_ms

    def turn_away(self, seconds: float = 0.0) -> None:
        """What has begun by now, or begins within these seconds, was not meant for what follows."""
        if self._listening:
            self._deaf_until = max(self._deaf_until, self.seconds + seconds)

    def mute(self, reason: str) -> None:
        self._mutes.add(reason)

    def unmute(self, reason: str) -> None:
        if reason in self._mutes:
            self._mutes.remove(reason)
            self.turn_away(_ECHO_SECONDS)

    def ignores(self, heard: Heard) -> bool:
        return heard.spent or bool(self._mutes) or heard.sound.start_seconds < self._deaf_until

    def recognized(self, recognizer: Recognizer) -> Iterator[Heard]:
        """Hands over the waiting sounds."""
        while self.waiting:
            heard = self.waiting.popleft()
            if heard.ranking.candidates:
                self._late.settle()
                yield heard
            else:
                yield from self._late.split(self._late.hear(heard.sound, recognizer), recognizer)

    def scope(self, seconds: float) -> ScopeView:
        listening = self._listening
        if listening is None:
            return ScopeView(np.zeros(0, np.float32), 1.0, 0.0, (), _SILENCE_DB, 0.0)
        processor = listening.processor
        end, samples = processor.seconds, processor.recent(seconds)
        latest = samples[-int(_LEVEL_SECONDS * processor.rate) :]
        power = max(float(latest.var()) if len(latest) else 0.0, 10 ** (_SILENCE_DB / 10))
        bounds = tuple(bound for bound in processor.bounds if bound[1] > end - seconds)
        return ScopeView(samples, processor.rate, end, bounds, float(10 * np.log10(power)), processor.load)

    def _wait_for_source(self) -> None:
        self.close()
        self._retry_at = self._clock() + _RETRY_SECONDS
