"""The sounds that `listen` hears, from a microphone that may go and come back."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator

from koefude.audio.bandwidth import BandwidthWatch
from koefude.audio.microphone import Microphone
from koefude.dictation.events import AudioLost, Event, Failed, Heard
from koefude.dictation.processor import Processor
from koefude.errors import KoefudeError
from koefude.recognition.recognizer import Recognizer
from koefude_app.cli import console

_POLL_SECONDS = 0.05
_STALL_SECONDS = 5  # a microphone that delivers nothing for so long has gone
_RETRY_SECONDS = 1
_RETURN_SECONDS = 60  # for which it is then waited for
_MOST_QUEUED = 24  # events, of which a sound makes three; beyond this the reader has fallen behind
_ZEROS = "The microphone has given no signal yet. Check that it is not muted, and that this terminal may use it."


class LiveSounds:
    """A failure ends the stream and is kept in `failure`: raised there, it would lose the text not yet printed."""

    def __init__(
        self, recognizer: Recognizer, pause_ms: int, bandwidth: float, seconds: float | None, stop: threading.Event
    ) -> None:
        """`bandwidth` is the voice's, in Hz. The stream ends after `seconds`, or once `stop` is set."""
        self.failure: str | None = None
        self._recognizer, self._pause_ms, self._bandwidth = recognizer, pause_ms, bandwidth
        self._seconds, self._stop = seconds, stop
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._opened_at = 0.0

    def is_behind(self) -> bool:
        return self._events.qsize() > _MOST_QUEUED

    def stream(self, microphone: Microphone, find_again: Callable[[], Microphone]) -> Generator[Heard, None, None]:
        processor = self._start(microphone, 0.0)
        self._opened_at, give_up_at = time.monotonic(), 0.0
        while True:
            yield from self._hear(microphone, processor)
            if self._is_over():
                return
            if processor.seconds or not give_up_at:  # one that opens and gives nothing has not come back
                give_up_at = time.monotonic() + _RETURN_SECONDS
                console.notice(f"The microphone '{microphone.name}' has stopped. Plug it in, and dictation will go on.")
            if (again := self._restart(find_again, give_up_at)) is None:
                self.failure = f"The microphone '{microphone.name}' has stopped. Check that it is plugged in."
                return
            microphone, processor = again

    def _elapsed(self) -> float:
        return time.monotonic() - self._opened_at

    def _is_over(self) -> bool:
        return bool(self._stop.is_set() or self.failure or (self._seconds and self._elapsed() >= self._seconds))

    def _start(self, microphone: Microphone, at_seconds: float) -> Processor:
        processor = Processor(microphone.rate, self._events.put, self._recognizer, self._pause_ms)
        processor.begin_at(at_seconds)
        microphone.start(processor.feed, processor.note_overflow)
        console.notice(f"Listening on {microphone.name}. Ctrl+C stops.")
        return processor

    def _restart(self, find_again: Callable[[], Microphone], give_up_at: float) -> tuple[Microphone, Processor] | None:
        while not self._stop.wait(_RETRY_SECONDS) and not self._is_over() and time.monotonic() < give_up_at:
            with contextlib.suppress(KoefudeError):
                microphone = find_again()
                return microphone, self._start(microphone, self._elapsed())
        return None

    def _hear(self, microphone: Microphone, processor: Processor) -> Iterator[Heard]:
        """The band is judged at each opening, since a headset may come back in its telephone mode."""
        watch = BandwidthWatch(f"the microphone '{microphone.name}'", self._bandwidth, console.notice)
        with processor:
            try:
                for _ in self._while_fed(processor):
                    yield from self._queued_sounds(watch)
            finally:
                microphone.stop()
        yield from self._queued_sounds(watch)
        watch.finish()

    def _while_fed(self, processor: Processor) -> Iterator[None]:
        """Yields every so often, until listening is over or the microphone has gone."""
        fed, last_fed, told_of_zeros = 0.0, time.monotonic(), False
        while not self._is_over():
            time.sleep(_POLL_SECONDS)
            yield
            if processor.gets_only_zeros != told_of_zeros:
                told_of_zeros = not told_of_zeros
                console.notice(_ZEROS if told_of_zeros else "The microphone gives a signal now.")
            if processor.seconds > fed:
                fed, last_fed = processor.seconds, time.monotonic()
            elif time.monotonic() - last_fed > _STALL_SECONDS:
                return

    def _queued_sounds(self, watch: BandwidthWatch) -> Iterator[Heard]:
        while not self._events.empty():
            match self._events.get():
                case Heard() as heard:
                    watch.hear(heard.sound)
                    yield heard
                case AudioLost(seconds):
                    amount = f"{seconds:.1f} s of audio" if seconds else "Some audio"
                    console.notice(f"{amount} was lost because the computer fell behind. Check the text here.")
                case Failed(message):
                    self.failure = self.failure or message
