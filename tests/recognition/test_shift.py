"""`auto` allows for how the person has sounded lately."""

import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import soxr

from koefude.audio.sound import RATE
from koefude.dictation.processor import Processor
from koefude.dictation.recognition_queue import RecognitionQueue
from koefude.recognition.building import build_recognizer
from koefude.recognition.recognizer import BASE, Template
from koefude.syllables import BASIC
from support.corpus import read_speakers
from support.programs import PATIENCE
from support.sounds import cut, first_choice, sound, templates
from support.speech import in_room, syllable

ROW = "かきくけこ"
WORST_COST = 5.0


@pytest.fixture(scope="module")
def recognizer():
    return build_recognizer(templates(ROW + "あさたな"), "auto", starter=True)


def said_at(seconds, label):
    return replace(sound(label, 2), position=seconds * RATE)


def rankings_of(sounds, recognizer):
    events = []
    queue = RecognitionQueue(events.append, recognizer)
    for each in sounds:
        queue.put(each)
    return [heard.ranking for heard in events]


def recorded_takes(shared, name):
    [takes] = read_speakers(shared / "voices", BASIC, names=[name]).values()
    return [{label: soxr.resample(*clip, RATE) for label, clip in take.items()} for take in takes]


def cost_of(label, ranking):
    """The log-odds against the right label, which are steadier than a count of a few errors."""
    return min([WORST_COST, *(each.cost for each in ranking.candidates + ranking.pruned if each.label == label)])


def costs_alone_and_in_turn(clips, recognizer):
    """Every syllable is said twice, in an order in which the rows of the table are mixed."""
    labels = [*np.random.default_rng(1).permutation([*clips]).tolist()] * 2
    sounds = [replace(cut(clips[label], at), position=2 * at * RATE) for at, label in enumerate(labels)]
    alone = [recognizer.recognize(each) for each in sounds]
    return [sum(map(cost_of, labels, rankings)) for rankings in (alone, rankings_of(sounds, recognizer))]


def test_a_voice_at_another_pitch_is_heard_better_once_it_has_spoken(shared):
    costs = np.zeros(2)
    for name in ("alys", "hikari"):
        low, middle, high = recorded_takes(shared, name)
        for enrolled, later in (((low, middle), high), ((middle, high), low)):
            takes = [Template(k, BASE, tuple(cut(take[k]) for take in enrolled if k in take)) for k in BASIC]
            costs += costs_alone_and_in_turn(later, build_recognizer(takes, "auto"))
    assert costs[1] < 0.97 * costs[0]


def test_a_stranger_is_heard_better_once_they_have_spoken(shared):
    starter = build_recognizer([], "auto", starter=True)
    voices = [recorded_takes(shared, name)[0] for name in ("taekim_f", "taekim_m", "nikpayuk")]
    alone, in_turn = np.sum([costs_alone_and_in_turn(clips, starter) for clips in voices], axis=0)
    assert in_turn < 0.9 * alone


def test_the_snapshot_itself_never_changes(recognizer):
    before = recognizer.recognize(sound("さ", 2))
    shifted = recognizer.after({label: sound(label, 2) for label in ROW})
    assert shifted.recognize(sound("さ", 2)) != before
    assert recognizer.recognize(sound("さ", 2)) == shifted.after({}).recognize(sound("さ", 2)) == before


def test_a_repeated_syllable_counts_once(recognizer):
    once, often = ([said_at(2 * at, "か") for at in range(count)] + [said_at(90, "た")] for count in (1, 30))
    assert rankings_of(once, recognizer)[-1] == rankings_of(often, recognizer)[-1]


def test_a_take_is_heard_as_its_label_whatever_came_before(recognizer):
    misleading = recognizer.after({label: sound("か", 2) for label in "きくけこあさたな"})
    assert first_choice(misleading, sound("か", 0)) == "か"


def test_syllables_that_are_said_alike_keep_one_cost():
    voice = build_recognizer(templates("かがさた"), "auto", alike=[("か", "が")])
    first, second, *_ = voice.after({"が": sound("が", 2), "さ": sound("さ", 2)}).recognize(sound("か", 2)).candidates
    assert {first.label, second.label} == {"か", "が"}
    assert first.cost == second.cost


@pytest.mark.parametrize("interruption", [None, "a long silence", "another microphone", "another voice"])
def test_what_was_heard_is_forgotten_after(interruption, recognizer):
    events = []
    queue = RecognitionQueue(events.append, recognizer)
    for at, label in enumerate(ROW):
        queue.put(said_at(2 * at, label))
    if interruption == "another microphone":
        queue.settle()
    if interruption == "another voice":
        queue.use(None, is_awaited=True)
        queue.use(recognizer)
    last = said_at(600 if interruption == "a long silence" else 20, "さ")
    queue.put(last)
    assert (events[-1].ranking == recognizer.recognize(last)) == bool(interruption)


def test_a_new_recognizer_weighs_the_latest_syllables_before_the_next_has_ended(recognizer):
    events, weighed = [], threading.Event()
    queue = RecognitionQueue(events.append, recognizer)
    queue.put(said_at(0, "か"))
    queue.use(SimpleNamespace(after=lambda latest: ([*latest] == ["か"] and weighed.set()) or recognizer))
    with Processor(RATE, queue) as processor:
        processor.feed(np.concatenate([in_room([], gap=0.5), syllable("あ", 2)[: RATE // 4]]))
        assert weighed.wait(PATIENCE)


def test_a_published_method_hears_each_sound_by_itself():
    icd = build_recognizer(templates(ROW), "icd")
    sounds = [said_at(2 * at, label) for at, label in enumerate(ROW)]
    assert rankings_of(sounds, icd) == [icd.recognize(each) for each in sounds]
