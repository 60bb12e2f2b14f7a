"""The second listener's pass over a recording, where nothing is in a hurry."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from koefude.audio.sound import Sound
from koefude.dictation.events import Heard
from koefude.errors import KoefudeError
from koefude.whisper.listener import WINDOW, Model, Trust, concerns_whisper, rescore

_AT_A_TIME = 4  # the rest of a window is sounds already heard, since its first places are heard worst
_MOST_HELD = 100  # sounds of any kind, so that a recording of words alone still streams


def with_second_opinion(
    stream: Iterable[Heard], model: Model, trust: Trust, notice: Callable[[str], None]
) -> Iterator[Heard]:
    """The same sounds in the same order, rescored. If the model fails, the rest come as they are."""
    stream = iter(stream)
    before: list[tuple[Sound, str]] = []
    for group in _groups(stream) if trust.weight else ():
        places = [at for at, heard in enumerate(group) if concerns_whisper(heard.ranking)]
        asked = [(group[at].sound, group[at].ranking) for at in places]
        try:
            opinions = rescore(model, trust, asked, before) if asked else []
        except KoefudeError as error:
            notice(str(error))
            yield from group
            break
        for at, opinion in zip(places, opinions, strict=True):
            group[at] = replace(group[at], ranking=opinion.ranking)
        kana = [(heard.sound, heard.ranking.candidates[0].label) for heard in group if concerns_whisper(heard.ranking)]
        before = [*before, *kana][-WINDOW:]
        yield from group
    yield from stream


def _groups(stream: Iterator[Heard]) -> Iterator[list[Heard]]:
    group: list[Heard] = []
    wanted = WINDOW
    for heard in stream:
        group.append(heard)
        if sum(concerns_whisper(each.ranking) for each in group) == wanted or len(group) == _MOST_HELD:
            yield group
            group, wanted = [], _AT_A_TIME
    yield group
