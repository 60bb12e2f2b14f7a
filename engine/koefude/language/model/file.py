"""The language model's file, which is mapped into memory."""

import bisect
import json
import math
import mmap
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import koefude_resources
from koefude.arrays import Floats
from koefude.errors import KoefudeError
from koefude.language.model.symbols import END, START, UNKNOWN
from koefude.messages import Message

VERSION = 3
BUNDLED = koefude_resources.FOLDER / "language" / "model.bin"
STEPS_PER_NAT = 8  # of a stored cost
HAS_STATE = 0x80  # in an arc's cost byte: the n-gram is itself a context
RANK_BLOCK = 32  # arcs

_HEADING = re.compile(rb"koefude language ([1-9][0-9]*) ([0-9a-f]{8})\n")
_UNLISTED_READING = 4 * STEPS_PER_NAT
_ALIGNMENT = 8  # bytes


class Ngrams(NamedTuple):
    """A backoff n-gram model. A state is a context, with an arc for each symbol that it lists; state 0 is empty.

    The arcs that have a state of their own stand in the order of those states.
    """

    symbols: NDArray[np.uint16]  # of each arc, ascending within a state
    costs: NDArray[np.uint8]  # of each arc, with HAS_STATE
    ranks: NDArray[np.uint32]  # how many arcs before each block have a state
    firsts: NDArray[np.uint32]  # each state's first arc, and then the count of arcs
    backoffs: NDArray[np.uint32]  # each state's shorter context times 256, plus the cost of falling back on it


class NetworkWeights(NamedTuple):
    """An LSTM. A matrix has a row for each output, and each row has a scale. The gates are in torch's order."""

    letters: NDArray[np.int8]  # each character's vector, by which it is both read and expected
    letters_scales: Floats
    read: NDArray[np.int8]  # from that vector and its pair's to the gates
    read_scales: Floats
    recall: NDArray[np.int8]  # from the last outputs to the gates
    recall_scales: Floats
    expect: NDArray[np.int8]  # from the outputs to the vector of the next character
    expect_scales: Floats
    biases: Floats  # of the gates
    priors: Floats  # of the characters
    pairs: NDArray[np.int8]  # the vector of each common pair of characters; the first is for all the others
    pair_keys: NDArray[np.uint32]  # the first character times the count of characters, plus the second; ascending


class LanguageModel:
    """N-grams of words and of characters, a network, and the words' spellings, readings and topics.

    Threads may share one. Opening one reads the whole file once, and raises KoefudeError if it is missing or damaged.
    """

    def __init__(self, path: Path = BUNDLED) -> None:
        arrays = _read(path)
        self.words, self.characters = (
            Ngrams(*(arrays[f"{name}.{field}"] for field in Ngrams._fields)) for name in ("words", "characters")
        )
        self.network = NetworkWeights(*(arrays[f"network.{field}"] for field in NetworkWeights._fields))
        self.network_symbols = {code: symbol for symbol, code in enumerate(arrays["network.alphabet"].tolist())}
        self.texts = arrays["texts"].tobytes().decode().split("\n")  # of each word symbol
        self.topics: NDArray[np.int8] = arrays["topics"]  # a row for each word symbol, as `packed_topics` gives it
        self.symbol_of = {text: symbol for symbol, text in enumerate(self.texts) if text}
        self.character_symbols = np.full(0x10000, UNKNOWN, np.uint16)  # by code point
        self.character_symbols[arrays["alphabet"]] = np.arange(len(arrays["alphabet"]))
        self.character_symbols[[START, END]] = START, END
        self.readings = arrays["readings"].tobytes().decode().split("\n")  # in order
        # A row for each of `readings`: its word, what it costs among that word's readings, and the word's classes.
        self.reading_rows = arrays["reading_rows"]

    def reading_cost(self, symbol: int, reading: str) -> int:
        """As it is stored. The n-grams know only spellings, and would take 海 for かい as readily as for うみ."""
        first, end = bisect.bisect_left(self.readings, reading), bisect.bisect_right(self.readings, reading)
        listed = (cost for other, cost, _, _ in self.reading_rows[first:end].tolist() if other == symbol)
        return next(listed, _UNLISTED_READING if self.texts[symbol] else 0)


def file_content(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """A heading with the version and a checksum, a line that lists the arrays, and then their little-endian bytes."""
    listing = json.dumps([(name, array.dtype.newbyteorder("<").str, array.shape) for name, array in arrays.items()])
    heading = f"koefude language {VERSION} {{:08x}}\n"
    body = bytearray(f"{listing}\n".encode())
    for array in arrays.values():
        body += bytes(-(len(heading.format(0)) + len(body)) % _ALIGNMENT)
        body += array.astype(array.dtype.newbyteorder("<")).tobytes()
    return heading.format(zlib.crc32(body)).encode() + body


def _read(path: Path) -> dict[str, NDArray[Any]]:
    damaged = Message("The language model {path} is damaged or of another version. Install Koefude again.", path=path)
    try:
        with path.open("rb") as file:
            heading = _HEADING.fullmatch(file.readline(64))
            if not heading or int(heading[1]) != VERSION:
                raise KoefudeError(damaged)
            checksum = 0
            while block := file.read(2**20):  # not through the map, whose pages would then all count as ours
                checksum = zlib.crc32(block, checksum)
            if checksum != int(heading[2], 16):
                raise KoefudeError(damaged)
            file.seek(heading.end())
            listing, at = json.loads(file.readline()), file.tell()
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        raise KoefudeError(
            Message(
                "The language model {path} can't be read ({cause}). Install Koefude again.",
                path=path,
                cause=error.strerror,
            )
        ) from error
    arrays = {}
    for name, kind, shape in listing:
        at += -at % _ALIGNMENT
        arrays[name] = np.frombuffer(content, kind, math.prod(shape), at).reshape(shape)
        at += arrays[name].nbytes
    return arrays
