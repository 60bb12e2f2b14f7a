"""The user's words and chosen spellings, as vocabularies for the search."""

import bisect
import functools
from collections.abc import Collection, Iterable, Iterator, Sequence

from koefude.language.dictionary import Dictionary
from koefude.language.grammar import ADJECTIVES, NOUNS, VERBS
from koefude.language.lexicon.vocabulary import ListedVocabulary, Vocabulary, VocabularyWord
from koefude.language.personal.spellings import Spelling
from koefude.language.personal.words import PARTS, forms_of

# In the dictionary's units. Short readings turn up inside other words, so they must not be cheap.
_WORD_COSTS = (5000, 3500, 2500)  # for a reading of one kana, two, and more
_CHOSEN_COSTS = (4500, 2000, 500)
_LEAD = 300  # of a chosen spelling over each of its rivals
_PHRASE_COST, _PHRASE_KANA_COST = 6000, 900
# The most that a language model may add for such a word, which it may never have seen.
_WORD_CEILING, _CHOSEN_CEILING = 4000, 0


def own_phrases(spellings: Iterable[Spelling]) -> Vocabulary:
    """What the user has written. It is too dear to disturb a sentence that the dictionary can spell."""
    return ListedVocabulary(
        VocabularyWord(each.reading, each.text, _PHRASE_COST + _PHRASE_KANA_COST * len(each.reading), each.classes)
        for each in spellings
    )


class UserWords:
    """A vocabulary of the user's words in all their forms, without those that are only offered.

    It lists the words of each first kana only when that is heard, so that a large dictionary opens quickly.
    """

    def __init__(self, index: Sequence[tuple[str, str, str]], dictionary: Dictionary) -> None:
        self._index = index
        self._first_kana = {reading[:1] for reading, _, _ in index}
        self._forms = functools.cache(lambda part: forms_of(PARTS[part], dictionary))
        self._list = functools.cache(lambda kana: ListedVocabulary(self._beginning_with(kana)))

    def following(self, beginning: str) -> Collection[str]:
        return self._list(beginning[0]).following(beginning) if beginning else self._first_kana

    def entries(self, reading: str) -> Iterable[VocabularyWord]:
        return self._list(reading[0]).entries(reading)

    def _beginning_with(self, kana: str) -> Iterator[VocabularyWord]:
        first, end = (bisect.bisect_left(self._index, (chr(ord(kana) + step),)) for step in (0, 1))
        for reading, text, name in self._index[first:end]:
            part = PARTS[name]
            for ending, classes in () if part.only_offered else self._forms(name):
                form, written = part.inflected(reading, ending), part.inflected(text, ending)
                yield VocabularyWord(form, written, _cost(_WORD_COSTS, form), classes, _WORD_CEILING)


def _cost(costs: tuple[int, ...], reading: str) -> int:
    return costs[min(len(reading), len(costs)) - 1]


class ChosenSpellings(ListedVocabulary):
    """A vocabulary of the spellings that the user chose.

    Each also stands in for every word of its reading and kind, at a slightly lower cost. So it wins wherever one of
    those would have won, whatever follows, and yet disturbs few other sentences.
    """

    def __init__(self, choices: Iterable[tuple[Spelling, Spelling]], dictionary: Dictionary) -> None:
        latest: dict[str, Spelling] = {}
        for pair in choices:
            for spelling in pair:
                latest.setdefault(spelling.reading, spelling)
        super().__init__(
            VocabularyWord(reading, each.text, _cost(_CHOSEN_COSTS, reading), each.classes, _CHOSEN_CEILING)
            for reading, each in latest.items()
        )
        self._dictionary = dictionary
        self._found: dict[str, list[VocabularyWord]] = {}

    def entries(self, reading: str) -> Iterable[VocabularyWord]:
        if reading not in self._found:
            self._found[reading] = [each for entry in super().entries(reading) for each in self._with_stand_ins(entry)]
        return self._found[reading]

    def _with_stand_ins(self, entry: VocabularyWord) -> list[VocabularyWord]:
        kind = next((kind for kind in (NOUNS, VERBS, ADJECTIVES) if entry.classes[0] in kind), entry.classes[:1])
        costs = {entry.classes: entry.cost}
        for rival in self._dictionary.tokens_of(entry.reading):
            if rival.classes[0] in kind:
                costs[rival.classes] = min(rival.cost - _LEAD, costs.get(rival.classes, rival.cost))
        return [entry._replace(cost=cost, classes=classes) for classes, cost in costs.items()]
