"""Lattices filled as dictation fills them."""

from koefude.language import Choice


def lattice_of(converter, sounds, context=""):
    """Each sound is a text, or a list of choices."""
    lattice = converter.lattice(context=context)
    for sound in sounds:
        lattice.append([Choice(sound)] if isinstance(sound, str) else sound)
    return lattice
