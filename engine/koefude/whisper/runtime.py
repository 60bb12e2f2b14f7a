"""Whisper on CTranslate2 in int8. No other file knows how the model is run."""

import functools
import json
from collections.abc import Sequence
from pathlib import Path

import ctranslate2
import numpy as np

from koefude.arrays import Doubles, Floats
from koefude.audio.sound import Sound
from koefude.syllables import BASIC
from koefude.whisper.listener import Hearing
from koefude.whisper.spectra import log_mel, row_of_sounds

_SEPARATOR = "、"
_PROMPT = "あ、き、す、て、の、ぱ、み、ゆ、れ、ご、ざ、び、ん、ど、へ、"  # shows the form: single kana, and no words
_TASK = ("<|startoftranscript|>", "<|ja|>", "<|transcribe|>", "<|notimestamps|>")
_SAID_ALIKE = {"お": "を", "じ": "ぢ", "ず": "づ"}
_TO_KATAKANA = ord("ア") - ord("あ")
_WORTH_A_STEP = 0.01  # the share of a first token above which the decoder is run again, for the second
_USUAL_SECOND = 0.2  # or else the second is taken to be so likely

Tokens = tuple[int, ...]


class Runtime:
    """A `listener.Model`, from a folder that `conversion.convert` filled."""

    def __init__(self, folder: Path, threads: int) -> None:
        self._whisper = ctranslate2.models.Whisper(str(folder), compute_type="int8", intra_threads=threads)
        self._numbers = {name: at for at, name in enumerate(json.loads((folder / "vocabulary.json").read_bytes()))}
        self._lead = (self._numbers["<|startofprev|>"], *self._tokens(_PROMPT), *(self._numbers[n] for n in _TASK))
        self._spellings = [
            [self._tokens(kana) for kana in (basic, chr(ord(basic) + _TO_KATAKANA), *_SAID_ALIKE.get(basic, ""))]
            for basic in BASIC
        ]
        self._first_tokens = sorted({spelling[0] for spellings in self._spellings for spelling in spellings})

    def listen(self, sounds: Sequence[Sound]) -> Hearing:
        mel = log_mel(row_of_sounds(sounds), self._whisper.n_mels)
        return functools.partial(self._scores, self._whisper.encode(ctranslate2.StorageView.from_array(mel[None])), {})

    def _scores(self, encoded: object, known: dict[Tokens, Floats], guesses: Sequence[str], place: int) -> Doubles:
        """`known` holds the next token's probabilities after each beginning that the decoder has read."""
        before = self._tokens("".join(kana + _SEPARATOR for kana in guesses[:place]))
        if before not in known:  # reading on through the guesses saves a run wherever they hold
            known |= self._read(encoded, before + self._tokens(_SEPARATOR.join(guesses[place:]))[:-1])
        shares = known[before] / (known[before][self._first_tokens].sum() + 1e-30)

        def odds(spelling: Tokens) -> float:
            share, begun = float(shares[spelling[0]]), (*before, spelling[0])
            if len(spelling) == 1:
                return share
            if begun not in known and share > _WORTH_A_STEP:
                known.update(self._read(encoded, begun))
            return share * (float(known[begun][spelling[1]]) if begun in known else _USUAL_SECOND)

        found = np.array([sum(map(odds, spellings)) for spellings in self._spellings]) + 1e-12
        return np.asarray(np.log(found / found.sum()))

    def _read(self, encoded: object, forced: Tokens) -> dict[Tokens, Floats]:
        (result,) = self._whisper.generate(
            encoded,
            [[*self._lead, *forced]],
            beam_size=1,
            max_length=max(len(self._lead) + len(forced), 2 * len(forced) + 2),  # it writes half of this at most
            return_logits_vocab=True,
            suppress_blank=False,
            suppress_tokens=[],
        )
        logits = np.array([np.array(step) for step in result.logits[0][: len(forced) + 1]])
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return {forced[:count]: row / row.sum() for count, row in enumerate(odds)}

    def _tokens(self, text: str) -> Tokens:
        """A kana is one token, or else its first two bytes and its last."""
        names = ["".join(map(_letter_of, character.encode())) for character in text]
        parts = [part for name in names for part in ((name,) if name in self._numbers else (name[:2], name[2:]))]
        return tuple(self._numbers[part] for part in parts)


@functools.cache
def _letter_of(byte: int) -> str:
    """The vocabulary writes each byte as a visible letter."""
    hidden = [*range(33), *range(127, 161), 173]
    return chr(256 + hidden.index(byte) if byte in hidden else byte)
