"""Live dictation with no toolkit: commands and sound in, views and text out."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from koefude.arrays import Floats
from koefude.audio.sound import DEFAULT_PAUSE_MS
from koefude.dictation.commands import Command, Handlers, dispatch, spoken_command
from koefude.dictation.composition import Composition
from koefude.dictation.events import AudioLost, Event, Failed, Heard
from koefude.dictation.keys import KeyTable
from koefude.dictation.listening import Listening, Source
from koefude.dictation.mailbox import Mailbox
from koefude.dictation.prompts import Prompts
from koefude.dictation.take_back import Provisional
from koefude.dictation.tutor import Tutor
from koefude.dictation.views import Notice, View
from koefude.errors import KoefudeError
from koefude.language import Converter
from koefude.syllables import BASIC
from koefude.voice import Voice


@dataclass(frozen=True)
class Insert:
    """Committed text for the document. If the insertion is undone, send `forget` with the ticket."""

    text: str
    ticket: int


# A Command is reported when it is the front end's to carry out, as `save` is.
Report = View | Insert | Command


class Session:
    """Any thread may call it, and no call but `wait` and `close` blocks. `report` is called on the session's thread.

    Five threads take part: the source's, the DP processor's, the session's, the tutor's and the adapter's.
    """

    def __init__(
        self,
        open_voice: Callable[[], Voice],
        open_source: Callable[[], Source],
        report: Callable[[Report], None],
        labels: Sequence[str] = BASIC,
    ) -> None:
        self.view = View()
        self.keys = KeyTable()
        self._open_source, self._report, self._labels = open_source, report, labels
        self._converter = Converter()
        self._composition = Composition(self._converter)
        self._tutor: Tutor | None = None
        self._listening: Listening | None = None
        self._prompts: Prompts | None = None
        self._notice: Notice | None = None
        self._voice_trouble: Notice | None = None  # stands whenever there is no other
        self._waiting: deque[Heard] = deque()  # sounds that came before there was a recogniser
        self._late = Provisional()  # those among them that a word may yet take back
        self._deaf_until = 0.0  # seconds of the stream: what began earlier was meant for another mode
        self._mailbox = Mailbox("session", self._catch_up, self._fail)
        self._mailbox.post(lambda: self._open(open_voice))

    def send(self, command: Command) -> None:
        self._mailbox.post(lambda: self._run(command))

    def press(self, key: str) -> bool:
        """False if the key means nothing here, and so is the editor's."""
        if self.keys.command(self.view.state, key) is None:
            return False
        self._mailbox.post(lambda: self._press(key))
        return True

    def hear(self, event: Event) -> None:
        if self._tutor:
            self._tutor.note_speech()
        self._mailbox.post(lambda: self._hear(event))

    def recent(self, seconds: float) -> tuple[Floats, float]:
        """The latest audio and its rate. There is none unless the session is listening."""
        listening = self._listening
        if listening is None:
            return np.zeros(0, np.float32), 1.0
        return listening.processor.recent(seconds), listening.processor.rate

    def wait(self) -> None:
        """Return when all that was sent has been done, the learning too, but not the adaptation that follows it."""
        self._mailbox.wait()
        while self.view.learning:
            time.sleep(0.005)
            self._mailbox.wait()

    def close(self) -> None:
        """Release the source, and finish writing the voice."""
        self._mailbox.post(self._release)
        self._mailbox.close()
        self.view = View()  # nothing is pending any more

    def _open(self, open_voice: Callable[[], Voice]) -> None:
        try:
            self._tutor = Tutor(open_voice(), self._mailbox.post, self._fail_to_learn, self._warm_up)
        except KoefudeError as error:
            self._voice_trouble = Notice("unusable_voice", str(error))
        else:
            self._tutor.rebuild()

    def _warm_up(self) -> None:
        self._converter.convert("こえ", spoken=True)

    def _release(self) -> None:
        self._close_source()
        if self._tutor:
            self._tutor.close()

    def _catch_up(self) -> None:
        recognizer = self._tutor.recognizer if self._tutor else None
        if self._listening:
            self._listening.processor.recognizer = None if self._prompts else recognizer
        self._dictate_waiting()
        self._publish()

    def _publish(self) -> None:
        view = View(
            self._composition.view(),
            self._prompts.view() if self._prompts else None,
            self._tutor.status if self._tutor else "unusable",
            self._listening is not None,
            bool(self._tutor and self._tutor.pending),
            self._notice or self._voice_trouble,
        )
        if tutor := self._tutor:
            view = replace(view, method=tutor.method, untaught=tutor.untaught, adapting=tutor.adapting)
        if view != self.view:
            self.view = view
            self._report(view)

    def _fail(self, error: BaseException) -> None:
        self._notice = Notice("failed", str(error) if isinstance(error, KoefudeError) else repr(error))
        self.view = replace(self.view, notice=self._notice)  # the failure may be that no new view can be made
        self._report(self.view)

    def _fail_to_learn(self, error: BaseException) -> None:
        self._end_enrollment()  # further takes would be lost too
        self._fail(error)

    def _press(self, key: str) -> None:
        if command := self.keys.command("enrolling" if self._prompts else self._composition.state, key):
            self._run(command)

    def _run(self, command: Command) -> None:
        if dispatch(command, {"forget": self._forget, "edited": self._composition.settle}):
            return  # news from the editor, which leaves a notice standing
        self._notice = None
        always: Handlers = {"listen": self._toggle_listening, "stop": self._stop, "enroll": self._enroll}
        in_mode: Handlers
        if self._prompts:
            in_mode = {"next": self._skip, "previous": self._retake, "cancel": self._end_enrollment}
        else:
            in_mode = {**self._composition.handlers, "commit": self._commit, "undo": self._undo, "method": self._choose}
        if not dispatch(command, {**always, **in_mode}):
            if command.name in ("save", "save_as"):
                self._commit()  # what stands on the page belongs in the file
            self._hand_over(command)

    def _hand_over(self, report: Insert | Command) -> None:
        self._publish()  # so that the front end acts on what the session now shows
        self._report(report)

    def _hear(self, event: Event) -> None:
        match event:
            case Heard() if event.sound.start_seconds < self._deaf_until:
                pass
            case Heard() if self._prompts:
                self._take(event)
            case Heard():
                self._waiting.append(event)
                self._dictate_waiting()
            case AudioLost():
                self._notice = Notice("audio_lost")
            case Failed():
                self._stop()
                self._notice = Notice("failed", event.message)

    def _dictate_waiting(self) -> None:
        while self._waiting and self._tutor and self._tutor.recognizer:
            heard = self._waiting.popleft()
            if not heard.ranking.candidates:
                heard = self._late.hear(heard.sound, self._tutor.recognizer)
            else:
                self._late.settle()
            if command := spoken_command(heard):
                self._composition.take_back(heard.replaces)
                self._run(command)
            else:
                self._composition.add(heard)
        if not (self._tutor and self._tutor.pending):
            self._waiting.clear()  # no recogniser is on its way

    def _commit(self) -> None:
        if self._tutor and (commit := self._composition.commit()):
            self._hand_over(Insert(commit.text, self._tutor.learn(commit.said)))

    def _undo(self) -> None:
        if not self._composition.undo():
            self._hand_over(Command("undo"))

    def _forget(self, ticket: int) -> None:
        if self._tutor:
            self._tutor.forget(ticket)
            self._tutor.rebuild()

    def _choose(self, method: str) -> None:
        if self._tutor:
            self._tutor.choose_method(method)

    def _toggle_listening(self) -> None:
        if self._listening:
            self._stop()
            return
        pause_ms = self._tutor.voice.settings.pause_ms if self._tutor else DEFAULT_PAUSE_MS
        try:
            self._listening = Listening(self._open_source(), self.hear, pause_ms)
        except KoefudeError as error:
            self._notice = Notice("no_microphone", str(error))
        self._deaf_until = 0.0

    def _stop(self) -> None:
        self._end_enrollment()
        self._close_source()

    def _close_source(self) -> None:
        listening, self._listening = self._listening, None
        if listening:
            listening.stop()

    def _enroll(self) -> None:
        if self._prompts:
            self._end_enrollment()
        elif self._tutor:
            if not self._listening:
                self._toggle_listening()
            if self._listening:
                self._set_prompts(Prompts(self._labels, self._tutor.enrolled))

    def _set_prompts(self, prompts: Prompts | None) -> None:
        self._prompts = prompts
        if self._listening:
            self._deaf_until = self._listening.processor.seconds

    def _take(self, heard: Heard) -> None:
        if self._tutor and self._prompts and (prompt := self._prompts.view()):
            self._advance(self._tutor.enroll(prompt.label, heard.sound))

    def _skip(self) -> None:
        self._advance(None)

    def _advance(self, ticket: int | None) -> None:
        if self._prompts:
            self._prompts.advance(ticket)
            if self._prompts.view() is None:
                self._end_enrollment()
                self._notice = Notice("enrolled")

    def _retake(self) -> None:
        if self._tutor and self._prompts and (ticket := self._prompts.back()):
            self._tutor.forget(ticket)

    def _end_enrollment(self) -> None:
        if self._tutor and self._prompts:
            self._set_prompts(None)
            self._tutor.rebuild()
