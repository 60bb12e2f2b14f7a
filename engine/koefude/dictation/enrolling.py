"""The mode in which each sound answers a prompt."""

from collections.abc import Callable, Sequence

from koefude.dictation.commands import Handlers
from koefude.dictation.events import Heard
from koefude.dictation.prompts import Prompts
from koefude.dictation.tutor import Tutor


class Enrolling:
    """`on_finish` is called when the last prompt has been answered or skipped."""

    def __init__(self, tutor: Tutor, labels: Sequence[str], on_finish: Callable[[], None]) -> None:
        self.prompts = Prompts(labels, tutor.enrolled)
        self.handlers: Handlers = {"next": lambda: self._advance(None), "previous": self._retake}
        self._tutor, self._on_finish = tutor, on_finish

    def take(self, heard: Heard) -> None:
        if prompt := self.prompts.view():
            self._advance(self._tutor.enroll(prompt.label, heard.sound))

    def _advance(self, ticket: int | None) -> None:
        self.prompts.advance(ticket)
        if self.prompts.view() is None:
            self._on_finish()

    def _retake(self) -> None:
        if ticket := self.prompts.back():
            self._tutor.forget(ticket)
