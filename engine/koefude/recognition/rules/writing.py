"""Rules as text for a person to read and edit."""

import json
import unicodedata

from koefude.recognition.rules.grammar import Rewrite, RuleSet

MARK, VERSION = "koefude-rules", 1

_ON_FALLBACK = """
# Edit this file, then load it with `koefude voice import-rules VOICE FILE`. A comment begins with #.
# When no class accepts a sound: `on` takes the class with the nearest standard string, `off` rejects the sound."""
_ON_CLASSES = """
# A class accepts a sound if its rewrites turn the sound's symbols into one of its standard strings.
#   rewrite LEFT [ OLD ] RIGHT -> NEW
# replaces OLD between LEFT and RIGHT. All but OLD may be empty, and | is the edge of the word.
# Symbols are read once from the left, and the first rule that fits is used: LEFT is rewritten already."""
_ON_MERGED = """
# The rewrites of all classes as one set. It reads connected words, with the standard strings above."""
_ON_RUNS = """
# `run SPECTRUM N -> SYMBOL`: N or more frames of a spectrum become one symbol. The greatest N that fits is used."""
_ON_SPECTRA = """
# Each frame of 20 ms is named after the nearest of these spectra: 13 mel cepstra, then their slopes."""


def rules_text(rules: RuleSet) -> str:
    lines = [f"{MARK} {VERSION}", _ON_FALLBACK, f"fallback {'on' if rules.fallback else 'off'}", _ON_CLASSES]
    for each in rules.classes:
        lines += ["", f"class {_label(each.label)}"]
        lines += [f"  standard {' '.join(standard)}" for standard in each.standards]
        lines += map(_rewrite, each.rewrites)
    lines += [_ON_MERGED, "merged", *map(_rewrite, rules.merged), _ON_RUNS]
    lines += [f"run {run.spectrum} {run.least} -> {run.symbol}" for run in rules.runs]
    lines += [_ON_SPECTRA, *(f"spectrum {each.name} {' '.join(map(str, each.values))}" for each in rules.spectra)]
    return "\n".join(lines) + "\n"


def _label(label: str) -> str:
    if label.removeprefix("@").isalnum() and unicodedata.is_normalized("NFC", label):
        return label
    return json.dumps(label, ensure_ascii=not label.isprintable())


def _rewrite(rewrite: Rewrite) -> str:
    return " ".join(["  rewrite", *rewrite.left, "[", *rewrite.old, "]", *rewrite.right, "->", *rewrite.new])
