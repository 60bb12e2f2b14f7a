import numpy as np
import pytest
import soundfile
import soxr

from koefude.audio.bandwidth import FULL_BAND, bandwidth_of, voice_bandwidth
from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE, Sound
from support.speech import in_room, syllable


def through(samples, rate, *rates):
    """Resampled to each rate in turn, and rounded to 16 bits."""
    for following in rates:
        samples, rate = soxr.resample(samples, rate, following), following
    return cut_take([(np.round(samples * 2**15) / 2**15).astype(np.float32)], rate)


@pytest.mark.parametrize("noise_db", [-45, -62, -90, -200])
@pytest.mark.parametrize("kana", "あうんし")
def test_16_khz_is_the_full_band_in_any_room(kana, noise_db):
    assert bandwidth_of([through(in_room([syllable(kana)], noise_db=noise_db), RATE, 16_000)]) == FULL_BAND


@pytest.mark.parametrize("rates", [(6_000,), (8_000,), (8_000, 48_000), (11_025,)])
def test_a_narrow_band_is_found_whatever_rate_it_is_stored_at(rates):
    sounds = [through(in_room([syllable(kana)]), RATE, *rates) for kana in "あうんし"]
    assert bandwidth_of(sounds) == pytest.approx(rates[0] / 2, abs=400)


def test_the_starter_and_silence_are_of_the_full_band():
    assert voice_bandwidth([]) == bandwidth_of([Sound(np.zeros(4000, np.float32), 0, 4000)]) == FULL_BAND


def test_real_voices_raise_the_alarm_only_when_narrowed(shared):
    for folder in sorted(path for path in (shared / "voices").iterdir() if path.is_dir()):
        clips = [soundfile.read(path) for path in sorted(folder.rglob("*.flac"))[:32:4]]
        assert bandwidth_of([through(*clip, 16_000) for clip in clips]) == FULL_BAND
        assert bandwidth_of([through(*clip, 8_000, 48_000) for clip in clips]) < 4500
