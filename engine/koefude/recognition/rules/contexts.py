"""Finds context rules that turn given strings into their standard strings."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from koefude.recognition.rules.grammar import EDGE, Rewrite, String

_WIDEST = 6  # symbols on either side
_WIDTHS = [(left, right) for left in range(1, _WIDEST + 1) for right in (left - 1, left)]


@dataclass(frozen=True)
class Site:
    """A place in a string, and what must be written for the symbol there."""

    left: String
    symbol: str
    right: String
    new: String


def sites_of(string: String, pieces: Sequence[String]) -> list[Site]:
    """`pieces` holds what each symbol is to become."""
    sites, edged = [], (*string, EDGE)
    done: String = (EDGE,)
    for place, (symbol, new) in enumerate(zip(string, pieces, strict=True)):
        sites.append(Site(done, symbol, edged[place + 1 : place + 1 + _WIDEST], new))
        done = (done + new)[-_WIDEST:]
    return sites


def find_rewrites(sites: Iterable[Site]) -> tuple[Rewrite, ...]:
    """Each rule has the least context in which all sites agree. Sites that none can tell apart get no rule."""
    rewrites, disputed = [], list(sites)
    for left, right in _WIDTHS:
        alike = defaultdict(list)
        for site in disputed:
            alike[site.left[-left:], (site.symbol,), site.right[:right]].append(site)
        disputed = []
        for (before, old, after), fellows in alike.items():
            if any(site.new != fellows[0].new for site in fellows):
                disputed += fellows
            elif fellows[0].new != old:
                rewrites.append(Rewrite(before, old, after, fellows[0].new))
    return tuple(rewrites)
