"""A session's source of sound: whether it is on, and which of its sounds are ready to be dictated."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from koefude.arrays import Floats
from koefude.dictation.events import Event, Heard
from koefude.dictation.listening import Listening, Source
from koefude.dictation.take_back import Provisional
from koefude.recognition.recognizer import Recognizer


class Ear:
    """It belongs to the session's thread, but for `recent`."""

    def __init__(self, open_source: Callable[[], Source], report: Callable[[Event], None]) -> None:
        self.waiting: deque[Heard] = deque()  # sounds that came before there was a recogniser
        self._open_source, self._report = open_source, report
        self._listening: Listening | None = None
        self._late = Provisional()  # the waiting sounds that a word may yet take back
        self._deaf_until = 0.0  # seconds of the stream

    @property
    def is_open(self) -> bool:
        return self._listening is not None

    def open(self, pause_ms: int) -> None:
        self._deaf_until = 0.0
        self._listening = Listening(self._open_source(), self._report, pause_ms)

    def close(self) -> None:
        listening, self._listening = self._listening, None
        if listening:
            listening.stop()

    def use(self, recognizer: Recognizer | None) -> None:
        if self._listening:
            self._listening.processor.recognizer = recognizer

    def turn_away(self) -> None:
        """What has begun by now was meant for another mode."""
        if self._listening:
            self._deaf_until = self._listening.processor.seconds

    def ignores(self, heard: Heard) -> bool:
        return heard.sound.start_seconds < self._deaf_until

    def recognized(self, recognizer: Recognizer) -> Iterator[Heard]:
        """Hands over the waiting sounds."""
        while self.waiting:
            heard = self.waiting.popleft()
            if heard.ranking.candidates:
                self._late.settle()
                yield heard
            else:
                yield self._late.hear(heard.sound, recognizer)

    def recent(self, seconds: float) -> tuple[Floats, float]:
        listening = self._listening
        if listening is None:
            return np.zeros(0, np.float32), 1.0
        return listening.processor.recent(seconds), listening.processor.rate
