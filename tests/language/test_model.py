"""The language model: its estimation, its file, and what it does for conversion."""

import itertools
import math
import shutil
from collections import Counter

import numpy as np
import pytest

from koefude.errors import KoefudeError
from koefude.language import Choice, Converter, PersonalWords, Phrase, Spelling
from koefude.language.dictionary import Dictionary
from koefude.language.model import costs, file, network, rescoring, scoring, topics
from koefude.language.model.symbols import END, START
from koefude.language.search.records import Written
from koefude.language.written_text import TextReader
from ngram_estimation import count_ngrams, pruned_model
from support.lattices import lattice_of

converter = Converter()
SYMBOLS = 12


def made_up_model(most_bytes):
    """Of sentences in which a symbol is mostly the sum of the two before it."""
    chance, stream = np.random.default_rng(1), []
    for _ in range(3000):
        sentence = list(chance.integers(10, size=2))
        while len(sentence) < 8:
            sentence.append(sum(sentence[-2:]) % 10 if chance.random() < 0.9 else chance.integers(10))
        stream += [START, *(2 + each for each in sentence), END]
    return pruned_model(count_ngrams(np.array(stream, np.uint16), np.ones(len(stream)), SYMBOLS, 4), most_bytes)


@pytest.mark.parametrize("most_bytes", [1500, 100_000])
def test_an_estimated_model_keeps_its_size_sums_to_one_and_has_learned(most_bytes):
    model = made_up_model(most_bytes)
    assert sum(array.nbytes for array in model) <= most_bytes + 32
    for state in range(len(model.backoffs)):
        total = sum(math.exp(-scoring.step(model, state, symbol)[0]) for symbol in range(END, SYMBOLS))
        assert total == pytest.approx(1, abs=0.1)  # costs are rounded to an eighth of a nat
    right = Counter()
    for first, second in np.ndindex(10, 10):
        state = scoring.step(model, scoring.step(model, scoring.START_STATE, 2 + first)[1], 2 + second)[1]
        right[
            scoring.costs_after(model, state, np.arange(2, SYMBOLS, dtype=np.uint16)).argmin() == (first + second) % 10
        ] += 1
    assert right[True] >= 95


def test_the_bundled_model_is_within_its_size():
    assert file.BUNDLED.stat().st_size <= 40_000_000


@pytest.mark.parametrize("fault", ["missing", "empty", "cut", "flipped", "newer"])
def test_a_bad_model_is_named_and_conversion_goes_on(fault, tmp_path, monkeypatch):
    content, path = bytearray(file.BUNDLED.read_bytes()), tmp_path / "model.bin"
    content[len(content) // 2] ^= fault == "flipped"
    faulty = {"empty": b"", "cut": content[:-1], "newer": content.replace(b"language 3", b"language 4", 1)}
    if fault != "missing":
        path.write_bytes(faulty.get(fault, content))
    with pytest.raises(KoefudeError, match="Install Koefude again"):
        file.LanguageModel(path)
    monkeypatch.setattr(file, "BUNDLED", path)
    plain = Converter()
    lattice = lattice_of(plain, "ありが")
    assert (str(path) in plain.trouble, plain.convert("ゆうきをだす").text) == (True, "勇気を出す")
    assert "ありがとう" in [each.text[:5] for each in lattice.predictions()]
    shutil.rmtree(tmp_path)  # each copy is large


@pytest.mark.parametrize(
    ("context", "said", "text"),
    [
        ("薬が", "きく", "効く"),
        ("話を", "きく", "聞く"),
        ("写真を", "とる", "撮る"),
        ("連絡を", "とる", "取る"),
    ],
)
def test_the_text_before_the_cursor_chooses_among_homophones(context, said, text):
    assert lattice_of(converter, said, context=context).best().text == text


def test_a_compound_that_the_dictionary_lists_in_kana_does_not_displace_the_usual_spelling():
    assert converter.convert("よろしくおねがいします").text == "よろしくお願いします"


def test_the_networks_loops_agree_with_an_lstm_in_floats():
    model = file.LanguageModel()
    weights = model.network
    letters, read, recall, expect = (weights[at] * weights[at + 1][:, None].astype(float) for at in (0, 2, 4, 6))
    state, cells, outputs = network.blank_state(weights), 0, np.zeros(recall.shape[1])
    pairs = dict(zip(weights.pair_keys.tolist(), weights.pairs.astype(float), strict=True))
    symbols = [START, START, *(model.network_symbols[ord(each)] for each in "雨が降りそうなので傘ぬ持って")]
    for last, symbol in itertools.pairwise(symbols):
        given = (letters[symbol], pairs.get(last * len(letters) + symbol, pairs[0]))
        gates = (
            read @ np.hstack([each / np.sqrt(np.mean(each**2)) for each in given]) + recall @ outputs + weights.biases
        )
        taken, kept, _, shown = np.split(1 / (1 + np.exp(-gates)), 4)
        cells = kept * cells + taken * np.tanh(np.split(gates, 4)[2])
        outputs = shown * np.tanh(cells)
        state = network.state_after(weights, state, last, symbol)
    scores = letters @ expect @ outputs + weights.priors
    exact = np.logaddexp.reduce(scores) - scores
    assert [network.cost_of(weights, state, symbol) for symbol in range(300)] == pytest.approx(exact[:300], abs=0.02)


def costs_of_repairs(lattice):
    return [(each.sentence, each.cost) for each in lattice.repairs()]


def test_paths_that_the_network_has_forgotten_are_read_again_alike(monkeypatch):
    reading = "きのうえきであったひとがきょうもおなじでんしゃにのっていた"
    expected = lattice_of(converter, reading, context="そういえば")
    monkeypatch.setattr(rescoring, "_MOST_PATHS", 3)
    lattice = lattice_of(converter, reading[:12] + "ねこがないた", context="そういえば")
    lattice.truncate(12)
    for kana in reading[12:]:
        lattice.append([Choice(kana)])
    assert (lattice.best(), costs_of_repairs(lattice)) == (expected.best(), costs_of_repairs(expected))


def test_the_network_sees_farther_back_than_the_n_grams():
    model, between = file.LanguageModel(), "もうすぐたくさんの"

    def lead(start, first, second):
        first, second = (
            rescoring.long_range_measures(model, [Written(start + between + word)])[0] for word in (first, second)
        )
        return second - first

    assert lead("天気予報では曇りで、", "雨", "飴") > lead("甘いお菓子の店で、", "雨", "飴") + 0.5


@pytest.mark.parametrize(
    ("earlier", "fitting", "other"),
    [
        ("小説の執筆", "原稿", "健康"),
        ("病院の医師", "健康", "原稿"),
        ("野球の試合", "投手", "党首"),
        ("選挙と政党", "党首", "投手"),
    ],
)
def test_a_word_fits_the_topic_of_those_that_it_is_often_written_with(earlier, fitting, other):
    model = file.LanguageModel()
    topic, _ = topics.topic_after(model, topics.no_topic(model), Written(earlier + "のことなのですけれども"))
    fitting, other = (topics.topic_after(model, topic, Written(word))[1] for word in (fitting, other))
    assert fitting > other + 0.2


def test_the_topic_of_an_earlier_sentence_bears_on_a_homophone(monkeypatch):
    def lead():
        lattice = lattice_of(converter, "とうしゅが", context="選挙と政党の話です。そういえば")
        found = {lattice.best().text: 0, **dict(costs_of_repairs(lattice))}
        return found["投手が"] - found["党首が"]

    with_topic = lead()
    monkeypatch.setattr(costs, "TOPIC_WEIGHT", 0)
    assert with_topic > lead() + 0.5


def test_packed_topics_keep_their_directions_and_grammar_has_none():
    model = file.LanguageModel()
    model.topics = topics.packed_topics(
        vectors := np.random.default_rng(1).standard_normal((len(model.texts), 64), "f")
    )
    for word in ("会議", "原稿", "健康"):
        vector, (topic, fit) = (
            vectors[model.symbol_of[word]],
            topics.topic_after(model, topics.no_topic(model), Written(word)),
        )
        assert fit == 0 and topic @ vector > 0.98 * np.linalg.norm(vector)
    assert not topics.topic_after(file.LanguageModel(), topics.no_topic(model), Written("それはそうですね"))[0].any()


@pytest.mark.parametrize(("word", "reading"), [("方", "ほう"), ("方", "かた"), ("良い", "いい"), ("止め", "やめ")])
def test_a_second_common_reading_is_not_taken_for_a_rare_one(word, reading):
    model = file.LanguageModel()
    assert model.reading_cost(model.symbol_of[word], reading) < 2 * file.STEPS_PER_NAT


def test_written_text_is_cut_into_phrases_with_their_readings():
    phrases = TextReader(Dictionary()).phrases("ミェルポフさんは勇気を出して、DVDを買った。")
    assert [each.text for each in phrases] == ["ミェルポフさんは", "勇気を", "出して、", "DVDを", "買った。"]
    assert "".join(each.reading for each in phrases) == "みぇるぽふさんはゆうきをだして、DVDをかった。"


@pytest.mark.parametrize(
    ("written", "reading", "text"),
    [
        (["時間が無い。", "お金も無い。", "元気が無い。"], "よていがない", "予定が無い"),
        (["見て下さい。", "来て下さい。"], "まってください", "待って下さい"),
        (["ポンヌコに会った。"], "ぽんぬこがきた", "ポンヌコが来た"),
    ],
)
def test_a_persons_way_of_writing_carries_over_until_it_is_forgotten(written, reading, text):
    own = Converter(personal := PersonalWords.open())
    before = own.convert(reading).text
    personal.learn("".join(written))
    assert own.convert(reading).text == text != before
    personal.forget_writing()
    assert own.convert(reading).text == before


def test_undo_and_forgetting_take_back_what_a_commit_taught():
    own = Converter(personal := PersonalWords.open())
    before, phrases = (
        own.convert("ことわざるいをみる").text,
        [Phrase("コトワザルイを", "ことわざるいを", 0, 7), Phrase("観る", "みる", 7, 9)],
    )
    ticket = personal.remember(phrases, ())
    assert own.convert("ことわざるいをみる").text == "コトワザルイを観る" != before
    personal.unremember(ticket)
    assert own.convert("ことわざるいをみる").text == before
    personal.remember(phrases, ())
    personal.forget(Spelling("ことわざるい", "コトワザルイ"))
    assert own.convert("ことわざるいをみる").text == before
