"""`listen` and `devices`: the microphone."""

import contextlib
import queue
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.errors import KoefudeError
from koefude_app.cli import console
from koefude_app.cli.options import JsonOption, MethodOption, VoiceOption, WhisperOption
from koefude_app.cli.preparing import chosen_voice, pause_ms_of, prepare_recognizer
from koefude_app.cli.second_listener import SecondListener

if TYPE_CHECKING:
    from koefude.arrays import Floats
    from koefude.audio.microphone import Microphone
    from koefude.dictation.events import Event, Heard
    from koefude.dictation.processor import Processor
    from koefude.recognition.recognizer import Recognizer

_POLL_SECONDS = 0.05
_STALL_SECONDS = 5  # a microphone that delivers nothing for so long has gone
_RETRY_SECONDS = 1
_RETURN_SECONDS = 60  # for which it is then waited for
_MOST_QUEUED = 24  # events, of which a sound makes three; beyond this the second listener has fallen behind
_ZEROS = "The microphone has given no signal yet. Check that it is not muted, and that this terminal may use it."


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        raise typer.BadParameter("give a number above 0.")
    return seconds


def listen(
    path: VoiceOption = None,
    method: MethodOption = None,
    device: Annotated[str | None, typer.Option(metavar="NAME", help="A microphone's name, or part of it.")] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="N", callback=_positive, help="Stop N seconds after the microphone opens.")
    ] = None,
    whisper: WhisperOption = None,
    as_json: JsonOption = False,
) -> None:
    """Dictate from the microphone, until Ctrl+C.

    Prints a line at each spoken commit, and the rest when it stops.
    """
    from koefude.audio.microphone import Microphone
    from koefude.dictation.demo import sample_sound
    from koefude.dictation.transcript import transcribe
    from koefude.language import Converter, PersonalWords
    from koefude.settings import usable_settings
    from koefude_app.cli.reports import print_speech

    voice = chosen_voice(path)
    name = device or usable_settings(console.notice if path else lambda told_already: None).microphone
    microphone = Microphone(name)
    recognizer = prepare_recognizer(voice, method)
    second = SecondListener(whisper, voice, method)
    with console.busy("Preparing to listen"):
        converter = Converter(PersonalWords.open())
        _warm_up(recognizer, sample_sound().samples)
        converter.convert("あ", spoken=True)
    failures: list[str] = []
    events: queue.SimpleQueue[Event] = queue.SimpleQueue()
    with _catching_interrupt() as interrupted:
        heard = _hear(microphone, name, recognizer, pause_ms_of(voice), seconds, interrupted, events, failures)
        with contextlib.closing(heard):
            rescored = second.rescored_live(heard, is_behind=lambda: events.qsize() > _MOST_QUEUED)
            for transcript in transcribe(rescored, converter):
                print_speech(None, transcript.text, transcript.heard, as_json, transcript.reading)
    if failures:
        raise KoefudeError(failures[0])


def devices() -> None:
    """List the microphones."""
    from koefude.audio.microphone import list_microphones

    found = list_microphones()
    if not found:
        raise KoefudeError("No microphone was found. Plug one in and try again.")
    rows = [(each.name, str(each.rate), str(each.channels), "default" if each.default else "") for each in found]
    console.table(("Microphone", "Hz", "Channels", ""), rows)


def _warm_up(recognizer: "Recognizer", samples: "Floats") -> None:
    """Load or compile every kernel on the way, so that the first syllable does not wait for them."""
    from koefude.audio.sound import RATE
    from koefude.dictation.processor import hear

    list(hear([samples], RATE, recognizer))


def _hear(
    microphone: "Microphone",
    name: str | None,
    recognizer: "Recognizer",
    pause_ms: int,
    seconds: float | None,
    interrupted: threading.Event,
    events: "queue.SimpleQueue[Event]",
    failures: list[str],
) -> Generator["Heard", None, None]:
    """A failure ends the stream and is put in `failures`: raised here, it would lose the text not yet printed."""
    from koefude.dictation.processor import Processor

    def is_over() -> bool:
        return bool(interrupted.is_set() or failures or (seconds and time.monotonic() - opened >= seconds))

    def start(microphone: "Microphone", at: float) -> Processor:
        processor = Processor(microphone.rate, events.put, recognizer, pause_ms)
        processor.begin_at(at)
        microphone.start(processor.feed, processor.note_overflow)
        console.notice(f"Listening on {microphone.name}. Ctrl+C stops.")
        return processor

    def restart() -> "tuple[Microphone, Processor] | None":
        from koefude.audio.microphone import Microphone

        while not interrupted.wait(_RETRY_SECONDS) and not is_over() and time.monotonic() < give_up_at:
            with contextlib.suppress(KoefudeError):
                found = Microphone(name)
                return found, start(found, time.monotonic() - opened)
        return None

    processor = start(microphone, 0.0)
    opened, give_up_at = time.monotonic(), 0.0
    while True:
        with processor:
            try:
                for _ in _while_fed(processor, is_over):
                    yield from _sounds_among(events, failures)
            finally:
                microphone.stop()
        yield from _sounds_among(events, failures)
        if is_over():
            return
        if processor.seconds or not give_up_at:  # one that opens and gives nothing has not come back
            give_up_at = time.monotonic() + _RETURN_SECONDS
            console.notice(f"The microphone '{microphone.name}' has stopped. Plug it in, and dictation will go on.")
        if (again := restart()) is None:
            failures.append(f"The microphone '{microphone.name}' has stopped. Check that it is plugged in.")
            return
        microphone, processor = again


def _while_fed(processor: "Processor", is_over: Callable[[], bool]) -> Iterator[None]:
    """Yields every so often, until listening is over or the microphone has gone."""
    fed, last_fed, told_of_zeros = 0.0, time.monotonic(), False
    while not is_over():
        time.sleep(_POLL_SECONDS)
        yield
        if processor.gets_only_zeros != told_of_zeros:
            told_of_zeros = not told_of_zeros
            console.notice(_ZEROS if told_of_zeros else "The microphone gives a signal now.")
        if processor.seconds > fed:
            fed, last_fed = processor.seconds, time.monotonic()
        elif time.monotonic() - last_fed > _STALL_SECONDS:
            return


def _sounds_among(events: "queue.SimpleQueue[Event]", failures: list[str]) -> Iterator["Heard"]:
    from koefude.dictation.events import AudioLost, Failed, Heard

    while not events.empty():
        match events.get():
            case Heard() as heard:
                yield heard
            case AudioLost(seconds):
                amount = f"{seconds:.1f} s of audio" if seconds else "Some audio"
                console.notice(f"{amount} was lost because the computer fell behind. Check the text here.")
            case Failed(message):
                failures.append(message)


@contextlib.contextmanager
def _catching_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C, or a request to terminate, only sets the event. A second acts as usual."""
    interrupted = threading.Event()

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def interrupt(*_: object) -> None:
        interrupted.set()
        restore()

    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    for number in usual:
        signal.signal(number, interrupt)
    try:
        yield interrupted
    finally:
        restore()
