"""Slow work, done off the window's thread."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from koefude.dictation.views import Notice
from koefude.errors import KoefudeError

Result = TypeVar("Result")


class Errands(QObject):
    """Jobs run one at a time, in order. It outlives the widgets, which are rebuilt when the look changes."""

    noticed = Signal(object)  # a Notice
    _finished = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.pending = 0
        self._worker = ThreadPoolExecutor(1, "errands")
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def run(self, job: Callable[[], Result], on_done: Callable[[Result], object] | None = None) -> None:
        """`on_done` is called on the window's thread, unless the job fails: that becomes a notice."""
        self.pending += 1
        self._worker.submit(job).add_done_callback(lambda future: self._finished.emit(future, on_done))

    def close(self) -> None:
        """Return when the jobs are done, so that no file is left half written."""
        self._worker.shutdown()

    def _deliver(self, future: Future[Any], on_done: Callable[[Any], object] | None) -> None:
        self.pending -= 1
        owner = getattr(on_done, "__self__", None)
        if error := future.exception():
            known = isinstance(error, KoefudeError | OSError)
            self.noticed.emit(Notice("failed", str(error) if known else repr(error)))
        elif on_done and isValid(owner):  # a widget may be gone by now
            on_done(future.result())
