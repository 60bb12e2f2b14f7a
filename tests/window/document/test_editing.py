import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QTextCursor

from koefude.dictation.targets import Undone
from koefude.dictation.views import CompositionView
from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun, from_text
from koefude_app.window.document.folding import LONGEST, PIECE
from support.writing import Writer

COMPOSING = CompositionView("composing", ("ねこ",))


@pytest.fixture
def writer(qtbot):
    return Writer(qtbot)


def test_formatting_by_command(writer):
    writer.write_sample()
    styled = [
        TextRun(text, frozenset([style]))
        for text, style in [("太字", "bold"), ("斜体", "italic"), ("下線", "underline")]
    ]
    assert writer.paragraphs() == [
        Paragraph((TextRun("見出し"),), heading=1),
        Paragraph((TextRun("本文<b>&"), *styled)),
        Paragraph((TextRun("右端"),), alignment="right"),
        Paragraph((TextRun("一つ目"),), listed="number"),
        Paragraph((TextRun("二つ目"),), listed="number"),
        Paragraph((TextRun("項目"),), listed="bullet"),
        Paragraph((TextRun("終わり  𠮷"),)),
    ]
    assert writer.pane.character_count == 31


def test_a_style_holds_for_what_is_being_composed(writer):
    writer.do("「前」", "bold")
    writer.pane.draw(COMPOSING)
    writer.do("「猫」")
    assert writer.paragraphs()[0].runs == (TextRun("前"), TextRun("猫", frozenset(["bold"])))


def test_undo_takes_back_one_commit_and_its_learning_even_after_a_rebuild(writer):
    writer.do("「一」", "「二」", "heading 2")
    writer.pane.draw(COMPOSING)
    old = writer.pane
    old.deleteLater()
    writer.build()
    writer.do("undo")
    assert writer.paragraphs() == from_text("一二")
    assert not [each for each in writer.news if isinstance(each, Undone)]
    writer.do("undo")
    assert [each for each in writer.news if isinstance(each, Undone)] == [Undone(2)]
    assert writer.document.text() == "一"
    writer.do("redo", "「三」")
    assert writer.document.text() == "一二三"


def test_the_cursor_moves_and_deletes_by_command(writer):
    writer.do("「あい𠮷\nえお」", "up", "end", "delete", "home", "right", "「・」")
    assert writer.document.text() == "あ・い\nえお"
    assert writer.pane.text_to_read() == "あ・い"


def test_the_editor_has_every_ability_of_a_text_target(writer):
    target = writer.pane.target
    writer.do("「前の行\nあ𠮷うえ」", "left")
    target.select("left")
    target.select("left")
    assert target.text_around() == ("あ", "え")
    target.replace_selection("<b>")
    assert (writer.document.text(), target.text_around()) == ("前の行\nあ<b>え", ("あ<b>", "え"))
    assert target.retract() is None
    writer.do("「お」")
    assert (target.retract(), writer.document.text()) == (2, "前の行\nあ<b>え")


def test_a_field_of_the_find_bar_is_edited_in_the_documents_stead(writer):
    writer.do("「猫と猫又」", "find", "「猫又」", "find", "end", "delete", "home", "find", "「犬」")
    assert writer.document.text() == "犬と猫又"


def test_finding_and_replacing_with_dictated_words(writer):
    writer.do("「猫と猫と猫」", "replace")
    writer.pane.draw(COMPOSING)
    assert not writer.pane.editor.textCursor().block().layout().preeditAreaText()
    writer.do("「猫」", "「子猫<b>&」")
    assert writer.document.text() == "子猫<b>&と猫と猫"
    writer.do("replace", "replace")
    assert writer.document.text() == "子猫<b>&と子猫<b>&と猫"
    writer.do("replace_all")
    assert writer.document.text().count("子猫") == 3
    writer.do("undo", "find", "「無い」", "end", "「。」")
    assert writer.document.text() == "子猫<b>&と子猫<b>&と猫。"


@pytest.mark.parametrize("ending", [["replace_all"], ["replace"] * 8])
def test_words_are_found_and_replaced_across_folds(writer, ending):
    text, content = "𠮷" * (PIECE - 2) + ("山田太郎" + "あ" * (PIECE - 4)) * 5, writer.document.content
    writer.pane.editor.load(Manuscript(from_text(text)))
    assert "山田太郎" not in content.toRawText()
    writer.do("replace", "「山田太郎」", "「某」", *ending)
    assert writer.document.text() == text.replace("山田太郎", "某")
    assert max(content.findBlockByNumber(number).length() for number in range(content.blockCount())) <= LONGEST


def test_finding_goes_round_in_both_directions(writer):
    writer.do("「𠮷a.猫とA.猫とa.猫ax猫」", "find", "「a.猫」")
    starts = []
    for command in ("find_next", "find_next", "find_previous", "find_previous"):
        writer.do(command)
        starts.append(writer.pane.editor.textCursor().selectionStart())
    assert starts == [10, 2, 10, 2]


def test_commits_reach_the_clipboard_only_by_choice(writer):
    QGuiApplication.clipboard().setText("前")
    writer.do("「一」")
    assert QGuiApplication.clipboard().text() == "前"
    writer.context.change_settings(clipboard=True)
    writer.do("「<b>&」")
    assert QGuiApplication.clipboard().text() == "<b>&"


@pytest.mark.parametrize("arrival", ["opened", "dictated", "pasted"])
def test_a_long_paragraph_is_folded_on_the_screen_alone(writer, qtbot, arrival):
    text, editor, content = "𠮷野家で食べた。" * 500, writer.pane.editor, writer.document.content
    if arrival == "opened":
        editor.load(Manuscript(from_text(text)))
    elif arrival == "dictated":
        writer.do(f"「{text}」")
    else:
        QGuiApplication.clipboard().setText(text)
        editor.paste()
    assert max(content.findBlockByNumber(number).length() for number in range(content.blockCount())) <= LONGEST
    writer.do("list bullet")
    assert writer.paragraphs() == [Paragraph((TextRun(text),), listed="bullet")]
    assert writer.pane.character_count == len(text)
    editor.selectAll()
    editor.copy()
    assert QGuiApplication.clipboard().text() == text
    assert QGuiApplication.clipboard().mimeData().formats() == ["text/plain"]

    editor.setTextCursor(QTextCursor(content.findBlockByNumber(1)))
    writer.do("left", "「・」", "right")
    assert writer.document.text().replace("・", "") == text
    qtbot.keyClick(editor, Qt.Key.Key_Backspace)
    assert writer.document.text() == text
    end = content.firstBlock().length() - 2
    qtbot.keyClick(editor, Qt.Key.Key_Delete)
    assert (editor.textCursor().position(), writer.document.text().count("\n")) == (end + 2, 0)
    assert writer.pane.character_count == len(text) - 1
