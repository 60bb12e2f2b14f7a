"""Cuts a stream into sounds as it arrives."""

import statistics
from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from koefude.arrays import Doubles, Floats
from koefude.audio import endpoints, voicing
from koefude.audio.resampling import Resampler
from koefude.audio.ring import RingBuffer
from koefude.audio.sound import DEFAULT_PAUSE_MS, HOP, LONGEST_SOUND, RATE, Sound, join_sounds
from koefude.errors import KoefudeError
from koefude.messages import Message

LONGEST_TAKE_FILE = 120  # seconds
KEPT_AFTER = 5 * HOP  # samples of the room after a sound

_WINDOW = 2 * HOP
_TAPER = np.hanning(_WINDOW + 2)[1:-1]
_EDGES = np.array([150, 400, 800, 1400, 2400, 3800, 5600, 8000]) * _WINDOW // RATE  # in FFT bins; above mains hum
_MARGINS = 1.5 + 9.0 / np.sqrt(np.diff(_EDGES))  # noise wavers more in a narrow band
_ROUNDING = np.diff(_EDGES) * (_TAPER**2).sum() / 32768**2 / 6  # twice the noise of rounding to 16 bits
_ROUNDING_POWER = float(_ROUNDING.sum())
_ROUNDING_DEPTH = 3e-5  # it is taken to be at least 45 dB below the loudest band
_RIPPLE = 1e-4  # of a DC offset: what resampling makes of a silence that has one
_ROOM_FRAMES = 500  # the room's noise is the quietest of so many frames
_LONGEST = LONGEST_SOUND * RATE // HOP
_HELD_FRAMES = voicing.SECONDS * RATE // HOP  # a sound so long is about to leave no room among those frames
_LONGEST_BREATH = 4000  # frames: what lasts longer is no voice, whatever it sounds like
_VOICING_FRAMES = 100  # from one test of a held sound to the next
_BEFORE = 25 * HOP  # samples of the room kept before a sound
_LEVEL_MEMORY = 1000  # frames without a sound after which the usual level is forgotten
_STRONG_PART = 0.03  # of the greatest energy: a weaker sound at either end of a take is a breath or a click


class Segmenter:
    """A detector of sounds in audio at the engine's rate. What it finds does not depend on the blocks' sizes."""

    def __init__(self, pause_ms: int = DEFAULT_PAUSE_MS) -> None:
        self.pause_ms = pause_ms
        self._audio = RingBuffer((LONGEST_SOUND + 4) * RATE)
        self._powers = np.zeros((2 * _LONGEST, len(_MARGINS)))
        self._rows = 0  # of `_powers` in use; the last is frame `_frames - 1`
        self._frames = 0
        self._noise = np.full(len(_MARGINS), np.inf)
        self._claimed = 0  # the frame at which the last sound ended
        self._peaks: deque[float] = deque(maxlen=7)
        self._open: tuple[int, int] | None = None
        self._skipped = 0  # samples
        self._unbroken = 0  # frames since digital silence
        self._run = (0, 0)  # the frames of the latest sound, and of those before it that only the limit parted from it
        self._voicing = (0, False)  # the frame at which a held sound was last tested, and whether it was a voice

    def feed(self, samples: Floats) -> list[Sound]:
        """Return the sounds that ended within these samples."""
        sounds = []
        for at in range(0, len(samples), RATE):
            self._audio.write(samples[at : at + RATE])
            for powers in self._new_powers():
                sounds += self._advance(powers)
        return sounds

    def finish(self) -> list[Sound]:
        """The stream has stopped: return what was still sounding."""
        return self._scan(self._noise_at_silence(), final=True)

    def skip(self, seconds: float) -> list[Sound]:
        """So much of the stream is missing: end what was sounding, and keep the clock right."""
        sounds = self.finish()
        self._claimed = self._frames
        self._skipped += round(seconds * RATE)
        return sounds

    @property
    def is_sounding(self) -> bool:
        return self._open is not None

    def sounding(self) -> Sound | None:
        """As much as has been heard of a sound that has not ended. Its start may still move."""
        return self._cut(*self._open) if self._open else None

    def _new_powers(self) -> Doubles:
        _, samples = self._audio.read(self._frames * HOP, self._audio.written)
        count = max(len(samples) // HOP - 1, 0)
        frames = samples[np.arange(count)[:, None] * HOP + np.arange(_WINDOW)].astype(np.float64)
        offsets = frames.mean(axis=1, keepdims=True)
        frames -= offsets
        frames *= np.abs(frames).max(axis=1, keepdims=True) > _RIPPLE * np.abs(offsets)
        spectra = np.abs(np.fft.rfft(frames * _TAPER)[:, : _EDGES[-1]]) ** 2
        return np.add.reduceat(spectra, _EDGES[:-1], axis=1)

    def _advance(self, powers: Doubles) -> list[Sound]:
        if self._rows == len(self._powers):
            self._powers[:_LONGEST] = self._powers[_LONGEST:]
            self._rows = _LONGEST
        self._powers[self._rows] = powers
        self._rows += 1
        self._frames += 1
        if self._frames - self._claimed > _LEVEL_MEMORY:
            self._peaks.clear()
        if self._frames % 4 == 0:
            if powers[0] <= endpoints.DIGITAL_SILENCE:
                self._noise = self._noise_at_silence() if self._unbroken else self._noise
            elif not self._is_voice_held():
                endpoints.estimate_noise(self._latest(_ROOM_FRAMES), self._noise)
            self._noise = np.maximum(self._noise, self._rounding_noise())
            self._unbroken = self._unbroken + 4 if powers[0] > endpoints.DIGITAL_SILENCE else 0
        too_long = self._open is not None and self._frames - self._open[0] >= _LONGEST - 1
        return self._scan(self._noise, final=too_long)

    def _is_voice_held(self) -> bool:
        """The room is then taken to be as it was, since none of it can be heard."""
        start, end = self._run
        is_going_on = self._open is not None or self._frames - end <= 2
        if not (is_going_on and _HELD_FRAMES <= self._frames - start < _LONGEST_BREATH):
            return False
        if self._frames - self._voicing[0] >= _VOICING_FRAMES:
            _, samples = self._audio.read((self._frames - _HELD_FRAMES) * HOP, self._frames * HOP)
            self._voicing = (self._frames, voicing.is_voice(samples))
        return self._voicing[1]

    def _noise_at_silence(self) -> Doubles:
        """A short stretch that stops dead and has given no sound is one: a gate or an editor took its room away."""
        room = self._latest(self._unbroken)
        gated = 0 < self._unbroken < 200 and self._claimed <= self._frames - self._unbroken
        if gated and not _is_steady_noise(room):
            return np.full_like(self._noise, max(room.max() * 1e-6, endpoints.DIGITAL_SILENCE))
        return self._noise

    def _rounding_noise(self) -> Doubles:
        """A room too quiet for 16 bits flickers by the least step. Speech that is as quiet must have more bits."""
        share = _ROUNDING_DEPTH * self._latest(_ROOM_FRAMES).max() / _ROUNDING_POWER
        return np.asarray(_ROUNDING * min(share, 1.0))

    def _latest(self, frames: int) -> Doubles:
        return self._powers[max(self._rows - frames, 0) : self._rows]

    def _scan(self, noise: Doubles, final: bool) -> list[Sound]:
        sounds: list[Sound] = []
        while True:
            reach = _LONGEST if self._open else _ROOM_FRAMES
            unclaimed = self._latest(min(self._frames - self._claimed, reach))
            first = self._frames - len(unclaimed)
            usual = statistics.median(self._peaks) if self._peaks else 0.0
            previous = self._peaks[-1] if self._peaks and first == self._claimed else 0.0
            state, start, end, peak = endpoints.find_sound(
                unclaimed, noise, _MARGINS, self.pause_ms * RATE // (1000 * HOP), usual, previous, final
            )
            self._open = (first + start, first + end) if state == endpoints.SOUNDING else None
            if self._open:
                follows_on = self._open[0] <= self._run[1] + 2 and self._run[1] > 0
                self._run = (min(self._run[0], self._open[0]) if follows_on else self._open[0], self._open[1])
            if state != endpoints.ENDED:
                return sounds
            sounds.append(self._cut(first + start, first + end))
            self._claimed = first + end
            self._peaks.append(peak)

    def _cut(self, start_frame: int, end_frame: int) -> Sound:
        start, end = start_frame * HOP + HOP // 2, end_frame * HOP + HOP // 2
        earliest = min(max(start - _BEFORE, self._claimed * HOP + HOP // 2 if self._claimed else 0), start)
        position, samples = self._audio.read(earliest, min(end + KEPT_AFTER, (self._frames + 1) * HOP))
        return Sound(samples, start - position, end - position, position + self._skipped)


def _is_steady_noise(powers: Doubles) -> bool:
    """Whether the frames hold neither a rise in level nor the uneven spectrum of a vowel."""
    powers = powers[powers[:, 0] > endpoints.DIGITAL_SILENCE]
    if len(powers) < 8:
        return True
    levels = powers[2:-2].sum(axis=1)
    by_band = powers.mean(axis=0)
    return bool(levels.max() < 20 * np.percentile(levels, 10) and by_band.max() < 30 * by_band[:5].min())


def cut_stream(blocks: Iterable[Floats], rate: float, pause_ms: int = DEFAULT_PAUSE_MS) -> Iterator[Sound]:
    """The sounds of a recording at any rate, each as soon as it ends."""
    resampler, segmenter = Resampler(rate), Segmenter(pause_ms)
    for block in blocks:
        yield from segmenter.feed(resampler.feed(block))
    yield from segmenter.feed(resampler.finish()) + segmenter.finish()


def cut_take(blocks: Iterable[Floats], rate: float) -> Sound | None:
    """The one utterance in a recording, with the silences inside it; None if there is no speech."""
    sounds = list(cut_stream(_unless_too_long(blocks, rate), rate))
    if not sounds:
        return None
    energies = [float(sound.utterance.var()) * len(sound.utterance) for sound in sounds]
    strong = [index for index, energy in enumerate(energies) if energy > _STRONG_PART * max(energies)]
    parts = sounds[strong[0] : strong[-1] + 1]
    if parts[-1].end_seconds - parts[0].start_seconds > LONGEST_SOUND:
        raise KoefudeError(
            Message("Its speech lasts over {limit} seconds. Give each sound a file of its own.", limit=LONGEST_SOUND)
        )
    return join_sounds(parts)


def _unless_too_long(blocks: Iterable[Floats], rate: float) -> Iterator[Floats]:
    length = 0
    for block in blocks:
        length += len(block)
        if length > LONGEST_TAKE_FILE * rate:
            raise KoefudeError(
                Message("It is over {limit} seconds long. Give each sound a file of its own.", limit=LONGEST_TAKE_FILE)
            )
        yield block
