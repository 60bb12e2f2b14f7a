"""From several channels to one, whichever of them are silent or inverted, and whenever."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from koefude.arrays import Doubles

BLOCK_SECONDS = 0.25  # so short that a block seldom holds two sounds

_PARTS = 12  # of a block, each with a level of its own
_SOUNDING = 10.0  # times its quietest part, which steady noise never reaches
_STEADY = 1e-4  # the weight of a channel while it holds only a hum or a hiss
_ROOM_BLOCKS = 8  # in which the quietest part is sought
_LOST = 3.0  # a channel that dies leaves the mix of two with a quarter of the power


def mixed(read: Callable[[], Iterable[Doubles]], channels: int) -> Iterator[Doubles]:
    """Mono blocks. `read` gives the blocks of frames x channels, from the start each time that it is called."""
    weights = _principal_weights(read(), channels)
    handovers = _handovers(read(), weights)
    offset = 0.0  # keeps the DC offset as it was, or each handover would click
    for at, frames in enumerate(read()):
        mono = frames @ weights + offset
        if at in handovers:
            weights = np.eye(channels)[handovers[at]]
            offset = float(mono.mean() - (frames @ weights).mean())
            fade = np.minimum(np.arange(len(frames)) * 2 * _PARTS / len(frames), 1) if at else 1.0
            mono += fade * (frames @ weights + offset - mono)
        yield mono


def _principal_weights(blocks: Iterable[Doubles], channels: int) -> Doubles:
    """The mix along the channels' principal axis, as loud as the loudest of them.

    A plain mean would halve the speech beside a silent channel, and cancel it beside an inverted one.
    """
    covariance = np.zeros((channels, channels))
    for frames in blocks:
        powers = _powers(frames)
        sounding = powers.max(axis=0) > _SOUNDING * powers.min(axis=0)
        centred = (frames - frames.mean(axis=0)) * np.where(sounding, 1.0, _STEADY)
        covariance += centred.T @ centred
    axis = np.linalg.eigh(covariance).eigenvectors[:, -1]
    largest = np.abs(axis).max()
    first_sounding = axis[np.argmax(np.abs(axis) > largest / 2)]
    return np.asarray(axis * largest * np.sign(first_sounding))


def _handovers(blocks: Iterable[Doubles], weights: Doubles) -> dict[int, int]:
    """The channel that takes over at a block, wherever the mix so far would lose a sound.

    It takes over at the start of the pause before that sound: a room that fell quiet and came back would be heard as
    speech. It goes by how far the level rises, so that a loud hum never wins a channel the place.
    """
    handovers = {}
    quietest: deque[Doubles] = deque(maxlen=_ROOM_BLOCKS)
    current, pause_start = len(weights), 0  # the principal mix stands as one more channel
    for at, frames in enumerate(blocks):
        powers = _powers(np.column_stack([frames, frames @ weights]))
        floors = np.minimum.accumulate(np.vstack([*quietest, powers]))[-len(powers) :]
        quietest.append(powers.min(axis=0))
        rises = (powers - floors).max(axis=0)
        sounding = np.where((powers > _SOUNDING * floors).any(axis=0), rises, 0.0)
        best = int(sounding[:-1].argmax())
        # A channel that comes back to life rises too, but only to the room that the mix has had all along.
        if sounding[best] > _LOST * rises[current] and powers[:, best].max() > _LOST * powers[:, current].max():
            current = handovers[pause_start] = best
        if sounding[current]:
            pause_start = at + 1
    return handovers


def _powers(frames: Doubles) -> Doubles:
    """Parts x channels. The last block of a file may be too short to part."""
    parts = _PARTS if len(frames) >= _PARTS**2 else 1
    rows = np.ascontiguousarray(frames[: len(frames) // parts * parts].T)
    return np.asarray(rows.reshape(len(rows), parts, -1).var(axis=2).T)
