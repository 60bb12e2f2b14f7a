import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from koefude.errors import KoefudeError
from koefude.language import Choice, Converter, PersonalWords, Phrase, Spelling, Word
from koefude.language.dictionary import Dictionary
from koefude.language.personal.words import PARTS, forms_of
from koefude.storage.spares import spare_of
from support.lattices import lattice_of


@pytest.fixture
def personal():
    return PersonalWords.open()


@pytest.fixture
def converter(personal):
    return Converter(personal)


def choose(converter, personal, reading, text):
    lattice = lattice_of(converter, reading)
    phrase = next(each for each in lattice.alternatives(Phrase("", reading, 0, len(reading))) if each.text == text)
    return personal.remember([phrase], [phrase])


def test_reading_makes_no_file(converter, personal, home):
    assert lattice_of(converter, "あり").completions()
    assert (personal.words(), personal.spellings(), list(home.iterdir())) == ([], [], [])


@pytest.mark.parametrize(
    ("word", "reading", "text"),
    [
        (Word("こえふで", "声筆", "名詞サ変"), "てがみをこえふでした", "手紙を声筆した"),
        (Word("ぬるぽが", "温歩賀", "姓"), "ぬるぽがさんです", "温歩賀さんです"),
        (Word("ぽんぬ", "凡奴", "固有地名"), "ぽんぬしにいく", "凡奴市に行く"),
        (Word("ぐぐる", "具具る", "ら行五段"), "ぐぐってみた", "具具ってみた"),
        (Word("えもい", "絵萌い", "形容詞"), "えもかった", "絵萌かった"),
        (Word("ばずめる", "場図める", "一段動詞"), "ばずめない", "場図めない"),
        (Word("ぽもする", "歩茂する", "動詞サ変"), "ぽもしない", "歩茂しない"),
        (Word("ぽもずる", "歩茂ずる", "動詞ザ変"), "ぽもじた", "歩茂じた"),
        (Word("ぽもてくる", "歩茂て来る", "動詞カ変"), "ぽもてこない", "歩茂て来ない"),
        (Word("ふたじゅう", "廿", "数"), "ふたじゅうえん", "廿円"),
    ],
)
def test_a_word_works_in_sentences_until_it_is_removed(converter, personal, word, reading, text):
    before = converter.convert(reading).text
    personal.add(word)
    assert converter.convert(reading).text == text != before
    personal.remove(word)
    assert converter.convert(reading).text == before


@pytest.mark.parametrize("part", ["顔文字", "記号", "サジェストのみ"])
def test_a_face_or_a_symbol_never_takes_an_ordinary_words_place(converter, personal, part):
    before = [converter.convert(each).text for each in ("あいをこめて", "あい", "ありがとう")]
    personal.add(Word("あい", "(*^o^*)", part), Word("ありがとう", "☆", part))
    assert [converter.convert(each).text for each in ("あいをこめて", "あい", "ありがとう")] == before


def test_every_part_has_classes_for_every_ending():
    for part in PARTS.values():
        assert {ending for ending, _ in forms_of(part, Dictionary())} == set(part.endings or [""]), part


def test_a_living_lattice_finds_a_new_word_through_respelling_and_doubt(converter):
    lattice = lattice_of(converter, "ぴゆうろつ")
    lattice.append([Choice("ぽ"), Choice("ぴ", 1.0)])
    lattice.best()
    PersonalWords.open().add(Word("ぴゅーろっぴ", "飛露比"))
    assert lattice.best().text == "飛露比"


@pytest.mark.parametrize("word", [Word("", "空"), Word("abc", "字"), Word("あ", "a\tb"), Word("あ", "亜", "謎")])
def test_one_bad_word_keeps_all_out(personal, word):
    with pytest.raises(KoefudeError):
        personal.add(Word("こえ", "声"), word)
    assert personal.words() == []


@pytest.mark.parametrize(
    ("reading", "text", "later", "expected"),
    [
        ("はしを", "箸を", "はしが", "箸が"),
        ("きかいが", "器械が", "きかいを", "器械を"),
        ("はかった", "諮った", "はかって", "諮って"),
        ("さいとうさんに", "齋藤さんに", "さいとうが", "齋藤が"),
        ("こどもが", "こどもが", "こどもを", "こどもを"),
    ],
)
def test_a_chosen_spelling_wins_until_it_is_forgotten(converter, personal, reading, text, later, expected):
    before = converter.convert(later).text
    choose(converter, personal, reading, text)
    assert converter.convert(reading).text == text
    assert converter.convert(later).text == expected != before
    personal.forget(*personal.spellings())
    assert converter.convert(later).text == before


def test_a_chosen_spelling_leaves_longer_words_alone(converter, personal):
    choose(converter, personal, "はしを", "箸を")
    assert converter.convert("はしらがはしる").text == Converter().convert("はしらがはしる").text


def test_the_latest_choice_wins_and_can_be_undone(converter, personal):
    choose(converter, personal, "はしを", "箸を")
    offered = lattice_of(converter, "はし").completions()
    ticket = choose(converter, personal, "はしからは", "端からは")
    assert converter.convert("はしを").text == "端を"
    assert lattice_of(converter, "はし").completions() != offered
    personal.unremember(ticket)
    assert personal.spellings() == [Spelling("はし", "箸")]
    assert lattice_of(converter, "はし").completions() == offered


def test_own_phrases_complete_first_then_own_words(converter, personal):
    personal.add(Word("こうぬるぽ", "甲温歩"))
    for reading in ("こうえんで", "こうちゃを", "こうちゃを", "こうえんで。", "こうえんで"):
        personal.remember(converter.convert(reading).phrases, ())
    texts = [each.text for each in lattice_of(converter, "こう").completions()]
    assert set(texts[:2]) == {"公園", "公園で"}
    assert texts[2:4] == ["紅茶を", "甲温歩"]
    assert personal.spellings() == []


def test_threads_lose_nothing(personal):
    with ThreadPoolExecutor(4) as pool:
        added = list(pool.map(lambda number: personal.add(Word("あ", f"亜{number}")), range(12)))
    assert sum(added) == len(personal.words()) == 12


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("PRAGMA user_version = 4", "newer"),
        ("PRAGMA application_id = 7", "not a words file"),
        ("DROP TABLE spellings", "damaged"),
        ("UPDATE spellings SET left_class = 99999", "damaged"),
        ("UPDATE words SET text = x'00'", "damaged"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(converter, personal, change, cause):
    personal.add(Word("こえふで", "声筆"))
    choose(converter, personal, "はしを", "箸を")
    with closing(sqlite3.connect(personal.path, isolation_level=None)) as database:
        database.execute(change)
    spare_of(personal.path).unlink()
    content = personal.path.read_bytes()
    with pytest.raises(KoefudeError, match=cause):
        Converter(PersonalWords.open())
    assert personal.path.read_bytes() == content


@pytest.mark.parametrize(("version", "sentences"), [(1, []), (2, ["箸で|食べる。", "明日は|病院に|行きます。"])])
def test_each_version_opens(tmp_path, version, sentences):
    sample = Path(__file__).parents[1] / f"formats/words-{version}.sqlite"
    personal = PersonalWords.open(Path(shutil.copy(sample, tmp_path)))
    assert ["|".join(phrase.text for phrase in each) for each in personal.snapshot().sentences] == sentences
    assert personal.words() == [Word("こえふで", "声筆", "名詞サ変", "例")]
    assert Converter(personal).convert("はしでこえふでする").text == "箸で声筆する"
