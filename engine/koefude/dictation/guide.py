"""Leads a person through first start and enrolment."""

from collections.abc import Callable, Sequence
from typing import Any

from koefude.dictation.commands import Handlers
from koefude.dictation.events import Heard
from koefude.dictation.guidance.views import GuideView
from koefude.dictation.tutor import Tutor
from koefude.dictation.worker import Post
from koefude.syllables import BASIC


class Guide:
    def __init__(self, tutor: Tutor, post: Post, scope: Callable[[float], Any], labels: Sequence[str] = BASIC) -> None:
        self.active = self.wants_recognizer = False
        self.pause_ms: int | None = None
        self.handlers: Handlers = {}

    def begin(self, course: str, page: str = "") -> None: ...

    def end(self) -> None: ...

    def view(self) -> GuideView | None:
        return None

    def hear(self, heard: Heard) -> None: ...

    def tick(self, stream_seconds: float) -> None: ...

    def close(self) -> None: ...
