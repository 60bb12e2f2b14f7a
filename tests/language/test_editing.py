from collections import Counter

import pytest

from koefude.errors import KoefudeError
from koefude.language import Choice, Completion, Converter, Phrase
from support.lattices import lattice_of


def hear(sounds, context=""):
    return lattice_of(Converter(), sounds, context)


@pytest.mark.parametrize(
    ("context", "sounds", "text"),
    [("会議", "お", "を"), ("会議", "で", "で"), ("会議", "しつ", "室"), ("3", "にん", "人"), ("これ", "わ", "は")],
)
def test_the_text_before_the_cursor_informs_the_first_word(context, sounds, text):
    assert hear(sounds, context).best().text == text


@pytest.mark.parametrize("context", ["会議。", "会議\n", "会議\u3000"])
def test_a_new_sentence_has_no_context(context):
    assert hear("しつ", context).best() == hear("しつ").best()


def test_resizing_moves_the_cut():
    lattice = hear("ここではきものおぬぐ")
    lattice.choose(lattice.resized(Phrase("ここでは", "ここでは", 0, 4), -1))
    first, second, *_, last = lattice.best().phrases
    assert (first.text, second.text) == ("ここで", "履物を")
    assert lattice.resized(first, 1).text == "ここでは"
    assert lattice.resized(first, -3) is lattice.resized(last, 1) is None


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("hiragana", "きっぷこんやじゃー"),
        ("katakana", "キップコンヤジャー"),
        ("half_width", "ｷｯﾌﾟｺﾝﾔｼﾞｬｰ"),
        ("full_romaji", "ｋｉｐｐｕｋｏｎ＇ｙａｊａ－"),
        ("romaji", "kippukon'yaja-"),
    ],
)
def test_the_five_forms(form, text):
    lattice = hear("きっぷこんやじゃー")
    lattice.choose(lattice.written_as(Phrase("字", "きっぷこんやじゃー", 0, 9), form))
    assert lattice.best().text == text


def test_an_unknown_form_is_refused():
    with pytest.raises(KoefudeError, match="half_width"):
        hear("あ").written_as(Phrase("あ", "あ", 0, 1), "kanji")


def test_completions_follow_the_last_sounds_as_spoken():
    assert Completion("学校", "がっこう", 4) in hear("わたしわがつ").completions()
    assert hear("").completions() == hear("が").completions() == []


def test_completions_save_two_syllables_and_are_whole_words():
    offered = hear("あり").completions()
    assert "ありがとう" in [each.text for each in offered]
    assert all(len(each.reading) >= 4 for each in offered)
    texts = [each.text for each in hear("よろし").completions()]
    assert texts and not any(text.endswith("っ") for text in texts)


def test_completions_leave_a_chosen_phrase_alone():
    lattice = hear("あり")
    lattice.choose(Phrase("蟻", "あり", 0, 2))
    assert lattice.completions() == []


@pytest.mark.parametrize("most", [1, 3, 6])
def test_the_drawing_holds_the_best_path_and_is_no_deeper_than_asked(most):
    lattice = hear("ここではきものおぬぐ")
    nodes = lattice.drawing(most).nodes
    assert tuple(node.phrase for node in nodes if node.best) == lattice.best().phrases
    assert max(Counter(sound for node in nodes for sound in range(node.start, node.end)).values()) == most


def test_the_drawing_shows_rival_cuts_and_does_not_depend_on_earlier_ones():
    lattice = hear("")
    for sound in "ここではきものおぬぐ":
        lattice.drawing()
        lattice.append([Choice(sound)])
    assert lattice.drawing() == hear("ここではきものおぬぐ").drawing()
    assert {"着物を", "履物を"} <= {node.text for node in lattice.drawing().nodes}
