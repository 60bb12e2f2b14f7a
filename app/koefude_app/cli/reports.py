"""The line that is printed for a stretch of speech, as text or as JSON."""

from collections.abc import Sequence

from koefude.dictation.events import Heard
from koefude.labels import text_of
from koefude_app.cli import console


def print_speech(
    file: str | None, text: str, heard: Sequence[Heard], as_json: bool, reading: str | None = None
) -> None:
    """`file` is None for the microphone, and `reading` is None where nothing was converted."""
    if not as_json:
        console.result(text)
        return
    converted = {} if reading is None else {"reading": reading}
    console.json_result({"file": file, "text": console.one_line(text), **converted, "sounds": [*map(_fields, heard)]})


def _fields(heard: Heard) -> dict[str, object]:
    return {
        "start": round(heard.sound.start_seconds, 3),
        "end": round(heard.sound.end_seconds, 3),
        "candidates": [
            {"text": text_of(candidate.label), "similarity": round(float(candidate.similarity), 3)}
            for candidate in heard.ranking.candidates
        ],
    }
