"""Sound from a microphone, through PortAudio, at the device's own rate."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from koefude.arrays import Floats
from koefude.errors import KoefudeError

_STALL_SECONDS = 3.0  # without a block, after which a device is taken to be gone


@dataclass(frozen=True)
class Device:
    name: str
    rate: int  # Hz
    channels: int
    default: bool


def list_microphones() -> list[Device]:
    """Every device that can record. Raises KoefudeError without PortAudio."""
    return list(_inputs().values())


class Microphone:
    """The input with this name, or with this in its name; by default, the system's own choice.

    Names are used because device numbers change when things are plugged in.
    """

    def __init__(self, name: str | None = None) -> None:
        inputs = _inputs()
        self._number = _choose(inputs, name)
        self._stream: Any = None
        self._fed_at = 0.0
        self.name = inputs[self._number].name
        self.rate = inputs[self._number].rate

    @property
    def is_lost(self) -> bool:
        """Whether it was started, and has since fallen silent for good, as when it is unplugged."""
        return self._stream is not None and time.monotonic() - self._fed_at > _STALL_SECONDS

    def start(self, feed: Callable[[Floats], None], on_overflow: Callable[[], None]) -> None:
        """Hand mono blocks to `feed`, and call `on_overflow` wherever the device dropped audio.

        Both are called on the audio thread, so they must return at once.
        """

        def deliver(block: Floats, frames: int, times: object, status: Any) -> None:
            self._fed_at = time.monotonic()
            if status.input_overflow:
                on_overflow()
            feed(block[:, 0].copy())  # PortAudio reuses its buffer

        self.stop()
        sounddevice = portaudio()
        self._fed_at = time.monotonic()
        try:
            self._stream = sounddevice.InputStream(
                device=self._number, samplerate=self.rate, channels=1, dtype="float32", callback=deliver
            )
            self._stream.start()
            self._fed_at = time.monotonic()
        except sounddevice.PortAudioError as error:
            self.stop()
            raise KoefudeError(
                f"Cannot open the microphone '{self.name}' ({error.args[0]}). "
                "Check that it is plugged in and that no other program holds it."
            ) from error

    def stop(self) -> None:
        """Release the device. Nothing is fed after this returns."""
        lost = self.is_lost
        stream, self._stream = self._stream, None
        if stream is not None:
            if not lost:  # stopping waits for the device, which closing does not
                stream.stop(ignore_errors=True)
            stream.close(ignore_errors=True)


def portaudio() -> Any:
    """Imported late, since importing it loads and starts PortAudio, which nothing else needs."""
    try:
        import sounddevice
    except OSError as error:
        raise KoefudeError(
            "The microphone needs the PortAudio library. Install it (on Debian and Ubuntu: apt install libportaudio2)."
        ) from error
    except Exception as error:  # its own error class is out of reach when the import fails
        raise KoefudeError(f"PortAudio did not start ({error}). Check that the sound system is running.") from error
    return sounddevice


def _inputs() -> dict[int, Device]:
    sounddevice = portaudio()
    default = sounddevice.default.device[0]
    return {
        number: Device(info["name"], round(info["default_samplerate"]), info["max_input_channels"], number == default)
        for number, info in enumerate(sounddevice.query_devices())
        if info["max_input_channels"] > 0
    }


def _choose(inputs: dict[int, Device], name: str | None) -> int:
    if not inputs:
        raise KoefudeError("No microphone was found. Plug one in, then start Koefude again.")
    # Windows lists one microphone several times, once for each sound system: the default comes first.
    numbers = sorted(inputs, key=lambda number: not inputs[number].default)
    if not name:
        return numbers[0]
    names = {number: inputs[number].name.casefold() for number in numbers}
    wanted = name.casefold()
    matches = [n for n in numbers if wanted == names[n]] or [n for n in numbers if wanted in names[n]]
    if not matches:
        raise KoefudeError(f"No microphone has {name!r} in its name. Choose one of {_quoted(inputs, numbers)}.")
    if len({names[number] for number in matches}) > 1:
        raise KoefudeError(
            f"Several microphones have {name!r} in their names. Choose one of {_quoted(inputs, matches)}."
        )
    return matches[0]


def _quoted(inputs: dict[int, Device], numbers: list[int]) -> str:
    return ", ".join(dict.fromkeys(repr(inputs[number].name) for number in numbers))
