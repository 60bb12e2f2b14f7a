"""A session's slow work on its voice, done in order on a thread of its own."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor

from koefude.audio.sound import Sound
from koefude.dictation.views import VoiceStatus
from koefude.labels import label_for
from koefude.recognition.recognizer import Recognizer
from koefude.syllables import SYLLABLES
from koefude.voice import Take, Voice

_SAID_AS = dict(zip("ぁぃぅぇぉゃゅょっゎをぢづ", "あいうえおやゆよつわおじず", strict=True))


class Tutor:
    """Every method returns at once. Each lesson gets a ticket, by which `forget` takes it back.

    It belongs to the session's thread: `post` must run a call there, and the attributes change only there.
    `warm_up` is run on the worker before a first recogniser is offered.
    """

    def __init__(
        self,
        voice: Voice,
        post: Callable[[Callable[[], None]], None],
        on_error: Callable[[BaseException], None],
        warm_up: Callable[[], None],
    ) -> None:
        self.voice = voice
        self.recognizer: Recognizer | None = None
        self.pending = 0  # jobs
        takes = voice.takes()
        self._labels = {take.label for take in takes}
        self._enrolled_before = Counter(take.label for take in takes if take.enrolled)
        self._enrolled_since: dict[int, str] = {}  # labels by ticket
        self._post, self._on_error, self._warm_up = post, on_error, warm_up
        self._tickets = itertools.count(1)
        self._lessons: dict[int, int] = {}  # ids by ticket; only the worker touches it
        self._latest_build: object = None
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="tutor")

    @property
    def enrolled(self) -> Counter[str]:
        """How many takes each label has, counting those on their way to the file."""
        return self._enrolled_before + Counter(self._enrolled_since.values())

    @property
    def _has_takes(self) -> bool:
        return bool(self._labels or self._enrolled_since)

    @property
    def status(self) -> VoiceStatus:
        if self.recognizer:
            return "ready"
        return "missing" if not self._has_takes else "preparing" if self.pending else "unusable"

    def enroll(self, label: str, sound: Sound) -> int:
        """The recogniser is withdrawn until `rebuild`, which is too slow to follow every take."""
        ticket = next(self._tickets)
        self._enrolled_since[ticket] = label
        self.recognizer = self._latest_build = None

        def store() -> None:
            self._lessons[ticket] = self.voice.enroll([Take(label, sound)]).id

        self._submit(store, on_failure=lambda: self._enrolled_since.pop(ticket, None))
        return ticket

    def learn(self, said: Iterable[tuple[str, Sound]]) -> int:
        """Teach the sounds of a commit. The old recogniser serves until the new one is ready."""
        ticket = next(self._tickets)
        known = {*SYLLABLES, *self._labels, *self._enrolled_since.values()}
        # A kana from the table may have no sound of its own: っ was said as つ, and ー tells us nothing.
        labelled = [
            (label_for(text) if label_for(text) in known else _SAID_AS.get(text), sound) for text, sound in said
        ]
        takes = [Take(label, sound) for label, sound in labelled if label]

        def teach() -> None:
            self._lessons[ticket] = self.voice.teach(takes, kind="commit").id

        if takes:
            self._submit(teach)
            self.rebuild()
        return ticket

    def forget(self, ticket: int) -> None:
        """Call `rebuild` afterwards. A ticket that taught nothing, or is already forgotten, does no harm."""
        self._enrolled_since.pop(ticket, None)

        def undo() -> None:
            if ticket in self._lessons:
                self.voice.undo(self._lessons.pop(ticket))

        self._submit(undo)

    def rebuild(self) -> None:
        """Make a recogniser for the voice as it will be after the jobs so far."""
        self._latest_build = this = object()

        def build() -> None:
            if self._latest_build is this:
                recognizer = self.voice.recognizer()
                if self.recognizer is None:
                    recognizer.recognize(self.voice.takes()[0].sound)  # compiles here, not on the first syllable
                    self._warm_up()
                self._post(lambda: adopt(recognizer))

        def adopt(recognizer: Recognizer) -> None:
            if self._latest_build is this:
                self.recognizer = recognizer

        if self._has_takes:
            self._submit(build)

    def close(self) -> None:
        """Wait until every lesson is in the file."""
        self._latest_build = None
        self._worker.shutdown()

    def _submit(self, job: Callable[[], None], on_failure: Callable[[], object] = lambda: None) -> None:
        def finish(future: Future[None]) -> None:
            self.pending -= 1
            if error := future.exception():
                on_failure()
                self._on_error(error)

        self.pending += 1
        self._worker.submit(job).add_done_callback(lambda future: self._post(lambda: finish(future)))
