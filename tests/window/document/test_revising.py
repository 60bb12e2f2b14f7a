"""Revising and the phrase book in the whole window, by each way of working."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun, from_text
from koefude.language import PersonalWords
from koefude.voice import Voice
from koefude_app.window.document import formatting
from koefude_app.window.document.finding import matches_of
from koefude_app.window.document.moving import move_selection
from support.writing import Writer

LETTER = "佐藤様、明日の午後に伺います。資料を持参します。"
Key, CONTROL = Qt.Key, Qt.KeyboardModifier.ControlModifier


class Speaker:
    """Works the window by voice, and counts every utterance but the text's own syllables."""

    def __init__(self, user):
        self.user, self.editor, self.count = user, user.editor, 0

    def say(self, *sounds):
        self.count += len(sounds)
        self.user.hear(*sounds)

    def pick(self, *names):
        """Each is a label or a command. The menu is opened where it is closed."""
        for name in names:
            if not self.user.window.view.menu:
                self.say("@yes")
            self.say(*self.user.item(name).tag)

    def dictate(self, kana):
        self.user.hear(*kana)


def at_the_end(editor):
    return editor.textCursor().atEnd() and not editor.textCursor().hasSelection()


@pytest.fixture
def with_letter(sit_down, tmp_path):
    def with_letter(**settings):
        user = sit_down(Voice.open(tmp_path / "new.koefude", create=True), **settings)
        user.editor.load(Manuscript(from_text(LETTER)))
        user.settle()
        return user

    return with_letter


@pytest.fixture
def speaker(with_letter):
    return Speaker(with_letter())


def test_replacing_a_word_and_returning_takes_seven_and_moving_a_sentence_ten(speaker):
    editor = speaker.editor
    speaker.pick("revise", "佐藤様、", "select_word")
    speaker.dictate("たなか")
    assert [mark.cursor.selectedText() for mark in editor.extraSelections()] == ["佐藤"]
    speaker.pick("return")
    assert (editor.text(), speaker.count) == (LETTER.replace("佐藤", "田中"), 7)
    assert at_the_end(editor) and not editor.extraSelections()
    speaker.say("@undo", "@undo")  # the pick, and the commit
    assert editor.text() == LETTER
    speaker.pick("return")

    speaker.count = 0
    speaker.pick("revise", "資料を", "select_sentence", "move_to", "佐藤様、", "return")
    assert (editor.text(), speaker.count) == ("資料を持参します。佐藤様、明日の午後に伺います。", 10)
    assert at_the_end(editor)
    speaker.say("@undo", "@undo")
    assert editor.text() == LETTER


def test_the_selection_outlasts_a_cancelled_composition_a_reopened_commit_and_a_wrong_pick(speaker):
    editor = speaker.editor
    speaker.pick("revise", "資料を")
    speaker.say("@undo")
    assert at_the_end(editor)
    speaker.pick("revise", "明日の", "select_to", "午後に", "select_paragraph")
    assert editor.selected_text() == LETTER
    speaker.say("@undo")
    speaker.dictate("あ")
    speaker.say("@delete")
    assert editor.textCursor().selectedText() == "明日の午後に"
    speaker.dictate("あとで")
    speaker.say("@yes", "@yes", "@undo", "@commit")
    assert editor.text() in (LETTER.replace("明日の午後に", new) for new in ("後で", "あとで"))


def test_converting_again_the_clipboard_and_writing_beside_a_phrase(speaker):
    editor, clipboard = speaker.editor, QGuiApplication.clipboard()
    speaker.pick("revise", "資料を", "reconvert", "飼料を")
    speaker.say("@commit")
    speaker.pick(
        "revise", "佐藤様、", "cut", "revise", "伺います。", "cursor_after", "edit", "paste", "edit", "copy_all"
    )
    assert editor.text() == clipboard.text() == "明日の午後に伺います。佐藤様、飼料を持参します。"
    speaker.say("@undo")
    assert clipboard.text() == "佐藤様、"
    speaker.pick("revise", "明日の", "delete_selection")
    assert editor.text().startswith("午後に") and not speaker.user.window.view.menu


def test_finding_and_replacing_by_voice(speaker):
    speaker.editor.load(Manuscript(from_text("佐藤です。佐藤と佐藤")))
    speaker.pick("edit", "find")
    speaker.dictate("です")
    speaker.say("@commit")
    assert speaker.editor.selected_text() == "です"
    speaker.pick("edit", "replace_all")  # which must ask for words, and not delete every match
    assert "です" in speaker.editor.text()
    speaker.pick("return", "revise", "佐藤です。", "select_word", "replace")
    speaker.dictate("たなか")
    speaker.say("@yes", "@yes")
    speaker.pick("find_next", "replace_next", "return")
    assert speaker.editor.text() == "田中です。佐藤と田中" and at_the_end(speaker.editor)


def test_scrolling_tags_other_phrases_across_folds_and_long_characters(speaker):
    editor, text = speaker.editor, "最初の行\n" + "𠮷を見た。" * 300 + "最後です。"
    editor.load(Manuscript(from_text(text)))
    editor.ensureCursorVisible()
    speaker.pick("revise")
    first = speaker.user.window.view.menu.items[0]
    assert first.label == "最後です。" and len(first.tag) == 1
    sheet = speaker.user.window.workspace.pane.reviser.sheet
    assert len(places := sheet.places().values()) > 50 and all(sheet.rect().contains(box.toRect()) for box in places)
    speaker.pick("close", "edit", "scroll_up")
    speaker.say("@no")
    speaker.pick("revise")
    assert "最後です。" not in [item.label for item in speaker.user.window.view.menu.items]
    speaker.pick("revise_above")
    assert any(button.accessibleName() == "Action: Further down" for button in speaker.user.buttons())
    assert "最後です。" not in [item.label for item in speaker.user.window.view.menu.items]
    speaker.pick("見た。")
    assert editor.selected_text() == "見た。" and editor.textCursor().blockNumber() > 1
    speaker.pick("select_paragraph")
    assert editor.selected_text() == text.split("\n")[1]


def test_a_kept_text_comes_back_in_three_and_is_removed_only_with_a_yes(speaker):
    user, editor = speaker.user, speaker.editor
    speaker.pick("book")
    assert user.reads("The phrase book is empty")
    speaker.pick("keep", "book", "資料を持参します。")
    assert editor.text() == LETTER + "資料を持参します。"
    editor.load(Manuscript(from_text("山田花子\n007")))
    speaker.pick("edit", "select_all", "keep")
    speaker.say("@undo")
    speaker.pick("cursor_after", "book")
    assert [item.label for item in user.window.view.menu.items if item.label] == ["資料を持参します。"]
    speaker.pick("close", "edit", "select_all", "keep", "delete_selection")
    speaker.count = 0
    speaker.pick("book", "山田花子 007")
    assert (editor.text(), speaker.count) == ("山田花子\n007", 3)
    speaker.say("@undo")
    assert editor.text() == "" and not PersonalWords.open().snapshot().sentences

    speaker.pick("book")
    kept = user.window.view.menu.items[1]
    speaker.pick("book_remove", "× 資料を持参します。")
    assert len(PersonalWords.open().snapshot().book) == 2
    speaker.say("@yes")
    speaker.pick("book")
    assert user.window.view.menu.items[0] == kept


def test_revising_by_keyboard_alone(with_letter):
    user = with_letter()
    user.press(Key.Key_J, CONTROL)
    for key in (Key.Key_Right, Key.Key_Return):
        user.press(key)
    assert user.editor.selected_text() == "資料を"
    user.press(Key.Key_X, CONTROL)
    user.press(Key.Key_J, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    user.press(Key.Key_V, CONTROL)
    assert user.editor.text() == "佐藤様、明日の午後に伺います。持参します。資料を"
    user.press(Key.Key_F, CONTROL)
    user.press(Key.Key_V, CONTROL)
    assert user.focus.text() == "資料を" and user.editor.text().count("資料を") == 1


def test_revising_by_pointer_alone(with_letter, qtbot):
    user = with_letter()
    sheet = user.window.workspace.pane.reviser.sheet

    def choose(caption):
        actions = (action for menu in user.window.menuBar().findChildren(QMenu) for action in menu.actions())
        next(action for action in actions if action.text().split("\t")[0] == caption).trigger()
        user.settle()

    choose("Revise…")
    place = sheet.places()[user.window.view.menu.items.index(user.item("明日の"))]
    qtbot.mouseClick(sheet, Qt.MouseButton.LeftButton, pos=place.center().toPoint())
    user.settle()
    assert not sheet.isVisible()
    choose("Cut")
    choose("Back to my place")
    assert user.editor.text() == LETTER.replace("明日の", "") and at_the_end(user.editor)


def test_revising_by_one_switch(with_letter):
    user = with_letter(scanning=True)
    for name in ("revise", "明日の", "delete_selection", "return"):
        user.switch_to(name)
    assert user.editor.text() == LETTER.replace("明日の", "") and at_the_end(user.editor)


HEADING = Paragraph((TextRun("題"),), heading=1)
BOLD = Paragraph((TextRun("太字", frozenset(["bold"])),), alignment="right")
ITEM = Paragraph((TextRun("項目"),), listed="bullet")


@pytest.mark.parametrize(
    ("words", "position", "expected"),
    [
        ("題", 7, [BOLD, ITEM, HEADING]),
        ("題", 5, [BOLD, HEADING, ITEM]),
        ("太字", 0, [BOLD, HEADING, ITEM]),
        ("項目", 0, [ITEM, HEADING, BOLD]),
    ],
)
def test_a_moved_paragraph_keeps_its_formatting(qtbot, words, position, expected):
    editor = (writer := Writer(qtbot)).pane.editor
    editor.load(Manuscript([HEADING, BOLD, ITEM]))
    editor.select(matches_of(words, editor.document())[0])
    move_selection(editor, position)
    assert formatting.read(editor.document()) == expected
    writer.do("undo")
    assert formatting.read(editor.document()) == [HEADING, BOLD, ITEM]
