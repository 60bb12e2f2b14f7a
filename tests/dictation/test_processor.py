import queue
from dataclasses import replace

import numpy as np
import pytest

from koefude.audio.sound import RATE
from koefude.dictation import processor, recognition_queue
from koefude.dictation.events import AudioLost, Began, Ended, Glimpsed, Heard
from koefude.dictation.processor import Processor, hear
from koefude.dictation.recognition_queue import RecognitionQueue
from koefude.errors import KoefudeError
from koefude.recognition.building import build_recognizer
from support.holding import held
from support.programs import PATIENCE
from support.sounds import templates
from support.speech import in_room, syllable


@pytest.fixture(scope="module")
def recognizer():
    return build_recognizer(templates("かいぎし"), "icd")


def summary(heard):
    return [(event.sound.start_seconds, event.sound.end_seconds, event.ranking) for event in heard]


@pytest.mark.parametrize("rate", [16_000, 44_100])
def test_any_block_size_gives_the_same_result(recognizer, rate):
    audio = in_room([syllable(kana, 2, rate) for kana in "かいぎ"], rate=rate)
    whole = list(hear([audio], rate, recognizer))
    assert [event.ranking.candidates[0].label for event in whole] == [*"かいぎ"]
    assert summary(hear(np.array_split(audio, 311), rate, recognizer)) == summary(whole)


def test_a_held_syllable_is_glimpsed_once_while_it_still_sounds(recognizer):
    events, audio = queue.SimpleQueue(), in_room([held(syllable("か", 2), 2)])
    recognition = RecognitionQueue(events.put, recognizer)
    recognition.wants_glimpses = True
    with Processor(RATE, recognition) as running:
        running.feed(audio[: int((0.45 + 0.42) * RATE)])
        assert isinstance(events.get(timeout=PATIENCE), Began)
        glimpsed = events.get(timeout=PATIENCE)
        assert isinstance(glimpsed, Glimpsed) and glimpsed.ranking.candidates[0].label == "か"
        running.feed(audio[int((0.45 + 0.42) * RATE) : 2 * RATE])
    # Stopping keeps the syllable in progress.
    assert [type(events.get_nowait()) for _ in range(events.qsize())] == [Heard, Ended]


def test_a_sound_is_encoded_during_its_pause_and_not_again(recognizer, monkeypatch):
    events, encoded, audio = queue.SimpleQueue(), queue.SimpleQueue(), in_room([syllable("か", 2)])
    [whole] = hear([audio], RATE, recognizer)
    monkeypatch.setattr(recognition_queue, "encoding_of", encoded.put)
    in_pause = int((whole.sound.end_seconds + 0.07) * RATE)
    with Processor(RATE, RecognitionQueue(events.put, recognizer)) as running:
        running.feed(audio[:in_pause])
        early = encoded.get(timeout=PATIENCE)
        running.feed(audio[in_pause:])
    _, heard = (events.get_nowait() for _ in range(events.qsize()))
    assert heard.sound is early and heard.ranking == whole.ranking


def test_a_sound_that_goes_on_after_a_short_quiet_is_heard_whole(recognizer):
    audio = in_room([syllable("か", 2)])
    [whole] = hear([audio], RATE, recognizer)
    events, half = [], replace(whole.sound, end=whole.sound.end - RATE // 10)
    recognition = RecognitionQueue(events.append, recognizer)
    recognition.anticipate(half)
    recognition.put(whole.sound)
    assert [event.sound for event in events] == [whole.sound]


def test_a_file_is_recognised_once_for_each_sound(recognizer):
    class Counting:
        def recognize(self, sound):
            asked.append(sound)
            return recognizer.recognize(sound)

    asked, audio = [], in_room([held(syllable("か", 2), 1)])
    assert [each.sound for each in hear([audio[:RATE]], RATE, Counting())] == asked


def test_lost_audio_is_reported_and_the_clock_stays_right(recognizer, monkeypatch):
    monkeypatch.setattr(processor, "BUFFER_SECONDS", 3)
    events, audio = [], in_room([np.zeros(5 * RATE), syllable("か", 2)])
    [in_time] = hear([audio], RATE, recognizer)
    late = Processor(RATE, RecognitionQueue(events.append, recognizer))
    late.feed(audio)
    late.note_overflow()
    late.start()
    late.stop()
    assert events[:2] == [AudioLost(0.0), AudioLost(pytest.approx(len(audio) / RATE - 3))]
    assert events[-1].sound.start_seconds == pytest.approx(in_time.sound.start_seconds, abs=0.02)


def test_a_long_file_waits_for_the_worker(recognizer, monkeypatch):
    monkeypatch.setattr(processor, "BUFFER_SECONDS", 1)
    assert len(list(hear([in_room([syllable("か")] * 20)], RATE, recognizer))) == 20


def test_a_failure_is_reported(monkeypatch):
    class Broken:
        def recognize(self, sound):
            raise MemoryError

    monkeypatch.setattr(processor, "BUFFER_SECONDS", 1)
    with pytest.raises(KoefudeError, match="MemoryError"):
        list(hear([in_room([syllable("か")] * 20)], RATE, Broken()))
