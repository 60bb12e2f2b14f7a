"""How many synthetic noises are heard as speech, and how many whispers are ignored as noises."""

import argparse
import os
import sys
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
from measuring import judge, run, show
from papers_corpus import at_engine_rate

from koefude.audio.segmenter import cut_stream, cut_take
from koefude.audio.sound import RATE
from koefude.recognition.building import build_recognizer
from koefude.recognition.noise import NoiseGate
from koefude.syllables import BASIC
from support import noises
from support.corpus import USUAL_PEAK, add_corpus_option, read_speakers
from support.sounds import labels_heard, templates
from support.speech import in_room

SECONDS = 600
SEEDS = range(500, 524)  # no limit was chosen on these


def whispers(take):
    clips = [noises.whispered(clip, seed) for seed, clip in enumerate(at_engine_rate(take).values())]
    return [cut_take([in_room([USUAL_PEAK * clip / np.abs(clip).max()])], RATE) for clip in clips]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voices", nargs="*", default=[], help="voices of the corpus, to be remade as whispers")
    add_corpus_option(parser)
    options = parser.parse_args()
    if options.voices:
        voices, gate = read_speakers(options.corpus / "voices", BASIC, 1, options.voices), NoiseGate([])
        ignored = [not each or gate.is_noise(each) for takes in voices.values() for each in whispers(takes[0])]
        print(f"The starter alone ignores {sum(ignored)} of {len(ignored)} whispers.")
    rooms = [list(cut_stream([noises.noisy_room(SECONDS, seed)], RATE)) for seed in SEEDS]
    recognizers = {
        "the starter alone": build_recognizer([], "auto", starter=True),
        **{f"enrolled, {name}": build_recognizer(templates(BASIC), name, starter=True) for name in ("auto", "icd")},
    }
    typed = {name: [len("".join(labels_heard(room, each))) for room in rooms] for name, each in recognizers.items()}
    print(f"{sum(map(len, rooms))} noises in {len(rooms)} runs of ten minutes")
    show(["Voice", "Characters typed", "Most in one run"], [(name, sum(n), max(n)) for name, n in typed.items()])
    return judge({f"At most one in ten minutes: {name}": max(counts) <= 1 for name, counts in typed.items()})


if __name__ == "__main__":
    run(main)
