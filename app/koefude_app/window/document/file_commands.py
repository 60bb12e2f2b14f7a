"""Opens, saves, exports and prints, asking the user where that is needed. The work is done in the background."""

import dataclasses
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog

from koefude.dictation.commands import Handlers
from koefude.dictation.recovery.work import Stamp, Work
from koefude.documents import files as storage
from koefude.documents.collecting import named
from koefude.documents.paragraphs import Manuscript
from koefude.errors import KoefudeError
from koefude.storage.saving import save_bytes
from koefude.storage.textfiles import TextFile
from koefude_app.window.context import Context
from koefude_app.window.document import formatting
from koefude_app.window.document.dialogs import Dialogs
from koefude_app.window.document.editor import Editor
from koefude_app.window.document.model import Document
from koefude_app.window.document.paper import choose_paper, put_on_paper, to_pdf

_MOST_RECENT = 8
_Action = Callable[[], object]


class _ChangedElsewhere(KoefudeError):
    """The file is no longer as it was when it was opened or last saved."""


def _stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


class FileCommands(QObject):
    """The commands for a document's files. It outlives the editor, so work that is under way survives a new look."""

    changed = Signal()  # the document's file, or whether it is saved

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._after_saving: _Action | None = None
        self.handlers: Handlers = {
            "new": lambda: self._open_safely(None),
            "open": self._choose_to_open,
            "open_recent": self._open_recent,
            "save": self._save,
            "save_as": self._save_as,
            "export": self._export,
            "print": self._print,
        }

    def attach(self, context: Context, editor: Editor) -> None:
        """Work through these from now on. It must be called before any command."""
        self._context, self._editor = context, editor
        self.dialogs = Dialogs(context.strings, editor)
        self.untitled = context.strings("document.untitled")

    def recent(self) -> list[Path]:
        """The documents that were open lately, the latest first, without the present one."""
        return [path for path in map(Path, self._context.settings.recent) if path != self.document.path]

    def open(self, path: Path) -> None:
        path, before = path.absolute(), self.document.text()

        def show(result: tuple[Stamp | None, storage.OpenedDocument | KoefudeError]) -> None:
            stamp, opened = result
            if isinstance(opened, KoefudeError):
                self._context.notify("document.cannot_open", str(opened))
            elif self.document.text() == before:
                self._show(path, opened, stamp)
            else:  # written while the file was being read
                self.when_safe(lambda: self._show(path, opened, stamp))

        self._context.in_background(lambda: (_stamp_of(path), storage.attempt(lambda: storage.read(path))), show)

    def restore(self, work: Work, then: _Action) -> None:
        """Show the document from before a crash. `then` is not called if the user keeps the present one."""
        origin, document = work.origin, self.document
        path = Path(origin.path) if origin.path else None

        def show() -> None:
            form = TextFile("", origin.encoding, origin.marked, origin.newline)
            manuscript = Manuscript(formatting.paragraphs_of(work.blocks), work.page, origin.title)
            opened = storage.OpenedDocument(manuscript, form, frozenset(origin.losses))
            self._show(path, opened, origin.stamp)
            document.content.setModified(True)
            self._editor.put_cursor(document.position_of(work.cursor))
            then()

        if work.blocks:
            self.when_safe(show)
            return
        if path and not document.path and document.is_saved:  # only the composition was unsaved
            self.open(path)
        then()

    def when_safe(self, then: _Action, is_composing: bool = False) -> None:
        """A composition is lost only by closing: it moves to a document that is opened."""

        def save_first() -> None:
            self._after_saving = then
            self._context.send("save")  # by way of the session, which commits the composition first

        if is_composing or self.document.content.isModified():
            self.dialogs.ask("unsaved", {"save": save_first, "discard": then})
        elif self.document.saves_under_way:
            self._after_saving = then
        else:
            then()

    def _show(self, path: Path | None, opened: storage.OpenedDocument, stamp: Stamp | None = None) -> None:
        document = self.document
        document.stamp = stamp
        document.form, document.losses, document.may_drop_formatting = opened.form, opened.losses, False
        self._editor.load(opened.manuscript)
        self._settle_at(path)
        if opened.is_simplified:
            self._context.notify("document.simplified", named(opened.losses))
        if opened.form.doubt:
            self._context.notify("document.encoding_guessed", opened.form.doubt)

    def _settle_at(self, path: Path | None) -> None:
        self.document.path = path
        recent = self._context.settings.recent
        if path and recent[:1] != (str(path),):
            paths = dict.fromkeys((path, *map(Path, recent)))  # as paths, which on Windows ignore case
            self._context.change_settings(recent=tuple(map(str, paths))[:_MOST_RECENT])
        self.changed.emit()

    def _choose_to_open(self) -> None:
        recent, present = [path for path in self.recent() if path.exists()], self.document.path

        def undo() -> None:
            if self.document.path != present:
                self._open_safely(present)

        self.dialogs.choose_to_open(recent, self._suggestion().parent, self._open_safely, undo)

    def _open_recent(self, number: int) -> None:
        for path in self.recent()[number - 1 : number]:
            if path.exists():
                self._open_safely(path)
            else:
                self._context.notify("document.gone", str(path))

    def _open_safely(self, path: Path | None) -> None:
        """With no path, a new document."""
        self.when_safe(lambda: self.open(path) if path else self._show(None, storage.OpenedDocument()))

    def _suggestion(self) -> Path:
        return self.document.path or self.document.folder / self.untitled

    def _save(self) -> None:
        then, self._after_saving = self._after_saving, None
        self._write_asking(self.document.path, then)

    def _write_asking(self, path: Path | None, then: _Action | None = None) -> None:
        if path and path == self.document.path and self.document.losses:
            self._ask_before_overwriting("simplified", path, then)
        else:
            self._write(path, then)  # which asks if the document's own file has changed meanwhile

    def _ask_before_overwriting(self, question: str, path: Path, then: _Action | None) -> None:
        choices = {"copy": lambda: self._write(None, then), "overwrite": lambda: self._overwrite(path, then)}
        self.dialogs.ask(question, choices, things=self._context.strings.message(named(self.document.losses)))

    def _overwrite(self, path: Path, then: _Action | None = None) -> None:
        """The user has agreed to lose whatever the file now holds."""
        if path == self.document.path:
            self.document.stamp = _stamp_of(path)
        self._write(path, then)

    def _save_as(self) -> None:
        self.dialogs.choose_to_save(self._suggestion(), storage.KINDS, self._write_asking, self.document.path)

    def _write(self, path: Path | None, then: _Action | None, form: TextFile | None = None, bare: bool = False) -> None:
        """With no path, under a fresh name. `bare` allows the formatting to be lost."""
        document, take_manuscript = self.document, self._snapshot()
        present, chosen_form = document.path, form or document.form
        bare = bare or (document.may_drop_formatting and path == present)
        document.saves_under_way += 1  # first, so that it never shows as saved before it is
        document.content.setModified(False)  # now, so that what is written meanwhile counts as unsaved

        def job() -> Path:
            manuscript = take_manuscript()
            target = path or storage.fresh_path(manuscript, present, document.folder)
            if target == present == document.path and _stamp_of(target) not in (None, document.stamp):
                raise _ChangedElsewhere
            storage.write(target, manuscript, chosen_form, bare)
            document.stamp = _stamp_of(target)  # here, since the next save may run before `done`
            return target

        def done(result: Path | KoefudeError) -> None:
            document.saves_under_way -= 1
            waiting, self._after_saving = then or self._after_saving, None
            if isinstance(result, KoefudeError):
                document.content.setModified(True)
                self._recover(result, path, waiting, chosen_form, bare)
                return
            document.form, document.may_drop_formatting, document.losses = chosen_form, bare, frozenset()
            self._settle_at(result)
            self._context.notify("document.saved", str(result))
            if waiting:
                self.when_safe(waiting)

        self._context.in_background(lambda: storage.attempt(job), done)

    def _snapshot(self) -> Callable[[], Manuscript]:
        """A function by which another thread gets the document as it is now."""
        return partial(formatting.manuscript_of, formatting.copy_of(self.document.content), self.document.title)

    def _recover(
        self, error: KoefudeError, path: Path | None, then: _Action | None, form: TextFile, bare: bool
    ) -> None:
        if isinstance(error, _ChangedElsewhere) and path:
            self._ask_before_overwriting("changed", path, then)
        elif isinstance(error, storage.FormattingWouldBeLost):
            page = error.instead
            choices = {"html": lambda: self._write(page, then), "text": lambda: self._write(path, then, form, True)}
            self.dialogs.ask("formatting", choices)
        elif isinstance(error, storage.DoesNotFit):
            wider = dataclasses.replace(form, encoding="utf-8", marked=False)
            choices = {"utf8": lambda: self._write(path, then, wider, bare)}
            self.dialogs.ask("encoding", choices, character=error.character, encoding=form.encoding)
        else:
            self._context.notify("document.cannot_save", str(error))

    def _export(self, kind: str) -> None:
        def export(path: Path) -> None:
            take_manuscript = self._snapshot()

            def job() -> None:
                if kind == "pdf":
                    save_bytes(path, to_pdf(take_manuscript()))
                else:
                    storage.write(path, take_manuscript(), TextFile(""), may_drop_formatting=False)

            self._context.in_background(job, lambda _: self._context.notify("document.exported", str(path)))

        if kind in storage.EXPORTS:
            path = storage.unused(self._suggestion().with_suffix(f".{kind}"))
            choices = {
                "export": lambda: export(path),
                "elsewhere": lambda: self.dialogs.choose_to_save(path, (kind,), export),
            }
            self.dialogs.ask("export", choices, path=str(path))

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # here, since it looks for printers

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        if sys.platform in ("win32", "darwin") and printer.outputFormat() != QPrinter.OutputFormat.NativeFormat:
            self._context.notify("document.no_printer")  # there, Qt's dialog won't open without one
            return

        def finished(answer: int) -> None:
            if answer == QDialog.DialogCode.Accepted:
                take_manuscript = self._snapshot()
                printer.setFullPage(True)
                self._context.in_background(
                    lambda: put_on_paper(take_manuscript(), printer),
                    lambda _: self._context.notify("document.printed"),
                )

        choose_paper(printer, self.document.page)
        dialog = QPrintDialog(printer, self._editor)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        dialog.finished.connect(finished)
        self.dialogs.show(dialog)
