"""One utterance, cut out of the stream."""

from dataclasses import dataclass

from koefude.arrays import Floats

RATE = 20_000  # Hz: all audio inside the engine is mono float32 at this rate
HOP = 200  # samples from one frame to the next: 10 ms


@dataclass(frozen=True, eq=False)
class Sound:
    """The utterance is `samples[start:end]`. Some of the room is kept on both sides, so that it can be cut anew."""

    samples: Floats
    start: int
    end: int
    position: int = 0  # of samples[0] in the stream

    @property
    def start_seconds(self) -> float:
        return (self.position + self.start) / RATE

    @property
    def end_seconds(self) -> float:
        return (self.position + self.end) / RATE
