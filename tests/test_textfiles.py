import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.errors import KoefudeError
from koefude.storage import textfiles
from koefude.storage.textfiles import decode, read_stream, read_text

TEXTS = [
    "きょうは\nいいてんき\n",
    "かんじ",
    "あ\n",
    "声筆で手紙を書く。\nabc 123\n",
    "コーヒー\n",
    "東京都\n",
    "薔薇と檸檬\n",
]


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "euc_jp", "iso2022_jp", "utf-16-le", "utf-16-be"])
def test_the_encoding_is_found_without_a_mark(text, encoding):
    found = decode(text.encode(encoding), "f")
    assert (found.text, found.encoding, found.marked) == (text, encoding, False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_mark_is_followed_and_removed(encoding):
    found = decode("\ufeff𠮷野家\n".encode(encoding), "f")
    assert (found.text, found.encoding, found.marked) == ("𠮷野家\n", encoding, True)


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
@pytest.mark.parametrize("text", ["ｶﾝｼﾞ\n", "ｷｮｳﾊｲｲﾃﾝｷ\n", "ｱｲｳｴ\nｶｷｸｹ\n"])
def test_half_width_kana_are_not_taken_for_kanji(text, encoding):
    assert decode(text.encode(encoding), "f").text == text


@pytest.mark.parametrize(("end", "newline"), [("\n", "\n"), ("\r\n", "\r\n"), ("\r", "\r"), ("\r\r\n", "\r\n")])
def test_line_ends(end, newline):
    found = decode(f"あ{end}{end}い{end}".encode(), "f")
    assert (found.lines, found.newline) == (["あ", "", "い"], newline)


@pytest.mark.parametrize(("content", "lines"), [(b"", []), (b"\n", [""]), (b"a", ["a"]), (b"a\r\n\x1a", ["a"])])
def test_the_end_of_the_file(content, lines):
    assert decode(content, "f").lines == lines


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_damaged_text_is_refused_by_line(encoding):
    with pytest.raises(KoefudeError, match="Line 2 of f"):
        decode("きょうは\nいいてんき".encode(encoding)[:-1], "f")


@pytest.mark.parametrize("content", [bytes(100), bytes(range(256)), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1"])
def test_binary_files_are_refused(content):
    with pytest.raises(KoefudeError, match="Save it as UTF-8"):
        decode(content, "f")


def test_missing_and_huge_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(KoefudeError, match="No such file"):
        read_text(tmp_path / "missing.txt")
    monkeypatch.setattr(textfiles, "LARGEST_TEXT", 10)
    with pytest.raises(KoefudeError, match="Split it"):
        read_stream(io.BytesIO(b"a" * 11), "f")


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.binary())
def test_any_bytes_give_text_or_one_line(content):
    try:
        assert "\r" not in decode(content, "f").text
    except KoefudeError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("안녕하세요", "cp949"),
        ("class あ\n", "cp949"),
        ("한국어\n", "cp949"),
        ("오늘은 날씨가 좋습니다.\n내일 학교에서 만나요.\n", "cp949"),
        ("今天天气很好，我们一起去公园散步吧。\n", "gbk"),
        ("今天天氣很好，我們一起去公園散步吧。\n", "big5"),
        ("Привет, как дела сегодня\n", "cp1251"),
        ("It\u2019s what we don\u2019t know\n", "cp1252"),
        ("Herr Müller fährt\n", "cp1252"),
    ],
)
def test_another_languages_code_page_is_refused(text, encoding):
    with pytest.raises(KoefudeError, match="Save it as UTF-8"):
        decode(text.encode(encoding), "f")


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
@pytest.mark.parametrize(
    "text", ["山田", "日本", "会議", "大阪\n京都\n", "東京都千代田区", "ﾃｶﾞﾐ", "ｷｮｳﾊﾞﾝｺﾞﾊﾝｦﾀﾍﾞﾙ｡", "abcの"]
)
def test_short_text_is_read_rightly_or_both_readings_are_shown(text, encoding):
    found = decode(text.encode(encoding), "f")
    assert found.text == text or text.replace("\n", "") in found.doubt


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
def test_prose_leaves_no_doubt_even_after_much_ascii(encoding):
    text = "abc\n" * 100_000 + "これは本です。"
    found = decode(text.encode(encoding), "f")
    assert (found.text == text, found.doubt) == (True, "")


def test_a_character_is_never_saved_as_another():
    with pytest.raises(UnicodeEncodeError):
        textfiles.encode(textfiles.TextFile("¥100", "euc_jp"))


TAKA = {"cp932": [b"\xfb\xfc", b"\xee\xe0"], "euc_jp": [b"\xfc\xe2", b"\x8f\xf4\xfb"]}
EXTENDED = [
    *((f"髙{name}", each, code + name.encode(each)) for each in TAKA for code in TAKA[each] for name in ("橋", "木様")),
    ("㈱山田⑳", "euc_jp", b"\xad\xea" + "山田".encode("euc_jp") + b"\xad\xb4"),
    ("①ﾒﾓ\n", "euc_jp", b"\xad\xa1\x8e\xd2\x8e\xd3\n"),
    ("鄧さん", "euc_jp", b"\xfb\xfd" + "さん".encode("euc_jp")),
    ("鄧さん", "euc_jp", "鄧さん".encode("euc_jp")),
    ("①あ髙a\n", "iso2022_jp", b'\x1b$B-!$"|b\x1b(Ba\n'),
    ("あﾒﾓ②", "iso2022_jp", b'\x1b$B$"\x1b(IRS\x1b$B-"\x1b(B'),
    ("ﾒﾓ", "iso2022_jp", b"\x1b(IRS\x1b(B"),
    ("鷗あ", "iso2022_jp", "鷗あ".encode("iso2022_jp_1")),
]


@pytest.mark.parametrize(("text", "encoding", "content"), EXTENDED)
def test_necs_and_ibms_characters_and_half_width_kana_are_read_and_saved_as_they_came(text, encoding, content):
    found = decode(content, "f")
    assert (found.text, found.encoding, textfiles.encode(found)) == (text, encoding, content)


def test_iso_2022_jp_gains_no_rare_set_that_the_file_did_not_use():
    with pytest.raises(UnicodeEncodeError):
        textfiles.encode(textfiles.TextFile("森鷗外", "iso2022_jp"))


def test_half_width_kana_may_be_shifted_in():
    assert decode(b'\x1b$B$"\x0eRS\x0f$$\x1b(B\x0eR\x0fa', "f").text == "あﾒﾓいﾒa"


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "iso2022_jp"])
def test_all_that_windows_adds_can_be_written_and_nothing_else(encoding):
    codes = (bytes([lead, trail]) for lead in (0x87, 0xFA, 0xFB, 0xFC) for trail in range(0x40, 0xFD))
    added = "".join(each for code in codes if "\ufffd" not in (each := code.decode("cp932", "replace")))
    text = "".join(f"これは{each}です。\n" for each in added)
    assert len(added) == 83 + 388
    assert decode(textfiles.encode(textfiles.TextFile(text, encoding)), "f").text == text
    with pytest.raises(UnicodeEncodeError) as refusal:
        textfiles.encode(textfiles.TextFile("①あ😊", encoding))
    assert refusal.value.object[refusal.value.start] == "😊"


@pytest.mark.parametrize(
    "content",
    [b'\x1b$B-!\x1b(B\n\x1b$B$")!\x1b(B', b'\x1b$B-!\x1b(B\n\x1b#B$"', "これは本です\n".encode("euc_jp") + b"\xad"],
)
def test_damage_beside_an_extension_is_still_refused(content):
    with pytest.raises(KoefudeError, match="Line 2 of f"):
        decode(content, "f")


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
@pytest.mark.parametrize("text", ["松山市", "駅長", "実際", "若林史江", "ﾔﾏﾀﾞ ﾀﾛｳ", "ｺｰﾋｰ"])
def test_a_name_is_told_from_half_width_kana(text, encoding):
    assert decode(text.encode(encoding), "f").text == text


def test_a_close_guess_is_told():
    assert all(each in decode("鎮静化".encode("euc_jp"), "f").doubt for each in ("鎮静化", "ﾄﾃﾀﾅｲｽ"))


def test_a_declared_encoding_is_believed_unless_the_file_has_been_converted():
    for text, encoding in (("𠮟る", "euc_jis_2004"), ("𠮟る", "utf-8"), ("しかる", "cp932"), ("しかる", "utf-16-le")):
        assert decode(text.encode(encoding), "f", "euc_jis_2004").text == text
