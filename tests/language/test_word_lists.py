"""Reading and writing other programs' lists of words."""

import contextlib
import io
import itertools
import plistlib
import random
import tracemalloc
import zipfile
from dataclasses import astuple

import pytest

from koefude.errors import KoefudeError
from koefude.language.personal.words import PARTS, Word
from koefude.language.word_lists import FORMATS, entries, format_list, importing, read_list
from koefude.storage.textfiles import encode

WORDS = (Word("こえふで", "声筆", "名詞サ変", "製品"), Word("たかはし", "髙橋", "姓"), Word("ぱん", "パン", "名詞"))
NOUNS = tuple(Word(word.reading, word.text) for word in WORDS)
GBOARD = "# Gboard Dictionary version:1\n" + "".join(f"{word.reading}\t{word.text}\tja-JP\n" for word in WORDS)
PLIST = [{"phrase": word.text, "shortcut": word.reading} for word in WORDS]
SKK = r""";; -*- mode: fundamental; coding: euc-jis-2004 -*-
;; okuri-ari entries.
かk /書/[く/書/]/
しずかn /静か/
たべr /食べ;a note/
ぽもr /歩茂/
ぽもt /歩茂/
ぬるぽi /温歩/
ぬるぽk /温歩/
ぬるぽs /温歩/
ぽぽe /歩歩/
;; okuri-nasi entries.
こえふで /声筆;製品/𠮟筆/
あい /藍/
えーおあびー /(concat "A\057B\073" "\"C\"");(concat "x\057y")/
きょう /(skk-current-date)/(笑)/
>どの /殿/
#がつ /#1月/
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "list").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_list(tmp_path / "list")

    return read


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        GBOARD,
        GBOARD.partition("\n")[2],
        GBOARD.replace("ja-JP", ""),
        zipped({"dictionary.txt": GBOARD, "other.txt": ""}),
        zipped({"a/words.csv": GBOARD, "__MACOSX/a/._words.csv": "\0", "README.txt": "Hello"}),
        plistlib.dumps(PLIST),
        plistlib.dumps(PLIST).decode().encode("utf-16"),
        plistlib.dumps(PLIST, fmt=plistlib.FMT_BINARY),
        "//ことえり\n" + "".join(f'"{word.reading}","{word.text}","普通名詞"\r' for word in WORDS),
        "社員名,フリガナ\n声筆,コエ フデ\n髙橋,ﾀｶﾊｼ\nパン,パン\n".encode("cp932"),
        "No.,Phrase,Shortcut\n1,声筆,こえふで\n2,髙橋,たかはし\n3,パン,ぱん\n",
    ],
    ids=itertools.count(),
)
def test_a_list_with_no_parts_of_speech_gives_nouns(read, content):
    assert astuple(read(content))[1:3] == ((), ()) and read(content).words == NOUNS


def test_gboards_second_version_has_parts_and_its_first_column_is_always_the_reading(read):
    found = read("# Gboard Dictionary version:2\notsu\tおつかれ\tja-JP\t\nたかはし\t髙橋\tja-JP\t姓\n\tのみ\tja-JP\t\n")
    assert (found.words, [number for number, _ in found.skipped]) == (WORDS[1:2], [2, 4])


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("has_heading", [False, True])
def test_a_spreadsheets_columns_may_come_in_any_order(read, separator, has_heading):
    heading = [["読み（かな）", "単語", "品詞", "備考"]] * has_heading
    title = f"私の単語{separator * 3}\n{separator * 3}\n" * has_heading
    for order in itertools.permutations(range(4)):
        if order == (0, 3, 2, 1) and not has_heading:
            continue  # it looks just like the usual order
        rows = [[row[at] for at in order] for row in (*heading, *map(astuple, WORDS))]
        found = read(title + "".join(separator.join(row) + "\n" for row in rows))
        is_told = not has_heading and order[:2] != (0, 1)
        assert (found.words, found.skipped, len(found.notices)) == (WORDS, (), is_told), order


def test_words_in_katakana_are_not_taken_for_the_readings(read):
    assert read("パン,ぱん\nバター,ばたー\n声筆,こえふで\n#タグ,たぐ\n").words[::3] == (NOUNS[2], Word("たぐ", "#タグ"))


def test_a_part_of_speech_that_first_comes_late_is_still_read(read):
    assert read("あ\t亜\n" * 300 + "たかはし\t髙橋\t姓\n").words[-1] == WORDS[1]


def test_quotes_hold_a_field_together_but_an_open_one_swallows_nothing(read):
    found = read('あ,"亜,""唖""",名詞,"一\n二"\nい,"胃\nう, 鵜 \nえ\nお,"尾\n緒"\n')
    assert found.words == (Word("あ", '亜,"唖"', "名詞", "一 二"), Word("い", '"胃'), Word("う", "鵜"))
    assert [number for number, _ in found.skipped] == [5, 6]
    assert read('いんよう\t"引用"\t名詞\n').words == (Word("いんよう", '"引用"'),)


@pytest.mark.parametrize("line", ["よみ\t黄泉", "かな\t漢字\t名詞", "コーヒー\tこーひー", "くに\t国\t謎"])
def test_a_first_word_is_no_heading_and_keeps_its_order(read, line):
    assert [word.text for word in read(line).words] == [line.split("\t")[1]]


@pytest.mark.parametrize("text", ["btw\tところで", "声筆,名詞\n髙橋,姓\nパン,名詞"])
def test_an_abbreviation_or_a_part_of_speech_is_not_taken_for_the_word(read, text):
    assert not read(text).words


@pytest.mark.parametrize(
    ("names", "part"),
    [
        ("数 数量 数詞 13", "数"),
        ("終助詞 42*", "終助詞"),
        ("駅 国 地名その他 固有地名$ 5", "地名"),
        ("サ変名詞 ｻ変名詞 さ変形動 名サ形動", "名詞サ変"),
        ("形容動詞ﾀﾙ 形動タリ", "名詞形動"),
        ("副詞ﾄさ変 さ変副詞", "副詞"),
        ("丁寧２接頭語 冠数詞 前置助数詞", "接頭語"),
        ("高結８接尾語 組織名接尾語 接尾語", "接尾一般"),
        ("後置助数詞＋ 数字列接尾語", "助数詞"),
        ("無品詞 ヤ行下二段 60", "独立語"),
        ("括弧開 句読点 単漢字", "記号"),
        ("名詞 人称代名詞 品詞なし", "名詞"),
    ],
)
def test_each_makers_name_for_a_part_is_known(read, names, part):
    found = read("!!ATOK_TANGO_TEXT_HEADER_1\n" + "".join(f"あ\t亜\t{name}\n" for name in names.split()))
    assert (found.words, found.notices) == ((Word("あ", "亜", part),) * len(names.split()), ())


@pytest.mark.parametrize(
    ("lines", "word"),
    [
        ("あい,愛,サ変動詞 あいす,愛す,さ行変格 あいする,愛する,動詞サ変", Word("あいする", "愛する", "動詞サ変")),
        ("もってく,持って来,カ変動詞 もってくる,持って来る,か変動詞", Word("もってくる", "持って来る", "動詞カ変")),
        ("なさる,為さる,ら行変格 なさ,為さ,ら行", Word("なさる", "為さる", "動詞ラ行五段")),
    ],
)
def test_a_verb_may_be_listed_by_its_stem(read, lines, word):
    assert read(lines.replace(" ", "\n")).words == (word,) * len(lines.split())


def test_an_unknown_part_is_a_noun_and_is_told_once(read):
    found = read("あ\t亜\t謎\nい\t胃\t謎\nう\t鵜\t5\nえ\t絵\t姓\n")
    assert [word.part for word in found.words] == ["名詞", "名詞", "名詞", "姓"]
    assert len(found.notices) == 1 and "3 (謎, 5)" in found.notices[0]


@pytest.mark.parametrize(
    "reading", ["じゃん・ぽーる", "ジャン　ポール", "ｼﾞｬﾝ･ﾎﾟｰﾙ", "：じゃん ぽーる", "@じゃん＝ぽ〜る", ":じゃんぽーる:"]
)
def test_what_is_not_said_is_dropped_from_a_reading(read, reading):
    assert read(f"{reading}\tジャン・ポール\n").words == (Word("じゃんぽーる", "ジャン・ポール"),)


def test_decomposed_kana_are_joined_and_kanji_are_left_alone(read):
    assert read("か\u3099み\tカ\u3099\ufa19\n").words == (Word("がみ", "ガ\ufa19"),)


def test_a_face_or_a_symbol_is_known_by_its_look(read):
    symbols = ["🐱", "→", "(*^o^*)", "m(_ _)m", "(´・ω・`)ショボーン", "(ToT)", "(笑)", "1️⃣"]
    words = ["愛", "C++", "Q&A", "(株)山田", "モー娘。", "a@b.jp", "03-1234-5678", "葛\U000e0100", "はい(yes)", "Mr. A"]
    found = read("".join(f"あ\t{text}\t短縮よみ\n" for text in symbols + words))
    assert [word.text for word in found.words if PARTS[word.part].only_offered] == symbols


def test_a_dictionary_of_skks(read):
    found = read(SKK.encode("euc_jis_2004"))
    offered = "サジェストのみ"
    assert set(found.words) == {
        Word("かく", "書く", offered),
        Word("たべる", "食べる", offered, "a note"),
        Word("ぽもる", "歩茂る", "動詞ラ行五段"),
        Word("ぬるぽい", "温歩い", "形容詞"),
        Word("こえふで", "声筆", "名詞", "製品"),
        Word("こえふで", "𠮟筆", offered),
        Word("あい", "藍", offered),
        Word("えーおあびー", 'A/B;"C"', "名詞", "x/y"),
        Word("きょう", "(笑)", offered),
        Word("どの", "殿", offered),
    }
    assert sorted(number for number, _ in found.skipped) == [11, 16, 18]
    assert read("こえふで /声筆/\n").words == NOUNS[:1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.txt": GBOARD, "b.txt": GBOARD}), "just one"),
        (zipped({"[Content_Types].xml": ""}), "CSV"),
        (plistlib.dumps({"a": 1}), "no word list"),
        (plistlib.dumps(PLIST)[:-20], "damaged"),
        ('<?xml version="1.0"?><!DOCTYPE plist [<!ENTITY a "a">]><plist><array/></plist>', "damaged"),
    ],
    ids=itertools.count(),
)
def test_a_refusal_names_its_cause(read, content, cause):
    with pytest.raises(KoefudeError, match=cause):
        read(content)


def test_a_zip_past_the_limit_is_refused_without_being_unpacked(read, monkeypatch):
    monkeypatch.setattr(importing, "_LARGEST_UNPACKED", 2**20)
    content = zipped({"dictionary.txt": GBOARD * 80_000})
    tracemalloc.start()
    try:
        with pytest.raises(KoefudeError, match="unpacks to over 1 MB"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_the_words_of_one_line_count_towards_the_limit(read, monkeypatch):
    monkeypatch.setattr(entries, "MOST_WORDS", 3)
    with pytest.raises(KoefudeError, match="over 3 words"):
        read("あ /亜/阿/唖/吾/\n")


@pytest.mark.parametrize(
    "content",
    [
        zipped({"dictionary.txt": GBOARD}),
        plistlib.dumps(PLIST),
        plistlib.dumps(PLIST, fmt=plistlib.FMT_BINARY),
        '単語,読み,品詞\n"声,筆",こえふで,サ変動詞\n'.encode(),
        ';;\nぽr /歩;a/\nあ /(concat "\\057")/\n'.encode(),
    ],
    ids=["zip", "xml", "binary", "csv", "skk"],
)
def test_a_damaged_list_gives_words_or_one_line(read, content):
    generator, counts = random.Random(1), set()
    for _ in range(25):
        damaged = bytearray(content)
        damaged[generator.randrange(len(damaged))] = generator.choice([generator.randrange(256), *b'\n",/;'])
        with contextlib.suppress(KoefudeError):
            counts.add(len(read(bytes(damaged)).words))
    assert max(counts) > 0


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("encoding", [None, "cp932"])
def test_every_part_is_written_under_a_name_that_is_read_again(read, kind, encoding):
    words = [Word(*(each + "".join(part.endings[:1]) for each in ("ゔぁ", "髙")), name) for name, part in PARTS.items()]
    found = read(encode(format_list(words, kind, encoding)[0]))
    changed = {word.part for word, back in zip(words, found.words, strict=True) if word != back}
    assert not found.notices and changed <= (
        {"サジェストのみ", "アルファベット", "終助詞"} if kind != "mozc" else set()
    )


@pytest.mark.parametrize(("kind", "reading"), [("mozc", "ゔぃゔぃ"), ("ms-ime", "ヴぃヴぃ"), ("atok", "う゛ぃう゛ぃ")])
def test_vu_is_spelled_as_each_input_method_has_it(kind, reading):
    assert format_list([Word("ゔぃゔぃ", "ゔ")], kind)[0].lines[-1] == f"{reading}\tゔ\t名詞"
