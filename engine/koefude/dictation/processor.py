"""The DP processor: one worker thread from audio to sounds."""

import queue
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Self

from koefude.arrays import Floats
from koefude.audio.resampling import Resampler
from koefude.audio.ring import RingBuffer
from koefude.audio.segmenter import KEPT_AFTER, Segmenter
from koefude.audio.sound import DEFAULT_PAUSE_MS, RATE, Sound
from koefude.dictation.events import AudioLost, Began, Ended, Event, Failed, Heard
from koefude.dictation.held_vowel import vowel_seconds
from koefude.dictation.recognition_queue import RecognitionQueue
from koefude.dictation.word_joining import final_sounds
from koefude.errors import KoefudeError
from koefude.log import log_event, log_failure
from koefude.messages import Message
from koefude.recognition.recognizer import Recognizer

BUFFER_SECONDS = 60  # how far the worker may fall behind, as it does while a first run compiles
_GLIMPSE_SECONDS = 0.24  # of vowel; the worker wakes a little later than that
_LONGEST_REST = 0.05  # seconds of audio that may wait for the worker: no sound is shorter
_WHOLE_AFTER = KEPT_AFTER / RATE + 0.015  # seconds of quiet, with what the resampler holds back
_LOAD_SECONDS = 1.0  # of audio over which the load is measured
BACKLOG_SECONDS = 1.0  # of waiting, after which a person wonders whether they were heard
ZEROS_SECONDS = 5.0  # of nothing but zeros, after which a source is probably muted or forbidden


class Processor:
    """The thread that cuts one source's audio into sounds, and hands them to `recognition`.

    Feed it mono audio at `rate` from one thread. `pause_ms` may be changed at any time. The sounds are timed from
    `start_seconds`, for a stream that carries on from an earlier source.
    """

    def __init__(
        self, rate: float, recognition: RecognitionQueue, pause_ms: int = DEFAULT_PAUSE_MS, start_seconds: float = 0.0
    ) -> None:
        self.rate, self.pause_ms = rate, pause_ms
        self.load = 0.0  # seconds of the worker's computing to a second of audio
        self.has_signal = False  # whether any sample so far was not zero
        self._metered = (0, 0.0)  # samples taken and the worker's CPU time, when the load was last measured
        self._recognition, self._report, self._start_seconds = recognition, recognition.report, start_seconds
        self._ring = RingBuffer(int(BUFFER_SECONDS * rate))
        self._resampler, self._segmenter = Resampler(rate), Segmenter(pause_ms)
        self._segmenter.skip(start_seconds)
        self._taken = 0  # samples that the worker has read
        self._examined = 0  # and that it has looked through for a sound
        self._due = 1  # samples fed at which it is woken
        self._overflows = self._overflows_reported = 0
        self._began = self._glimpsed = False
        self._stopping = self._failed = False
        self._change = threading.Condition()
        self._worker = threading.Thread(target=self._run, name="DP processor", daemon=True)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        self._worker.start()

    def stop(self) -> None:
        """Wait until all that was fed has been heard, a sound in progress too."""
        with self._change:
            self._stopping = True
            self._change.notify_all()
        if self._worker.is_alive():
            self._worker.join()

    def feed(self, block: Floats, wait: bool = False) -> None:
        """Copy the block in. With `wait`, hold the caller back rather than overrun the worker."""
        self.has_signal = self.has_signal or bool(block.any())
        step = self._ring.capacity // 4
        for at in range(0, len(block), step):
            with self._change:
                if wait:
                    self._change.wait_for(lambda: self._ring.written - self._taken < step or self._failed)
                self._ring.write(block[at : at + step])
                if self._ring.written >= self._due:
                    self._change.notify_all()

    def note_overflow(self) -> None:
        """The device has dropped audio."""
        self._overflows += 1

    @property
    def seconds(self) -> float:
        """Of the stream, at the end of what has been fed."""
        return self._start_seconds + self._ring.written / self.rate

    @property
    def has_audio(self) -> bool:
        return self._ring.written > 0

    @property
    def gets_only_zeros(self) -> bool:
        """Never once there has been a signal, since a noise gate gives zeros between sounds."""
        return not self.has_signal and self._ring.written >= ZEROS_SECONDS * self.rate

    @property
    def is_hearing(self) -> bool:
        """Whether a sound is under way, or audio that may hold one is waiting."""
        return self._began or self._ring.written - self._examined > 2 * _LONGEST_REST * self.rate

    @property
    def is_behind(self) -> bool:
        return not self._failed and self._ring.written - self._examined > BACKLOG_SECONDS * self.rate

    def recent(self, seconds: float) -> Floats:
        """The latest audio, at the rate at which it was fed."""
        end = self._ring.written
        return self._ring.read(end - int(seconds * self.rate), end)[1]

    def _run(self) -> None:
        try:
            while self._wait_for_audio():
                self._take_audio()
                self._measure_load()
            self._hear(self._segmenter.feed(self._resampler.finish()) + self._segmenter.finish())
        except Exception as error:  # a thread that died unseen would drop all that is said
            with self._change:
                self._failed = True
                self._change.notify_all()
            log_failure("DP processor", error)
            stopped = Message("Listening stopped on {error}. Start it again.", error=repr(error))
            self._report(Failed(str(error) if isinstance(error, KoefudeError) else stopped))

    def _wait_for_audio(self) -> bool:
        with self._change:
            self._change.notify_all()
            self._change.wait_for(lambda: self._ring.written >= self._due or self._stopping)
            return self._ring.written > self._taken

    def _measure_load(self) -> None:
        taken, computed = self._metered
        if (seconds := (self._taken - taken) / self.rate) >= _LOAD_SECONDS:
            self._metered = (self._taken, time.thread_time())
            self.load = (self._metered[1] - computed) / seconds

    def _take_audio(self) -> None:
        self._segmenter.pause_ms = self.pause_ms
        if self._overflows > self._overflows_reported:
            self._overflows_reported = self._overflows
            log_event("The device dropped some audio.")
            self._report(AudioLost(0.0))
        start, block = self._ring.read(self._taken, self._ring.written)
        if start > self._taken:
            lost = (start - self._taken) / self.rate
            log_event(f"The DP processor fell behind, and lost {lost:.1f} s of audio.")
            self._report(AudioLost(lost))
            self._hear(self._segmenter.skip(lost))
            self._recognition.settle()
        self._taken = start + len(block)
        self._hear(self._segmenter.feed(self._resampler.feed(block)))
        if sounding := self._segmenter.sounding():
            self._note_beginning(sounding)
            self._glimpse(sounding)
            if _is_whole(sounding):
                self._recognition.anticipate(sounding)
        self._examined = self._taken
        self._plan_waking(sounding)

    def _plan_waking(self, sounding: Sound | None) -> None:
        """Waking costs more than a block's arithmetic, so blocks gather unless a sound may be about to end."""
        due = self._taken / self.rate + _LONGEST_REST
        if sounding:
            quiet = self._segmenter.pause_ms / 1000
            if not _is_whole(sounding):
                quiet = min(quiet, _WHOLE_AFTER)
            due = min(due, sounding.end_seconds - self._start_seconds + quiet)
        self._due = max(int(due * self.rate), self._taken + 1)

    def _hear(self, sounds: list[Sound]) -> None:
        for sound in sounds:
            self._note_beginning(sound)
            self._recognition.put(sound, self._segmenter.pause_ms)
            self._note_end()
        if not self._segmenter.is_sounding:
            self._note_end()

    def _note_beginning(self, sound: Sound) -> None:
        if not self._began:
            self._began = True
            self._report(Began(sound.start_seconds))
            self._recognition.prepare(sound)

    def _glimpse(self, sound: Sound) -> None:
        is_wanted = self._recognition.wants_glimpses and not self._glimpsed
        if is_wanted and sound.seconds >= _GLIMPSE_SECONDS and vowel_seconds(sound) >= _GLIMPSE_SECONDS:
            self._glimpsed = True
            self._recognition.glimpse(sound, self._segmenter.pause_ms)

    def _note_end(self) -> None:
        if self._glimpsed:
            self._report(Ended())
        self._began = self._glimpsed = False


def _is_whole(sounding: Sound) -> bool:
    """Whether it will be cut just so, unless the voice comes back before the pause is over."""
    return len(sounding.samples) - sounding.end == KEPT_AFTER


def hear(
    blocks: Iterable[Floats], rate: float, recognizer: Recognizer, pause_ms: int = DEFAULT_PAUSE_MS
) -> Iterator[Heard]:
    """The sounds of a recording, by the same path as a microphone's, without those that a word took back."""
    return final_sounds(_hear_provisionally(blocks, rate, recognizer, pause_ms))


def _hear_provisionally(
    blocks: Iterable[Floats], rate: float, recognizer: Recognizer, pause_ms: int
) -> Iterator[Heard]:
    events: queue.SimpleQueue[Event] = queue.SimpleQueue()

    def reported() -> Iterator[Heard]:
        while not events.empty():
            match events.get():
                case Failed(message):
                    raise KoefudeError(message)
                case Heard() as heard:
                    yield heard

    with Processor(rate, RecognitionQueue(events.put, recognizer), pause_ms) as processor:
        for block in blocks:
            processor.feed(block, wait=True)
            yield from reported()
    yield from reported()
