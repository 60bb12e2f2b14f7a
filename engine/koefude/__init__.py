"""The Koefude engine: from the sound of a syllable to Japanese text, with no user interface."""

__version__ = "0.1.0"
