"""`recognize` and `dictate`: from audio files to text."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.labels import text_of
from koefude.recognition.connected_searches import Search
from koefude_app.cli import console
from koefude_app.cli.options import JsonOption, MethodOption, VoiceOption, WhisperOption
from koefude_app.cli.preparing import chosen_voice, pause_ms_of, prepare_recognizer
from koefude_app.cli.second_listener import SecondListener

if TYPE_CHECKING:
    from koefude.arrays import Floats
    from koefude.dictation.events import Heard
    from koefude.recognition.recognizer import Recognizer

Hearing = Callable[[Iterable["Floats"], float], Iterator["Heard"]]  # of a recording's blocks and their rate

AudioArguments = Annotated[list[str], typer.Argument(metavar="AUDIO", help="Audio files, or - for standard input.")]
ConnectedOption = Annotated[bool, typer.Option("--connected", help="Read words that have no pauses between them.")]
SearchOption = Annotated[
    Search | None,
    typer.Option("--search", metavar="S", help="With --connected: one-pass (the default) or word-by-word."),
]


def recognize(
    audio: AudioArguments,
    voice: VoiceOption = None,
    method: MethodOption = None,
    connected: ConnectedOption = False,
    search: SearchOption = None,
    whisper: WhisperOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print what was said, with no help from the dictionary."""
    from koefude_app.cli.reports import print_speech

    if search and not connected:
        raise typer.BadParameter("--search needs --connected.")
    for file, stream in _hear_files(audio, voice, method, whisper, (search or Search.ONE_PASS) if connected else None):
        heard = [_without_audio(each) for each in stream if each.ranking.candidates]
        text = "".join(text_of(each.ranking.candidates[0].label) for each in heard)
        print_speech(file, text, heard, as_json)


def dictate(
    audio: AudioArguments,
    voice: VoiceOption = None,
    method: MethodOption = None,
    whisper: WhisperOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the finished text of each recording."""
    from koefude.dictation.transcript import transcribe
    from koefude.language import Converter, PersonalWords
    from koefude_app.cli.reports import print_speech

    converter = Converter(PersonalWords.open())
    for file, stream in _hear_files(audio, voice, method, whisper):
        text, reading, heard = "", "", list["Heard"]()
        for transcript in transcribe(stream, converter):
            text += transcript.text
            reading += transcript.reading
            heard += map(_without_audio, transcript.heard)
        print_speech(file, text, heard, as_json, reading)


def _hear_files(
    files: list[str], path: Path | None, method: str | None, whisper: str | None, search: Search | None = None
) -> Iterator[tuple[str, Iterator["Heard"]]]:
    from koefude.audio.files import STANDARD_INPUT, Recording

    if files.count(STANDARD_INPUT) > 1:
        raise typer.BadParameter("standard input can be read only once.")
    voice = chosen_voice(path)
    for file in files:  # refuse a bad one before anything is printed; a pipe can't be opened twice
        if file != STANDARD_INPUT and not _is_pipe(file):
            with Recording(file):
                pass
    recognizer = prepare_recognizer(voice, method)
    hear = _connected_hearing(recognizer, search) if search else _hearing(recognizer, pause_ms_of(voice))
    second = SecondListener(whisper, voice, method)
    for file in files:
        with Recording(file) as recording:
            yield file, _noting_silence(second.rescored(hear(recording.blocks(), recording.rate)), recording.name)


def _hearing(recognizer: "Recognizer", pause_ms: int) -> Hearing:
    from koefude.dictation.processor import hear

    return lambda blocks, rate: hear(blocks, rate, recognizer, pause_ms)


def _connected_hearing(recognizer: "Recognizer", search: Search) -> Hearing:
    from koefude.dictation.events import Heard
    from koefude.recognition.connected import ConnectedReader

    reader = ConnectedReader(recognizer, search)
    return lambda blocks, rate: (Heard(*word) for word in reader.read_stream(blocks, rate))


def _is_pipe(file: str) -> bool:
    try:
        return Path(file).is_fifo()
    except OSError:
        return False


def _noting_silence(stream: Iterator["Heard"], name: str) -> Iterator["Heard"]:
    spoken = False
    for heard in stream:
        spoken = spoken or bool(heard.ranking.candidates)
        yield heard
    if not spoken:
        console.notice(f"No speech was heard in {name}.")


def _without_audio(heard: "Heard") -> "Heard":
    """Only the times are printed, and hours of samples would fill the memory."""
    from dataclasses import replace

    return replace(heard, sound=replace(heard.sound, samples=heard.sound.samples[:0].copy()))
