import plistlib

import pytest

from koefude.language import PersonalWords, Word

WORDS = [
    Word("こえふで", "声筆", "名詞サ変"),
    Word("ゔぃぬ", "﨑\ufa19", "姓", "友人"),
    Word("ぐぐる", "ググる", "動詞ラ行五段"),
]
MOZC = "# mine\nこえふで\t声筆\t名詞サ変\t\nヴィヌ\t﨑\ufa19\t姓\t友人\nぐぐる\tググる\t動詞ラ行五段\n"
MS_IME = (
    "!Microsoft IME Dictionary Tool\r\n\r\n"
    "こえふで\t声筆\tさ変名詞\r\nう゛ぃぬ\t﨑\ufa19\t姓\t友人\r\nぐぐる\tググる\tら行五段\r\n"
)
ATOK = (
    "!!ATOK_TANGO_TEXT_HEADER_1\r\n"
    "ｺｴﾌﾃﾞ\t声筆\t名詞サ変*\r\nヴぃぬ\t﨑\ufa19\t固有人姓$\t友人\r\nぐぐ\tググ\tラ行五段*\r\n"
)


@pytest.fixture
def listed(tmp_path):
    def listed(text, encoding="utf-8"):
        (tmp_path / "list.txt").write_bytes(text.encode(encoding))
        return tmp_path / "list.txt"

    return listed


@pytest.mark.parametrize(("text", "encoding"), [(MOZC, "utf-8"), (MS_IME, "utf-16"), (ATOK, "cp932")])
def test_each_kind_of_list_is_imported_once(run, listed, text, encoding):
    assert run("words", "import", listed(text, encoding)).lines == ["imported 3, already known 0, skipped 0"]
    assert run("words", "import", listed(text, encoding)).lines == ["imported 0, already known 3, skipped 0"]
    assert PersonalWords.open().words() == WORDS
    assert run("convert", stdin="こえふでする".encode()).lines == ["声筆する"]


def test_each_skipped_line_is_named_with_its_reason(run, listed):
    outcome = run(
        "words", "import", listed("あ\t亜\nい 胃\nう\t鵜\t抑制単語\nbtw\t所で\t名詞\nえ\t絵\t謎\n\t尾\t名詞\n")
    )
    assert outcome.lines == ["imported 2, already known 0, skipped 4"]
    guess, *skipped = outcome.notices
    assert "nouns" in guess and "謎" in guess
    for notice, (number, cause) in zip(skipped, {2: "tab", 3: "抑制単語", 4: "btw", 6: "empty"}.items(), strict=True):
        assert f"line {number}:" in notice
        assert cause in notice


def test_what_is_no_list_is_refused(run, listed, home):
    assert run("words", "import", listed("あ 亜 名詞\n")).is_refusal("tab")
    assert run("words", "import", home / "absent.txt").is_refusal("Can't read")
    assert list(home.iterdir()) == []


@pytest.mark.parametrize(
    ("kind", "start"), [("mozc", "こえ".encode()), ("ms-ime", b"\xff\xfe!\0M"), ("atok", b"\xff\xfe!\0!")]
)
def test_an_exported_list_comes_back_the_same(run, tmp_path, monkeypatch, kind, start):
    PersonalWords.open().add(*WORDS)
    assert run("words", "export", "--format", kind, tmp_path / "out.txt").lines == ["exported 3 words"]
    assert (tmp_path / "out.txt").read_bytes().startswith(start)
    monkeypatch.setenv("KOEFUDE_HOME", str(tmp_path / "other"))
    run("words", "import", tmp_path / "out.txt")
    assert PersonalWords.open().words() == WORDS


def test_cp932_is_written_on_request_and_names_the_words_that_it_lacks(run, tmp_path):
    PersonalWords.open().add(*WORDS, Word("よし", "𠮷田"))
    outcome = run("words", "export", "--format", "atok", "--encoding", "cp932", tmp_path / "out.txt")
    assert outcome.lines == ["exported 3 words"] and ["𠮷田" in each for each in outcome.notices] == [True]
    assert "\r\nう゛ぃぬ\t﨑\ufa19\t固有人姓\t友人\r\n" in (tmp_path / "out.txt").read_bytes().decode("cp932")


def test_a_plists_entries_are_named_by_their_numbers(run, listed):
    entries = [{"shortcut": "あい", "phrase": "(*^o^*)"}, {"shortcut": "omw", "phrase": "On my way!"}, 3]
    outcome = run("words", "import", listed(plistlib.dumps(entries).decode()))
    assert [each[:16] for each in outcome.notices] == ["Skipped entry 2:", "Skipped entry 3:"]
    assert run("convert", stdin="あいをこめて".encode()).lines == ["愛を込めて"]


def test_export_prints_and_never_overwrites_the_words_file(run):
    personal = PersonalWords.open()
    personal.add(WORDS[0])
    assert run("words", "export", personal.path).is_refusal("itself")
    assert run("words", "export", "-").lines == ["こえふで\t声筆\t名詞サ変"]


def test_a_damaged_words_file_is_named_and_left_alone(run, listed, home):
    (home / "words.sqlite").write_bytes(b"not a database" * 20)
    assert run("words", "import", listed(MOZC)).is_refusal("words.sqlite")
    assert run("convert", stdin="あ".encode()).is_refusal("words.sqlite")
    assert (home / "words.sqlite").read_bytes() == b"not a database" * 20


def learned():
    return {"".join(each.text for each in sentence) for sentence in PersonalWords.open().snapshot().sentences}


def test_writing_is_learned_once_and_forgotten(run, listed, tmp_path):
    PersonalWords.open().add(*WORDS)
    (page := tmp_path / "page.HTML").write_text("<style>色 {}</style><h1>日記</h1><p><b>雪</b>です。</p>", "utf-8")
    (empty := tmp_path / "empty.txt").touch()
    files = (listed("今日は雨です。\r\n明日は晴れです。\r\n", "cp932"), page, empty)
    assert run("words", "learn", *files).lines == ["learned 4 sentences, already known 0"]
    assert run("words", "learn", *files).lines == ["learned 0 sentences, already known 4"]
    assert learned() == {"今日は雨です。", "明日は晴れです。", "日記", "雪です。"}
    assert run("words", "forget").lines == ["forgot 4 sentences and all phrases; added words and chosen spellings stay"]
    assert not learned() and PersonalWords.open().words() == WORDS


@pytest.mark.parametrize("name", ["missing.txt", "folder", "picture.png", "letter.docx"])
def test_one_bad_file_keeps_all_writing_out(run, listed, tmp_path, name):
    (tmp_path / "folder").mkdir()
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    (tmp_path / "letter.docx").write_bytes(b"PK")
    assert run("words", "learn", listed("雨です。"), tmp_path / name).is_refusal(name)
    assert not learned()
