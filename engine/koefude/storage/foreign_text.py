"""Notices text in another language's code page, which is often valid as Japanese too, and is then nonsense."""

import re

from koefude.messages import Message
from koefude.storage.character_bits import COMMON_EXTENSIONS, bits_of

_KANA = re.compile("[ぁ-ゖァ-ヺ]")
_WORD_FROM_KANA = re.compile("(?<![^\x00-\x7f])[ぁ-ゖァ-ヺ]")
_RUNS = re.compile("[^\x00-\x7f]+")
_HANGUL = re.compile("[가-힣]")
_COMMON_HANGUL = frozenset(
    "가각간감갑강같개거건것게겠결경계고공과관교구국군그근글금기길김나날남내너네녕년노누는늘니다단달당대더데도동되된두드들"
    "등디때또라람랑래러런레려력로록론료루르른를름리마만많말매머면명모목무문물미민바박반받발방배버번법변보복본부분불비사산"
    "살상새생서선설성세소속수술스습시식신실심아안않알야약양어언업없었에여역연영예오와요용우운울원월위유으은을음의이인일임"
    "입있자작장재저적전점정제조종좋주중지진집차처천체초최추출치카크타터테토통트파편표프하학한할함합해했행현형호화회후히"
)
_BESIDE_LATIN = re.compile("(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])")
_MISPLACED = re.compile("(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｷｼﾁﾃﾆﾋﾌﾐﾘﾞﾟ])[ｬ-ｮ]|(?<![ｦ-ﾟ])[ｧ-ｫｯｰﾝ](?=[ｦ-ﾟ])")
_HALF_WIDTH_BESIDE_KANJI = re.compile("[｡-ﾟ](?=[一-鿿])")
_FEWEST_TO_JUDGE = 6  # characters beyond ASCII
_FEWEST_KOREAN = 5  # characters; a Japanese name of fewer may be common syllables of Korean by chance
_USUAL_BITS = 11  # for the mean kanji of Japanese words; those that Korean happens to spell are rarer


def foreign_script(content: bytes, as_japanese: str) -> str | None:
    """What the bytes seem to be instead, for a message. Japanese prose has kana, and is never suspected."""
    runs = _RUNS.findall(as_japanese)
    letters = "".join(runs)
    if not letters or len(_KANA.findall(letters)) > len(letters) / 10:
        return None
    as_korean = content.decode("cp949", "replace")
    if "\ufffd" not in as_korean and _WORD_FROM_KANA.search(as_korean):
        # Korean's code page has kana too. In cp932, such a word would begin with a small ｪ or ｫ.
        return Message("a Korean code page")
    korean = _HANGUL.findall(as_korean)
    common = sum(syllable in _COMMON_HANGUL for syllable in korean)
    is_usual = len(letters) < _FEWEST_KOREAN and sum(map(bits_of, letters)) <= _USUAL_BITS * len(letters)
    if common >= max(2, 0.65 * len(korean), 0.4 * len(letters)) and not is_usual:
        return Message("a Korean code page")
    if len(letters) < 1.5 * len(runs) and len(_BESIDE_LATIN.findall(as_japanese)) > len(letters) / 2:
        return Message("a Western code page")
    odd = sum(map(_is_rare, letters)) + misplaced_kana(as_japanese) + len(_HALF_WIDTH_BESIDE_KANJI.findall(as_japanese))
    return Message("a foreign code page") if len(letters) >= _FEWEST_TO_JUDGE and odd > len(letters) / 6 else None


def misplaced_kana(text: str) -> int:
    """How many half-width voicing marks and small kana follow a letter that can't take them, or begin a word."""
    return len(_MISPLACED.findall(text))


def _is_rare(letter: str) -> bool:
    """Outside the symbols and the common kanji of JIS X 0208."""
    code = letter.encode("euc_jp", "ignore")
    return (len(code) != 2 or code[0] >= 0xD0) and letter not in COMMON_EXTENSIONS
