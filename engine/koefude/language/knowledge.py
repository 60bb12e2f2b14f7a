"""All that conversion knows, gathered from the dictionary, the language model and the user's words file."""

import functools
import threading
from dataclasses import dataclass, field

from koefude.errors import KoefudeError
from koefude.language.costs import DictionaryCosts
from koefude.language.dictionary import Dictionary
from koefude.language.lexicon.finder import BUILT_IN
from koefude.language.lexicon.offers import OwnOffers
from koefude.language.lexicon.user_vocabularies import ChosenSpellings, UserWords, own_phrases
from koefude.language.lexicon.vocabulary import Vocabulary
from koefude.language.model import file
from koefude.language.model.costs import ModelCosts
from koefude.language.personal.file import PersonalWords
from koefude.language.personal.snapshot import PersonalSnapshot
from koefude.language.personal.writing import OwnWriting
from koefude.language.prediction.from_model import ModelGuesser
from koefude.language.prediction.predictor import Predictor
from koefude.language.search.protocols import LanguageCosts
from koefude.log import log_failure

_open_model = functools.cache(file.LanguageModel)  # it never changes, and opening it reads it all


@dataclass(frozen=True, eq=False)
class Knowledge:
    """The words beside the dictionary's, and what each costs, at one moment."""

    costs: LanguageCosts
    vocabularies: tuple[Vocabulary, ...] = BUILT_IN
    writing: OwnWriting = field(default_factory=OwnWriting)
    offers: OwnOffers = field(default_factory=OwnOffers)


class KnowledgeSource:
    """Keeps a converter's knowledge in step with the words file. Threads may share one.

    `plain` is the dictionary's alone, and `common` adds the model. If that can't be opened, `trouble` says why.
    """

    def __init__(self, personal: PersonalWords | None = None) -> None:
        self.dictionary = dictionary = Dictionary()
        self.trouble: str | None = None
        self._model_costs: ModelCosts | None = None
        try:
            self._model_costs = ModelCosts(dictionary, _open_model(file.BUNDLED))
        except KoefudeError as error:
            log_failure("Opening the language model", error)
            self.trouble = str(error)
        self.plain = Knowledge(DictionaryCosts(dictionary))
        self.common = self._current = Knowledge(self._model_costs) if self._model_costs else self.plain
        guesser = ModelGuesser(self._model_costs.model) if self._model_costs else None
        self.predictor = Predictor(dictionary, personal, guesser)
        self._personal, self._snapshot = personal, PersonalSnapshot()
        self._parts: dict[str, Vocabulary] = {}  # the user's vocabularies, each kept for as long as its words are
        self._is_refreshing = False
        self._lock = threading.Lock()  # nobody waits for the file while holding it
        if personal:
            personal.snapshot()  # a damaged file is refused here, and the first sound does not wait
            self.current()

    def current(self) -> Knowledge:
        """The same object for as long as the user's words, choices and sentences are the same."""
        return self._current if self._is_refreshing else self._caught_up()

    def refresh(self) -> None:
        """Do now all that a change has made due. Other threads go on meanwhile with what was known before."""
        self._is_refreshing = True
        try:
            self._caught_up(is_thorough=True)
        finally:
            self._is_refreshing = False

    def _caught_up(self, is_thorough: bool = False) -> Knowledge:
        if self._personal is None:
            return self._current
        with self._lock:
            old, new = self._snapshot, self._personal.snapshot()
            costs, writing, parts = self._current.costs, self._current.writing, dict(self._parts)
            offers = self._current.offers if new.words is old.words else OwnOffers(new.words)
            if new.words is not old.words:
                parts["words"] = UserWords(new.words, self.dictionary)
            if new.choices is not old.choices:
                parts["choices"] = ChosenSpellings(new.choices, self.dictionary)
            if new.sentences is not old.sentences:
                writing = OwnWriting(new.sentences)
                parts["phrases"] = own_phrases(writing.spellings())
                costs = self._model_costs.with_writing(writing.texts) if self._model_costs else costs
            if is_thorough:
                writing.index()
            if parts != self._parts:
                vocabularies = tuple(part for _, part in sorted(parts.items()) if part.following(""))
                self._current = Knowledge(costs, BUILT_IN + vocabularies, writing, offers)
            self._snapshot, self._parts = new, parts
            return self._current
