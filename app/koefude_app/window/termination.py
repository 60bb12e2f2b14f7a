"""Ends the window in good order when the system asks the process to stop."""

import contextlib
import signal
from collections.abc import Iterator

from PySide6.QtWidgets import QApplication

from koefude_app.window.main_window import MainWindow

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]  # Windows has no SIGHUP


@contextlib.contextmanager
def catching_termination() -> Iterator[None]:
    """Nothing is asked, since nobody may be there to answer. A second signal acts as usual."""

    def terminate(number: int, _: object) -> None:
        signal.signal(number, usual[number])
        windows = [widget for widget in QApplication.topLevelWidgets() if isinstance(widget, MainWindow)]
        for window in windows:
            window.quit_unasked()
        if not windows:  # there is nothing to keep yet
            signal.raise_signal(number)

    obeyed = [number for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN]  # `nohup` ignores SIGHUP
    usual = {number: signal.signal(number, terminate) for number in obeyed}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
