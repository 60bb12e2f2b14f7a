"""Runs `koefude ARGUMENTS` unchanged, and keeps writing what its window shows to the file named first."""

import contextlib
import itertools
import json
import sys
from pathlib import Path
from types import SimpleNamespace

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit

from koefude_app.cli import main
from koefude_app.window import strings
from koefude_app.window.main_window import MainWindow

GUIDE_FIELDS = ("step", "topic", "advice", "label", "word")


def described(item):
    return {"name": item.label or item.command.name, "tag": item.tag, "replaced": item.replaced}


def run_watched(screen, arguments):
    serials = itertools.count()

    def describe():
        window = next(widget for widget in application.topLevelWidgets() if isinstance(widget, MainWindow))
        buttons = [each for each in application.allWidgets() if isinstance(each, QAbstractButton) and each.isVisible()]
        view, guide, menu = window.view, window.view.guide, window.view.menu
        dialog = QApplication.activeModalWidget()
        description = {
            "serial": next(serials),
            "buttons": {b.accessibleName() or b.text(): b.mapToGlobal(b.rect().center()).toTuple() for b in buttons},
            "candidates": [[candidate.label for candidate in sound.candidates] for sound in view.composition.sounds],
            "fixed": [sound.fixed for sound in view.composition.sounds],
            "pending": view.composition.text,
            "said": [sound.said for sound in view.composition.sounds],
            "state": view.state,
            "focus": view.composition.focus,
            "guide": guide and {name: getattr(guide, name) for name in GUIDE_FIELDS},
            "menu": menu and [described(item) for item in menu.items],
            "page": menu and menu.page,
            "begun": menu and menu.begun,
            "in_doubt": menu and menu.is_in_doubt,
            "keys": view.spelling and dict(view.spelling.keys),
            "dialog": dialog and dialog.windowTitle(),
            "fields": [field.text() for field in dialog.findChildren(QLineEdit)] if dialog else [],
            "in_field": view.is_in_field,
            "selected": window.workspace.pane.editor.textCursor().selectedText(),
            "clipboard": QApplication.clipboard().text() if window.isVisible() else "",  # or it might take a paste
            "highlight": menu and menu.index,
            "path": str(window.document.path or ""),
            "text": window.workspace.pane.editor.toPlainText(),
            "modified": window.isWindowModified(),
            "listening": view.listening,
            "ready": view.voice == "ready",
            "asleep": view.asleep,
            "shown": [type(each).__name__ for each in application.topLevelWidgets() if each.isVisible()],
            "notice": view.notice and [view.notice.key, view.notice.detail],
            "speaking": window._reading_aloud,
            "region": str(view.region),
            "learning": view.learning,
        }
        draft = screen.with_suffix(".tmp")
        draft.write_text(json.dumps(description, ensure_ascii=False), "utf-8")
        with contextlib.suppress(PermissionError):  # Windows refuses while the test reads it
            draft.replace(screen)

    if sys.platform == "win32":  # where Qt takes no language from the environment
        strings.QLocale = SimpleNamespace(system=lambda: QLocale("en"))
    application = QApplication(["koefude"])
    timer = QTimer(interval=50)
    timer.timeout.connect(describe)
    timer.start()
    return main(arguments)


if __name__ == "__main__":
    sys.exit(run_watched(Path(sys.argv[1]), sys.argv[2:]))
