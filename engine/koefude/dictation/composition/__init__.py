"""The text that is being dictated, and the commands that change it."""

from koefude.dictation.composition.composition import Commit, Composition

__all__ = ["Commit", "Composition"]
