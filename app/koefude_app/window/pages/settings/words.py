"""The settings' rows for importing and exporting the user's words."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from koefude.documents.files import documents_folder
from koefude.language.word_lists import export_list, import_list
from koefude_app.window.document.dialogs import Dialogs
from koefude_app.window.widgets.basic import page_button, paragraph, shortened
from koefude_app.window.widgets.file_dialog import choose_files
from koefude_app.window.widgets.form import ScrollingForm, line

_EXPORTS = {  # each button's kind of list, and its encoding unless that is the usual one
    "mozc": ("mozc", None),
    "ms-ime": ("ms-ime", None),
    "atok": ("atok", None),
    "atok-cp932": ("atok", "cp932"),
}
_NOTICES_SHOWN = 5
_LONGEST_NOTICE = 160  # letters


class WordsSetting(QObject):
    """The steps of importing and exporting a word list. The session notices the changed words file by itself."""

    def __init__(self, form: ScrollingForm) -> None:
        super().__init__(form)
        self._form, self._context, self._strings = form, form.context, form.strings
        self._notices: list[str] = []  # about the last list
        self._returning = False

    def rows(self) -> tuple[list[QWidget], QWidget | None]:
        """With the button that is to have the focus, if the choice of a kind has just been left."""
        strings = self._strings
        export = page_button(strings("settings.words.export"), self._ask_kind)
        returning, self._returning = self._returning, False
        return [
            paragraph(strings("settings.section.words"), "heading"),
            paragraph(strings("settings.words.about"), "faint"),
            *(paragraph(notice, "notice") for notice in self._notices),
            line(page_button(strings("settings.words.import"), self._choose_list), export),
        ], (export if returning else None)

    @property
    def _parent(self) -> QWidget:
        return self._form.parentWidget() or self._form  # a scroll area's children are styled as bare surfaces

    def _choose_list(self) -> None:
        choose_files(self._parent, self._strings, "settings.words.choose", "settings.words.files", self._import)

    def _import(self, paths: list[Path]) -> None:
        self._context.notify("words_importing")
        self._context.in_background(partial(import_list, paths[0]), self._report)

    def _ask_kind(self) -> None:
        strings, self._returning = self._strings, True
        kinds = [page_button(strings(f"settings.words.{name}"), partial(self._name_file, name)) for name in _EXPORTS]
        cancel = page_button(strings("voices.cancel"), self._form.refresh)
        question = paragraph(strings("settings.words.question"))
        self._form.fill(question, *map(line, kinds), line(cancel), focus=kinds[0])

    def _name_file(self, name: str) -> None:
        kind, encoding = _EXPORTS[name]

        def export(path: Path) -> None:
            self._context.in_background(partial(export_list, path, kind, encoding), self._report)
            self._form.refresh()

        Dialogs(self._strings, self._parent).choose_to_save(documents_folder() / f"words-{name}.txt", ["txt"], export)

    def _report(self, outcome: tuple[str, list[str]]) -> None:
        counts, notices = outcome
        shown = [shortened(self._strings.message(notice), _LONGEST_NOTICE) for notice in notices[:_NOTICES_SHOWN]]
        if (more := len(notices) - len(shown)) > 0:
            shown.append(self._strings("settings.words.more", count=f"{more:,}"))
        self._context.notify("words_listed", counts)
        if shown != self._notices:
            self._notices = shown
            self._form.refresh()
