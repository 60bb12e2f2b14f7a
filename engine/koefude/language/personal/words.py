"""A word of the user's own, and the parts of speech that it may have."""

import functools
import re
import unicodedata
from dataclasses import dataclass

from koefude.errors import KoefudeError
from koefude.language.dictionary import Dictionary
from koefude.language.grammar import ADJECTIVES, VERBS
from koefude.language.kana import is_reading, to_katakana, to_reading
from koefude.messages import Message

_LONGEST_READING, _LONGEST_TEXT = 100, 300  # characters
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


@dataclass(frozen=True)
class Word:
    """A word that the user added. A verb or an adjective is given in its plain form: ぐぐる, ググる."""

    reading: str
    text: str
    part: str = "名詞"  # of speech, as Mozc, MS-IME or ATOK names it
    comment: str = ""


@dataclass(frozen=True)
class PartOfSpeech:
    """A kind of word: its name in each kind of word list, and how it takes part in a sentence."""

    mozc: str  # also our own name for it
    ms_ime: str
    atok: str
    typical: tuple[str, str]  # the reading and text of a dictionary word of this kind, without its ending
    endings: tuple[str, ...] = ()  # if it conjugates; the first is the plain form's
    aliases: str = ""  # its other names, with spaces between them; kana may be of either kind
    atok_numbers: tuple[int, ...] = ()  # which ATOK may write in place of names
    only_offered: bool = False  # such a word is among the alternatives, but never in the best sentence

    def stem(self, text: str) -> str:
        """Of a plain form or its reading."""
        return text.removesuffix(self.endings[0]) if self.endings else text

    def inflected(self, text: str, ending: str) -> str:
        """From a plain form or its reading. In 来る, the kanji stands for the ending's first kana."""
        if self.mozc == "動詞カ変" and text.endswith("来る"):
            return text[:-1] + ending[1:]
        return self.stem(text) + ending

    def is_plain_form(self, text: str) -> bool:
        return not self.endings or (self.stem(text) != "" and self.inflected(text, self.endings[0]) == text)


def _godan(row: str, reading: str, text: str, endings: str, aliases: str, *numbers: int) -> PartOfSpeech:
    ms_ime = "あわ" if row == "ワ" else chr(ord(row) - ord("ア") + ord("あ"))
    aliases = f"{ms_ime}行 {row}行五段動詞 {row}行五段特殊 {aliases}"
    names = (f"動詞{row}行五段", f"{ms_ime}行五段", f"{row}行五段")
    return PartOfSpeech(*names, (reading, text), (*endings,), aliases, numbers)


def _irregular(row: str, ms_ime: str, typical: tuple[str, str], endings: str, number: int) -> PartOfSpeech:
    return PartOfSpeech(f"動詞{row}変", ms_ime, f"{row}変動詞", typical, (*endings.split(),), f"{row}行変格", (number,))


def _fixed(names: str, typical: tuple[str, str], *numbers: int, only_offered: bool = False) -> PartOfSpeech:
    """One that does not conjugate. The first three `names` are Mozc's, MS-IME's and ATOK's."""
    mozc, ms_ime, atok, *aliases = names.split()
    return PartOfSpeech(mozc, ms_ime, atok, typical, (), " ".join(aliases), numbers, only_offered)


_NOUN, _SURU, _NAME = ("つくえ", "机"), ("けんきゅう", "研究"), ("ふじさん", "富士山")
_CLASSICAL = " ".join(f"{row}行{grade}二段" for row in "アカガサザタダナハバマヤラワ" for grade in "上下")
_PARTS = (
    _fixed(
        "名詞 名詞 名詞 普通名詞 一般名詞 品詞なし ざ変名詞 名詞ザ変 代名詞 人称代名詞 指示代名詞 その他自立語"
        " 不定語 解析不能文字",
        _NOUN,
        1,
        10,
    ),
    _fixed("短縮よみ 短縮よみ 短縮読み 短縮語", _NOUN),
    _fixed("サジェストのみ 短縮よみ 短縮読み", _NOUN, only_offered=True),
    _fixed("顔文字 顔文字 顔文字 顔", _NOUN, 70, only_offered=True),
    _fixed("記号 単漢字 単漢字 句読点 句点 読点 括弧開 括弧閉 開き括弧 閉じ括弧 絵文字", _NOUN, 41, only_offered=True),
    _fixed("アルファベット 名詞 名詞 英字", _NOUN),
    _fixed(f"独立語 慣用句 独立語 無品詞 {_CLASSICAL}", _NOUN, 18, *range(46, 68)),
    _fixed("固有名詞 固有名詞 固有一般 固有商品 物品 その他の固有名詞", _NAME, 7, 8),
    _fixed("人名 人名 固有人他 その他の人名", ("すずき", "鈴木"), 4),
    _fixed("姓 姓 固有人姓", ("すずき", "鈴木"), 2),
    _fixed("名 名 固有人名", ("たろう", "太郎"), 3),
    _fixed("組織 社名 固有組織 組織名 建築物", ("とよた", "トヨタ"), 6),
    _fixed("地名 地名その他 固有地名 国 県 郡 区 市 町 村 駅", ("よこはま", "横浜"), 5),
    _fixed("名詞サ変 さ変名詞 名詞サ変 さ変形動名詞 さ変形動 名サ形動", _SURU, 9, 12),
    _fixed(
        "名詞形動 形動名詞 名詞形動 形容動詞 形容動詞ノ 形容動詞タル 形容動詞ガル 形動タリ",
        ("しずか", "静か"),
        11,
        39,
        40,
    ),
    _fixed("数 数詞 数詞 数量", ("ご", "五"), 13),
    _fixed("副詞 副詞 副詞 副詞的名詞 さ変副詞 副詞ニ 副詞ナ 副詞ダ 副詞ト 副詞トさ変", ("とても", "とても"), 14),
    _fixed("連体詞 連体詞 連体詞 指示連体詞", ("あらゆる", "あらゆる"), 15),
    _fixed("接続詞 接続詞 接続詞", ("しかし", "しかし"), 16),
    _fixed("感動詞 感動詞 感動詞", ("こんにちは", "こんにちは"), 17),
    _fixed("接頭語 接頭語 接頭語 冠数詞 前置助数詞", ("ちょう", "超"), 19, 20),
    _fixed("助数詞 助数詞 助数詞 後置助数詞 時間助数詞 数字列接尾語", ("さつ", "冊"), 22),
    _fixed("接尾一般 接尾語 接尾語 名詞連濁", ("よう", "用"), 21),
    _fixed("終助詞 接尾語 終助詞", ("ぜ", "ぜ"), 42),
    _fixed("接尾人名 姓名接尾語 人名接尾語", ("さん", "さん")),
    _fixed("接尾地名 地名接尾語 地名接尾語", ("し", "市")),
    PartOfSpeech(
        "形容詞",
        "形容詞",
        "形容詞",
        ("なが", "長"),
        ("い", "く", "かっ", "けれ", "かろ", "き", ""),
        "形容詞イ 形容詞ウ 形容詞エ 形容詞ガル 形容詞ゲ 形容詞メ 形容詞ュウ",
        (37, 38, 68, 69),
    ),
    PartOfSpeech("動詞一段", "一段動詞", "一段動詞", ("たべ", "食べ"), ("る", "", "れ", "ろ", "よ"), "", (33,)),
    _godan("カ", "みが", "磨", "くかきいけこ", "か行促音便", 23),
    _godan("ガ", "およ", "泳", "ぐがぎいげご", "", 24),
    _godan("サ", "さが", "探", "すさしせそ", "", 25),
    _godan("タ", "そだ", "育", "つたちってと", "", 26),
    _godan("ナ", "し", "死", "ぬなにんねの", "ナ変動詞 な行変格", 27, 44),
    _godan("バ", "あそ", "遊", "ぶばびんべぼ", "", 28),
    _godan("マ", "たの", "頼", "むまみんめも", "", 29),
    _godan("ラ", "はし", "走", "るらりっれろ", "", 30),
    _godan("ワ", "わら", "笑", "うわいっえお", "ワ行五段音便 あわ行う音便", 31, 43),
    PartOfSpeech("動詞ハ行四段", "は行四段", "ハ行四段", ("おも", "思"), (*"ふはひへ",), "", (32,)),
    _irregular("カ", "か変動詞", ("やって", "やって"), "くる き こ くれ こい こよ", 34),
    _irregular("サ", "さ行変格", ("あい", "愛"), "する す し さ せ すれ しろ せよ しよ", 35),
    _irregular("ザ", "ざ行変格", ("ろん", "論"), "ずる ず じ ぜ ずれ ぜよ", 36),
    _irregular("ラ", "ら行変格", ("あ", "あ"), "り ら る れ", 45),
)
PARTS = {part.mozc: part for part in _PARTS}
PARTS_BY_ATOK_NUMBER = {str(number): part for part in _PARTS for number in part.atok_numbers}
_BY_ANY_NAME = {  # backwards, so that a name which two kinds share is the earlier one's
    to_katakana(name): part
    for part in reversed(_PARTS)
    for name in (part.mozc, part.ms_ime, part.atok, *part.aliases.split())
}
_AFFIX = re.compile(".{1,4}(接頭語|接尾語)")  # MS-IME has dozens of kinds, such as 丁寧２接尾語


@functools.lru_cache(maxsize=256)
def part_named(name: str) -> PartOfSpeech | None:
    """By its name in any list. ATOK marks a word's origin with a last * or $, and MS-IME a kind of counter with +."""
    name = to_katakana(unicodedata.normalize("NFKC", name).strip().rstrip("*$+"))
    if name not in _BY_ANY_NAME and (affix := _AFFIX.fullmatch(name)):
        name = affix[1]
    return _BY_ANY_NAME.get(name)


def forms_of(part: PartOfSpeech, dictionary: Dictionary) -> list[tuple[str, tuple[int, int]]]:
    """Each ending that a word of this kind may have, with its classes then: those of the typical word."""
    reading, text = part.typical
    if not part.endings:
        tokens = [token for token in dictionary.tokens_of(reading) if token.text == text]
        return [("", min(tokens, key=lambda token: token.cost).classes)]
    family = ADJECTIVES if part.mozc == "形容詞" else VERBS
    forms = {
        (ending, token.classes): None
        for ending in part.endings
        for token in dictionary.tokens_of(reading + ending)
        if token.text == text + ending and token.classes[0] in family
    }
    return list(forms)


def checked(word: Word) -> Word:
    """As it is stored: the reading in hiragana and the part under Mozc's name. The text is never normalised."""
    reading = to_reading(word.reading.strip())
    if not reading:
        raise KoefudeError(Message("The reading is empty. Give both a reading and a word."))
    if not word.text.strip():
        raise KoefudeError(Message("The word is empty. Give both a reading and a word."))
    if len(reading) > _LONGEST_READING or len(word.text) > _LONGEST_TEXT:
        raise KoefudeError(
            Message(
                "It is too long. Keep a reading to {kana} kana and a word to {characters}.",
                kana=_LONGEST_READING,
                characters=_LONGEST_TEXT,
            )
        )
    if not is_reading(reading):
        raise KoefudeError(
            Message("The reading {reading!r} can't be said. Write it in kana alone.", reading=word.reading)
        )
    if _UNPRINTABLE.search(word.text + word.comment):
        raise KoefudeError(
            Message(
                "{text!r} or its comment holds a tab, a line break or a control code. Take that out.", text=word.text
            )
        )
    part = part_named(word.part)
    if part is None:
        raise KoefudeError(
            Message(
                "The part of speech {part!r} is unknown. Use one such as {examples}.",
                part=word.part,
                examples=", ".join([*PARTS][:2]),
            )
        )
    if not (part.is_plain_form(reading) and part.is_plain_form(word.text)):
        raise KoefudeError(
            Message(
                "{text!r} is no plain form of a {part}. End it and its reading in {ending}.",
                text=word.text,
                part=part.mozc,
                ending=part.endings[0],
            )
        )
    return Word(reading, word.text, part.mozc, word.comment)
