"""A composition's sounds and all the sentences that they may be."""

import math
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from koefude.errors import KoefudeError
from koefude.language.conversion import Choice, Completion, Conversion, Drawing, Node, Phrase, Repair
from koefude.language.grammar import EDGE, NOUN, continues_phrase
from koefude.language.kana import to_full_width, to_half_width, to_hiragana, to_katakana, to_romaji
from koefude.language.knowledge import Knowledge, KnowledgeSource
from koefude.language.lexicon.finder import LexiconFinder
from koefude.language.prediction.from_model import PathStep
from koefude.language.prediction.predictor import LONGEST_BEGINNING, Offered, Prospect
from koefude.language.repairs import likeliest_repairs, other_sentences, with_offers
from koefude.language.search.graph import Beam, Graph
from koefude.language.search.paths import BestSentence, conversion_of, phrase_of
from koefude.language.search.protocols import LanguageCosts
from koefude.language.search.records import Arc, Following, PathWord, Preceding
from koefude.language.search.rivals import distinct_paths, phrase_paths
from koefude.language.search.sounds import add_sound
from koefude.language.spoken import vowel_of
from koefude.messages import Message

_SENTENCE_BEAM = Beam(width=14_000, words=160)
_PHRASE_BEAM = Beam(width=22_000, words=1000)  # wide enough for the rarest spelling of a name
_RANKED_SPELLINGS = 24  # the rarer ones follow in the dictionary's order
_PATHS_FOR_A_GLANCE = 12  # enough to draw a span or to resize a phrase
_RIVAL_CUTS = 1  # drawn for each two neighbouring phrases
FORMS: dict[str, Callable[[str], str]] = {
    "hiragana": to_hiragana,
    "katakana": to_katakana,
    "half_width": to_half_width,
    "full_romaji": lambda reading: to_full_width(to_romaji(reading)),
    "romaji": to_romaji,
}


class Lattice:
    """A composition's sounds and all the sentences that they may be.

    It is made by `Converter.lattice`, and is for one thread at a time.
    """

    def __init__(self, sources: KnowledgeSource, spoken: bool, context: str = "", before: int = EDGE) -> None:
        """`context` is the text before the first sound, and `before` the right class of its last word."""
        self._sources = sources
        self._spoken = spoken
        self._context = context
        self._before = before
        self._knowledge = sources.current()
        self._sounds: list[tuple[Choice, ...]] = []
        self._pins: dict[int, Phrase] = {}  # by their starts
        self._drawn: dict[object, list[tuple[Phrase, ...]]] = {}  # the searches behind the last drawing
        self._offered: Offered = {}
        self._search_afresh()

    def __len__(self) -> int:
        return len(self._sounds)

    def append(self, choices: Sequence[Choice]) -> None:
        """Add one sound."""
        if not choices or any(math.isnan(choice.cost) for choice in choices):
            raise KoefudeError(Message("A sound needs at least one choice, and every cost must be a number."))
        self._sounds.append(tuple(choices))
        self._catch_up()

    def truncate(self, sounds: int) -> None:
        """Keep only that many sounds. A chosen phrase that loses any of its sounds is free again."""
        if sounds < 0:
            raise KoefudeError(Message("A composition can't keep {sounds} sounds; give 0 or more.", sounds=sounds))
        self._release(sounds, len(self))
        del self._sounds[sounds:]
        self._offered = {length: texts for length, texts in self._offered.items() if length < sounds}
        self._catch_up()

    def best(self) -> Conversion:
        self._follow_knowledge()
        return self._best.read(self._breaks())

    def sentences(self) -> Iterator[Conversion]:
        """Every differently written sentence within the beam, best first. Valid until the lattice next changes."""
        return other_sentences(self.best(), self._graph, self._breaks(), self._knowledge.offers)

    def repairs(self, count: int = 6) -> list[Repair]:
        """The likeliest changes to one place of the best sentence, wherever it lies. None touches a chosen phrase."""
        return likeliest_repairs(self.best(), self._graph, self._pins.values(), count, self._knowledge.offers)

    def alternatives(self, phrase: Phrase) -> list[Phrase]:
        """The phrase itself, then other ways to write its sounds, the likeliest between its neighbours first.

        Hiragana and katakana are always among them. What the user has chosen may reorder them, but removes none.
        """
        self._check(phrase)
        span = (phrase.start, phrase.end, _PHRASE_BEAM, self.best().phrases)
        knowledge, common, plain = self._knowledge, self._sources.common, self._sources.plain
        ranked, usual, every = (
            [phrase_of(words, phrase.start) for words in islice(phrase_paths(*self._span(*span, each)), most)]
            for each, most in (
                (knowledge, _RANKED_SPELLINGS),
                (common, _RANKED_SPELLINGS * (common is not knowledge)),
                (plain, None),
            )
        )
        found: dict[str, Phrase] = {}
        for other in (phrase, *ranked, *usual, *every):
            found.setdefault(other.text, other)
        for text in (phrase.reading, to_katakana(phrase.reading)):
            found.setdefault(text, replace(phrase, text=text))
        *others, last = found.values()
        # A step back from the first spelling reaches katakana, so no offer goes after it.
        is_katakana = bool(others) and last.text == to_katakana(phrase.reading)
        own = knowledge.offers
        return [*with_offers(others, own), last] if is_katakana else with_offers([*others, last], own)

    def resized(self, phrase: Phrase, by: int) -> Phrase | None:
        """The best way to write the phrase with `by` more sounds at its end, or fewer. None if there is no room."""
        self._check(phrase)
        end = phrase.end + by
        if not phrase.start < end <= len(self):
            return None
        paths = self._glance(phrase.start, end, self.best().phrases)
        whole = (words for words in paths if len(conversion_of(words).phrases) == 1)
        found = phrase_of(next(whole, paths[0]), phrase.start)
        left, right = found.classes
        # Whoever cuts after a particle wants a new word next, and not one more particle.
        return replace(found, classes=(left, EDGE)) if continues_phrase(NOUN, right) else found

    def written_as(self, phrase: Phrase, form: str) -> Phrase:
        """Its reading in hiragana, katakana, half_width, full_romaji or romaji."""
        self._check(phrase)
        if form not in FORMS:
            raise KoefudeError(
                Message("There is no form {form!r}. Choose one of {forms}.", form=form, forms=", ".join(FORMS))
            )
        return replace(phrase, text=FORMS[form](to_hiragana(phrase.reading)))

    def completions(self) -> list[Completion]:
        """A few that would save two syllables or more, the user's own first. None reaches into a chosen phrase."""
        return self._sources.predictor.completions(self._prospect())

    def predictions(self, count: int = 6) -> list[Completion]:
        """The next word, phrase or rest of the sentence, those first that are likely to save the most utterances.

        Whole sentences that the user has written before lead the list. It needs no sound to go on. What was
        offered before the last sounds, and not taken, gives way to new guesses.
        """
        return self._sources.predictor.predictions(self._prospect(), self._knowledge.writing, count, self._offered)

    def marks(self) -> dict[str, float]:
        """The chance of each of 、。？！ coming next, the likeliest first. There are none after a mark."""
        return self._sources.predictor.marks(self._prospect())

    def drawing(self, most: int = 6) -> Drawing:
        """The best path, its phrases' alternatives and rival cuts, with at most `most` nodes over any sound."""
        if most < 1:
            raise KoefudeError(Message("A drawing can't be {most} nodes deep; ask for 1 or more.", most=most))
        best = self.best().phrases
        earlier, self._drawn = self._drawn, {}

        def ways(start: int, end: int) -> list[tuple[Phrase, ...]]:
            key = (start, self._neighbours(start, end, best, self._knowledge.costs), *self._sounds[start:end])
            if key not in earlier:
                paths = self._glance(start, end, best)
                earlier[key] = [conversion_of(words, start=start).phrases for words in paths]
            return self._drawn.setdefault(key, earlier[key])

        return _draw(best, self._pins, ways, most)

    def choose(self, phrase: Phrase) -> None:
        """Write the phrase's sounds as its text, which may be any, and convert the rest around it."""
        self._check(phrase)
        span = self._sounds[phrase.start : phrase.end]
        offered = [{choice.text for choice in choices} for choices in span]
        if len(phrase.said) != len(span) or any(said not in offered[n] for n, said in enumerate(phrase.said)):
            phrase = replace(phrase, said=self.best().said[phrase.start : phrase.end])
        self._release(phrase.start, phrase.end)
        self._pins[phrase.start] = phrase
        self._catch_up()

    def _prospect(self) -> Prospect:
        best, graph, free = self.best(), self._graph, max(self._breaks(), default=0)
        first = max(free, next((each.start for each in best.phrases if each.end > len(self) - LONGEST_BEGINNING), 0))
        node = last = int(graph.endings(Following())[0][0])
        steps, start = [], len(self)
        while node and (start > first or not graph.word(node).said):
            word, node = graph.word(node), int(graph.nodes["previous"][node])
            start -= len(word.said)
            steps.append(PathStep(word, start, int(graph.nodes["history"][node])))
        return Prospect(
            self._sounds, self._spoken, self._context, best, free, steps[::-1], int(graph.nodes["history"][last])
        )

    def _neighbours(
        self, start: int, end: int, best: Sequence[Phrase], costs: LanguageCosts
    ) -> tuple[Preceding, Following]:
        before = next((other.classes[1] for other in best if other.end == start), EDGE) if start else self._before
        history = costs.history_of(self._context + "".join(other.text for other in best if other.end <= start))
        following = (Following(other.classes[0], other.text) for other in best if other.start == end)
        return Preceding(before, history), next(following, Following())

    def _glance(self, start: int, end: int, best: Sequence[Phrase]) -> list[Sequence[PathWord]]:
        """The first few paths over those sounds: far quicker than digging for rare spellings."""
        paths = distinct_paths(*self._span(start, end, _SENTENCE_BEAM, best, self._knowledge))
        return [words for _, words in islice(paths, _PATHS_FOR_A_GLANCE)]

    def _span(
        self, start: int, end: int, beam: Beam, best: Sequence[Phrase], knowledge: Knowledge
    ) -> tuple[Graph, Following]:
        """A graph of those sounds alone, after their neighbour in the best sentence, and what follows them."""
        preceding, following = self._neighbours(start, end, best, knowledge.costs)
        graph = Graph(LexiconFinder(self._sources.dictionary, knowledge.vocabularies), knowledge.costs, beam, preceding)
        for choices in self._sounds[start:end]:
            add_sound(graph, choices, self._spoken)
        return graph, following

    def _follow_knowledge(self) -> None:
        if (knowledge := self._sources.current()) is not self._knowledge:
            self._knowledge = knowledge
            self._search_afresh()

    def _search_afresh(self) -> None:
        finder, costs = LexiconFinder(self._sources.dictionary, self._knowledge.vocabularies), self._knowledge.costs
        preceding = Preceding(self._before, costs.history_of(self._context))
        self._graph = Graph(finder, costs, _SENTENCE_BEAM, preceding, costs.rescorer(finder, self._context))
        self._best = BestSentence(self._graph)
        self._points = [0]  # the graph's last point after each count of sounds
        self._drawn.clear()
        self._catch_up()

    def _check(self, phrase: Phrase) -> None:
        if not 0 <= phrase.start < phrase.end <= len(self):
            raise KoefudeError(
                Message("The phrase {text!r} is no longer in the composition; convert it again.", text=phrase.text)
            )

    def _breaks(self) -> set[int]:
        return {edge for pin in self._pins.values() for edge in (pin.start, pin.end)}

    def _release(self, start: int, end: int) -> None:
        """Drop the pins on those sounds, and rewind the graph to before them all."""
        touched = [pin.start for pin in self._pins.values() if pin.start < end and pin.end > start]
        for first in touched:
            del self._pins[first]
        del self._points[min([start, *touched]) + 1 :]
        self._graph.rewind(self._points[-1])

    def _catch_up(self) -> None:
        """Extend the graph over the sounds that it lacks."""
        while (done := len(self._points) - 1) < len(self):
            if pin := self._pins.get(done):
                vowel = vowel_of(pin.said[-1][-1:])
                arc = Arc(self._points[-1], pin.text, pin.reading, pin.said, classes=pin.classes, vowel=vowel)
                self._points += [self._graph.add_point([arc])] * len(pin.said)
            else:
                self._points.append(add_sound(self._graph, self._sounds[done], self._spoken))


def _draw(
    best: Sequence[Phrase], pinned: Container[int], ways: Callable[[int, int], Sequence[Sequence[Phrase]]], most: int
) -> Drawing:
    """Pick the few phrases that are worth showing.

    `ways(start, end)` gives the likeliest runs of phrases over those sounds. `pinned` holds phrases' starts.
    """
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
