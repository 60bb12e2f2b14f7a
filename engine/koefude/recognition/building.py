"""Makes the recogniser of a method from a voice's templates."""

from collections.abc import Sequence

from koefude.errors import KoefudeError
from koefude.recognition.icd import IcdRecognizer
from koefude.recognition.methods import METHODS
from koefude.recognition.mixed import SyllablesAndWords
from koefude.recognition.recognizer import Recognizer, Template
from koefude.recognition.whole_word import WholeWord
from koefude.syllables import SYLLABLES


def build_recognizer(templates: Sequence[Template], method: str) -> Recognizer:
    if method not in METHODS:
        raise KoefudeError(f"There is no method called {method}. Choose one of {', '.join(METHODS)}.")
    syllables = [template for template in templates if template.label in SYLLABLES]
    inner = WholeWord(templates) if method == "dp" or not syllables else IcdRecognizer(syllables)
    return SyllablesAndWords(inner, templates, starter=False)
