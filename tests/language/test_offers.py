import datetime

import pytest

from koefude.language import Converter, PersonalWords, Word
from koefude.language.kana import is_reading
from koefude.language.lexicon.offers import offered_for
from koefude.tables import read_table
from support.lattices import lattice_of

NEW_YEARS_EVE = datetime.datetime(2026, 12, 31, 15, 7)


@pytest.fixture(scope="module")
def converter():
    return Converter()


def best(converter, reading, spoken=False):
    return [found.text for found in converter.best(reading, 30, spoken)]


@pytest.mark.parametrize(
    ("reading", "symbol"),
    [
        ("さんかく", "▲"),
        ("すみつきかっこ", "【】"),
        ("だぶるくぉーと", '"'),
        ("ばっくすらっしゅ", "\\"),
        ("ぷらすまいなす", "±"),
        ("へいほうめーとる", "㎡"),
        ("ゆーろ", "€"),
        ("まるじゅうに", "⑫"),
        ("ろーまよん", "Ⅳ"),
        ("おめが", "Ω"),
        ("だぶりゅー", "W"),
        ("えっくす", "x"),
        ("えがお", "😊"),
    ],
)
def test_a_symbol_is_offered_by_its_name(converter, reading, symbol):
    assert symbol in best(converter, reading)


@pytest.mark.parametrize(
    ("said", "symbol"), [("あつとまあく", "@"), ("しやあぷ", "#"), ("ゆーびん", "〒"), ("ぴい", "P")]
)
def test_a_name_may_be_said_in_syllables(converter, said, symbol):
    assert symbol in best(converter, said, spoken=True)


@pytest.mark.parametrize(
    ("reading", "word"), [("ねこ", "猫"), ("びょういん", "病院"), ("きょう", "今日"), ("みぎ", "右")]
)
def test_an_offer_displaces_no_word(converter, reading, word):
    found = best(converter, reading)
    assert found[0] == word
    assert offered_for(reading)[0] in found


def test_other_readings_name_nothing():
    assert offered_for("つくえ") == offered_for("") == offered_for("ー") == []


def test_every_row_of_the_table_can_be_reached():
    rows = read_table("language/symbols.tsv")
    assert len(rows) > 300
    for row in rows:
        for name in row["names"].split():
            assert is_reading(name)
            assert set(row["symbols"].split()) <= set(offered_for(name)), name


@pytest.mark.parametrize(
    ("reading", "texts"),
    [
        ("きょう", ["2026年12月31日", "令和8年12月31日", "12月31日", "12月31日（木）", "2026/12/31"]),
        ("きよお", ["2026年12月31日"]),
        ("あした", ["2027年1月1日", "令和9年1月1日"]),
        ("おととい", ["2026年12月29日"]),
        ("らいげつ", ["2027年1月", "令和9年1月", "1月"]),
        ("ことし", ["2026年", "令和8年"]),
        ("きょねん", ["2025年", "令和7年"]),
        ("いま", ["15時7分", "午後3時7分", "15:07"]),
    ],
)
def test_dates_count_from_the_present(reading, texts):
    assert offered_for(reading, NEW_YEARS_EVE)[: len(texts)] == texts


def test_an_era_begins_on_its_day():
    first_day = datetime.datetime(2019, 5, 1)
    assert "令和元年5月1日" in offered_for("きょう", first_day)
    assert "平成31年4月30日" in offered_for("きのう", first_day)


def cases(path):
    rows = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]
    assert rows
    return rows


def test_the_corpus_cases_that_must_come_first(converter, shared):
    found = [(converter.convert(reading).text, right) for reading, *right in cases(shared / "cases/first.tsv")]
    assert [text for text, right in found if text not in right] == []


def test_the_corpus_cases_that_must_be_offered(converter, shared):
    rows = cases(shared / "cases/offered.tsv")
    assert [reading for reading, *right in rows if not set(right) & set(best(converter, reading))] == []


def test_the_users_faces_and_symbols_are_offered_wherever_the_built_in_ones_are():
    converter = Converter(personal := PersonalWords.open())
    personal.add(Word("あい", "(*^o^*)", "顔文字"), Word("ゔぃーさいん", "✌", "記号"))
    assert "(*^o^*)を込めて" in best(converter, "あいをこめて")[1:]
    assert "✌" in best(converter, "ぶいいさいん", spoken=True)[1:]
    lattice = lattice_of(converter, "あいを")
    assert "(*^o^*)を" in [each.text for each in lattice.alternatives(lattice.best().phrases[0])][1:10]
    assert "(*^o^*)を" in [each.sentence for each in lattice.repairs()]
    personal.remove(Word("あい", "(*^o^*)", "顔文字"))
    assert "(*^o^*)を込めて" not in best(converter, "あいをこめて")
