"""Starts the window."""

import contextlib
import signal
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QTimer, QTranslator
from PySide6.QtWidgets import QApplication

from koefude.audio.microphone import Microphone
from koefude.dictation.commands import Command
from koefude.dictation.demo import DEMO_RECORDING, demo_voice
from koefude.dictation.listening import Playback, Source
from koefude.dictation.session import Session
from koefude.dictation.views import View
from koefude.settings import load_settings
from koefude.voice import Voice
from koefude.voice.current import default_voice_path
from koefude_app.window.main_window import MainWindow
from koefude_app.window.strings import Strings
from koefude_app.window.theme import Theme


def run_window(document: Path | None = None) -> int:
    """The user's own voice and microphone. It listens from the start."""
    settings = load_settings()
    voice = settings.voice or default_voice_path()
    with _window(lambda: Voice.open(voice, create=True), lambda: Microphone(settings.microphone)) as window:
        if document is not None:
            window.open_document(document)
        window.session.send(Command("listen"))
        return QApplication.exec()


def run_demo() -> int:
    """The bundled recording stands in for the microphone, and what is learned is thrown away."""
    played = False

    def open_recording() -> Source:
        return Playback(DEMO_RECORDING, on_end=lambda: window.session.send(Command("stop")))

    def play_when_ready(view: View) -> None:
        nonlocal played
        if view.voice == "ready" and not played:
            played = True
            window.session.send(Command("listen"))

    with (
        tempfile.TemporaryDirectory(prefix="koefude-demo-") as folder,
        _window(lambda: demo_voice(Path(folder)), open_recording) as window,
    ):
        window.drawn.connect(play_when_ready)
        return QApplication.exec()


@contextlib.contextmanager
def _window(open_voice: Callable[[], Voice], open_source: Callable[[], Source]) -> Iterator[MainWindow]:
    application = QApplication.instance() or QApplication(["koefude"])
    QApplication.setStyle("Fusion")
    strings = Strings(load_settings().language)
    qt_strings = QTranslator(application)  # for Qt's own dialogs and menus
    if qt_strings.load(f"qtbase_{strings.language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(qt_strings)
    window = MainWindow(lambda report: Session(open_voice, open_source, report), strings, Theme())
    # Ctrl+C in the terminal closes the window in the usual way. Python sees a signal only while its own code runs.
    previous = signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    heartbeat = QTimer(application, interval=200)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    window.show()
    try:
        yield window
    finally:
        signal.signal(signal.SIGINT, previous)
        heartbeat.stop()
        window.session.close()
