"""Kana-kanji conversion: one search over what each sound may have been and the dictionary's words."""

from typing import TYPE_CHECKING

from koefude.language.conversion import Choice, Conversion, Phrase

if TYPE_CHECKING:
    from koefude.language.converter import Converter
    from koefude.language.lattice import Lattice

__all__ = ["Choice", "Conversion", "Converter", "Lattice", "Phrase"]

if not TYPE_CHECKING:

    def __getattr__(name):
        # The search loads numba, which those who want only `kana` should not wait for.
        if name in ("Converter", "Lattice"):
            from koefude.language import converter

            return getattr(converter, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
