"""Runs `koefude ARGUMENTS` unchanged, and keeps writing what its window shows to the file named first."""

import json
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication

from koefude_app.cli import main
from koefude_app.window.main_window import MainWindow


def run_watched(screen, arguments):
    def describe():
        window = next(widget for widget in application.topLevelWidgets() if isinstance(widget, MainWindow))
        buttons = [button for button in window.findChildren(QAbstractButton) if button.isVisible()]
        view = window.view
        description = {
            "buttons": {b.accessibleName() or b.text(): b.mapToGlobal(b.rect().center()).toTuple() for b in buttons},
            "candidates": [[candidate.label for candidate in sound.candidates] for sound in view.composition.sounds],
            "fixed": [sound.fixed for sound in view.composition.sounds],
            "pending": view.composition.text,
            "text": window.editor.text(),
            "modified": window.isWindowModified(),
            "listening": view.listening,
            "ready": view.voice == "ready",
        }
        draft = screen.with_suffix(".tmp")
        draft.write_text(json.dumps(description))
        draft.replace(screen)

    application = QApplication(["koefude"])
    timer = QTimer(interval=100)
    timer.timeout.connect(describe)
    timer.start()
    return main(arguments)


if __name__ == "__main__":
    sys.exit(run_watched(Path(sys.argv[1]), sys.argv[2:]))
