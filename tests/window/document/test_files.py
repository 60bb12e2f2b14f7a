import pytest
from PySide6.QtWidgets import QApplication

from koefude.documents.paragraphs import Paragraph, TextRun
from support.writing import Writer


@pytest.fixture
def writer(qtbot):
    return Writer(qtbot)


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "utf-8-sig", "utf-16"])
def test_text_keeps_its_encoding_and_line_ends(writer, tmp_path, encoding):
    path = tmp_path / "a.txt"
    path.write_bytes("これは<b>&です。\r\n".encode(encoding))
    writer.open(path)
    writer.do("「続き\n」", "save")
    assert path.read_bytes() == "これは<b>&です。\r\n続き\r\n".encode(encoding)
    assert not writer.pane.has_unsaved_text()


def test_a_character_that_does_not_fit_is_asked_about(writer, tmp_path):
    path, before = tmp_path / "a.txt", "これは本です。".encode("cp932")
    path.write_bytes(before)
    writer.open(path)
    writer.do("「𠮷」", "save")
    assert "𠮷" in writer.answer("Cancel")
    assert path.read_bytes() == before
    assert writer.pane.has_unsaved_text()
    writer.do("save")
    writer.answer("Save as UTF-8")
    assert path.read_bytes().decode() == "これは本です。𠮷"


def test_formatting_is_lost_only_by_consent(writer, tmp_path):
    writer.open(tmp_path / "a.txt")
    writer.do("bold", "「太」", "save")
    writer.answer("Text only")
    writer.do("「字」", "save")
    assert (tmp_path / "a.txt").read_bytes().decode() == "太字"
    writer.open(tmp_path / "a.txt")
    writer.do("heading 1", "save")
    writer.answer("Save as HTML")
    assert writer.document.path == tmp_path / "a.html"


def test_untitled_documents_save_without_a_question_and_come_back_as_they_were(writer):
    writer.do("「一」", "save", "new", "「二」", "save", "new")
    writer.write_sample()
    sample = writer.paragraphs()
    writer.do("save")
    page = writer.document.path.read_bytes().decode()
    assert not any(word in page for word in ("color", "size", "family"))
    assert len(list(writer.document.path.parent.iterdir())) == 3
    writer.do("open_recent 2")
    assert writer.paragraphs() == [Paragraph((TextRun("一"),))]
    writer.do("open_recent 1")
    assert writer.paragraphs() == sample
    assert not writer.document.losses


def test_closing_waits_for_a_save_that_succeeds(writer, tmp_path):
    closed = []
    writer.open(tmp_path / "folder" / "a.txt")
    (tmp_path / "folder").touch()
    writer.do("「文」")
    for expected in ([], [True]):
        writer.pane.confirm_close(lambda: closed.append(True))
        writer.answer("Save")
        assert closed == expected
        if not closed:
            assert writer.notices[-1].key == "document.cannot_save"
            (tmp_path / "folder").unlink()


def test_a_bad_file_leaves_the_document(writer, tmp_path):
    (tmp_path / "a.txt").write_bytes(bytes(range(256)))
    writer.do("「文」")
    writer.open(tmp_path / "a.txt")
    assert (writer.document.text(), writer.notices[-1].key) == ("文", "document.cannot_open")


def test_a_file_arrives_in_the_pane_that_replaced_the_one_that_asked(writer, tmp_path):
    (tmp_path / "a.txt").write_bytes("文".encode())
    writer.pane.open(tmp_path / "a.txt")
    writer.pane.deleteLater()
    writer.build()
    writer.settle()
    writer.do("「章」")
    assert writer.document.text() == "文章"


def test_another_programs_page_gives_only_its_text_and_is_not_overwritten_unasked(writer, tmp_path):
    path = tmp_path / "a.html"
    page = """<title>題</title><link href="a.css"><style>p {}</style><![odd]><h5 align=center>見出し</h5>
        <p style="color: red">赤い<img src="a.png"><strong>字</strong>\n<p>次<script>x</script>""".encode()
    path.write_bytes(page)
    writer.open(path)
    assert writer.paragraphs() == [
        Paragraph((TextRun("見出し"),), 3, "center"),
        Paragraph((TextRun("赤い"), TextRun("字", frozenset(["bold"])))),
        Paragraph((TextRun("次"),)),
    ]
    writer.do("save")
    writer.answer("Save a copy")
    assert (path.read_bytes(), writer.document.path.name) == (page, "a-2.html")


def test_save_as_adds_the_suffix(writer, tmp_path):
    writer.do("「文」", "save_as")
    dialog = QApplication.activeModalWidget()
    dialog.focusWidget().setText(str(tmp_path / "手紙"))
    dialog.accept()
    writer.settle()
    assert (tmp_path / "手紙.txt").read_bytes().decode() == "文"


def test_a_page_keeps_its_encoding_and_numbers_what_that_lacks(writer, tmp_path):
    path = tmp_path / "a.html"
    path.write_bytes("<p>これは本です。</p>\r\n".encode("cp932"))
    writer.open(path)
    writer.do("「𠮷」", "save")
    page = path.read_bytes().decode("cp932")
    assert 'charset="shift_jis"' in page
    assert "これは本です。&#134071;</p>\r\n" in page
