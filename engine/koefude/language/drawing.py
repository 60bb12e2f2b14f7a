"""Picks the few phrases of a lattice that are worth showing."""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from itertools import pairwise

from koefude.language.conversion import Drawing, Node, Phrase

_RIVAL_CUTS = 1  # for each two neighbouring phrases


def draw(
    best: Sequence[Phrase], pinned: Container[int], ways: Callable[[int, int], Sequence[Sequence[Phrase]]], most: int
) -> Drawing:
    """`ways(start, end)` gives the likeliest runs of phrases over those sounds. `pinned` holds phrases' starts."""
    nodes: dict[tuple[int, int, str], Node] = {}
    depth = Counter[int]()  # of the nodes over each sound

    def place(run: Sequence[Phrase], limit: int, is_best: bool = False) -> None:
        new = [phrase for phrase in run if (phrase.start, phrase.end, phrase.text) not in nodes]
        sounds = [sound for phrase in new for sound in range(phrase.start, phrase.end)]
        if all(depth[sound] < limit for sound in sounds):
            depth.update(sounds)
            for phrase in new:
                key = (phrase.start, phrase.end, phrase.text)
                nodes[key] = Node(phrase.text, phrase.start, phrase.end, is_best, phrase)

    place(best, 1, is_best=True)
    alone = [run for phrase in best for run in ways(phrase.start, phrase.end)]
    for run in alone:
        if len(run) == 1:
            place(run, most // 2 + 1)  # leaves room for other cuts
    for first, second in pairwise(best):
        if first.start not in pinned and second.start not in pinned:
            rivals = [run for run in ways(first.start, second.end) if all(each.end != first.end for each in run)]
            for run in rivals[:_RIVAL_CUTS]:
                place(run, most)
    for run in alone:
        place(run, most)
    return Drawing(tuple(nodes.values()))
