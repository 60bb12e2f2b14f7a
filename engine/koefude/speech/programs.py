"""The system's speech programs. Each takes its text on standard input, where none can be an option or a script."""

import contextlib
import io
import os
import re
import shutil
import subprocess
import sys
import threading
import time
import wave
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from koefude.audio import speaker
from koefude.log import log_failure
from koefude.speech.sentences import speakable_pieces
from koefude.speech.synthesiser import SynthesiserError

_PATIENCE = 20  # seconds for a program to list its voices
_POLL = 0.02  # seconds
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # on Windows, a console would open and take the focus

_POWERSHELL = ("powershell", "-NoProfile", "-NonInteractive", "-Command")
_CHOOSE_VOICE = (
    "$ErrorActionPreference = 'Stop'; Add-Type -AssemblyName System.Speech;"
    "$s = New-Object System.Speech.Synthesis.SpeechSynthesizer;"
    "$v = @($s.GetInstalledVoices([Globalization.CultureInfo]'ja-JP') | Where-Object { $_.Enabled })[0].VoiceInfo;"
    "$s.SelectVoice($v.Name);"
)
_NAME_VOICE = _CHOOSE_VOICE + "$s.Voice.Name"
_SPEAK_INPUT = _CHOOSE_VOICE + "$s.Speak([IO.StreamReader]::new([Console]::OpenStandardInput()).ReadToEnd())"  # UTF-8
_MACOS_FAVOURITES = ("Kyoko", "Otoya")  # the other Japanese voices include novelties


@dataclass
class SpeechProgram:
    """A program that plays what it reads by itself, and ends when it has."""

    name: str
    command: Sequence[str]
    is_clear: bool = True
    cancel: Sequence[str] = ()  # silences a server that would speak on after the program has been ended

    def speak(self, text: str, reading: str, stopped: threading.Event) -> None:
        # spd-say obeys a line that begins with its own mark, so each begins with a space.
        lines = "".join(f" {piece}\n" for piece in speakable_pieces(text if self.is_clear else reading or text))
        if _run(self.name, self.command, lines, stopped) is None and self.cancel:
            _ask(*self.cancel)


class ESpeakSynthesiser:
    """The last resort. It says "Chinese letter" for each kanji, so it is given the reading where there is one."""

    name = "eSpeak"
    is_clear = False

    def speak(self, text: str, reading: str, stopped: threading.Event) -> None:
        for piece in speakable_pieces(reading or text):
            output = _run(self.name, ("espeak-ng", "-v", "ja", "-b", "1", "--stdin", "--stdout"), f"{piece}\n", stopped)
            if output is None:
                return
            try:
                with wave.open(io.BytesIO(output)) as sound:
                    samples, rate = np.frombuffer(sound.readframes(len(output)), np.int16), sound.getframerate()
            except (wave.Error, EOFError, ValueError) as error:
                raise SynthesiserError.of(self.name) from error
            speaker.play_samples((samples / 32768).astype(np.float32), rate, stopped)


def system_voices() -> Iterator[SpeechProgram]:
    """Those that really have Japanese, the best first."""
    yield from {"darwin": _macos_voices, "win32": _windows_voices}.get(sys.platform, _dispatcher_voices)()


def espeak_voices() -> Iterator[ESpeakSynthesiser | SpeechProgram]:
    if _find("espeak-ng"):
        yield ESpeakSynthesiser()
    if "espeak-ng" in _dispatcher_modules():  # many desktops have it only in this form
        yield _dispatcher("espeak-ng", is_clear=False)


def _macos_voices() -> Iterator[SpeechProgram]:
    names = re.findall(r"(?m)^(\S.*?)\s+ja[_-]JP\s+#", _ask("say", "-v", "?"))
    if names:
        name = min(names, key=lambda name: not name.startswith(_MACOS_FAVOURITES))
        yield SpeechProgram(name, ("say", "-v", name, "-f", "-"))


def _windows_voices() -> Iterator[SpeechProgram]:
    if name := _ask(*_POWERSHELL, _NAME_VOICE).strip():
        yield SpeechProgram(name, (*_POWERSHELL, _SPEAK_INPUT))


def _dispatcher_voices() -> Iterator[SpeechProgram]:
    for module in _dispatcher_modules():
        if "espeak" not in module and module != "dummy":
            # The columns are a name, a language and a variant. For a module that is not working, it lists another's.
            voices = _ask("spd-say", "--output-module", module, "--list-synthesis-voices")
            names = re.findall(r"(?m)^ *(\S.*?) +ja(?:[-_]\w+)? +\S+ *$", voices)
            if names and "Japanese" not in names:  # that is what eSpeak calls its voice
                yield _dispatcher(module, is_clear=True)


def _dispatcher_modules() -> list[str]:
    return _ask("spd-say", "--list-output-modules").partition("OUTPUT MODULES")[2].split()


def _dispatcher(module: str, is_clear: bool) -> SpeechProgram:
    command = ("spd-say", "--output-module", module, "--language", "ja", "--wait", "--pipe-mode")
    return SpeechProgram(f"Speech Dispatcher ({module})", command, is_clear, cancel=("spd-say", "--cancel"))


def _find(program: str) -> str | None:
    """Never in the current folder, where Windows looks first, and where a stranger's file may lie beside a letter."""
    if program == _POWERSHELL[0] and (windows := os.environ.get("SYSTEMROOT")):
        program = rf"{windows}\System32\WindowsPowerShell\v1.0\powershell.exe"
    path = shutil.which(program)
    return path if path and Path(path).is_absolute() else None


def _ask(program: str, *arguments: str) -> str:
    """What it prints, or nothing if it is missing, fails or hangs."""
    if not (path := _find(program)):
        return ""
    deadline = time.monotonic() + _PATIENCE
    try:
        output = _exchange(_start(path, arguments), b"", lambda: time.monotonic() > deadline)
        if output is None and time.monotonic() > deadline:
            raise TimeoutError
    except OSError as error:
        log_failure(f"Asking {program}", error)
        return ""
    return (output or b"").decode("utf-8", "replace")


def _run(name: str, command: Sequence[str], text: str, stopped: threading.Event) -> bytes | None:
    """What it prints, or None if it was stopped."""
    if stopped.is_set():
        return None
    try:
        process = _start(_find(command[0]) or command[0], command[1:])
    except OSError as error:
        log_failure(f"Starting {command[0]}", error)
        raise SynthesiserError.of(name) from error
    output = _exchange(process, text.encode(), stopped.is_set)
    if stopped.is_set():
        return None
    if output is None:
        raise SynthesiserError.of(name)
    return output


def _start(path: str, arguments: Sequence[str]) -> subprocess.Popen[bytes]:
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [path, *arguments], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=_NO_WINDOW
    )


def _exchange(process: subprocess.Popen[bytes], content: bytes, must_stop: Callable[[], bool]) -> bytes | None:
    """What it prints, or None if it fails or must stop.

    A stop does not wait for the pipes to close, since a process that it started may outlive it and hold them.
    """
    outputs: list[bytes] = []

    def communicate() -> None:
        with contextlib.suppress(OSError):
            outputs.append(process.communicate(content)[0])

    pipes = threading.Thread(target=communicate, name="speech program", daemon=True)
    pipes.start()
    while pipes.is_alive() and not must_stop():
        pipes.join(_POLL)
    process.kill()
    return outputs[0] if process.wait() == 0 and outputs else None
