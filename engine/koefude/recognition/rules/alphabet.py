"""Level 1: from a sound to a string of symbols, and from symbols back to spectra."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from koefude.arrays import Floats
from koefude.audio.sound import Sound
from koefude.recognition.rules.codebook import nearest, spectra_of
from koefude.recognition.rules.grammar import Run, Spectrum, String

_MOST_REPEATS = 4  # frames that stand for one symbol, however long its run


@dataclass(frozen=True)
class Spelling:
    symbols: String
    runs: tuple[range, ...]  # each symbol's frames


class Alphabet:
    def __init__(self, spectra: Sequence[Spectrum], runs: Sequence[Run]) -> None:
        self._codebook = np.array([spectrum.values for spectrum in spectra], np.float32)
        rows = {spectrum.name: row for row, spectrum in enumerate(spectra)}
        self._runs: dict[int, list[Run]] = defaultdict(list)
        for run in sorted(runs, key=lambda run: -run.least):
            self._runs[rows[run.spectrum]].append(run)
        # A symbol that several rules make sounds like the first of them.
        self._rows = {run.symbol: [rows[run.spectrum]] * min(run.least, _MOST_REPEATS) for run in reversed(runs)}

    def spell(self, sound: Sound) -> Spelling:
        """A run that no rule covers leaves no symbol."""
        symbols, runs, start = [], [], 0
        for row, frames in itertools.groupby(nearest(spectra_of(sound).frames, self._codebook).tolist()):
            length = len(list(frames))
            if run := next((run for run in self._runs.get(row, ()) if run.least <= length), None):
                symbols.append(run.symbol)
                runs.append(range(start, start + length))
            start += length
        return Spelling(tuple(symbols), tuple(runs))

    def frames(self, string: String) -> Floats:
        """What the string sounds like: this is how one symbol comes to be more or less like another."""
        return self._codebook[[row for symbol in string for row in self._rows[symbol]]]

    def owners(self, string: String) -> list[int]:
        """For each of `frames(string)`, the place of its symbol."""
        return [place for place, symbol in enumerate(string) for _ in self._rows[symbol]]
