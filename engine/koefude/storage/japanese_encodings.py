"""cp932, EUC-JP and ISO-2022-JP as real files have them, with NEC's and IBM's characters such as ① and 髙.

Python's codecs for the last two lack these. Windows, browsers and mail programs write them in the places that cp932
gives them, and some Unix programs (eucJP-ms) put IBM's after the end of JIS X 0212.
"""

import codecs
import functools
import itertools
import re
from collections.abc import Mapping

_EXTENDED_ROWS = (13, 89, 90, 91, 92)  # of JIS X 0208: NEC's symbols, and NEC's choice of IBM's kanji
_TO_ASCII, _TO_KANJI, _TO_KANA, _TO_RARE_KANJI = b"\x1b(B", b"\x1b$B", b"\x1b(I", b"\x1b$(D"
_ESCAPE = rb"\x1b(?:\$\(?[@BD]|\([BIJ])"
_SEVEN_BITS = bytes(code & 0x7F for code in range(256))


def has_jis_escapes(content: bytes) -> bool:
    """Whether it switches to a Japanese set of characters, as ISO-2022-JP does."""
    return re.search(rb"\x1b(?:\$[@B]|\$\([BD]|\(I)", content) is not None


def is_extension(character: str) -> bool:
    """Whether it is one of NEC's or IBM's."""
    return character in _choices("cp932")


def decoded(content: bytes, encoding: str, errors: str = "strict") -> str:
    """As `bytes.decode`, for any encoding. `errors` is strict or replace."""
    if encoding == "iso2022_jp":
        # The codec lets a damaged escape pass, and then misreads what follows. A terminal's colours are harmless.
        if errors == "strict" and (stray := re.search(rb"(?!" + _ESCAPE + rb"|\x1b\[|\x1b&@)\x1b", content)):
            raise UnicodeDecodeError(encoding, content, *stray.span(), "an unknown escape")
        return _without_shifts(content).decode("iso2022_jp_ext", f"koefude-extended-{errors}")
    return content.decode(encoding, f"koefude-extended-{errors}" if encoding == "euc_jp" else errors)


def encoded(text: str, encoding: str, own_codes: Mapping[str, bytes]) -> bytes:
    """As `str.encode`, for any encoding. `own_codes` are a file's, from `codes_used`."""
    if encoding == "euc_jp" and (lost := re.search("[¥‾]", text)):  # the codec would write \ and ~ for them
        raise UnicodeEncodeError(encoding, text, *lost.span(), "it would be read as another character")
    usual = {each: codes[0] for each, codes in _choices_in(text, encoding) if _TO_RARE_KANJI not in codes[0]}
    codes = usual | {each: code for each, code in own_codes.items() if code in _choices(encoding).get(each, ())}
    if not codes:
        return text.encode(encoding)
    pieces = re.split(f"([{''.join(codes)}])", text)
    if encoding != "iso2022_jp":
        return b"".join(codes.get(piece) or piece.encode(encoding) for piece in pieces)
    return _without_idle_escapes(
        b"".join(codes[piece] + _TO_ASCII if piece in codes else piece.encode(encoding) for piece in pieces)
    )


def codes_used(content: bytes, text: str, encoding: str) -> dict[str, bytes]:
    """The file's code for each character that has several, since its owner's programs may know no other."""
    return {
        each: max(codes, key=lambda code: content.count(re.sub(_ESCAPE, b"", code)))
        for each, codes in _choices_in(text, encoding)
        if len(codes) > 1 or _TO_RARE_KANJI in codes[0]  # few programs read that set, so it is never added
    }


def _choices_in(text: str, encoding: str) -> list[tuple[str, list[bytes]]]:
    choices = _choices(encoding)
    return [(each, choices[each]) for each in choices.keys() & text] if choices else []


@functools.cache
def _choices(encoding: str) -> dict[str, list[bytes]]:
    """The codes of each character that the codec lacks or has a rival code for. The most widely read is first."""
    if encoding == "cp932":
        pairs = [*_cp932_rows(0x87), *_cp932_rows(0xFA, 0xFB, 0xFC), *_cp932_rows(0xED, 0xEE)]
    elif encoding == "euc_jp":
        pairs = list(_euc_extensions().items())
    elif encoding == "iso2022_jp":
        pairs = [(_as_jis(code), each) for code, each in _euc_extensions().items() if len(code) == 2]
        pairs += [(_TO_KANA + bytes([code]), chr(0xFF40 + code)) for code in range(0x21, 0x60)]
        rare = (bytes([0x8F, *code]) for code in itertools.product(range(0xA2, 0xEE), range(0xA1, 0xFF)))
        pairs += [(_as_jis(code), each) for code in rare if (each := _one_character(code, "euc_jp"))]
    else:
        return {}
    choices: dict[str, list[bytes]] = {}
    for code, each in pairs:
        choices.setdefault(each, []).append(code)
    for each, codes in choices.items():
        usual = each.encode(encoding, "ignore").removesuffix(_TO_ASCII)
        if usual and usual not in codes:  # it is in JIS X 0208, which all programs read, or in JIS X 0212, which few do
            codes.insert(len(codes) if len(usual) == 3 else 0, usual)
    return choices


@functools.cache
def _euc_extensions() -> dict[bytes, str]:
    found = {}
    for row, cell in itertools.product(_EXTENDED_ROWS, range(1, 95)):
        trail = cell + 0x9E if row % 2 == 0 else cell + 0x3F + (cell > 63)
        if each := _one_character(bytes([(row + 1) // 2 + (0x80 if row < 63 else 0xC0), trail]), "cp932"):
            found[bytes([0xA0 + row, 0xA0 + cell])] = each
    # eucJP-ms ends with those of IBM's characters that neither JIS set has, in IBM's order, and with № among them.
    ibm = (each for _, each in _cp932_rows(0xFA, 0xFB, 0xFC))
    lacking = [each for each in ibm if each == "№" or not (each in "￢￤" or each.encode("euc_jp", "ignore"))]
    places = [bytes([0x8F, *code]) for code in itertools.product((0xF3, 0xF4), range(0xA1, 0xFF))]
    return found | dict(zip(places[-len(lacking) :], lacking, strict=True))


def _cp932_rows(*leads: int) -> list[tuple[bytes, str]]:
    codes = map(bytes, itertools.product(leads, range(0x40, 0xFD)))
    return [(code, each) for code in codes if (each := _one_character(code, "cp932"))]


def _one_character(code: bytes, encoding: str) -> str:
    """Empty unless the code is that of a character beyond ASCII."""
    text = code.decode(encoding, "replace")
    return text if len(text) == 1 and text != "\ufffd" and not text.isascii() else ""


def _as_jis(euc: bytes) -> bytes:
    return (_TO_KANJI if len(euc) == 2 else _TO_RARE_KANJI) + euc[-2:].translate(_SEVEN_BITS)


def _without_shifts(content: bytes) -> bytes:
    """Half-width kana may also stand between the codes SO and SI, which the codec does not follow."""
    before = _TO_ASCII

    def replacement(found: re.Match[bytes]) -> bytes:
        nonlocal before
        if found[0] not in b"\x0e\x0f":
            before = found[0]
        return _TO_KANA if found[0] == b"\x0e" else before

    return re.sub(_ESCAPE + rb"|[\x0e\x0f]", replacement, content) if b"\x0e" in content else content


def _without_idle_escapes(content: bytes) -> bytes:
    """A browser takes two escapes in a row for damage."""
    present = _TO_ASCII

    def replacement(found: re.Match[bytes]) -> bytes:
        nonlocal present
        before, present = present, found[1]
        return b"" if present == before else present

    return re.sub(b"(" + _ESCAPE + b")+", replacement, content)


def _read_extension(error: UnicodeError, otherwise: str) -> tuple[str | bytes, int]:
    """A codec's handler of errors. `otherwise` names the handler for bytes that are no extension."""
    assert isinstance(error, UnicodeDecodeError)
    code = error.object[error.start : error.start + 3]
    if error.encoding != "euc_jp":
        code = bytes(each ^ 0x80 for each in code[:2])
    for size in (2, 3):
        if each := _euc_extensions().get(code[:size]):
            return each, error.start + size
    return codecs.lookup_error(otherwise)(error)


for _errors in ("strict", "replace"):
    codecs.register_error(f"koefude-extended-{_errors}", functools.partial(_read_extension, otherwise=_errors))
