"""A stand-in for the sounddevice module. Like PortAudio, it sees a change of `devices` only when it starts."""

from types import SimpleNamespace

import numpy as np


class PortAudioError(Exception):
    pass


class FakeSounddevice:
    PortAudioError = PortAudioError

    def __init__(self):
        self.default = SimpleNamespace(device=(3, 0))
        self.devices = [("Speakers", 0, 48000), ("USB Mic 2", 1, 16000), ("USB Mic", 2, 44100), ("Headset", 1, 48000)]
        self.open_streams = []
        self.busy = False
        self.accepted = None  # the only rate and count of channels that work
        self._initialize()

    def _initialize(self):
        self._seen = list(self.devices)

    def _terminate(self):
        self.open_streams.clear()

    def query_devices(self):
        return [{"name": n, "max_input_channels": c, "default_samplerate": float(r)} for n, c, r in self._seen]

    def check_input_settings(self, samplerate, channels, **_):
        if self.accepted not in (None, (samplerate, channels)):
            raise PortAudioError("Invalid sample rate", -9997)

    def InputStream(self, **options):
        self.check_input_settings(**options)
        stream = SimpleNamespace(**options, active=True, start=self._start, stop=lambda **_: None)
        stream.close = lambda **_: self.open_streams.remove(stream)
        self.open_streams.append(stream)
        return stream

    def deliver(self, samples):
        (stream,) = self.open_streams
        block = np.pad(samples[:, None], ((0, 0), (stream.channels - 1, 0)))
        stream.callback(block, len(block), None, SimpleNamespace(input_overflow=False))

    def _start(self):
        if self.busy:
            raise PortAudioError("Device unavailable", -9985)
