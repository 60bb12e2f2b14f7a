import json

import numpy as np
import pytest
import soundfile

from koefude.audio.sound import RATE
from support.speech import in_room, syllable


@pytest.mark.parametrize("search", [[], ["--search", "word-by-word"]])
def test_each_word_is_a_sound_of_its_own(run, voice, tmp_path, search):
    file = tmp_path / "string.wav"
    soundfile.write(file, in_room([np.concatenate([syllable(kana, 7) for kana in "やまてがみ"])]), RATE)
    [found] = map(json.loads, run("recognize", "--connected", *search, "--json", "--voice", voice, file).lines)
    assert found["text"] == "やまてがみ"
    assert [list(sound) for sound in found["sounds"]] == [["start", "end", "candidates"]] * 5


def test_the_starter_has_no_recordings_to_match(run, say):
    assert run("recognize", "--connected", say("て")).is_refusal("Enroll")


@pytest.mark.parametrize("options", [["--search", "one-pass"], ["--connected", "--search", "quick"]])
def test_a_search_is_checked(run, voice, say, options):
    outcome = run("recognize", *options, "--voice", voice, say("て"))
    assert (outcome.status, outcome.lines) == (2, [])
