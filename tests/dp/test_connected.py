import itertools

import numpy as np
import pytest

from koefude.dp.connected import Lexicon, Penalties, Span

PENALTIES = Penalties(word=0.4, off_diagonal=0.15)


def word_cost(frames, template):
    """By every path that the steps allow."""
    distances = np.linalg.norm(frames[:, None] - template[None], axis=2)
    costs = [
        distances[np.arange(len(frames)), np.cumsum([0, *steps])].sum()
        + PENALTIES.off_diagonal * sum(step != 1 for step in steps)
        for steps in itertools.product(range(3), repeat=len(frames) - 1)
        if sum(steps) == len(template) - 1
    ]
    return PENALTIES.word + min(costs, default=np.inf)


def every_reading(frames, templates, pauses, start=0):
    """The cost and the number of words of each."""
    if start == len(frames):
        return [(0.0, 0)]
    readings = [(pauses[start] + cost, words) for cost, words in every_reading(frames, templates, pauses, start + 1)]
    for end in range(start + 1, len(frames) + 1):
        first = min(word_cost(frames[start:end], template) for template in templates)
        readings += [(first + cost, words + 1) for cost, words in every_reading(frames, templates, pauses, end)]
    return readings


def cost_of(reading, frames, templates, pauses):
    spoken = [frame for span in reading.spans for frame in range(span.start, span.end)]
    assert spoken == sorted(set(spoken))
    words = sum(word_cost(frames[span.start : span.end], templates[span.template]) for span in reading.spans)
    return words + np.delete(pauses, spoken).sum()


@pytest.mark.parametrize("seed", range(20))
def test_the_searches_against_brute_force(seed):
    random = np.random.default_rng(seed)
    templates = [random.normal(size=(random.integers(1, 5), 2)) for _ in range(3)]
    frames = random.normal(size=(random.integers(3, 7), 2))
    pauses = random.uniform(0.5, 4, len(frames))
    lexicon, readings = Lexicon(templates, PENALTIES), every_reading(frames, templates, pauses)
    exact, greedy = lexicon.one_pass(frames, pauses), lexicon.word_by_word(frames, pauses)
    assert exact.cost == pytest.approx(min(readings)[0], abs=1e-3)
    assert lexicon.one_word(frames, pauses) == pytest.approx(min(cost for cost, n in readings if n == 1), abs=1e-3)
    assert greedy.cost >= exact.cost - 1e-3
    for reading in (exact, greedy):
        assert reading.cost == pytest.approx(cost_of(reading, frames, templates, pauses), abs=1e-3)


@pytest.mark.parametrize("search", [Lexicon.one_pass, Lexicon.word_by_word])
def test_a_string_with_a_repeat_a_slow_frame_and_a_pause(search):
    lexicon = Lexicon([[1, 2, 3, 4], [9, 8, 7]], PENALTIES)
    frames = np.array([9, 8, 7, 9, 8, 8, 7, -5, -5, 1, 2, 3, 4])
    assert search(lexicon, frames, np.abs(frames + 5)).spans == (Span(1, 0, 3), Span(1, 3, 7), Span(0, 9, 13))


@pytest.mark.parametrize("search", [Lexicon.one_pass, Lexicon.word_by_word])
def test_an_input_that_is_too_short_has_no_reading(search):
    reading = search(Lexicon([np.arange(9)], PENALTIES), [1, 2])
    assert (reading.spans, reading.cost) == ((), np.inf)


def test_bad_arguments_never_reach_a_kernel():
    with pytest.raises(ValueError, match="no templates"):
        Lexicon([], PENALTIES)
    with pytest.raises(ValueError, match="channels"):
        Lexicon([[1, 2]], PENALTIES).one_pass(np.zeros((3, 2)))
    with pytest.raises(ValueError, match="pauses"):
        Lexicon([[1, 2]], PENALTIES).one_pass([1, 2, 3], [0])
