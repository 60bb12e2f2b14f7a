"""`recognize` and `dictate`: from audio files to text."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.labels import text_of
from koefude_app.cli import console
from koefude_app.cli.options import JsonOption, MethodOption, VoiceOption
from koefude_app.cli.preparing import chosen_voice, pause_ms_of, prepare_recognizer

if TYPE_CHECKING:
    from koefude.dictation.events import Heard

AudioArguments = Annotated[list[str], typer.Argument(metavar="AUDIO", help="Audio files, or - for standard input.")]


def recognize(
    audio: AudioArguments, voice: VoiceOption = None, method: MethodOption = None, as_json: JsonOption = False
) -> None:
    """Print what was said, with no help from the dictionary."""
    from koefude_app.cli.reports import print_speech

    for file, stream in _hear_files(audio, voice, method):
        heard = [_without_audio(each) for each in stream if each.ranking.candidates]
        text = "".join(text_of(each.ranking.candidates[0].label) for each in heard)
        print_speech(file, text, heard, as_json)


def dictate(
    audio: AudioArguments, voice: VoiceOption = None, method: MethodOption = None, as_json: JsonOption = False
) -> None:
    """Print the finished text of each recording."""
    from koefude.dictation.transcript import transcribe
    from koefude.language import Converter, PersonalWords
    from koefude_app.cli.reports import print_speech

    converter = Converter(PersonalWords.open())
    for file, stream in _hear_files(audio, voice, method):
        text, reading, heard = "", "", list["Heard"]()
        for transcript in transcribe(stream, converter):
            text += transcript.text
            reading += transcript.reading
            heard += map(_without_audio, transcript.heard)
        print_speech(file, text, heard, as_json, reading)


def _hear_files(files: list[str], path: Path | None, method: str | None) -> Iterator[tuple[str, Iterator["Heard"]]]:
    from koefude.audio.files import STANDARD_INPUT, Recording
    from koefude.dictation.processor import hear

    if files.count(STANDARD_INPUT) > 1:
        raise typer.BadParameter("standard input can be read only once.")
    voice = chosen_voice(path)
    for file in files:  # refuse a bad one before anything is printed; a pipe can't be opened twice
        if file != STANDARD_INPUT and not _is_pipe(file):
            with Recording(file):
                pass
    recognizer, pause_ms = prepare_recognizer(voice, method), pause_ms_of(voice)
    for file in files:
        with Recording(file) as recording:
            yield file, _noting_silence(hear(recording.blocks(), recording.rate, recognizer, pause_ms), recording.name)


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
