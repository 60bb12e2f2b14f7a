"""The settings' rows for learning from the user's earlier writing, and for forgetting it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from koefude.dictation.learning.earlier_writing import learn_from_files
from koefude.language.personal.file import PersonalWords, SentenceCounts
from koefude_app.window.widgets.basic import page_button, paragraph
from koefude_app.window.widgets.file_dialog import choose_files
from koefude_app.window.widgets.form import ScrollingForm, line


class WritingSetting(QObject):
    """The steps of learning from files and of forgetting. The session notices the changed words file by itself."""

    def __init__(self, form: ScrollingForm) -> None:
        super().__init__(form)
        self._form, self._context, self._strings = form, form.context, form.strings
        self._warnings: list[str] = []  # about the files that were learned last
        self._returning = False

    def rows(self) -> tuple[list[QWidget], QWidget | None]:
        """With the button that is to have the focus, if the question has just been left."""
        strings = self._strings
        learn = page_button(strings("settings.writing.learn"), self._choose_files)
        forget = page_button(strings("settings.writing.forget"), self._ask)
        returning, self._returning = self._returning, False
        return [
            paragraph(strings("settings.section.writing"), "heading"),
            paragraph(strings("settings.writing.about"), "faint"),
            *(paragraph(strings.message(warning), "notice") for warning in self._warnings),
            line(learn, forget),
        ], (forget if returning else None)

    def _choose_files(self) -> None:
        parent = self._form.parentWidget() or self._form  # a scroll area's children are styled as bare surfaces
        title, kinds = "settings.writing.choose", "document.files.readable"
        choose_files(parent, self._strings, title, kinds, self._learn, several=True)

    def _learn(self, paths: list[Path]) -> None:
        self._context.notify("writing_learning")
        self._context.in_background(partial(learn_from_files, paths), self._tell_of_learning)

    def _tell_of_learning(self, outcome: tuple[SentenceCounts, list[str]]) -> None:
        counts, warnings = outcome
        self._context.notify("writing_learned", f"{counts.new:,}")
        if warnings != self._warnings:
            self._warnings = warnings
            self._form.refresh()

    def _ask(self) -> None:
        self._returning = True
        self._form.ask(self._strings("settings.writing.question"), self._strings("settings.writing.yes"), self._forget)

    def _forget(self) -> None:
        self._warnings = []
        self._context.in_background(lambda: PersonalWords.open().forget_writing(), self._tell_of_forgetting)
        self._form.refresh()

    def _tell_of_forgetting(self, count: int) -> None:
        self._context.notify("writing_forgotten", f"{count:,}")
