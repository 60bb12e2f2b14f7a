import numpy as np
import pytest

from koefude.features.spectrogram import BANK, spectrogram


@pytest.mark.parametrize("rate", [16000, 20000, 48000])
def test_a_tone_is_brightest_at_its_own_pitch_and_time(rate):
    tone = 0.2 * np.sin(2 * np.pi * 1000 * np.arange(rate // 2) / rate)
    picture = spectrogram(np.concatenate([np.zeros(rate // 2), tone]).astype(np.float32), rate)
    assert len(picture) == pytest.approx(50, abs=1)
    assert picture[:20].max() == 0
    assert picture.max() == 1
    assert BANK.centres[picture[40].argmax()] == pytest.approx(1000, abs=60)


def test_a_quiet_room_looks_empty():
    assert spectrogram(np.random.default_rng(0).normal(0, 1e-4, 20000).astype(np.float32), 20000).mean() < 0.05


def test_no_sound_makes_no_frames():
    assert spectrogram(np.zeros(0, np.float32), 48000).shape == (0, BANK.bands)
