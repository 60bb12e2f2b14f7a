import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.errors import KoefudeError
from koefude.language import Conversion, Converter
from koefude.language.kana import to_reading

converter = Converter()


@pytest.mark.parametrize(
    ("reading", "phrases"),
    [
        ("わたしはがっこうへいきます。", "私は|学校へ|行きます。"),
        ("ゆうきをだす", "勇気を|出す"),  # these two readings have more words than the format can count
        ("どうろのこうじ", "道路の|工事"),
        ("にほんごをべんきょうする", "日本語を|勉強する"),
        ("ｺﾝﾋﾟｭｰﾀｰをつかう", "コンピューターを|使う"),
        ("ヴァイオリンヲカウ", "ヴァイオリンを|買う"),
        ("Pythonで3.5ばいはやい！「ほんとう？」", "Pythonで|3.5倍|早い！|「本当？」"),
    ],
)
def test_a_reading_becomes_phrases(reading, phrases):
    assert "|".join(phrase.text for phrase in converter.convert(reading).phrases) == phrases


@pytest.mark.parametrize("text", ["ゔ", "Ａ b\tc", "😀\0\ud800", "漢字\ufa19"])
def test_what_the_dictionary_lacks_passes_through(text):
    assert converter.convert(text).text == text


def test_nothing_converts_to_nothing():
    assert converter.best("", 3) == [converter.convert("")] == [Conversion("", "", (), ())]


@pytest.mark.parametrize(
    ("said", "reading", "text"),
    [
        ("わたしわがつこうえいきます", "わたしはがっこうへいきます", "私は学校へ行きます"),
        ("こおひいおのむ", "こーひーをのむ", "コーヒーを飲む"),
        ("とおきよお", "とうきょう", "東京"),
        ("とーきょーのせんせー", "とうきょうのせんせい", "東京の先生"),
        ("せんせえ", "せんせい", "先生"),
        ("はなしがつずく", "はなしがつづく", "話が続く"),
        ("そふああ", "そふぁー", "ソファー"),
    ],
)
def test_spoken_kana_are_respelled_and_what_was_said_is_kept(said, reading, text):
    found = converter.convert(said, spoken=True)
    assert (found.text, found.reading, found.said) == (text, reading, tuple(said))
    assert converter.convert(said).reading == said


def test_a_vowel_is_long_only_after_the_same_vowel():
    assert not any("ー" in found.reading for found in converter.best("こあひえ", 200, spoken=True))


def test_the_best_are_distinct_and_include_the_homophones():
    texts = [found.text for found in converter.best("はしをわたる", 20)]
    assert len(set(texts)) == 20
    assert {"橋を渡る", "箸を渡る"} <= set(texts)


def test_a_count_below_one_is_refused():
    with pytest.raises(KoefudeError):
        converter.best("はし", 0)


@settings(derandomize=True, deadline=None)
@given(
    st.text(st.sampled_from("あいうおかきしつんはわよょっーゔヲｶﾞ、a1 ") | st.characters(), max_size=20), st.booleans()
)
def test_phrases_cover_any_input_exactly(text, spoken):
    best = converter.best(text, 3, spoken)
    assert best[0] == converter.convert(text, spoken)
    for found in best:
        assert "".join(found.said) == to_reading(text)
        assert "".join(phrase.text for phrase in found.phrases) == found.text
        covered = [sound for phrase in found.phrases for sound in range(phrase.start, phrase.end)]
        assert covered == list(range(len(found.said)))
