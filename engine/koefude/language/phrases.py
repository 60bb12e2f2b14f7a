"""Groups words into phrases."""

from collections.abc import Container, Sequence

from koefude.language.conversion import Conversion, Phrase
from koefude.language.grammar import NOUN, continues_phrase
from koefude.language.graph import PathWord


def conversion_of(words: Sequence[PathWord], breaks: Container[int] = (), start: int = 0) -> Conversion:
    """`breaks` are counts of sounds after which a phrase must end. `start` sounds come before the words."""
    phrases: list[Phrase] = []
    first, sounds = 0, start
    for index, word in enumerate(words, 1):
        sounds += len(word.said)
        if index == len(words) or ends_phrase(word, words[index], sounds in breaks):
            phrases.append(phrase_of(words[first:index], start))
            first, start = index, sounds
    return Conversion(*_spell(words), tuple(phrases))


def ends_phrase(word: PathWord, following: PathWord, forced: bool) -> bool:
    return word.ends_sound and (forced or not _joined(word, following))


def phrase_of(words: Sequence[PathWord], start: int) -> Phrase:
    text, reading, said = _spell(words)
    return Phrase(text, reading, start, start + len(said), said, (words[0].classes[0], words[-1].classes[1]))


def _spell(words: Sequence[PathWord]) -> tuple[str, str, tuple[str, ...]]:
    said = tuple(choice for word in words for choice in word.said)
    return "".join(word.text for word in words), "".join(word.reading for word in words), said


def _joined(before: PathWord, after: PathWord) -> bool:
    one_unknown_word = all(not word.in_dictionary and word.classes == (NOUN, NOUN) for word in (before, after))
    return one_unknown_word or continues_phrase(before.classes[1], after.classes[0])
