import numpy as np
import pytest

from koefude.audio.sound import RATE, Sound
from koefude.features.pitch import at_pitch, pitch_of

HISS = 2000  # samples before the vowel


def vowel(pitch, formant=900):
    time = np.arange(RATE // 3) / RATE
    harmonics = np.arange(pitch, 5000, pitch)[:, None]
    ringing = 1 / (1 - (harmonics / formant) ** 2 + 0.2j * harmonics / formant)
    voice = (ringing * np.exp(2j * np.pi * harmonics * time)).real.sum(axis=0)
    samples = np.concatenate([np.random.default_rng(0).normal(0, 0.5, HISS), voice]).astype(np.float32)
    return Sound(samples, 0, len(samples))


@pytest.mark.parametrize("pitch", [80, 130, 220, 440, 600])
def test_pitch(pitch):
    assert pitch_of(vowel(pitch)) == pytest.approx(pitch, rel=0.03)


@pytest.mark.parametrize("samples", [np.random.default_rng(0).normal(size=6000), np.zeros(6000), np.ones(3)])
def test_a_whisper_or_silence_has_no_pitch(samples):
    assert pitch_of(Sound(samples.astype(np.float32), 0, len(samples))) is None


@pytest.mark.parametrize("wanted", [110, 225, 300])
def test_another_pitch_keeps_the_formant_and_the_consonant(wanted):
    before = vowel(150)
    after = at_pitch(before, 150, wanted)
    assert pitch_of(after) == pytest.approx(wanted, rel=0.03)
    voice = after.samples[HISS + 500 : -500]
    assert np.abs(np.fft.rfft(voice, RATE)).argmax() == pytest.approx(900, abs=wanted / 2)
    np.testing.assert_allclose(after.samples[: HISS - 300], before.samples[: HISS - 300], atol=0.05)
