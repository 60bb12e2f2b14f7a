"""Each paper's own comparison, made on real recordings, beside its published figures."""

import argparse
import os
import sys
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.insert(0, str(Path(__file__).parents[1]))

import papers_syllables
import papers_words
from measuring import run, show
from papers_corpus import Corpus

from support.corpus import add_corpus_option

COMPARISONS = {
    "whole-syllable": papers_syllables.whole_syllable,
    "u1": papers_syllables.u1,
    "pruning": papers_syllables.pruning,
    "reevaluation": papers_syllables.reevaluation,
    "learning": papers_syllables.learning,
    "symmetry": papers_words.symmetry,
    "slope-limits": papers_words.slope_limits,
    "frame-distances": papers_words.frame_distances,
    "perceptron": papers_words.perceptron,
    "warps": papers_words.warps,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_option(parser)
    parser.add_argument(
        "--only", action="append", choices=COMPARISONS, metavar="NAME", help="one of %(choices)s; may be repeated"
    )
    options = parser.parse_args()
    corpus = Corpus(options.corpus)
    for name in options.only or COMPARISONS:
        began = time.process_time()
        table = COMPARISONS[name](corpus)
        print(f"## {COMPARISONS[name].__doc__}\n\n{table.sample}")
        show(table.headings, table.rows)
        print(f"{name}: {time.process_time() - began:.0f} s of one core", file=sys.stderr)


if __name__ == "__main__":
    run(main)
