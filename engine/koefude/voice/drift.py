"""Follows a voice whose pitch has moved since enrolment, by saying its older takes again where it is heading."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from koefude.audio.sound import Sound
from koefude.features.pitch import at_pitch, pitch_of
from koefude.voice.records import StoredTake

_LATEST, _FEWEST = 40, 10  # learned takes that tell where the pitch is now
_LASTING = 100  # learned takes. After fewer the voice may well come back, and copies beyond it then do harm
# Natural logs of ratios of pitch.
_NOTICED = 0.08  # a little over a semitone
_BEHIND, _FARTHEST_AHEAD = 0.05, 0.33
_COPIES_OF_A_TAKE, _MOST_COPIES = 3, 900


def pitch_drift(takes: Sequence[StoredTake]) -> tuple[float, float] | None:
    """The pitch now in hertz, and the log of its ratio to the enrolled one. None if it is steady or can't be told."""
    learned = [take for take in takes if not (take.enrolled or take.borrowed)]
    now = _usual_pitch(learned[-_LATEST:]) if len(learned) >= _LASTING else None
    enrolled = now and _usual_pitch([take for take in takes if take.enrolled])
    if not (now and enrolled) or abs(math.log(now / enrolled)) < _NOTICED:
        return None
    return now, math.log(now / enrolled)


def copies_ahead(takes: Sequence[StoredTake], now: float, drift: float) -> Iterator[tuple[str, Sound]]:
    """Labels and sounds at pitches from about `now` to as far again as the voice has come. Nothing is stored."""
    random = np.random.default_rng(0)
    for take in (list(takes) * _COPIES_OF_A_TAKE)[-_MOST_COPIES:]:
        ahead = np.sign(drift) * random.uniform(-_BEHIND, min(abs(drift), _FARTHEST_AHEAD))
        if pitch := pitch_of(take.sound):
            yield take.label, at_pitch(take.sound, pitch, now * math.exp(ahead))


def _usual_pitch(takes: Sequence[StoredTake]) -> float | None:
    pitches = [pitch for take in takes if (pitch := pitch_of(take.sound))]
    return float(np.median(pitches)) if len(pitches) >= max(_FEWEST, len(takes) / 2) else None
