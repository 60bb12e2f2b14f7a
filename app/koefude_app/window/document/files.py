"""Opens, saves, exports and prints, asking the user where that is needed. The work is done in the background."""

import dataclasses
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog

from koefude.dictation.commands import Handlers
from koefude.errors import KoefudeError
from koefude.textfiles import TextFile
from koefude_app.window.context import Context
from koefude_app.window.document import formatting, storage
from koefude_app.window.document.dialogs import Dialogs
from koefude_app.window.document.editor import Editor
from koefude_app.window.document.model import Document
from koefude_app.window.document.paper import put_on_paper

_MOST_RECENT = 8
_Action = Callable[[], object]


class Files(QObject):
    changed = Signal()

    def __init__(self, context: Context, document: Document, editor: Editor) -> None:
        super().__init__(editor)
        self._context, self._document, self._editor = context, document, editor
        self._dialogs = Dialogs(context.strings, editor)
        self._after_saving: _Action | None = None
        document.files = self
        self.handlers: Handlers = {
            "new": lambda: self.when_safe(lambda: self._show(None, storage.Opened())),
            "open": lambda: self.when_safe(lambda: self._dialogs.choose_to_open(self._suggestion().parent, self.open)),
            "open_recent": self._open_recent,
            "save": self._save,
            "save_as": self._save_as,
            "export": self._export,
            "print": self._print,
        }

    def open(self, path: Path) -> None:
        path, before = path.absolute(), self._document.text()

        def show(opened: storage.Opened | KoefudeError) -> None:
            files = self._document.files
            if isinstance(opened, KoefudeError):
                self._context.notify("document.cannot_open", str(opened))
            elif self._document.text() == before:
                files._show(path, opened)
            else:  # written while the file was being read
                files.when_safe(lambda: files._show(path, opened))

        self._context.in_background(lambda: storage.attempt(lambda: storage.read(path)), show)

    def when_safe(self, then: _Action, is_composing: bool = False) -> None:
        """A composition is lost only by closing: it moves to a document that is opened."""

        def save_first() -> None:
            self._after_saving = then
            self._context.send("save")  # by way of the session, which commits the composition first

        if is_composing or self._document.content.isModified():
            self._dialogs.ask("unsaved", {"save": save_first, "discard": then})
        elif self._document.saves_under_way:
            self._after_saving = then
        else:
            then()

    def _show(self, path: Path | None, opened: storage.Opened) -> None:
        document = self._document
        document.form, document.is_simplified, document.may_drop_formatting = opened.form, opened.is_simplified, False
        self._editor.load(opened.paragraphs)
        self._settle_at(path)
        if opened.is_simplified:
            self._context.notify("document.simplified")

    def _settle_at(self, path: Path | None) -> None:
        self._document.path = path
        recent = self._context.settings.recent
        if path and recent[:1] != (str(path),):
            self._context.change_settings(recent=tuple(dict.fromkeys((str(path), *recent)))[:_MOST_RECENT])
        self.changed.emit()

    def _open_recent(self, number: int) -> None:
        for name in self._context.settings.recent[number - 1 : number]:
            if Path(name).exists():
                self.when_safe(lambda path=Path(name): self.open(path))  # type: ignore[misc]
            else:
                self._context.notify("document.gone", name)

    def _suggestion(self) -> Path:
        return self._document.path or self._document.folder / self._context.strings("document.untitled")

    def _save(self) -> None:
        then, self._after_saving = self._after_saving, None
        document = self._document
        if document.is_simplified and (path := document.path):
            choices = {"copy": lambda: self._write(None, then), "overwrite": lambda: self._write(path, then)}
            self._dialogs.ask("simplified", choices)
        else:
            self._write(document.path, then)

    def _save_as(self) -> None:
        self._dialogs.choose_to_save(self._suggestion(), ("txt", "html"), lambda path: self._write(path, None))

    def _write(self, path: Path | None, then: _Action | None, form: TextFile | None = None, bare: bool = False) -> None:
        """With no path, under a fresh name. `bare` allows the formatting to be lost."""
        document, copy = self._document, self._document.content.clone()
        present, chosen_form = document.path, form or document.form
        bare = bare or (document.may_drop_formatting and path == present)
        document.content.setModified(False)  # now, so that what is written meanwhile counts as unsaved
        document.saves_under_way += 1

        def job() -> Path:
            paragraphs = formatting.read(copy)
            target = path or storage.fresh_path(paragraphs, present, document.folder)
            storage.write(target, paragraphs, chosen_form, bare)
            return target

        def done(result: Path | KoefudeError) -> None:
            files = self._document.files
            document.saves_under_way -= 1
            waiting, files._after_saving = then or files._after_saving, None
            if isinstance(result, KoefudeError):
                document.content.setModified(True)
                files._recover(result, path, waiting, chosen_form, bare)
                return
            document.form, document.may_drop_formatting, document.is_simplified = chosen_form, bare, False
            files._settle_at(result)
            self._context.notify("document.saved", str(result))
            if waiting:
                files.when_safe(waiting)

        self._context.in_background(lambda: storage.attempt(job), done)

    def _recover(
        self, error: KoefudeError, path: Path | None, then: _Action | None, form: TextFile, bare: bool
    ) -> None:
        if isinstance(error, storage.FormattingWouldBeLost):
            page = error.instead
            choices = {"html": lambda: self._write(page, then), "text": lambda: self._write(path, then, form, True)}
            self._dialogs.ask("formatting", choices)
        elif isinstance(error, storage.DoesNotFit):
            wider = dataclasses.replace(form, encoding="utf-8", marked=False)
            choices = {"utf8": lambda: self._write(path, then, wider, bare)}
            self._dialogs.ask("encoding", choices, character=error.character, encoding=form.encoding)
        else:
            self._context.notify("document.cannot_save", str(error))

    def _export(self, kind: str) -> None:
        def export(path: Path) -> None:
            copy = self._document.content.clone()
            self._context.in_background(
                lambda: storage.export(path, kind, formatting.read(copy)),
                lambda _: self._context.notify("document.exported", str(path)),
            )

        if kind in storage.EXPORTS:
            path = storage.unused(self._suggestion().with_suffix(f".{kind}"))
            choices = {
                "export": lambda: export(path),
                "elsewhere": lambda: self._dialogs.choose_to_save(path, (kind,), export),
            }
            self._dialogs.ask("export", choices, path=str(path))

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # here, since it looks for printers

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)

        def finished(answer: int) -> None:
            if answer == QDialog.DialogCode.Accepted:
                copy = self._document.content.clone()
                self._context.in_background(
                    lambda: put_on_paper(formatting.read(copy), printer),
                    lambda _: self._context.notify("document.printed"),
                )

        dialog = QPrintDialog(printer, self._editor)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        dialog.finished.connect(finished)
        self._dialogs.show(dialog)
