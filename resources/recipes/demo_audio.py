"""Remakes the demo's takes and its dictated recording: `python resources/recipes/demo_audio.py`."""

from pathlib import Path

import numpy as np
import soundfile

from koefude.arrays import Floats
from koefude.audio.sound import RATE
from koefude.syllables import BASIC, SYLLABLES
from synthesis import Rendering, say_syllable

FOLDER = Path(__file__).parents[1] / "koefude_resources" / "demo"
SEED = 1985

TAKES = (Rendering(0.9, -1.5), Rendering(1.0, 1.5), Rendering(1.1, -0.5))
TAKE_MARGIN = 0.15  # seconds of silence on each side

SENTENCE = "わたしわこえでてがみおかきます"  # 私は声で手紙を書きます, as it is heard
SPEEDS = (0.93, 1.07)  # each dictated syllable draws its own rendering from these ranges
SEMITONES = (0.0, 1.0)
PEAKS = (0.2, 0.35)
GAPS = (0.35, 0.5)  # seconds
LEAD_IN = 0.8  # seconds
ROOM_DB = -62.0  # of full scale


def make_takes() -> None:
    for number, rendering in enumerate(TAKES, start=1):
        for kana in BASIC:
            take = np.pad(say_syllable(kana, rendering), round(TAKE_MARGIN * RATE))
            # Named in romaji, since some file systems and archives respell が as か and a mark.
            _write(FOLDER / "takes" / str(number) / f"{SYLLABLES[kana].romaji[0]}.flac", take)


def make_recording() -> None:
    random = np.random.default_rng(SEED)
    parts = [np.zeros(round(LEAD_IN * RATE), np.float32)]
    for kana in SENTENCE:
        rendering = Rendering(random.uniform(*SPEEDS), random.uniform(*SEMITONES), random.uniform(*PEAKS))
        parts.append(np.pad(say_syllable(kana, rendering), (0, round(random.uniform(*GAPS) * RATE))))
    speech = np.concatenate(parts)
    room = random.normal(scale=10 ** (ROOM_DB / 20), size=len(speech)).astype(np.float32)
    _write(FOLDER / "dictation.flac", speech + room)


def _write(path: Path, samples: Floats) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, RATE, subtype="PCM_16", compression_level=1.0)


if __name__ == "__main__":
    make_takes()
    make_recording()
