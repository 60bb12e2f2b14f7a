"""Trains the language model's network, which reads a sentence character by character. `language_model.py` calls it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from koefude.arrays import Doubles, Ints
from koefude.language.model.file import NetworkWeights
from koefude.language.model.symbols import END, START, UNKNOWN, character_codes, plain

SEED = 1
LETTERS, DIMENSIONS, WIDTH = 3072, 256, 640
PAIRS, PAIR_DIMENSIONS = 32_768, 96
ROWS, LENGTH = 128, 48  # of a batch, in characters
STEPS = 11_000
HAS_BFLOAT16 = torch.ops.mkldnn._is_mkldnn_bf16_supported()  # without it, float32 is seven times as fast
_MATRIX_RATE, _OTHER_RATE = 4e-3, 6e-3
_PAIRS_HIDDEN = 0.12  # the share of places; the network would otherwise learn the rare pairs' lines by heart
_SHORTEST_REST = 12  # characters of a line that was cut off, which are worth beginning the next row with
_KEPT_EVERY = 200  # steps


class SentenceNetwork(nn.Module):  # type: ignore[misc]
    """One LSTM layer. A character has one vector, for reading it and for expecting it.

    A common pair of characters, which is often a word, has a vector too. It is read with its second character.
    """

    def __init__(self, pair_keys: Ints) -> None:
        super().__init__()
        self._pair_keys = pair_keys
        self._pair_rows = torch.zeros(LETTERS * LETTERS, dtype=torch.int32)
        self._pair_rows[pair_keys] = torch.arange(PAIRS, dtype=torch.int32)
        self.pairs = nn.Parameter(0.05 * torch.randn(PAIRS, PAIR_DIMENSIONS))
        self.letters = nn.Parameter(0.05 * torch.randn(LETTERS, DIMENSIONS))
        self.priors = nn.Parameter(-torch.arange(10.0, LETTERS + 10).log() * 1.5)
        self.memory = nn.LSTM(DIMENSIONS + PAIR_DIMENSIONS, WIDTH)
        self.expect = nn.Linear(WIDTH, DIMENSIONS, bias=False)

    def forward(self, symbols: Tensor) -> Tensor:
        """From places x rows of symbols to the scores of each next one."""
        rows = functional.pad(self._pair_rows[symbols[:-1] * LETTERS + symbols[1:]], (0, 0, 1, 0))
        rows *= (symbols != START) & (torch.rand(rows.shape) >= _PAIRS_HIDDEN * self.training)
        letters = functional.embedding(symbols, functional.rms_norm(self.letters, (DIMENSIONS,)))
        pairs = functional.rms_norm(functional.embedding(rows, self.pairs), (PAIR_DIMENSIONS,))
        with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
            outputs, _ = self.memory(torch.cat([letters, pairs], 2))
            return functional.linear(self.expect(outputs).flatten(0, 1), self.letters, self.priors)

    def export(self) -> NetworkWeights:
        memory, parts = self.memory, []
        for matrix in (self.letters, memory.weight_ih_l0, memory.weight_hh_l0, self.expect.weight):
            scales = matrix.abs().amax(1) / 127
            parts += [(matrix / scales[:, None]).round().to(torch.int8), scales]
        parts += [memory.bias_ih_l0 + memory.bias_hh_l0, self.priors]
        parts += [(127 * self.pairs / self.pairs.abs().amax(1, keepdim=True)).round().to(torch.int8)]
        return NetworkWeights._make([*(tensor.detach().numpy() for tensor in parts), self._pair_keys.astype(np.uint32)])


class SpelledLines:
    """Lines as the network's symbols, each with the chance that it is read in one pass."""

    def __init__(self, lines: Sequence[str], chances: Doubles) -> None:
        spelled = [np.array([START, *character_codes(plain(line).strip("。？！")), END], np.int32) for line in lines]
        self._lengths = np.array([len(codes) for codes in spelled])
        self._starts, self._chances = np.cumsum(self._lengths) - self._lengths, chances * (self._lengths > 2)
        codes = np.concatenate(spelled)
        counts = np.bincount(codes, np.repeat(chances, self._lengths))
        counts[: UNKNOWN + 1], counts[0x10000:] = np.inf, 0
        self.alphabet: Ints = np.argsort(-counts, kind="stable")[:LETTERS]  # code points, the commonest first
        symbols = np.full(len(counts), UNKNOWN, np.int16)
        symbols[self.alphabet] = np.arange(LETTERS)
        self._symbols = symbols[codes]
        keys = self._symbols[:-1].astype(np.int32) * LETTERS + self._symbols[1:]
        counts = np.bincount(keys, np.repeat(chances, self._lengths)[1:] * (self._symbols[1:] > END))
        counts[0] = np.inf  # two STARTs never meet, so their key stands for every pair that is not listed
        self.pair_keys: Ints = np.sort(np.argsort(-counts, kind="stable")[:PAIRS])

    def batches(self) -> Iterator[Tensor]:
        """Each row is filled with lines, of which the last is cut off."""
        lines, rest = self._shuffled(), self._symbols[:0]
        while True:
            rows = np.empty((ROWS, LENGTH + 1), np.int64)
            for row in rows:
                at = 0
                while at < len(row):
                    line, rest = np.split(rest if len(rest) >= _SHORTEST_REST else next(lines), [len(row) - at])
                    row[at : at + len(line)], at = line, at + len(line)
            yield torch.from_numpy(rows.T.copy())

    def _shuffled(self) -> Iterator[NDArray[np.int16]]:
        random = np.random.default_rng(SEED)
        while True:
            for line in random.permutation(np.flatnonzero(random.random(len(self._chances)) < self._chances)):
                yield self._symbols[self._starts[line] : self._starts[line] + self._lengths[line]]


def trained_network(lines: SpelledLines, kept: Path) -> NetworkWeights:
    """`kept` holds the state of training, so that a run can be resumed."""
    torch.set_num_threads(1)  # more would change the order of sums, and so the result
    torch.manual_seed(SEED)
    network = SentenceNetwork(lines.pair_keys)
    matrices = [network.memory.weight_ih_l0, network.memory.weight_hh_l0, network.expect.weight]
    others = [network.letters, network.pairs, network.priors, network.memory.bias_ih_l0, network.memory.bias_hh_l0]
    optimisers = {
        torch.optim.Muon(matrices, weight_decay=0.03, ns_steps=4, adjust_lr_fn="match_rms_adamw"): _MATRIX_RATE,
        torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=0.01, fused=True): _OTHER_RATE,
    }
    parts, first, losses = [network, *optimisers], 0, []
    if kept.exists():
        *states, first = torch.load(kept, weights_only=True)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    for step, batch in zip(range(STEPS), lines.batches(), strict=False):
        if step < first:
            continue
        torch.manual_seed(SEED + step)  # so that a resumed run hides the same pairs
        loss = functional.cross_entropy(network(batch[:-1]), batch[1:].flatten(), reduction="none").float().mean()
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for optimiser, rate in optimisers.items():
            optimiser.param_groups[0]["lr"] = rate * min((step + 1) / 40, 1, 0.02 + 1.3 * (1 - step / STEPS))
            optimiser.step()
        losses.append(loss.item())
        if (step + 1) % _KEPT_EVERY == 0 or step + 1 == STEPS:
            torch.save((*(part.state_dict() for part in parts), step + 1), kept.with_suffix(".part"))
            kept.with_suffix(".part").replace(kept)
            print(f"network: step {step + 1} of {STEPS}, {np.mean(losses[-50:]):.3f} nats a character", flush=True)
    return network.export()
