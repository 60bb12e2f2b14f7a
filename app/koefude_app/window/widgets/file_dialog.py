"""The dialog in which a file is chosen."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from koefude.documents.files import documents_folder
from koefude_app.window.strings import Strings
from koefude_app.window.widgets.traits import ControlTraits

_SHARE = 0.9  # of the window's width and height


def file_dialog(parent: QWidget, strings: Strings, title: str, mode: QFileDialog.AcceptMode) -> QFileDialog:
    """Qt's own, since a voice or a switch can't work the system's. `title` is the key of a string."""
    dialog = QFileDialog(parent, strings(title))
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setViewMode(QFileDialog.ViewMode.List)
    dialog.setAcceptMode(mode)
    label = QFileDialog.DialogLabel
    keys = {
        label.Accept: title,
        label.Reject: "document.answer.cancel",
        label.LookIn: "document.files.folder",
        label.FileName: "document.files.name",
        label.FileType: "document.files.kind",
    }
    for part, key in keys.items():
        dialog.setLabelText(part, strings(key))
    if sidebar := dialog.findChild(QWidget, "sidebar"):
        sidebar.hide()  # it has no room for large text, and the list of folders leads to the same places
    if new_folder := dialog.findChild(QWidget, "newFolderButton"):
        ControlTraits(confirms=True).given_to(new_folder)
    dialog.resize(parent.window().size() * _SHARE)
    return dialog


def choose_files(
    parent: QWidget, strings: Strings, title: str, kinds: str, then: Callable[[list[Path]], None], several: bool = False
) -> None:
    """Ask for files to read, starting among the user's documents. `title` and `kinds` are the keys of strings."""
    dialog, folder = file_dialog(parent, strings, title, QFileDialog.AcceptMode.AcceptOpen), documents_folder()
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters([strings(kinds), strings("document.files.all")])
    dialog.setDirectory(str(folder if folder.is_dir() else Path.home()))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.filesSelected.connect(lambda names: then(list(map(Path, names))))
    dialog.open()
