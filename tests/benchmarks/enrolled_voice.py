"""What `auto` costs beside `icd`: enrolling three takes of 68 syllables, and recognising one syllable."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.insert(0, str(Path(__file__).parents[1]))

from measuring import judge, milliseconds, run, show

from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE
from koefude.syllables import BASIC
from koefude.voice import Take, Voice
from support.speech import in_room, syllable


def takes(seeds, labels=BASIC):
    return [Take(kana, cut_take([in_room([syllable(kana, seed)])], RATE)) for seed in seeds for kana in labels]


def measure(method, folder):
    """Seconds of one core to cut, store and prepare the takes, and to recognise a syllable."""
    warm_up = Voice.open(folder / f"warm-{method}.koefude", create=True)
    warm_up.enroll(takes(range(2), "あかさ"))
    warm_up.recognizer(method).recognize(takes([3], "あ")[0].sound)

    began = time.process_time()
    voice = Voice.open(folder / f"{method}.koefude", create=True)
    voice.enroll(takes(range(3)))
    recognizer = voice.recognizer(method)
    enrolling = time.process_time() - began

    spoken = takes(range(3, 6))
    began = time.process_time()
    for take in spoken:
        recognizer.recognize(take.sound)
    return enrolling, (time.process_time() - began) / len(spoken)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        icd, auto = (measure(method, Path(folder)) for method in ("icd", "auto"))
    show(
        ["", "icd", "auto", "Ratio"],
        [
            ("Enrolling", f"{icd[0]:.1f} s", f"{auto[0]:.1f} s", f"{auto[0] / icd[0]:.1f}"),
            ("A syllable", milliseconds(icd[1]), milliseconds(auto[1]), f"{auto[1] / icd[1]:.1f}"),
        ],
    )
    return judge({"enrolling under 30 s": auto[0] < 30, "a syllable under 10 ms": auto[1] < 0.01})


if __name__ == "__main__":
    run(main)
