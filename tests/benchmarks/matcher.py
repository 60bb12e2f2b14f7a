"""`Bank` against other DP matchers, against ten times the templates and against the processor's limit."""

import argparse
import importlib.util
import os
import sys
import tracemalloc
from functools import partial
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.insert(0, str(Path(__file__).parents[1]))

import dtw
import numpy as np
from dtaidistance import dtw_cc
from machine_code import PEAK_OPERATIONS, at_peak, inner_loops
from measuring import best_times, judge, milliseconds, run, show

from koefude.audio.files import Recording
from koefude.audio.segmenter import cut_take
from koefude.dp import Bank
from koefude.features.word import word_frames
from support.corpus import add_corpus_option

TEMPLATES, CHANNELS, QUERY_FRAMES = 1024, 19, 40
PLAIN = {"pattern": "plain", "metric": "sqeuclidean"}
PEER, OURS = "dtaidistance's C", "Bank.distances"


def random_templates(count):
    random = np.random.default_rng(count)
    return [random.normal(size=(frames, CHANNELS)) for frames in random.integers(30, 51, count)]


def dtaidistance_calls(query, templates):
    """Its C entry points, without the Python wrappers and with the data prepared beforehand. They give roots."""
    query, *templates = series = [np.ascontiguousarray(frames, np.float64) for frames in (query, *templates)]
    first_row = ((0, 1), (1, len(series)))
    return {
        PEER: lambda: np.square(dtw_cc.distance_matrix_ndim(series, query.shape[1], block=first_row)),
        f"{PEER}, pair by pair": lambda: np.square([dtw_cc.distance_ndim(query, frames) for frames in templates]),
    }


def other_peers(query, templates):
    options = {"dist_method": "sqeuclidean", "step_pattern": "symmetric1", "distance_only": True}
    calls = {"dtw-python": lambda: [dtw.dtw(query, frames, **options).distance for frames in templates]}
    if importlib.util.find_spec("aeon"):
        from aeon.distances import dtw_distance

        first, *others = [np.ascontiguousarray(frames.T) for frames in (query, *templates)]
        calls["aeon"] = lambda: [dtw_distance(first, frames) for frames in others]
    else:
        print("aeon is not installed, and is left out.")
    return calls


def show_ratios(title, times):
    """Ratios are to the quicker of dtaidistance's two forms."""
    peer = min(time for name, time in times.items() if name.startswith(PEER))
    show([title, "Time", "Speed"], [(name, milliseconds(time), f"{peer / time:.2f}") for name, time in times.items()])
    return peer / times[OURS]


def against_peers(query, templates):
    calls = dtaidistance_calls(query, templates) | other_peers(query, templates)
    calls[OURS] = partial(Bank(templates, threads=1).distances, query, **PLAIN)
    calls[f"{OURS}, two threads allowed"] = partial(Bank(templates, threads=2).distances, query, **PLAIN)
    calls[f"{OURS}, building the bank too"] = lambda: Bank(templates, threads=1).distances(query, **PLAIN)
    expected = calls[PEER]()
    for name, call in calls.items():
        np.testing.assert_allclose(call(), expected, rtol=1e-5, err_msg=name)
    return show_ratios(f"{len(templates):,} templates", best_times(calls, rounds=8))


def on_real_syllables(voices):
    paths = sorted(voices.glob("*/*/*.flac"))
    if not paths:
        print(f"Real syllables are left out: there are none in {voices}.")
        return
    patterns = []
    for index in np.random.default_rng(0).permutation(len(paths))[: TEMPLATES + 16]:
        with Recording(paths[index]) as recording:
            if sound := cut_take(recording.blocks(), recording.rate):
                patterns.append(word_frames(sound))
    queries, templates = patterns[:16], patterns[16:]
    bank, totals = Bank(templates, threads=1), {}
    for query in queries:
        calls = dtaidistance_calls(query, templates)
        calls[OURS] = partial(bank.distances, query, **PLAIN)
        calls["Bank.nearest, k = 4"] = partial(bank.nearest, query, 4, **PLAIN)
        np.testing.assert_allclose(bank.nearest(query, 4, **PLAIN)[1], np.sort(calls[PEER]())[:4], rtol=1e-4)
        for name, time in best_times(calls, rounds=2).items():
            totals[name] = totals.get(name, 0) + time / len(queries)
    frames = np.mean([len(template) for template in templates])
    show_ratios(f"{len(templates):,} real syllables, {frames:.0f} x {queries[0].shape[1]} on average", totals)


def peak_memory(query, templates):
    tracemalloc.start()
    Bank(templates, threads=1).distances(query, **PLAIN)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(query, few):
    many = random_templates(10 * len(few))
    banks = {
        (len(each), threads): partial(Bank(each, threads=threads).distances, query, **PLAIN)
        for each in (few, many)
        for threads in (1, 2)
    }
    times = best_times(banks, rounds=20)
    small, large = (
        np.array([times[len(each), 1], times[len(each), 2], peak_memory(query, each)]) for each in (few, many)
    )
    rows = [
        (f"{len(each):,}", milliseconds(one), milliseconds(two), f"{memory / 1e6:.1f} MB")
        for each, (one, two, memory) in ((few, small), (many, large))
    ]
    ratios = large / small
    show(["Templates", "One thread", "Two threads", "Peak memory"], [*rows, ("Ratio", *ratios.round(1))])
    return ratios[0], ratios[2]


def against_the_processor(query, templates):
    """Only the frame distances' multiply-adds count as work: the recurrence and the padding count against it."""
    calls = {"peak": at_peak, OURS: partial(Bank(templates, threads=1).distances, query, **PLAIN)}
    times = best_times(calls, rounds=20)
    peak, ours = PEAK_OPERATIONS / times["peak"], len(query) * sum(map(np.size, templates)) / times[OURS]
    rows = [("Registers only", peak), (OURS, ours)]
    show(
        ["Multiply-adds", "Each nanosecond", "Share"],
        [(name, f"{rate / 1e9:.1f}", f"{rate / peak:.0%}") for name, rate in rows],
    )
    show(["Innermost loop", "Instructions", "Vector arithmetic", "Scalar arithmetic", "Registers"], inner_loops())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_option(parser)
    corpus = parser.parse_args().corpus
    query, templates = np.random.default_rng(0).normal(size=(QUERY_FRAMES, CHANNELS)), random_templates(TEMPLATES)
    speed = against_peers(query, templates)
    on_real_syllables(corpus / "voices")
    time, memory = growth(query, templates)
    against_the_processor(query, templates)
    return judge(
        {
            "At least 15 times as fast as dtaidistance": speed >= 15,
            "Ten times the templates in at most 12 times the time": time <= 12,
            "Ten times the templates in at most 12 times the memory": memory <= 12,
        }
    )


if __name__ == "__main__":
    run(main)
