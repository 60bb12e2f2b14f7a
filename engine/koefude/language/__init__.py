"""Kana-kanji conversion: one search over what each sound may have been and the dictionary's words."""

import importlib
from typing import TYPE_CHECKING

from koefude.language.conversion import Choice, Completion, Conversion, Drawing, Node, Phrase

if TYPE_CHECKING:
    from koefude.language.converter import Converter
    from koefude.language.lattice import Lattice
    from koefude.language.memory import Spelling
    from koefude.language.personal import PersonalWords
    from koefude.language.user_words import Word

__all__ = [
    "Choice",
    "Completion",
    "Conversion",
    "Converter",
    "Drawing",
    "Lattice",
    "Node",
    "PersonalWords",
    "Phrase",
    "Spelling",
    "Word",
]

# These load numpy or numba, which those who want only `kana` should not wait for.
_MODULES = {
    "Converter": "converter",
    "Lattice": "lattice",
    "PersonalWords": "personal",
    "Spelling": "memory",
    "Word": "user_words",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name in _MODULES:
            return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
