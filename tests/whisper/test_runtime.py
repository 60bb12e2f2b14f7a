"""The real converter and runtime, on whisper-tiny."""

import numpy as np
import pytest

from koefude.dictation.demo import sample_sound
from koefude.errors import KoefudeError
from koefude.syllables import BASIC
from koefude.voice.folders import read_takes
from koefude.whisper.listener import WINDOW
from support.speech import TAKE_FOLDERS
from support.whisper import first_use


@pytest.fixture
def model(pytestconfig, tmp_path_factory):
    return first_use(pytestconfig, tmp_path_factory.getbasetemp()).opened.model


def test_tiny_hears_the_demos_syllables_far_above_chance(model):
    takes = [take for take in read_takes(TAKE_FOLDERS[:1], pytest.fail) if take.label in BASIC]
    ranks = []
    for group in np.random.default_rng(0).permutation(len(takes))[: 4 * WINDOW].reshape(-1, WINDOW):
        hearing, labels = model.listen([takes[at].sound for at in group]), [takes[at].label for at in group]
        for place, label in enumerate(labels):
            scores = hearing(labels, place)  # only the earlier labels count, as the next test shows
            assert np.exp(scores).sum() == pytest.approx(1)
            ranks.append(1 + np.sum(scores > scores[BASIC.index(label)]))
    assert ranks.count(1) >= 3  # by chance, 0.35 of the 24
    assert np.median(ranks) <= 8  # by chance, 34


def test_the_guess_at_a_sound_and_at_later_ones_does_not_sway_its_scores(model):
    first, second = (model.listen([sample_sound()] * 3)(guesses, 1) for guesses in ("かかか", "かぬぽ"))
    assert np.exp(first) == pytest.approx(np.exp(second), abs=0.05)


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("mkl_malloc: failed to allocate memory")])
@pytest.mark.parametrize("step", ["log_mel", "Runtime._read"])
def test_memory_that_runs_out_later_gets_one_line(model, monkeypatch, step, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(f"koefude.whisper.runtime.{step}", fail)
    with pytest.raises(KoefudeError, match="too little memory"):
        model.listen([sample_sound()])("か", 0)
