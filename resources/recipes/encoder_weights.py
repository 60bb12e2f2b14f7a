"""Remakes the encoder's weights: `python resources/recipes/encoder_weights.py CORPUS SCRATCH`.

The first round of training leaves out three voices and a fifth of the words and noises, and the second has everything.
With `--leave-out` there is no second, so that settings can be chosen on what was left out. Two more rounds follow
either. It all takes about two hours of a core that has bfloat16. SCRATCH keeps the clips and the state of training, so
a run can be resumed.
"""

import argparse
import copy
import functools
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from encoder_clips import LATE_SOURCES, UNKNOWN, Clip, clips_of, sources_in
from encoder_network import EncoderNetwork
from encoder_scenes import Scenes
from koefude.arrays import Doubles, Ints
from koefude.features.excerpt import ONSET, OPENING, STRIDE, vowel_onset
from koefude.recognition.network.classes import SHARPNESS
from koefude.recognition.network.encoder import ENCODER_PATH, NOISE, SYLLABLE, TALK, stored_form
from koefude.syllables import BASIC

LEFT_OUT = ("voices/scottpoid", "voices/torone", "voices/muauan")
BATCH, PAIRS = 40, 10  # a batch of whole words has so many pairs, and a few other clips
WORD_LEAD, WORD_FRAMES = 2, 52
HAS_BFLOAT16 = torch.ops.mkldnn._is_mkldnn_bf16_supported()  # without it, float32 is seven times as fast
# The share of the examples that each kind of source gives.
SHARES = {("voices", SYLLABLE): 0.44, ("words", SYLLABLE): 0.12, ("words", TALK): 0.12, ("noises", NOISE): 0.15}
SHARES |= {("synthesis", SYLLABLE): 0.14, ("synthesis", TALK): 0.015, ("made-up", NOISE): 0.015}
SHARES |= {("machines", NOISE): 0.05, ("devoiced", SYLLABLE): 0.01}
_KEPT_EVERY = 250  # steps


@dataclass(frozen=True)
class TrainingRound:
    """One spell of training."""

    steps: int
    rate: float  # of Whisper's layers
    heads_rate: float
    seed: int
    words_every: int = 4  # steps
    trace_weight: float = 0.4
    unevenness: float = 0.0  # of the words' pace
    likeness_weight: float = 0.0  # of keeping the frames like those of Whisper's own layers


MOST, EVERYTHING = TrainingRound(5500, 4e-4, 1.2e-3, 0), TrainingRound(5500, 3e-4, 9e-4, 1)
SETTLING = TrainingRound(1200, 1.5e-5, 6e-4, 2, words_every=3, trace_weight=0.8, unevenness=1.0)
LIKENING = TrainingRound(4000, 2e-4, 9e-4, 3, trace_weight=0.8, unevenness=1.0, likeness_weight=4.0)
# Of the way from Whisper's weights to the trained ones. All the way, they hear a new voice far worse.
KEPT_SHARE = 0.3


def is_left_out(source: str, clip: Clip) -> bool:
    return source in LEFT_OUT or (_family(source) in ("words", "noises") and clip.origin % 5 == 0)


def _family(source: str) -> str:
    return "synthesis" if source == "mei" else source.removeprefix("training/").partition("/")[0]


class Batches:
    """Draws the examples of one round."""

    def __init__(self, sources: dict[str, list[Clip]], rooms: Path, hurried: bool = False) -> None:
        self._clips = [clip for clips in sources.values() for clip in clips]
        self._odds = self._odds_of(sources)
        words: dict[tuple[str, int], list[Clip]] = defaultdict(list)
        for source, clip in ((source, clip) for source, clips in sources.items() for clip in clips):
            if clip.kind in (TALK, UNKNOWN):
                words[source, clip.origin].append(clip)
        self._words = list(words.values())
        steady = [clip for name, clips in sources.items() if name.endswith(("rain", "crackle")) for clip in clips]
        self._scenes = Scenes(rooms, [clip.samples for clip in steady], np.random.default_rng(0), hurried)

    @staticmethod
    def _odds_of(sources: dict[str, list[Clip]]) -> Doubles:
        """A source with many recordings counts for more, but far less than in proportion. Copies count as much."""
        odds, groups = [], []
        for source, clips in sources.items():
            recordings = len({clip.origin for clip in clips})
            keys = [(TALK if clip.kind == UNKNOWN else clip.kind, clip.is_copy) for clip in clips]
            # A recording of a noise may hold one sound or dozens.
            parts = np.bincount([clip.origin for clip in clips] or [0])
            weights = np.array([parts[clip.origin] ** -0.6 if clip.kind == NOISE else 1.0 for clip in clips])
            weights *= [0.5 if clip.syllable >= len(BASIC) else 1 for clip in clips]
            for key in set(keys):
                chosen = np.array([each == key for each in keys])
                weights[chosen] *= recordings**0.4 / weights[chosen].sum()
            odds += weights.tolist()
            groups += [list(SHARES).index((_family(source), kind)) for kind, _ in keys]
        shared = odds * np.array(list(SHARES.values()))[groups] / np.bincount(groups, odds)[groups]
        return np.asarray(shared / shared.sum())

    def openings(self, random: np.random.Generator, count: int, lead: int, frames: int) -> tuple[list[Clip], Tensor]:
        clips = [self._clips[at] for at in random.choice(len(self._clips), count, p=self._odds)]
        paces = [
            np.exp(random.normal(0, 0.03 if clip.is_copy else 0.2 if clip.kind == NOISE else 0.07)) for clip in clips
        ]
        views = [self._scenes.view(clip, random, lead, frames, pace) for clip, pace in zip(clips, paces, strict=True)]
        return clips, torch.from_numpy(np.stack(views))

    def word_pairs(self, random: np.random.Generator, unevenness: float) -> tuple[list[Clip], Tensor, Tensor, Tensor]:
        """Two sayings of each word, with the moment of the word that each frame shows, and whether it sounds then."""
        clips, views, moments, sounding = [], [], [], []
        for word in (self._words[at] for at in random.choice(len(self._words), PAIRS, replace=False)):
            for clip in (word[0], word[random.integers(len(word))]):
                pace = float(np.exp(random.normal(0, 0.08)))
                powers, start, end, zero = self._scenes.play(clip, random, pace)
                places = _uneven_places(len(powers), start, unevenness, random)
                powers, (start, end) = powers[places], np.searchsorted(places, (start, end)).tolist()
                onset = start + vowel_onset(powers[start : max(end, start + 1)])
                first = onset - (ONSET + WORD_LEAD) * STRIDE + int(random.integers(-2, 3))
                frames = first + STRIDE * np.arange(WORD_FRAMES)
                clips.append(clip)
                views.append(self._scenes.levels(powers, start, end, first, WORD_FRAMES, random))
                moments.append((places[frames.clip(0, len(places) - 1)] - zero) * pace)
                sounding.append((frames >= start) & (frames < end))
        levels, times, sounds = (torch.from_numpy(np.stack(each)) for each in (views, moments, sounding))
        return clips, levels, times, sounds


def _uneven_places(frames: int, start: int, unevenness: float, random: np.random.Generator) -> Ints:
    """The frames of a saying that is slower or quicker from `start` on, and in some parts more so than in others."""
    if not unevenness:
        return np.arange(frames)
    knots = random.normal(-0.15, 0.3) + random.normal(0, 0.3, 3 * frames // 14 + 2)
    steps = np.exp(unevenness * np.interp(np.arange(3 * frames) / 14, np.arange(len(knots)), knots)).clip(0.34, 1.8)
    places = np.concatenate([np.arange(start + 1), start + np.cumsum(steps)]).round().astype(int)
    return places[places < frames]


def _loss(network: EncoderNetwork, batches: Batches, step: int, plan: TrainingRound) -> Tensor:
    random = np.random.default_rng([plan.seed, step])
    has_words = (step + 1) % plan.words_every == 0
    lead, frames = (WORD_LEAD, WORD_FRAMES) if has_words else (0, OPENING)
    clips, levels = batches.openings(random, 14 if has_words else BATCH, lead, frames)
    if has_words:
        words, word_levels, moments, sounding = batches.word_pairs(random, plan.unevenness)
        clips, levels = words + clips, torch.cat([word_levels, levels])
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        heard = network.frames(levels, lead)
        directions, kinds, traces = network(heard, lead)
    scores = SHARPNESS * directions @ network.classes().T
    answers, their_kinds = (torch.tensor([getattr(clip, name) for clip in clips]) for name in ("syllable", "kind"))
    missed = functools.partial(functional.cross_entropy, ignore_index=UNKNOWN, reduction="none")
    is_talk = their_kinds != SYLLABLE  # its first syllable is less sure, and these batches have too much of it
    of_syllables = missed(scores, answers, label_smoothing=0.05) * torch.where(is_talk, 0.4, 1.0)
    of_kinds = missed(kinds, their_kinds, label_smoothing=0.002) * torch.where(is_talk & has_words, 0.4, 1.0)
    loss = (of_syllables + of_kinds).mean()
    if plan.likeness_weight:
        half = len(levels) // 2  # to save time
        loss += plan.likeness_weight * _likeness_loss(heard[half:], levels[half:], lead)
    return loss + plan.trace_weight * _trace_loss(traces[: 2 * PAIRS], moments, sounding) if has_words else loss


@functools.cache
def _whisper() -> EncoderNetwork:
    with torch.random.fork_rng():
        network = EncoderNetwork()
    network.begin_as_whisper()
    return network


def _likeness_loss(frames: Tensor, levels: Tensor, lead: int) -> Tensor:
    """Whisper heard far more people than we have, and its frames keep differences that our few voices do not show."""
    with torch.no_grad(), torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        theirs = _whisper().frames(levels, lead).float()
    return ((frames.float() - theirs) ** 2 / (theirs.var((0, 1)) + 0.05)).mean()


def _trace_loss(traces: Tensor, moments: Tensor, sounding: Tensor) -> Tensor:
    """A frame should lie nearer to the same moment of the word's other saying than to any other frame."""
    words = torch.arange(PAIRS)[:, None].expand(-1, traces.shape[1])
    (left, right), (when, then) = (
        (each[0::2][sounding[0::2]], each[1::2][sounding[1::2]]) for each in (traces, moments)
    )
    closeness = torch.exp(-(((when[:, None] - then) / 3) ** 2)).float()
    closeness *= words[sounding[0::2]][:, None] == words[sounding[1::2]]
    scores = 8 * left @ right.T
    return -sum((closeness * scores.log_softmax(axis)).sum() for axis in (0, 1)) / (2 * closeness.sum())


def train(network: EncoderNetwork, batches: Batches, kept: Path, plan: TrainingRound) -> None:
    """It ends as the running mean of its weights, which errs less than the last."""
    whisper = [tensor for name, tensor in network.named_parameters() if name.startswith(("front", "layers"))]
    heads = [tensor for name, tensor in network.named_parameters() if not name.startswith(("front", "layers"))]
    optimiser = torch.optim.AdamW(
        [{"params": whisper}, {"params": heads}], betas=(0.9, 0.98), weight_decay=0.03, fused=True
    )
    mean, first = {name: tensor.clone() for name, tensor in network.state_dict().items()}, 0
    steps, seed = plan.steps, plan.seed
    if kept.exists():
        weights, mean, state, first = torch.load(kept, weights_only=True)
        network.load_state_dict(weights)
        optimiser.load_state_dict(state)
    for step in range(first, steps):
        torch.manual_seed(seed * 1_000_000 + step)
        for group, rate in zip(optimiser.param_groups, (plan.rate, plan.heads_rate), strict=True):
            group["lr"] = rate * min((step + 1) / 150, 1, 0.05 + 1.4 * (1 - step / steps))
        loss = _loss(network, batches, step, plan)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        if step % 10 == 9:
            for name, tensor in network.state_dict().items():
                mean[name].lerp_(tensor, max(0.015, 30 / (step + 21)))
        if (step + 1) % _KEPT_EVERY == 0 or step + 1 == steps:
            torch.save((network.state_dict(), mean, optimiser.state_dict(), step + 1), kept.with_suffix(".part"))
            kept.with_suffix(".part").replace(kept)
            print(f"{kept.stem}: step {step + 1} of {steps}, loss {loss.item():.2f}", flush=True)
    network.load_state_dict(mean)


def _settled(trained: EncoderNetwork, batches: Batches, kept: Path) -> EncoderNetwork:
    """Moves a copy most of the way back to Whisper's weights, and lets its heads follow."""
    network = copy.deepcopy(trained)
    network.begin_as_whisper()
    for tensor, far in zip(network.state_dict().values(), trained.state_dict().values(), strict=True):
        tensor.lerp_(far, KEPT_SHARE)
    train(network, batches, kept, SETTLING)
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--output", type=Path, default=ENCODER_PATH)
    parser.add_argument("--leave-out", action="store_true", help="skip the second round")
    options = parser.parse_args()

    torch.set_num_threads(1)  # more would change the order of sums, and so the result
    torch.manual_seed(0)
    scratch, rooms = options.scratch, options.corpus / "training" / "rooms"
    scratch.mkdir(parents=True, exist_ok=True)
    names = sources_in(options.corpus)
    everything = {name: clips_of(name, options.corpus, scratch) for name in names}
    most = {
        name: kept for name, clips in everything.items() if (kept := [c for c in clips if not is_left_out(name, c)])
    }
    network = EncoderNetwork()
    network.begin_as_whisper()
    train(network, Batches(most, rooms), scratch / "round-1.pt", MOST)
    if not options.leave_out:
        train(network, Batches(everything, rooms), scratch / "round-2.pt", EVERYTHING)
    late = {name: clips_of(name, options.corpus, scratch) for name in LATE_SOURCES}
    sources, after = (most if options.leave_out else everything) | late, 2 - options.leave_out
    network = _settled(network, Batches(sources, rooms), scratch / f"settling-{after}.pt")
    train(network, Batches(sources, rooms, hurried=True), scratch / f"likening-{after}.pt", LIKENING)
    options.output.write_bytes(stored_form(network.export()))


if __name__ == "__main__":
    main()
