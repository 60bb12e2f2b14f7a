"""Whatever surrounds the speech, and however quiet it is, it is heard as in a clean recording."""

import numpy as np
import pytest
import soxr

from koefude.audio.segmenter import Segmenter, cut_take
from koefude.audio.sound import LONGEST_SOUND, RATE
from koefude.recognition.building import build_recognizer
from support.sounds import first_choice, templates
from support.speech import in_room, syllable

KANA = "あかしなぱ"
ROOM = round(0.45 * RATE)

CHANGES = {
    "from the first sample to the last": lambda audio: audio[ROOM:-ROOM],
    "after digital silence": lambda audio: np.pad(audio, RATE),
    "gated closely": lambda audio: np.pad(audio[ROOM - RATE // 10 : RATE // 10 - ROOM], RATE),
    "DC offset": lambda audio: audio + 0.2,
    "DC offset in digital silence": lambda audio: np.pad(audio, RATE) + 0.2,
    "60 dB quieter": lambda audio: audio / 1000,
    "40 dB quieter in 16 bits": lambda audio: np.round(audio * 327.68) / 32768,
}


@pytest.mark.parametrize("rate", [RATE, 44_100])
@pytest.mark.parametrize("change", CHANGES)
def test_the_same_take_is_cut_and_heard(change, rate):
    recognizer = build_recognizer(templates(KANA), "auto")
    for kana in KANA:
        clean = in_room([syllable(kana, 2)])
        changed = CHANGES[change](clean).astype(np.float32)
        take = cut_take([soxr.resample(changed - changed[0], RATE, rate) + changed[0]], rate)
        assert len(take.utterance) == pytest.approx(len(cut_take([clean], RATE).utterance), abs=0.08 * RATE)
        assert first_choice(recognizer, take) == kana


def test_a_gated_microphone_gives_the_same_sounds():
    clips = [in_room([syllable(kana)], seed=seed) for seed, kana in enumerate(KANA)]
    segmenter = Segmenter()
    sounds = segmenter.feed(np.concatenate([np.pad(clip, RATE // 4) for clip in clips])) + segmenter.finish()
    clean = [len(cut_take([clip], RATE).utterance) for clip in clips]
    assert [len(sound.utterance) for sound in sounds] == pytest.approx(clean, abs=0.03 * RATE)


def test_a_sound_past_the_limit_is_cut_there_and_the_rest_is_kept():
    segmenter = Segmenter(pause_ms=400)
    sounds = segmenter.feed(in_room([syllable("か")] * 30, gap=0.2)) + segmenter.finish()
    assert LONGEST_SOUND - 0.5 < len(sounds[0].utterance) / RATE <= LONGEST_SOUND
    assert sounds[1].start_seconds - sounds[0].end_seconds < 0.4
