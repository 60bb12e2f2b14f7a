import pytest

from koefude.audio.files import Recording
from koefude.dictation.demo import DEMO_RECORDING, demo_voice
from koefude.dictation.processor import hear
from koefude.dictation.transcript import transcribe
from koefude.language import Converter
from koefude.syllables import BASIC


@pytest.fixture(scope="module")
def voice(tmp_path_factory):
    return demo_voice(tmp_path_factory.mktemp("demo"))


def test_the_demo_voice_knows_every_basic_syllable(voice):
    assert set(voice.summary()) == set(BASIC)


@pytest.mark.parametrize("method", ["auto", "icd"])
def test_the_recording_is_recognised_and_converted(voice, method):
    with Recording(DEMO_RECORDING) as recording:
        heard = hear(recording.blocks(), recording.rate, voice.recognizer(method, adapt=False))
        assert [transcript.text for transcript in transcribe(heard, Converter())] == ["私は声で手紙を書きます"]
