"""Audio files as people have them, read as a stream of mono blocks."""

import contextlib
import io
import os
import shutil
import struct
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Self

import numpy as np
import soundfile

from koefude.arrays import Doubles, Floats
from koefude.audio.sound import RATE, Sound
from koefude.errors import KoefudeError
from koefude.saving import save_bytes

STANDARD_INPUT = "-"
RATES = range(4_000, 768_001)  # Hz

_BLOCK = 2**16  # samples, of all channels together
_LOUDEST = 2.0**31  # some programs write float files on the scale of their integers
_UNSUPPORTED = (  # name, offset, signature
    ("an M4A or MP4", 4, b"ftyp"),
    ("a WebM", 0, b"\x1aE\xdf\xa3"),
    ("a WMA", 0, b"0&\xb2u"),
    ("an AMR", 0, b"#!AMR"),
    ("an AAC", 0, b"\xff\xf1"),
    ("an AAC", 0, b"\xff\xf9"),
)


class Recording:
    """An audio file, known by its content and not its name. The path `-` is standard input."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = "standard input" if path == STANDARD_INPUT else os.fspath(path)
        with contextlib.ExitStack() as self._files, self._explaining():
            self._file = self._open(path)
            with self._decoder() as decoder:
                self.rate: int = decoder.samplerate
                self._channels: int = decoder.channels
            if self.rate not in RATES:
                raise KoefudeError(f"{self.name} has a sample rate of {self.rate} Hz. Convert it to 48000 Hz.")
            self._files = self._files.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def blocks(self) -> Iterator[Floats]:
        """The whole recording at `rate`. Samples that are not numbers are silent."""
        weights = self._channel_weights() if self._channels > 1 else np.ones(1)
        for frames in self._frames():
            yield (frames @ weights).astype(np.float32)

    def _open(self, path: str | os.PathLike[str]) -> IO[bytes]:
        if path != STANDARD_INPUT:
            file: IO[bytes] = self._files.enter_context(Path(path).open("rb", buffering=0))  # noqa: SIM115
            file = file if file.seekable() else self._copy(file)
        elif sys.stdin is None or sys.stdin.isatty():
            raise KoefudeError("No audio is coming from standard input. Pipe a recording in, or name a file.")
        else:
            file = self._copy(sys.stdin.buffer)
        if corrections := _wav_length_corrections(file):
            file.seek(0)
            file = self._copy(file)
            for offset, length in corrections.items():
                file.seek(offset)
                file.write(struct.pack("<I", min(length, 2**32 - 1)))
        return file

    def _copy(self, source: IO[bytes]) -> IO[bytes]:
        """Most formats can't be decoded without seeking. The copy is on disk, and has no name."""
        copy = self._files.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
        shutil.copyfileobj(source, copy)
        return copy

    def _decoder(self) -> "_Decoder":
        self._file.seek(0)
        try:
            return _Decoder(self._file)
        except soundfile.SoundFileError as error:
            self._file.seek(0)
            raise KoefudeError(_advice(self.name, self._file.read(12))) from error

    def _frames(self) -> Iterator[Doubles]:
        """Blocks of frames x channels."""
        with self._explaining(), self._decoder() as decoder:
            while len(frames := decoder.read(_BLOCK // self._channels, always_2d=True)):
                yield np.where(np.abs(frames) <= _LOUDEST, frames, 0.0)

    def _channel_weights(self) -> Doubles:
        """The mix along the channels' principal axis, as loud as the loudest of them.

        A plain mean would halve the speech beside a silent channel, and cancel it beside an inverted one.
        """
        covariance = np.zeros((self._channels, self._channels))
        for frames in self._frames():
            centred = frames - frames.mean(axis=0)
            covariance += centred.T @ centred
        axis = np.linalg.eigh(covariance).eigenvectors[:, -1]
        largest = np.abs(axis).max()
        first_sounding = axis[np.argmax(np.abs(axis) > largest / 2)]
        return np.asarray(axis * largest * np.sign(first_sounding))

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise KoefudeError(f"Can't read {self.name}: {error.strerror}. Name an audio file.") from error
        except soundfile.SoundFileError as error:
            raise KoefudeError(f"{self.name} is damaged or cut short. Copy or record it again.") from error


class _Decoder(soundfile.SoundFile):  # type: ignore[misc]
    def __init__(self, file: IO[bytes]) -> None:
        # On Windows, libsndfile may not share Python's descriptors. Elsewhere it closes its own, even on failure.
        super().__init__(file if os.name == "nt" else os.dup(file.fileno()))

    def seekable(self) -> bool:
        """Or soundfile would seek after every read, which fails in a FLAC of unknown length and clicks in an MP3."""
        return False


def write_sound(path: Path, sound: Sound) -> None:
    """Save the sound and the room around it, without loss, as a WAV file."""
    content = io.BytesIO()
    soundfile.write(content, sound.samples, RATE, "FLOAT", format="WAV")
    save_bytes(path, content.getvalue())


def _advice(name: str, head: bytes) -> str:
    if not head:
        return f"{name} is empty. Record it again."
    for kind, offset, signature in _UNSUPPORTED:
        if head.startswith(signature, offset):
            return f"{name} is {kind} file, which Koefude can't read. Convert it first: ffmpeg -i FILE out.wav"
    return f"{name} is not audio, or is damaged. Give a WAV, FLAC, Ogg or MP3 file."


def _wav_length_corrections(file: IO[bytes]) -> dict[int, int]:
    """The true lengths, by offset, for a WAV header that claims too little audio, as a pipe or a crash leaves it."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    head = file.read(12)
    if not (head.startswith(b"RIFF") and head.endswith(b"WAVE")):
        return {}
    while len(header := file.read(8)) == 8:
        kind, length = struct.unpack("<4sI", header)
        start = file.tell()
        following = file.seek(start + length + length % 2)
        if kind == b"data":
            # Some writers leave out the byte that pads a chunk to an even length.
            if following + 8 > size or _is_metadata(file, following, size) or _is_metadata(file, start + length, size):
                return {}
            return {4: size - 8, start - 4: size - start}
    return {}


def _is_metadata(file: IO[bytes], offset: int, size: int) -> bool:
    file.seek(offset)
    kind, length = struct.unpack("<4sI", file.read(8))
    is_chunk = all(32 <= byte < 127 for byte in kind) and offset + 8 + length <= size
    return bool(is_chunk or kind.startswith((b"ID3", b"TAG")))
