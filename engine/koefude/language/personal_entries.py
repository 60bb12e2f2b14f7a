"""The user's words and chosen spellings, as vocabularies for the search."""

import functools
import threading
from collections.abc import Iterable, Iterator

from koefude.language.dictionary import Dictionary
from koefude.language.lookup import tokens_of
from koefude.language.memory import Spelling
from koefude.language.parts import ADJECTIVES, NOUNS, PARTS, VERBS, forms_of
from koefude.language.personal import PersonalWords
from koefude.language.user_words import Word
from koefude.language.vocabulary import Entry, Vocabulary, WordList

# In the dictionary's units. Short readings turn up inside other words, so they must not be cheap.
_WORD_COSTS = (5000, 3500, 2500)  # for a reading of one kana, two, and more
_CHOSEN_COSTS = (4500, 2000, 500)
_LEAD = 300  # of a chosen spelling over each of its rivals


class PersonalEntries:
    """Follows the words file. Threads may share it."""

    def __init__(self, personal: PersonalWords, dictionary: Dictionary) -> None:
        self.personal = personal
        self._dictionary = dictionary
        self._lock = threading.Lock()
        self._stamp = self._words_stamp = object()
        self._choices: list[tuple[Spelling, Spelling]] = []
        self._words: tuple[Vocabulary, ...] = ()
        self._spellings: tuple[Vocabulary, ...] = ()

    def vocabularies(self) -> tuple[Vocabulary, ...]:
        """The same objects for as long as their words are the same."""
        with self._lock:
            if (stamp := self.personal.stamp()) != self._stamp:
                if (words_stamp := self.personal.words_stamp()) != self._words_stamp:
                    words = self.personal.words()
                    self._words = (WordList(_entries_of(words, self._dictionary)),) if words else ()
                if (choices := self.personal.choices()) != self._choices:
                    self._spellings = (_ChosenSpellings(choices, self._dictionary),) if choices else ()
                self._stamp, self._words_stamp, self._choices = stamp, words_stamp, choices
            return self._words + self._spellings


def _entries_of(words: Iterable[Word], dictionary: Dictionary) -> Iterator[Entry]:
    forms = functools.cache(lambda name: forms_of(PARTS[name], dictionary))
    for word in words:
        reading, text = word.reading, word.text
        if PARTS[word.part].endings:
            reading, text = reading[:-1], text[:-1]
        for ending, classes in forms(word.part):
            yield Entry(reading + ending, text + ending, _cost(_WORD_COSTS, reading + ending), classes)


def _cost(costs: tuple[int, ...], reading: str) -> int:
    return costs[min(len(reading), len(costs)) - 1]


class _ChosenSpellings(WordList):
    """A chosen spelling also stands in for each word of its reading and kind, at a slightly lower cost.

    So it wins wherever one of those would have won, whatever follows, and yet disturbs few other sentences.
    """

    def __init__(self, choices: Iterable[tuple[Spelling, Spelling]], dictionary: Dictionary) -> None:
        latest: dict[str, Spelling] = {}
        for pair in choices:
            for spelling in pair:
                latest.setdefault(spelling.reading, spelling)
        super().__init__(
            Entry(reading, each.text, _cost(_CHOSEN_COSTS, reading), each.classes) for reading, each in latest.items()
        )
        self._dictionary = dictionary
        self._found: dict[str, list[Entry]] = {}

    def entries(self, reading: str) -> Iterable[Entry]:
        if reading not in self._found:
            self._found[reading] = [each for entry in super().entries(reading) for each in self._with_stand_ins(entry)]
        return self._found[reading]

    def _with_stand_ins(self, entry: Entry) -> list[Entry]:
        kind = next((kind for kind in (NOUNS, VERBS, ADJECTIVES) if entry.classes[0] in kind), entry.classes[:1])
        costs = {entry.classes: entry.cost}
        for rival in tokens_of(self._dictionary, entry.reading):
            if rival.classes[0] in kind:
                costs[rival.classes] = min(rival.cost - _LEAD, costs.get(rival.classes, rival.cost))
        return [entry._replace(cost=cost, classes=classes) for classes, cost in costs.items()]
