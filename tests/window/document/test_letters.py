"""Indents, ruby and the page: set by voice, shown, undone, saved and recovered."""

import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from koefude.dictation.recovery.leftovers import unsaved_folder
from koefude.dictation.recovery.record import read_record
from koefude.documents import files
from koefude.documents.page_setup import PageSetup
from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun
from koefude_app.window.document import formatting
from koefude_app.window.document.finding import TextSpan
from koefude_app.window.document.folding import LONGEST, PIECE
from support.manuscripts import LETTER, manuscripts, marked
from support.writing import Writer

TESTS = Path(__file__).parents[2]


@pytest.fixture
def writer(qtbot):
    return Writer(qtbot)


def pick(user, *names):
    user.hear("@yes")
    user.tag(*names)


def shown(user):
    return formatting.manuscript_of(user.window.document.content, user.window.document.title)


def foreign(tmp_path, kind):
    return Path(shutil.copy(TESTS / "documents" / "samples" / f"libreoffice.{kind}", tmp_path / f"a.{kind}"))


@settings(derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck))
@given(manuscripts)
def test_the_editor_holds_any_document(writer, manuscript):
    writer.pane.editor.load(manuscript)
    assert formatting.manuscript_of(formatting.copy_of(writer.document.content), writer.document.title) == manuscript
    assert writer.document.is_saved


def test_each_is_set_by_tags_is_shown_and_is_undone(user):
    user.editor.insert_commit("東京へ行く", 1)
    states = [shown(user)]
    for names in (("edit", "indent"), ("edit", "ruby")):
        pick(user, *names)
        states.append(shown(user))
    for name in ("direction vertical", "paper b5", "paper landscape", "margins 30"):
        pick(user, "more", "page_setup", name)
        states.append(shown(user))
    runs = (TextRun("東京へ"), TextRun("行", ruby="い"), TextRun("く"))
    assert states.pop() == Manuscript([Paragraph(runs, indent=1)], PageSetup(257, 182, (30,) * 4, is_vertical=True))
    assert user.reads("Vertical writing  ·  B5 paper  ·  Landscape  ·  Margins 30 mm")
    assert user.editor.document().firstBlock().layout().lineAt(0).x() == user.editor.fontInfo().pixelSize()
    while states:
        user.hear("@undo")
        assert (shown(user), user.editor.textCursor().position()) == (states.pop(), 5)
    assert not user.reads("On paper")


def test_a_letter_that_is_only_read_follows_the_text_size_and_stays_saved(user):
    user.editor.load(LETTER)
    before = user.editor.fontInfo().pixelSize()
    user.window.context.change_settings(text_percent=200)
    user.until(lambda: user.editor.fontInfo().pixelSize() > before)
    content, size = user.editor.document(), user.editor.fontInfo().pixelSize()
    shape = content.findBlockByNumber(1).blockFormat()
    assert (shape.textIndent(), shape.lineHeight()) == (size, pytest.approx(1.8 * size))
    assert shown(user) == LETTER and user.window.document.is_saved and not content.isUndoAvailable()


def test_a_reading_of_ones_own_is_dictated(user):
    user.editor.insert_commit("お母さんと東さんへ", 1)
    user.editor.select(TextSpan(5, 9))
    user.settle()
    pick(user, "ruby_as")
    assert user.focus.text() == "ひがし"
    user.hear("あ", "ず", "ま", "@commit", "@yes")
    assert marked(shown(user).paragraphs) == ["お母さんと東《あずま》さんへ"]
    user.hear("@undo")
    assert marked(shown(user).paragraphs) == ["お母さんと東さんへ"]


def test_the_dictionary_reads_each_group_of_kanji_and_spares_what_has_a_reading(writer):
    writer.pane.editor.load(Manuscript([Paragraph((TextRun("東", ruby="あずま"), TextRun("さんの申し込みを\n書く")))]))
    writer.do("select_all", "ruby")
    assert marked(writer.paragraphs()) == ["東《あずま》さんの申《もう》し込《こ》みを\n書《か》く"]
    writer.do("ruby")
    assert marked(writer.paragraphs()) == ["東さんの申し込みを\n書く"]
    writer.pane.editor.load(Manuscript())
    writer.do("「かな」", "ruby", "ruby_as")
    assert [notice.key for notice in writer.notices] == ["document.no_ruby", "document.no_ruby_base"]


def test_ruby_stays_with_its_word_alone(writer, qtbot):
    editor = writer.pane.editor
    editor.load(Manuscript([Paragraph((TextRun("a", ruby="えー"),))]))
    qtbot.keyClick(editor, Qt.Key.Key_A)
    editor.put_cursor(1)
    writer.do("「a\na」")
    assert marked(writer.paragraphs()) == ["a《えー》a", "aa"]
    editor.load(Manuscript([Paragraph((TextRun("東京", ruby="とうきょう"), TextRun("へ行く")))]))
    editor.select(TextSpan(1, 2))
    writer.do("bold", "「北」")
    assert marked(writer.paragraphs()) == ["東北へ行く"]
    writer.do("undo")
    assert marked(writer.paragraphs()) == ["東京《とうきょう》へ行く"]


def test_a_long_paragraph_is_indented_once_and_is_not_folded_under_a_reading(writer):
    paragraph = Paragraph(
        (TextRun("あ" * (PIECE - 1)), TextRun("東京", ruby="とうきょう"), TextRun("あ" * LONGEST)), indent=1
    )
    writer.pane.editor.load(Manuscript([paragraph]))
    first = writer.document.content.firstBlock()
    assert writer.paragraphs() == [paragraph]
    assert first.blockFormat().textIndent() > first.next().blockFormat().textIndent() == 0


def test_ruby_is_painted_above_its_word(user):
    def picture(reading):
        user.editor.load(Manuscript([Paragraph((TextRun("ああああ"), TextRun("東京", ruby=reading), TextRun("ああ")))]))
        return user.editor.viewport().grab().toImage()

    one, other, size = picture("とう"), picture("きょ"), user.editor.fontInfo().pixelSize()
    changed = [(x, y) for x in range(9 * size) for y in range(3 * size) if one.pixel(x, y) != other.pixel(x, y)]
    assert changed and all(4 * size < x < 6.5 * size and y < size for x, y in changed)


@pytest.mark.parametrize("kind", ["docx", "odt"])
def test_another_programs_file_is_overwritten_only_by_a_spoken_yes(user, tmp_path, kind):
    before = (path := foreign(tmp_path, kind)).read_bytes()
    user.window.open_document(path)
    user.settle()
    assert user.reads("pictures")
    pick(user, "save")
    assert "the grids of tables" in QApplication.activeModalWidget().text()
    user.tag("Overwrite")
    assert path.read_bytes() == before
    user.hear("@yes")
    assert files.read(path) == files.OpenedDocument(shown(user))
    pick(user, "save")
    assert QApplication.activeModalWidget() is None


def test_saving_as_its_own_name_asks_too_and_a_copy_is_of_the_same_kind(writer, tmp_path):
    before = (path := foreign(tmp_path, "docx")).read_bytes()
    writer.open(path)
    writer.do("save_as")
    QApplication.activeModalWidget().accept()
    assert "comments" in writer.answer("Save a copy")
    assert path.read_bytes() == before
    assert files.read(tmp_path / "a-2.docx").manuscript == files.read(path).manuscript


def test_a_text_file_is_not_given_the_page_setup_unasked(writer, tmp_path):
    writer.open(tmp_path / "a.txt")
    writer.do("「文」", "direction vertical", "save")
    writer.answer("Save as HTML")
    assert files.read(tmp_path / "a.html").manuscript.page.is_vertical


def test_all_of_it_returns_after_a_crash(sit_down, tmp_path):
    user = sit_down()
    user.window.keep_unsaved(unsaved_folder())
    user.window.open_document(foreign(tmp_path, "odt"))
    user.settle()
    for line in ("indent", "ruby", "paper postcard"):
        user.send(line)
    expected, losses = shown(user), user.window.document.losses
    user.window.release()
    user = sit_down(user.voice)
    user.window.keep_unsaved(unsaved_folder())
    user.settle()
    user.hear("@yes")
    assert (shown(user), user.window.document.losses) == (expected, losses)
    assert (
        expected.page.paper == "postcard" and expected.paragraphs[-1].indent and "《" in marked(expected.paragraphs)[-1]
    )


def test_version_2_of_the_record_is_read():
    work = read_record(TESTS / "formats" / "text-2.unsaved")
    assert Manuscript(formatting.paragraphs_of(work.blocks), work.page, work.origin.title) == LETTER
    assert work.origin.losses == ("comments", "other")
