import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude import dp

DIFFERENCES = ["euclidean", "sqeuclidean", "cityblock"]  # the metrics that take any frames
seeded = settings(derandomize=True, deadline=None, max_examples=150)
steps = st.tuples(st.integers(0, 3), st.integers(0, 3), st.sampled_from([0, 0.5, 1, 2])).filter(lambda s: any(s[:2]))
moves = st.lists(steps, min_size=1, max_size=3)
openings = st.lists(moves.filter(lambda move: all(move[0][:2])), min_size=1, max_size=2)
written = st.builds(
    lambda moves, divide_by, openings, costs: dp.Pattern(
        [*moves, [(1, 1, 3)]], divide_by, openings, costs[: len(moves) + 1]
    ),
    st.lists(moves, max_size=4),
    st.sampled_from(["nothing", "input", "template", "both"]),
    openings,
    st.just([]) | st.lists(st.sampled_from([0, 0.5, 4]), min_size=5, max_size=5),
)
PATTERN_KINDS = pytest.mark.parametrize(
    "patterns", [st.sampled_from(list(dp.PATTERNS)), written], ids=["named", "written"]
)
options = st.fixed_dictionaries(
    {"window": st.none() | st.integers(0, 12), "metric": st.sampled_from(DIFFERENCES), "free_end": st.booleans()}
)


def sequences(seed, count, longest=24, channels=None, shortest=1):
    """Each has a level of its own, so that some are hopeless matches for the others."""
    random = np.random.default_rng(seed)
    channels = channels or random.integers(1, 21)
    lengths = random.integers(shortest, longest + 1, count)
    return [random.normal(random.normal(0, 2, channels), size=(length, channels)) for length in lengths]


def aligned(query, templates, **options):
    return [dp.align(query, template, **options).distance for template in templates]


def assert_nearest_is_sorted_distances(bank, query, k, **options):
    distances = bank.distances(query, **options)
    expected = np.argsort(distances, kind="stable")[:k]
    np.testing.assert_equal(bank.nearest(query, k, **options), (expected, distances[expected]))


@PATTERN_KINDS
@seeded
@given(st.data(), st.integers(0, 2**32), st.integers(1, 70), options)
def test_equals_align(patterns, data, seed, count, options):
    query, *templates = sequences(seed, count + 1)
    options = options | {"pattern": data.draw(patterns)}
    found = dp.Bank(templates).distances(query, **options)
    np.testing.assert_allclose(found, aligned(query, templates, **options), rtol=2e-4, atol=1e-6)


@PATTERN_KINDS
@seeded
@given(st.data(), st.integers(0, 2**32), st.integers(1, 300), st.sampled_from([1, 2, 4, 40, 400]), options)
def test_nearest_equals_sorting_distances(patterns, data, seed, count, k, options):
    templates = sequences(seed, count)
    bank = dp.Bank(templates + templates[:3])  # with ties
    assert_nearest_is_sorted_distances(bank, templates[0] + 0.1, k, pattern=data.draw(patterns), **options)


def test_hopeless_templates_are_abandoned():
    templates = sequences(0, 200, shortest=16)
    partial = dp.Bank(templates)._match(templates[0], 1, "symmetric", None, "euclidean", False)
    assert np.isinf(partial).sum() > 100


@pytest.mark.parametrize("metric", DIFFERENCES)
@pytest.mark.parametrize("offset", [0, 1e6])
def test_nearly_equal_frames_keep_their_precision(metric, offset):
    templates = [100 * template + offset for template in sequences(1, 40, channels=19)]
    bank, query = dp.Bank(templates), templates[7] + 0.1
    assert bank.distances(templates[7], metric=metric)[7] == 0
    np.testing.assert_allclose(bank.distances(query, metric=metric), aligned(query, templates, metric=metric), 5e-4)


def test_threads_change_nothing():
    query, *templates = sequences(2, 1500, longest=80, shortest=60, channels=19)
    alone, shared = dp.Bank(templates, threads=1), dp.Bank(templates, threads=3)
    with ThreadPoolExecutor(3) as callers:
        for found in callers.map(shared.distances, [query] * 3):
            np.testing.assert_array_equal(found, alone.distances(query))
    assert_nearest_is_sorted_distances(shared, query, 4)


def test_takes_any_real_array_and_keeps_its_own_copy():
    frames = np.arange(12, dtype=np.float32).reshape(4, 3)
    original = frames.copy()
    bank = dp.Bank(iter([frames, frames.astype(np.uint8), np.asfortranarray(frames), frames.tolist(), frames[::-1]]))
    np.testing.assert_array_equal(frames, original)
    frames[:] = 0
    assert len(bank) == 5
    assert bank.distances(original, pattern="plain", metric="cityblock").tolist() == [0, 0, 0, 0, 72]


def test_a_processor_without_wide_vectors_gives_the_same(tmp_path):
    query, *templates = sequences(3, 41)
    np.savez(tmp_path / "frames.npz", query, *templates)
    program = (
        "import sys, numpy; from koefude import dp; query, *templates = numpy.load(sys.argv[1]).values();"
        "print(*dp.Bank(templates).nearest(query, k=3)[1])"
    )
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    printed = subprocess.check_output([sys.executable, "-c", program, tmp_path / "frames.npz"], env=generic)
    assert [float(word) for word in printed.split()] == pytest.approx(sorted(aligned(query, templates))[:3], 2e-4)
