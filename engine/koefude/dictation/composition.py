"""The text that is being dictated, and all that can be done to it before it is committed."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from koefude.audio.sound import Sound
from koefude.dictation.commands import Handlers
from koefude.dictation.draft import Draft, DraftConverter, Slot
from koefude.dictation.events import Heard
from koefude.dictation.views import CompositionView, SoundView, State
from koefude.labels import text_of
from koefude.language import Conversion, Converter, Phrase

MOST_SPELLINGS = 27
_UNDO_STEPS = 200


@dataclass(frozen=True)
class Commit:
    text: str
    reading: str
    said: tuple[tuple[str, Sound], ...]  # each sound, after what it was taken to be: わ, though は was written


@dataclass(frozen=True)
class _Addition:
    """What a sound did to the composition, so that a word can leave no trace of its first part."""

    sound: Sound
    draft: Draft  # with the sound
    focus: int | None  # before it
    spellings: tuple[Phrase, ...]


class Composition:
    """For one thread at a time. It converts only when asked for a view or a commit."""

    def __init__(self, converter: Converter) -> None:
        self._converter = DraftConverter(converter)
        self._draft = Draft()
        self._history: deque[Draft] = deque(maxlen=_UNDO_STEPS)
        self._additions: deque[_Addition] = deque(maxlen=_UNDO_STEPS)
        self._focus: int | None = None  # a sound; while converting, the first of a phrase
        self._spellings: tuple[Phrase, ...] = ()  # only while converting; their order holds while the user steps
        self.handlers: Handlers = {
            "convert": self._convert,
            "correct": self._correct,
            "next": lambda: self._step(1),
            "previous": lambda: self._step(-1),
            "left": lambda: self._move(-1),
            "right": lambda: self._move(1),
            "phrase": self._focus_phrase,
            "sound": self._focus_sound,
            "pick": self._pick,
            "fix": self._fix,
            "delete": self._delete,
            "cancel": self._cancel,
            "undo": self.undo,
        }

    @property
    def state(self) -> State:
        if self._focus is None:
            return "composing" if self._draft.slots else "empty"
        return "converting" if self._spellings else "correcting"

    def view(self) -> CompositionView:
        if not self._draft.slots:
            return CompositionView()
        conversion = self._conversion
        return CompositionView(
            self.state,
            tuple(phrase.text for phrase in conversion.phrases),
            conversion.reading,
            tuple(
                SoundView(said, slot.candidates, slot.fixed is not None)
                for said, slot in zip(conversion.said, self._draft.slots, strict=True)
            ),
            self._phrase_index() if self._spellings else self._focus,
            tuple(phrase.text for phrase in self._spellings),
        )

    def add(self, heard: Heard) -> None:
        """Append a sound in place of those that it replaces, unless it has no candidate that types anything."""
        self.take_back(heard.replaces)
        slot, end = Slot(heard), len(self._draft.slots)
        if slot.candidates:
            self._change(self._draft.spliced(end, end, slot))
            self._additions.append(_Addition(heard.sound, self._draft, self._focus, self._spellings))
            self._set_focus(None)

    def take_back(self, sounds: Sequence[Sound]) -> None:
        """As if these sounds had never come, in the focus and for undo too. One that the user has fixed stays."""
        while self._additions and self._additions[-1].sound in sounds and self._history:
            addition = self._additions.pop()
            if addition.draft is self._draft:
                self._draft = self._history.pop()
                self._set_focus(addition.focus, addition.spellings)
        for at, slot in reversed([*enumerate(self._draft.slots)]):  # the user has changed something since
            if slot.heard.sound in sounds and slot.fixed is None:
                self._draft = self._draft.spliced(at, at + 1)
                self._set_focus(None)

    def commit(self) -> Commit | None:
        """Hand over the text and start afresh. None if there is none."""
        if not self._draft.slots:
            return None
        conversion, sounds = self._conversion, [slot.heard.sound for slot in self._draft.slots]
        self._draft = Draft()
        self._set_focus(None)
        self.settle()
        return Commit(conversion.text, conversion.reading, tuple(zip(conversion.said, sounds, strict=True)))

    def undo(self) -> bool:
        """Take back the last change. False if there has been none since the last commit."""
        if not self._history:
            return False
        self._draft = self._history.pop()
        self._set_focus(None)
        return True

    def settle(self) -> None:
        """The document has changed, so undo must no longer bring back a composition that was thrown away."""
        if not self._draft.slots:
            self._history.clear()
            self._additions.clear()

    @property
    def _conversion(self) -> Conversion:
        return self._converter.convert(self._draft)

    def _change(self, draft: Draft) -> None:
        self._history.append(self._draft)
        self._draft = draft

    def _set_focus(self, sound: int | None, spellings: tuple[Phrase, ...] = ()) -> None:
        self._focus, self._spellings = sound, spellings

    def _phrase_index(self) -> int:
        return next(index for index, phrase in enumerate(self._conversion.phrases) if phrase.end > (self._focus or 0))

    def _focus_sound(self, number: int) -> None:
        if 1 <= number <= len(self._draft.slots):
            self._set_focus(number - 1)

    def _focus_phrase(self, number: int) -> None:
        if self._draft.slots and 1 <= number <= len(self._conversion.phrases):
            phrase = self._conversion.phrases[number - 1]
            others = [other for other in self._converter.alternatives(self._draft, phrase) if other.text != phrase.text]
            self._set_focus(phrase.start, (phrase, *others)[:MOST_SPELLINGS])

    def _convert(self) -> None:
        if self._spellings:
            self._step(1)
        elif self._draft.slots:
            self._focus_phrase(self._phrase_index() + 1)

    def _correct(self) -> None:
        self._focus_sound(len(self._draft.slots) if self._focus is None else self._focus + 1)

    def _move(self, by: int) -> None:
        if self._spellings:
            self._focus_phrase(self._phrase_index() + 1 + by)
        elif self._focus is not None:
            self._focus_sound(self._focus + 1 + by)
        else:
            self._focus_sound(len(self._draft.slots) if by < 0 else 1)

    def _options(self) -> tuple[list[str], str]:
        """What the phrase or sound in focus may be, and what it is now."""
        if self._spellings:
            return [phrase.text for phrase in self._spellings], self._conversion.phrases[self._phrase_index()].text
        if self._focus is None:
            return [], ""
        candidates = self._draft.slots[self._focus].candidates
        return [text_of(candidate.label) for candidate in candidates], self._conversion.said[self._focus]

    def _step(self, by: int) -> None:
        if self._focus is None:
            self._correct()
        options, current = self._options()
        if options:
            self._pick((options.index(current) + by) % len(options) + 1 if current in options else 1)

    def _pick(self, number: int) -> None:
        if self._focus is None:
            self._correct()
        options, _ = self._options()
        if self._focus is None or not 1 <= number <= len(options):
            return
        if self._spellings:
            self._change(self._draft.pinned(self._spellings[number - 1]))
        else:
            self._fix(self._focus + 1, options[number - 1])

    def _fix(self, number: int, text: str) -> None:
        if 1 <= number <= len(self._draft.slots):
            self._change(self._draft.spliced(number - 1, number, Slot(self._draft.slots[number - 1].heard, text)))
            self._set_focus(number - 1)

    def _delete(self) -> None:
        if self._draft.slots:
            at = len(self._draft.slots) - 1 if self._focus is None or self._spellings else self._focus
            self._change(self._draft.spliced(at, at + 1))
            self._set_focus(None)

    def _cancel(self) -> None:
        if self.state == "composing":
            self._change(Draft())
        self._set_focus(None)
