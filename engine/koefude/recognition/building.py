"""Makes the recogniser of a method from a voice's templates."""

from collections.abc import Sequence

from koefude.recognition.fused import FusedRecognizer
from koefude.recognition.icd import IcdRecognizer
from koefude.recognition.methods import checked_method
from koefude.recognition.mixed import SyllablesAndWords
from koefude.recognition.network.ensemble import Ensemble, starter_ensemble
from koefude.recognition.noise import WithoutNoises
from koefude.recognition.perceptron import PerceptronRecognizer
from koefude.recognition.recognizer import Recognizer, Template
from koefude.recognition.rules import RulesRecognizer
from koefude.recognition.rules.grammar import RuleSet
from koefude.recognition.warp import WarpRecognizer
from koefude.recognition.whole_word import WholeWord
from koefude.syllables import SYLLABLES


def build_recognizer(
    templates: Sequence[Template],
    method: str,
    starter: bool = False,
    networks: Ensemble | None = None,
    rules: RuleSet | None = None,
) -> Recognizer:
    """Only `auto` uses `networks`, by default the starter's, and only it can do with no templates, given `starter`.

    Only the method `rules` uses `rules`, and by default makes them from the templates.
    """
    syllables = [template for template in templates if template.label in SYLLABLES]
    starter = checked_method(method) == "auto" and starter
    inner: Recognizer
    if method in ("warp", "warp-independent"):
        inner = WarpRecognizer(templates, continuous=method == "warp")
    elif method == "rules":
        inner = RulesRecognizer(templates, rules)
    elif method == "perceptron":
        inner = PerceptronRecognizer(templates)
    elif method == "dp" or not (syllables or starter):
        inner = WholeWord(templates)
    elif method == "icd":
        inner = IcdRecognizer(syllables)
    else:
        inner = FusedRecognizer(syllables, networks or starter_ensemble(), starter)
    return SyllablesAndWords(inner, templates, starter) if templates else WithoutNoises(inner)
