"""The way in to kana-kanji conversion."""

import re
from itertools import islice

from koefude.errors import KoefudeError
from koefude.language.conversion import Choice, Conversion
from koefude.language.grammar import EDGE, NOUN, class_of_literal
from koefude.language.kana import to_reading
from koefude.language.knowledge import KnowledgeSource
from koefude.language.lattice import Lattice
from koefude.language.lexicon.finder import LexiconFinder
from koefude.language.personal.file import PersonalWords
from koefude.language.search.graph import Beam, Graph
from koefude.language.search.records import Following, Preceding
from koefude.language.search.rivals import distinct_paths
from koefude.language.search.sounds import add_sound
from koefude.messages import Message

LONGEST_READING = 20_000  # characters

# For reading the text before the cursor.
_LONGEST_TAIL = 12  # characters
_HIRAGANA_TAIL = re.compile(r"[ぁ-ゔ][ぁ-ゔー]*\Z")
_SENTENCE_ENDS = "。．.!?！？"
_KANJI_DIGITS = "〇一二三四五六七八九十百千万億"
_TAIL_BEAM = Beam(width=8000, words=80)
_TAIL_PREFIXES = 40
_TAIL_PATHS = 12


class Converter:
    """A converter from kana to written Japanese. Making one opens the dictionary, or raises KoefudeError.

    Converting changes nothing and never waits for the words file, and threads may share one.
    With `spoken`, a kana may also stand for whatever sounds like it: わ for は, つ for っ.
    With `personal`, the user's words and chosen spellings take part, as they are at each moment.

    >>> Converter().convert("ゆうきをだす").text
    '勇気を出す'
    """

    def __init__(self, personal: PersonalWords | None = None) -> None:
        self._sources = KnowledgeSource(personal)
        self.trouble = self._sources.trouble  # why conversion is doing without the language model, if it is

    def refresh(self) -> None:
        """Take up what the user has taught since, so that the next conversion need not."""
        self._sources.refresh()

    def lattice(self, spoken: bool = True, context: str = "") -> Lattice:
        """An empty lattice, to which sounds are added as they come. `context` is the text before the cursor."""
        if context[-1:].isspace():  # the model sees no spaces, and would join the words on both sides
            context += "\n"
        return Lattice(self._sources, spoken, context, self._class_before(context))

    def convert(self, reading: str, spoken: bool = False) -> Conversion:
        """Each character is one sound, once katakana and half-width kana have become hiragana."""
        return self._lattice_of(reading, spoken).best()

    def best(self, reading: str, count: int, spoken: bool = False) -> list[Conversion]:
        """Up to `count` differently written conversions, best first."""
        if count < 1:
            raise KoefudeError(Message("The {count} best conversions can't be listed; ask for 1 or more.", count=count))
        if count == 1:
            return [self.convert(reading, spoken)]
        sentences = self._lattice_of(reading, spoken).sentences()
        return [sentence for _, sentence in zip(range(count), sentences, strict=False)]

    def _lattice_of(self, reading: str, spoken: bool) -> Lattice:
        if len(reading) > LONGEST_READING:
            raise KoefudeError(
                Message("The reading is over {most:,} characters long. Split it into sentences.", most=LONGEST_READING)
            )
        lattice = self.lattice(spoken)
        for character in to_reading(reading):
            lattice.append([Choice(character)])
        return lattice

    def _class_before(self, context: str) -> int:
        """The right class of the last word. The dictionary can't be searched by spelling, so kanji count as a noun."""
        context = context[-_LONGEST_TAIL:]
        last = context[-1:]
        if not last or last.isspace() or last in _SENTENCE_ENDS:
            return EDGE
        tail = _HIRAGANA_TAIL.search(context)
        if tail is None:
            return class_of_literal("0" if last in _KANJI_DIGITS else last)
        finder = LexiconFinder(self._sources.dictionary, most_prefixes=_TAIL_PREFIXES)
        graph = Graph(
            finder, self._sources.plain.costs, _TAIL_BEAM, Preceding(self._class_before(context[: tail.start()]))
        )
        for kana in tail[0]:
            add_sound(graph, [Choice(kana)], spoken=False)
        for _, words in islice(distinct_paths(graph, Following(NOUN)), _TAIL_PATHS):
            if words[-1].in_dictionary and words[-1].text == words[-1].reading:
                return words[-1].classes[1]
        return EDGE
