"""Slow jobs, done in order on a thread of their own."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

Post = Callable[[Callable[[], None]], None]  # runs a call on the session's thread


class AbandonedError(Exception):
    """Raised from a report of progress, to stop the work."""


class Worker:
    """It belongs to the session's thread: `post` must run a call there, where all the callbacks are called too."""

    def __init__(self, name: str, post: Post, on_error: Callable[[BaseException], None]) -> None:
        self.pending = 0  # jobs
        self._post, self._on_error = post, on_error
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix=name)

    def submit(self, job: Callable[[], None], on_failure: Callable[[], object] = lambda: None) -> None:
        def finish(future: Future[None]) -> None:
            self.pending -= 1
            if error := future.exception():
                on_failure()
                self._on_error(error)

        self.pending += 1
        self._thread.submit(job).add_done_callback(lambda future: self._post(lambda: finish(future)))

    def close(self, wait: bool = True) -> None:
        """The jobs so far are still done."""
        self._thread.shutdown(wait)


def give_way() -> None:
    """Let the window show what has just happened, before it must share the interpreter with long work."""
    time.sleep(0.08)
