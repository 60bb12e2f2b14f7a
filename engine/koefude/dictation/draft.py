"""What has been said and chosen so far, and its conversion."""

from dataclasses import dataclass, replace

from koefude.dictation.events import Heard
from koefude.labels import command_of, text_of
from koefude.language import Choice, Conversion, Converter, Phrase
from koefude.recognition.candidates import Candidate


@dataclass(frozen=True, eq=False)
class Slot:
    """One sound of a composition."""

    heard: Heard
    fixed: str | None = None  # the user's word for what it was

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return _typing(self.heard.ranking.candidates)

    @property
    def choices(self) -> list[Choice]:
        if self.fixed is not None:
            return [Choice(self.fixed)]
        possible = self.candidates + _typing(self.heard.ranking.pruned)
        return [Choice(text_of(candidate.label), candidate.cost) for candidate in possible]


def _typing(candidates: tuple[Candidate, ...]) -> tuple[Candidate, ...]:
    return tuple(candidate for candidate in candidates if command_of(candidate.label) is None)


@dataclass(frozen=True)
class Draft:
    """A value, so that undo is only a step back to an older one."""

    slots: tuple[Slot, ...] = ()
    pins: tuple[Phrase, ...] = ()  # the spellings that the user chose

    def spliced(self, start: int, end: int, *slots: Slot) -> "Draft":
        """With `slots` in place of those from `start` to `end`. A pin lasts only if its sounds do."""
        shift = len(slots) - (end - start)
        before = [pin for pin in self.pins if pin.end <= start]
        after = [replace(pin, start=pin.start + shift, end=pin.end + shift) for pin in self.pins if pin.start >= end]
        return Draft(self.slots[:start] + slots + self.slots[end:], (*before, *after))

    def pinned(self, phrase: Phrase) -> "Draft":
        apart = [pin for pin in self.pins if pin.end <= phrase.start or pin.start >= phrase.end]
        return Draft(self.slots, (*apart, phrase))


class DraftConverter:
    """Keeps one lattice in step with successive drafts, redoing only what follows their first difference."""

    def __init__(self, converter: Converter) -> None:
        self._lattice = converter.lattice(spoken=True)
        self._draft = Draft()
        self._conversion: Conversion | None = None

    def convert(self, draft: Draft) -> Conversion:
        self._follow(draft)
        if self._conversion is None:
            self._conversion = self._lattice.best()
        return self._conversion

    def alternatives(self, draft: Draft, phrase: Phrase) -> list[Phrase]:
        self._follow(draft)
        return self._lattice.alternatives(phrase)

    def _follow(self, draft: Draft) -> None:
        old = self._draft
        if draft is old:
            return
        pairs = zip(old.slots, draft.slots, strict=False)
        differing = [index for index, (was, now) in enumerate(pairs) if was is not now]
        unpinned = [pin.start for pin in old.pins if pin not in draft.pins]
        kept = min(len(old.slots), len(draft.slots), *differing, *unpinned)
        self._lattice.truncate(kept)
        for slot in draft.slots[kept:]:
            self._lattice.append(slot.choices)
        for pin in draft.pins:
            if pin.end > kept or pin not in old.pins:
                self._lattice.choose(pin)
        self._draft, self._conversion = draft, None
