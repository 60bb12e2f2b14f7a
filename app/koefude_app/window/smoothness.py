"""Keeps the interpreter from holding the window up."""

import atexit
import gc
import sys

from koefude.dictation.views import View
from koefude_app.window.main_window import MainWindow

_TURN_SECONDS = 0.0002


def keep_smooth(window: MainWindow) -> None:
    """For a program's one window: both measures last as long as the process."""
    # Many a call into Qt lets the interpreter's lock go, and waits a busy thread's whole turn to have it back.
    sys.setswitchinterval(_TURN_SECONDS)

    # A full collection stops every thread while it walks all that the libraries have loaded, so set that aside.
    def set_aside(view: View) -> None:
        if view.voice == "ready":
            gc.freeze()
            window.drawn.disconnect(set_aside)

    gc.freeze()
    window.drawn.connect(set_aside)
    atexit.register(gc.unfreeze)  # or what was set aside is never freed, and soxr prints a page about its leaks
