"""Parts of speech: their names in each kind of word list, and how a word of each takes part in a sentence."""

import functools
import unicodedata
from dataclasses import dataclass

from koefude.language.dictionary import Dictionary
from koefude.language.grammar import ADJECTIVES, VERBS
from koefude.language.lookup import tokens_of


@dataclass(frozen=True)
class Part:
    mozc: str  # also our own name for it
    ms_ime: str
    atok: str
    typical: tuple[str, str]  # the reading and text of a dictionary word of this kind, without its ending
    endings: tuple[str, ...] = ()  # if it conjugates; the first is the plain form's
    aliases: tuple[str, ...] = ()


def _godan(row: str, reading: str, text: str, endings: str) -> Part:
    ms_ime = "あわ" if row == "ワ" else chr(ord(row) - ord("ア") + ord("あ"))
    return Part(
        f"動詞{row}行五段", f"{ms_ime}行五段", f"{row}行五段", (reading, text), (*endings,), (f"{row}行五段動詞",)
    )


_NOUN, _SURU, _NAME = ("つくえ", "机"), ("けんきゅう", "研究"), ("ふじさん", "富士山")
_PARTS = (
    Part("名詞", "名詞", "名詞", _NOUN, aliases=("普通名詞", "一般名詞", "品詞なし", "ざ変名詞", "名詞ザ変")),
    Part("短縮よみ", "短縮よみ", "短縮読み", _NOUN, aliases=("サジェストのみ",)),
    Part("顔文字", "顔文字", "顔文字", _NOUN),
    Part("記号", "単漢字", "単漢字", _NOUN, aliases=("アルファベット", "句読点")),
    Part("独立語", "慣用句", "独立語", _NOUN),
    Part("固有名詞", "固有名詞", "固有一般", _NAME, aliases=("固有商品",)),
    Part("人名", "人名", "固有人他", ("すずき", "鈴木"), aliases=("その他の人名",)),
    Part("姓", "姓", "固有人姓", ("すずき", "鈴木")),
    Part("名", "名", "固有人名", ("たろう", "太郎")),
    Part("組織", "社名", "固有組織", ("とよた", "トヨタ"), aliases=("組織名",)),
    Part("地名", "地名その他", "固有地名", ("よこはま", "横浜")),
    Part("名詞サ変", "さ変名詞", "名詞サ変", _SURU, aliases=("さ変形動名詞", "名サ形動")),
    Part("名詞形動", "形動名詞", "名詞形動", ("しずか", "静か"), aliases=("形容動詞", "形容動詞ノ")),
    Part("副詞", "副詞", "副詞", ("とても", "とても"), aliases=("副詞的名詞",)),
    Part("連体詞", "連体詞", "連体詞", ("あらゆる", "あらゆる")),
    Part("接続詞", "接続詞", "接続詞", ("しかし", "しかし")),
    Part("感動詞", "感動詞", "感動詞", ("こんにちは", "こんにちは")),
    Part("接頭語", "接頭語", "接頭語", ("ちょう", "超")),
    Part("助数詞", "助数詞", "助数詞", ("さつ", "冊")),
    Part("接尾一般", "接尾語", "接尾語", ("よう", "用")),
    Part("接尾人名", "姓名接尾語", "人名接尾語", ("さん", "さん")),
    Part("接尾地名", "地名接尾語", "地名接尾語", ("し", "市")),
    Part("形容詞", "形容詞", "形容詞", ("なが", "長"), ("い", "く", "かっ", "けれ", "かろ", "き", "")),
    Part("動詞一段", "一段動詞", "一段動詞", ("たべ", "食べ"), ("る", "", "れ", "ろ", "よ")),
    _godan("カ", "みが", "磨", "くかきいけこ"),
    _godan("ガ", "およ", "泳", "ぐがぎいげご"),
    _godan("サ", "さが", "探", "すさしせそ"),
    _godan("タ", "そだ", "育", "つたちってと"),
    _godan("ナ", "し", "死", "ぬなにんねの"),
    _godan("バ", "あそ", "遊", "ぶばびんべぼ"),
    _godan("マ", "たの", "頼", "むまみんめも"),
    _godan("ラ", "はし", "走", "るらりっれろ"),
    _godan("ワ", "わら", "笑", "うわいっえお"),
)
PARTS = {part.mozc: part for part in _PARTS}
_BY_ANY_NAME = {name: part for part in _PARTS for name in (*part.aliases, part.ms_ime, part.atok, part.mozc)}


@functools.lru_cache(maxsize=256)
def part_named(name: str) -> Part | None:
    """By its name in any list. ATOK marks a word's origin with a last * or $."""
    return _BY_ANY_NAME.get(unicodedata.normalize("NFKC", name).strip().rstrip("*$"))


def forms_of(part: Part, dictionary: Dictionary) -> list[tuple[str, tuple[int, int]]]:
    """Each ending that a word of this kind may have, with its classes then: those of the typical word."""
    reading, text = part.typical
    if not part.endings:
        tokens = [token for token in tokens_of(dictionary, reading) if token.text == text]
        return [("", min(tokens, key=lambda token: token.cost).classes)]
    family = ADJECTIVES if part.mozc == "形容詞" else VERBS
    forms = {
        (ending, token.classes): None
        for ending in part.endings
        for token in tokens_of(dictionary, reading + ending)
        if token.text == text + ending and token.classes[0] in family
    }
    return list(forms)
