"""A source of sound joined to a DP processor."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import numpy as np

from koefude.arrays import Floats
from koefude.audio.files import Recording
from koefude.dictation.events import Event
from koefude.dictation.processor import Processor

_BLOCK_SECONDS = 0.02


class Source(Protocol):
    """A microphone, or what stands in for one."""

    @property
    def rate(self) -> float: ...

    def start(self, feed: Callable[[Floats], None], on_overflow: Callable[[], None]) -> None: ...

    def stop(self) -> None: ...


class Listening:
    """From the opening of a source to its closing."""

    def __init__(self, source: Source, report: Callable[[Event], None], pause_ms: int) -> None:
        self._source = source
        self.name: str = getattr(source, "name", "")
        self.processor = Processor(source.rate, report, pause_ms=pause_ms)
        source.start(self.processor.feed, self.processor.note_overflow)  # if this fails, no thread is left behind
        self.processor.start()

    @property
    def is_lost(self) -> bool:
        """Only a source that can go away, as a microphone can, need say."""
        return bool(getattr(self._source, "is_lost", False))

    def stop(self) -> None:
        """Returns when the last sound has been reported."""
        self._source.stop()
        self.processor.stop()


class Playback:
    """A short recording, delivered at the pace at which it was spoken. `on_end` is called if it plays out."""

    def __init__(self, path: Path, on_end: Callable[[], None]) -> None:
        with Recording(path) as recording:
            self.rate = recording.rate
            self._samples = np.concatenate(list(recording.blocks()))
        self._on_end = on_end
        self._stopped = threading.Event()
        self._player: threading.Thread | None = None

    def start(self, feed: Callable[[Floats], None], on_overflow: Callable[[], None]) -> None:
        self._player = threading.Thread(target=self._play, args=[feed], name="playback", daemon=True)
        self._player.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._player:
            self._player.join()

    def _play(self, feed: Callable[[Floats], None]) -> None:
        began, step = time.monotonic(), round(_BLOCK_SECONDS * self.rate)
        for at in range(0, len(self._samples), step):
            if self._stopped.wait(began + (at + step) / self.rate - time.monotonic()):
                return
            feed(self._samples[at : at + step])
        self._on_end()
