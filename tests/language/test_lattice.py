import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.errors import KoefudeError
from koefude.language import Choice, Converter, Phrase
from koefude.syllables import BASIC
from support.lattices import lattice_of

converter = Converter()


def spelled(lattice, phrase, text):
    return next(other for other in lattice.alternatives(phrase) if other.text == text)


@pytest.mark.parametrize(("doubt", "said"), [(1.0, "が"), (100.0, "ば"), (math.inf, "ば")])
def test_language_overrules_sound_only_when_the_sound_is_doubtful(doubt, said):
    found = lattice_of(converter, [*"あり", [Choice("ば"), Choice("が", doubt)], *"とう"]).best()
    assert found.said == ("あ", "り", said, "と", "う")


def test_a_dozen_choices_a_sound_still_find_the_sentence():
    sounds = [
        [Choice(kana), *(Choice(BASIC[(7 * place + 5 * rank) % 68], 5 + rank / 4) for rank in range(11))]
        for place, kana in enumerate("わたしわがつこうえいきます")
    ]
    assert lattice_of(converter, sounds).best().text == "私は学校へ行きます"


def test_a_sound_may_be_several_kana_or_several_words():
    found = lattice_of(converter, ["きょ", "う", "わ", [Choice("ほんをよむ"), Choice("ぬ", 9)]]).best()
    assert found.said == ("きょ", "う", "わ", "ほんをよむ")
    assert found.phrases == (Phrase("今日は", "きょうは", 0, 3), Phrase("本を読む", "ほんをよむ", 3, 4))


def test_other_text_passes_through_whole():
    assert lattice_of(converter, ["ハシ", "と", "お茶", "と", "a@b"]).best().text == "ハシとお茶とa@b"


def test_alternatives_begin_with_the_phrase_and_hold_rare_words_and_kana():
    lattice = lattice_of(converter, "こうじ")
    (phrase,) = lattice.best().phrases
    texts = [other.text for other in lattice.alternatives(phrase)]
    assert texts[0] == phrase.text
    assert len(set(texts)) == len(texts) > 256
    assert {"公示", "麹", "こうじ", "コウジ"} <= set(texts)
    assert lattice.best().phrases == (phrase,)


def test_a_chosen_phrase_stays_until_it_loses_a_sound():
    lattice = lattice_of(converter, "はしおわたる")
    lattice.choose(spelled(lattice, lattice.best().phrases[0], "箸を"))
    lattice.append([Choice("と")])
    assert lattice.best().phrases[0] == Phrase("箸を", "はしを", 0, 3)
    assert lattice.best().said == tuple("はしおわたると")
    lattice.truncate(3)
    assert lattice.best().text == "箸を"
    lattice.truncate(2)
    assert lattice.best() == lattice_of(converter, "はし").best()


def test_choosing_keeps_other_choices_and_replaces_those_it_overlaps():
    lattice = lattice_of(converter, "はしおわたる")
    lattice.choose(Phrase("ワタル", "わたる", 3, 6))
    lattice.choose(Phrase("端を", "はしを", 0, 3))
    assert lattice.best().text == "端をワタル"
    lattice.choose(Phrase("ﾊｼ", "はし", 0, 2))
    assert [phrase.text for phrase in lattice.best().phrases][::2] == ["ﾊｼ", "ワタル"]


def test_an_alternative_records_the_choice_that_it_took():
    lattice = lattice_of(converter, [[Choice("か"), Choice("あ", 8)], "き"])
    lattice.choose(spelled(lattice, Phrase("かき", "かき", 0, 2), "秋"))
    assert lattice.best().said == ("あ", "き")


@pytest.mark.parametrize(
    "misuse",
    [
        lambda lattice: lattice.append([]),
        lambda lattice: lattice.append([Choice("か", math.nan)]),
        lambda lattice: lattice.truncate(-1),
        lambda lattice: lattice.choose(Phrase("橋を", "はしを", 0, 3)),
        lambda lattice: lattice.alternatives(Phrase("", "", 1, 1)),
    ],
)
def test_misuse_is_refused_and_changes_nothing(misuse):
    lattice = lattice_of(converter, "はし")
    with pytest.raises(KoefudeError):
        misuse(lattice)
    assert lattice.best() == lattice_of(converter, "はし").best()


choices = st.builds(
    Choice, st.sampled_from([*"あいうおかしつんわよー", "きょ", "ですね", "7", "東京"]), st.floats(-3, 9)
)
edits = st.lists(choices, min_size=1, max_size=4) | st.integers(0, 12)


@settings(derandomize=True, deadline=None)
@given(st.lists(edits, max_size=30))
def test_appending_and_truncating_equal_building_afresh(edits):
    lattice, sounds = converter.lattice(), []
    for edit in edits:
        if isinstance(edit, int):
            lattice.truncate(edit)
            del sounds[edit:]
        else:
            lattice.append(edit)
            sounds.append(edit)
    assert len(lattice) == len(lattice.best().said) == len(sounds)
    assert lattice.best() == lattice_of(converter, sounds).best()
