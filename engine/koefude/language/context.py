"""What the text before the cursor says about the next word."""

import re
from itertools import islice

from koefude.language.conversion import Choice
from koefude.language.dictionary import Dictionary
from koefude.language.grammar import EDGE, NOUN, class_of_literal
from koefude.language.graph import Beam, Graph
from koefude.language.paths import distinct_paths
from koefude.language.sounds import add_sound

_LONGEST_TAIL = 12  # characters
_HIRAGANA_TAIL = re.compile(r"[ぁ-ゔ][ぁ-ゔー]*\Z")
_SENTENCE_ENDS = "。．.!?！？"
_KANJI_DIGITS = "〇一二三四五六七八九十百千万億"
_BEAM = Beam(width=8000, words=80, prefixes=40)
_PATHS = 12


def class_before(context: str, dictionary: Dictionary) -> int:
    """The right class of the last word. The dictionary can't be searched by spelling, so kanji count as a noun."""
    context = context[-_LONGEST_TAIL:]
    last = context[-1:]
    if not last or last.isspace() or last in _SENTENCE_ENDS:
        return EDGE
    tail = _HIRAGANA_TAIL.search(context)
    if tail is None:
        return class_of_literal("0" if last in _KANJI_DIGITS else last)
    graph = Graph(dictionary, _BEAM, class_before(context[: tail.start()], dictionary))
    for kana in tail[0]:
        add_sound(graph, [Choice(kana)], spoken=False)
    for words in islice(distinct_paths(graph, NOUN), _PATHS):
        if words[-1].in_dictionary and words[-1].text == words[-1].reading:
            return words[-1].classes[1]
    return EDGE
