"""The encoder, the layer that is fitted on it, and the syllables that are said alike."""

import io
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import soxr

from koefude.audio.sound import RATE, Sound
from koefude.features.excerpt import ONSET, STRIDE, excerpt_of
from koefude.features.pitch import at_pitch, pitch_of
from koefude.recognition.alike import alike_groups
from koefude.recognition.building import build_recognizer
from koefude.recognition.network.classes import CLASSES, HALVES
from koefude.recognition.network.encoder import ENCODER_PATH, Encoder, encoding_of, encodings_of, starter_encoder
from koefude.recognition.network.fitting import FittedLayer
from koefude.recognition.recognizer import BASE, Template
from koefude.syllables import BASIC, SYLLABLES
from support.corpus import DIGITS, read_recording, read_speakers
from support.sounds import cut, first_choice, sound, sound_of, templates


def test_the_opening_is_placed_by_the_vowel_and_not_by_the_hiss_before_it():
    low = excerpt_of(sound("し"), whole=False).levels[:, 3:20].mean(axis=1)
    assert low[ONSET * STRIDE + 6] > low[ONSET * STRIDE - 8] + 0.4


def test_a_batch_gives_what_each_sound_gives_alone_whatever_its_loudness():
    together = encodings_of([sound_of(kana) for kana in "かしまかん"])
    for kana, encoding in zip("かしまかん", together, strict=True):
        alone = encoding_of(replace(sound(kana), samples=sound(kana).samples / 50))
        np.testing.assert_allclose([alone.early, alone.pooled], [encoding.early, encoding.pooled], atol=0.01)


@pytest.mark.parametrize("samples", [np.zeros(1), np.zeros(RATE), np.ones(300), np.eye(1, 10 * RATE)[0]])
def test_any_samples_have_a_finite_encoding(samples):
    encoding = encoding_of(Sound(samples.astype(np.float32), 0, len(samples)))
    assert len(encoding.trace) and np.isfinite([*encoding.kinds, *encoding.early, *encoding.pooled]).all()


def test_a_sound_is_encoded_once_for_the_gate_the_words_and_the_syllables(monkeypatch):
    recognizer = build_recognizer(
        [*templates("かきく"), Template("@undo", BASE, (sound("けす"),))], "auto", starter=True
    )
    batches, encode_all = [], Encoder.encode_all
    monkeypatch.setattr(Encoder, "encode_all", lambda *given: batches.append(given) or encode_all(*given))
    assert (first_choice(recognizer, sound_of("か", 2)), len(batches)) == ("か", 1)


def test_talk_seldom_types():
    """These words are spliced from syllables, so their openings are just like those of hurried ones."""
    recognizer = build_recognizer([], "auto", starter=True)
    typed = [
        sum(first_choice(recognizer, sound(word, seed)) is not None for seed in range(3))
        for word in ("たまねぎ", "さくらもち", "こんにちわ")
    ]
    assert typed[:2] == [0, 0] and typed[2] <= 1


def test_recorded_words_seldom_type(shared):
    recognizer = build_recognizer([], "auto", starter=True)
    paths = [path for path in sorted(shared.glob("words/*/*.flac")) if path.stem.index("_") >= 3][:100]
    words = [cut(soxr.resample(*read_recording(path), RATE)) for path in paths]
    assert len(words) == 100 and sum(first_choice(recognizer, word) is not None for word in words) <= 3


def test_recorded_words_are_heard_with_the_takes_of_other_people(shared):
    speakers = read_speakers(shared / "digits", DIGITS)
    said = {name: [cut(soxr.resample(*takes[0][digit], RATE)) for digit in DIGITS] for name, takes in speakers.items()}
    missed = 0
    for name, own in said.items():
        theirs = zip(*(sounds for other, sounds in said.items() if other != name), strict=True)
        recognizer = build_recognizer([Template(k, BASE, takes) for k, takes in zip(DIGITS, theirs, strict=True)], "dp")
        missed += sum(first_choice(recognizer, each) is None for each in own)
    assert missed <= 2


def test_the_weights_are_within_their_size_and_a_damaged_or_newer_file_is_refused():
    content = ENCODER_PATH.read_bytes()
    assert len(content) < 25_000_000
    with np.load(ENCODER_PATH) as stored:
        np.savez(newer := io.BytesIO(), **{**stored, "version": 2})
    for bad in (b"", content[: len(content) // 2], newer.getvalue()):
        with pytest.raises(ValueError, match=r"weights|version"):
            Encoder.from_bytes(bad)


def test_the_fitted_layer_learns_sounds_that_stand_for_other_syllables():
    said, meant = "かさたなはまやらわん", "んかさたなはまやらわ"
    classes = np.array([CLASSES.index(kana) for kana in meant])
    layer = FittedLayer(starter_encoder(), encodings_of([sound(kana) for kana in said]), classes)
    assert "".join(meant[layer.scores(encoding_of(sound(kana, 2)))[classes].argmax()] for kana in said) == meant


def in_common(half, one, other):
    return HALVES[half][CLASSES.index(one)] @ HALVES[half][CLASSES.index(other)]


def test_a_take_teaches_about_others_as_far_as_they_share_its_traits():
    by_consonant = [in_common(0, "が", other) for other in "がぎびぴし"]
    assert by_consonant == sorted(set(by_consonant), reverse=True) and by_consonant[-1] == 0
    assert in_common(1, "が", "か") > in_common(1, "が", "ま") > in_common(1, "が", "ぎ") == 0
    assert in_common(0, "ぎゃ", "び") == in_common(0, "ぎ", "び")
    assert {each.consonant for kana, each in SYLLABLES.items() if in_common(0, kana, "あ")} == {"", "y"}


def test_two_labels_that_both_sound_like_one_syllable_are_still_told_apart():
    def low(seed):
        usual = sound("か", seed)
        return at_pitch(usual, pitch_of(usual), 0.6 * pitch_of(usual))

    classes = np.repeat([CLASSES.index(kana) for kana in "かぬ"], 3)
    takes = [say(seed) for say in (partial(sound, "か"), low) for seed in range(3)]
    layer = FittedLayer(starter_encoder(), encodings_of(takes), classes)
    leads = [np.diff(layer.scores(encoding_of(each))[classes[2:4]])[0] for each in (sound("か", 3), low(3))]
    assert leads[0] < 0 < leads[1]


def test_a_voice_with_fewer_sounds_weighs_what_it_hears_more_heavily():
    def cost_of_rival(alike):
        ranking = build_recognizer(templates("あいう"), "auto", alike=alike).recognize(sound("あ", 2))
        return next(each.cost for each in (*ranking.candidates, *ranking.pruned) if each.label == "う")

    merged = tuple(map(tuple, ["かたがだばぱ", "きちぎびぴ", "くつぐぶぷ", "けてげでべぺ", "ことごどぼぽ"]))
    assert cost_of_rival(merged) == pytest.approx(1.4 * cost_of_rival(()))


def test_an_ordinary_voice_says_no_two_syllables_alike():
    assert alike_groups({kana: [sound(kana, seed) for seed in range(3)] for kana in BASIC}) == ()


@pytest.mark.parametrize("count", [1, 3])
def test_syllables_that_share_a_sound_are_found_and_reach_the_lattice_as_equals(count):
    said_as = {kana: kana for kana in "あかさたまれ"} | {"が": "か", "だ": "た", "ぱ": "た"}
    takes = {label: [sound(kana, 3 * ord(label) + seed) for seed in range(count)] for label, kana in said_as.items()}
    groups = alike_groups(takes)
    assert groups == (("か", "が"), ("た", "だ", "ぱ"))
    recognizer = build_recognizer([Template(label, BASE, tuple(takes[label])) for label in takes], "auto", alike=groups)
    assert {each.label: each.cost for each in recognizer.recognize(sound("た", 7)).candidates} == dict.fromkeys(
        "ただぱ", 0
    )
