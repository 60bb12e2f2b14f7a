"""Live dictation with no toolkit: commands and sound in, views and text out."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from koefude.arrays import Floats
from koefude.audio.sound import DEFAULT_PAUSE_MS
from koefude.dictation.commands import Command, Handlers, dispatch, spoken_command
from koefude.dictation.composition import Commit, Composition
from koefude.dictation.ear import Ear
from koefude.dictation.enrolling import Enrolling
from koefude.dictation.events import AudioLost, Event, Failed, Heard
from koefude.dictation.illustrator import Illustrator
from koefude.dictation.keys import KeyTable
from koefude.dictation.librarian import Librarian
from koefude.dictation.listening import Source
from koefude.dictation.mailbox import Mailbox
from koefude.dictation.tutor import Tutor
from koefude.dictation.views import Notice, View
from koefude.errors import KoefudeError
from koefude.language import Converter
from koefude.syllables import BASIC
from koefude.voice import Voice

_REOPENABLE = 4  # commits; more may have been made by the time that the front end answers


@dataclass(frozen=True)
class Insert:
    """Committed text for the document. If the insertion is undone, send `forget` with the ticket."""

    text: str
    ticket: int


# A Command is reported when it is the front end's to carry out, as `save` is.
Report = View | Insert | Command


class Session:
    """Any thread may call it, and no call but `wait` and `close` blocks. `report` is called on the session's thread.

    The source, the DP processor, the tutor, the adapter, the librarian and the illustrator each have another.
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
        self._report, self._labels = report, labels
        self._tutor: Tutor | None = None
        self._enrolling: Enrolling | None = None
        self._notice: Notice | None = None
        self._voice_trouble: Notice | None = None  # stands whenever there is no other
        self._commits: deque[tuple[int, Commit]] = deque(maxlen=_REOPENABLE)  # after their tickets
        self._closing = False
        self._ear = Ear(open_source, self.hear)
        self._librarian = Librarian(self._post, self._words_changed, self._fail)
        self._converter = Converter(self._librarian.words)
        self._composition = Composition(self._converter)
        self._illustrator = Illustrator(self._composition, self._converter, self._post, self._fail)
        self._mailbox = Mailbox("session", self._catch_up, self._fail)
        self._mailbox.post(lambda: self._open(open_voice))

    def send(self, command: Command) -> None:
        self._mailbox.post(lambda: self._run(command))

    def press(self, key: str, text: str = "") -> bool:
        """`text` is what the key would write. False if the key means nothing here, and so is the editor's."""
        if self.keys.typed(self.view.state, key, text) is None:
            return False
        self._mailbox.post(lambda: self._press(key, text))
        return True

    def hear(self, event: Event) -> None:
        if self._tutor:
            self._tutor.note_speech()
        self._mailbox.post(lambda: self._hear(event))

    def recent(self, seconds: float) -> tuple[Floats, float]:
        """The latest audio and its rate. There is none unless the session is listening."""
        return self._ear.recent(seconds)

    def wait(self) -> None:
        """Return when all that was sent has been done, the learning too, but not the adaptation that follows it."""
        self._mailbox.wait()
        while self.view.learning or (self._illustrator.worker.pending and not self._closing):
            time.sleep(0.005)
            self._mailbox.wait()

    def close(self) -> None:
        """Release the source, and finish writing the voice and the user's words."""
        self._mailbox.post(self._release)
        self._mailbox.close()
        self.view = View()  # nothing is pending any more

    def _post(self, call: Callable[[], None]) -> None:
        self._mailbox.post(call)

    def _open(self, open_voice: Callable[[], Voice]) -> None:
        try:
            self._tutor = Tutor(open_voice(), self._post, self._fail_to_learn, self._warm_up)
        except KoefudeError as error:
            self._voice_trouble = Notice("unusable_voice", str(error))
        else:
            self._tutor.rebuild()

    def _warm_up(self) -> None:
        self._converter.convert("こえ", spoken=True)

    def _release(self) -> None:
        self._closing = True
        self._ear.close()
        self._librarian.worker.close()
        self._illustrator.worker.close()
        if self._tutor:
            self._tutor.close()

    def _catch_up(self) -> None:
        self._ear.use(self._tutor.recognizer if self._tutor and not self._enrolling else None)
        self._dictate_waiting()
        self._publish()
        if not self._closing:
            self._illustrator.catch_up()

    def _publish(self) -> None:
        view = View(
            self._composition.view(),
            self._enrolling.prompts.view() if self._enrolling else None,
            self._tutor.status if self._tutor else "unusable",
            self._ear.is_open,
            bool(self._librarian.worker.pending or (self._tutor and self._tutor.pending)),
            self._notice or self._voice_trouble or self._librarian.trouble,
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

    def _press(self, key: str, text: str) -> None:
        state = "enrolling" if self._enrolling else self._composition.state
        if command := self.keys.typed(state, key, text, self._composition.draft.ends_in_latin):
            self._run(command)
        elif state == "empty" and text and text.isprintable():  # it overtook the view that showed a commit
            self._run(Command("type", (text,)))

    def _run(self, command: Command) -> None:
        news: Handlers = {
            "forget": self._forget,
            "reopened": self._reopen,
            "edited": self._composition.settle,
            "context": self._composition.follow,
        }
        if dispatch(command, news):
            return  # it came from the editor, and leaves a notice standing
        self._notice = None
        always: Handlers = {"listen": self._toggle_listening, "stop": self._stop, "enroll": self._enroll}
        in_mode: Handlers
        if self._enrolling:
            in_mode = {**self._enrolling.handlers, "cancel": self._end_enrollment}
        else:
            in_mode = {
                **self._composition.handlers,
                "commit": self._commit,
                "undo": self._undo,
                "method": self._choose,
                "add_word": self._librarian.add_word,
                "forget_spelling": self._forget_spelling,
            }
        if not dispatch(command, {**always, **in_mode}):
            if command.name in ("save", "save_as"):
                self._commit()  # what stands on the page belongs in the file
            self._hand_over(command)

    def _hand_over(self, report: Insert | Command) -> None:
        self._publish()  # so that the front end acts on what the session now shows
        self._report(report)

    def _hear(self, event: Event) -> None:
        match event:
            case Heard() if self._ear.ignores(event):
                pass
            case Heard() if self._enrolling:
                self._enrolling.take(event)
            case Heard():
                self._ear.waiting.append(event)
                self._dictate_waiting()
            case AudioLost():
                self._notice = Notice("audio_lost")
            case Failed():
                self._stop()
                self._notice = Notice("failed", event.message)

    def _dictate_waiting(self) -> None:
        recognizer = self._tutor.recognizer if self._tutor else None
        for heard in self._ear.recognized(recognizer) if recognizer else ():
            if command := spoken_command(heard):
                self._composition.take_back(heard.replaces)
                self._run(command)
            else:
                self._composition.add(heard)
        if not (self._tutor and self._tutor.pending):
            self._ear.waiting.clear()  # no recogniser is on its way

    def _commit(self) -> None:
        if self._tutor and (commit := self._composition.commit()):
            ticket = self._tutor.learn(commit.said)
            self._librarian.remember(ticket, commit)
            self._commits.append((ticket, commit))
            self._hand_over(Insert(commit.text, ticket))

    def _reopen(self, ticket: int) -> None:
        if commit := dict(self._commits).get(ticket):
            self._commits.remove((ticket, commit))
            self._composition.reopen(commit)

    def _undo(self) -> None:
        if not self._composition.undo():
            self._hand_over(Command("undo"))

    def _forget(self, ticket: int) -> None:
        self._librarian.unremember(ticket)
        if self._tutor:
            self._tutor.forget(ticket)
            self._tutor.rebuild()

    def _forget_spelling(self) -> None:
        if phrase := self._composition.release_phrase():
            self._librarian.forget_spelling(phrase)

    def _words_changed(self, notice: Notice | None) -> None:
        self._notice = notice or self._notice
        self._composition.reconvert()

    def _choose(self, method: str) -> None:
        if self._tutor:
            self._tutor.choose_method(method)

    def _toggle_listening(self) -> None:
        if self._ear.is_open:
            self._stop()
            return
        try:
            self._ear.open(self._tutor.voice.settings.pause_ms if self._tutor else DEFAULT_PAUSE_MS)
        except KoefudeError as error:
            self._notice = Notice("no_microphone", str(error))

    def _stop(self) -> None:
        self._end_enrollment()
        self._ear.close()

    def _enroll(self) -> None:
        if self._enrolling:
            self._end_enrollment()
        elif self._tutor:
            if not self._ear.is_open:
                self._toggle_listening()
            if self._ear.is_open:
                self._enrolling = Enrolling(self._tutor, self._labels, self._finish_enrollment)
                self._ear.turn_away()

    def _finish_enrollment(self) -> None:
        self._end_enrollment()
        self._notice = Notice("enrolled")

    def _end_enrollment(self) -> None:
        if self._tutor and self._enrolling:
            self._enrolling = None
            self._ear.turn_away()
            self._tutor.rebuild()
