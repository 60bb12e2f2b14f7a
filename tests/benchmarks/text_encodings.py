"""How often a short file's encoding is guessed right, by Koefude and by charset-normalizer. It needs nkf."""

import argparse
import random
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from charset_normalizer import from_bytes
from measuring import judge, run, show

from koefude.errors import KoefudeError
from koefude.language.kana import to_half_width
from koefude.storage.textfiles import decode
from support.corpus import add_corpus_option, read_text_set

SEED = 3
ENCODINGS = ("CP932", "CP51932", "CP50221", "utf-8", "utf-16-le", "utf-16-be")  # the first three by nkf's names
OUR_CODECS = ["utf_8", "cp932", "euc_jp", "iso2022_jp", "utf_16_le", "utf_16_be"]
OUTCOMES = ("Right", "Refused", "Wrong, with a notice", "Wrong, silently")
KATAKANA = re.compile("[ァ-ヴ][ァ-ヴー]{2,}")


def short_texts(corpus):
    chance = random.Random(SEED)

    def some(texts, count):
        return chance.sample(sorted(set(filter(is_in_jis, texts))), count)

    lines = [row[1] for name in ("anthy", "chat", "ita") for row in read_text_set(corpus, name)]
    names = [row[1] for row in read_text_set(corpus, "cities")]
    names += [word for line in lines for word in re.findall("(?<![一-鿿])[一-鿿]{2,4}(?![一-鿿])", line)]
    with_variants = some((text for text in names + lines if re.search("[高崎徳浜柳]", text)), 20)
    return [
        *some(lines, 200),
        *some(names, 200),
        *(chance.choice("①②③Ⅲ㈱№") + text for text in some(names, 40) + some(lines, 40)),
        *(text.translate(str.maketrans("高崎徳浜柳", "髙﨑德濵栁")) for text in with_variants),
        *map(to_half_width, some((word for line in lines for word in KATAKANA.findall(line)), 60)),
        *(
            KATAKANA.sub(lambda found: to_half_width(found[0]), line)
            for line in some(filter(KATAKANA.search, lines), 40)
        ),
    ]


def is_in_jis(text):
    coded = (text.encode(codec, "replace").decode(codec) for codec in ("cp932", "euc_jp"))
    return not text.isascii() and all(each == text for each in coded)


def written(texts, encoding):
    """Python's own codecs for EUC-JP and ISO-2022-JP lack the characters that Windows adds."""
    if encoding.startswith("utf"):
        return [text.encode(encoding) for text in texts]
    command, lines = ["nkf", "-x", "-m0", "--ic=UTF-8", f"--oc={encoding}"], "".join(f"{text}\n" for text in texts)
    return subprocess.run(command, input=lines.encode(), capture_output=True, check=True).stdout.split(b"\n")[:-1]


def by_koefude(content):
    """The text, or None for a refusal, and whether the user is told of a doubt."""
    try:
        file = decode(content, "the file")
    except KoefudeError:
        return None, False
    return file.text, bool(file.doubt)


def by_normalizer(codecs, content):
    best = from_bytes(content, cp_isolation=codecs).best()
    return None if best is None else str(best), False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_option(parser)
    texts = short_texts(parser.parse_args().corpus)
    if not shutil.which("nkf"):
        raise KoefudeError("nkf writes the files. Install it first.")
    readers = {
        "Koefude": by_koefude,
        "charset-normalizer": partial(by_normalizer, OUR_CODECS),
        "with two wider codecs": partial(by_normalizer, [*OUR_CODECS, "euc_jis_2004", "iso2022_jp_ext"]),
    }
    counts = defaultdict(Counter)
    for encoding in ENCODINGS:
        for at, (text, content) in enumerate(zip(texts, written(texts, encoding), strict=True)):
            end = "\n" * (at % 2)
            for name, reader in readers.items():
                found, is_told = reader(content + end.encode(encoding if encoding.startswith("utf") else "ascii"))
                counts[name][OUTCOMES[0 if found == text + end else 1 if found is None else 2 if is_told else 3]] += 1
    show(["Reader", *OUTCOMES], [[name, *(f"{counts[name][each]:,}" for each in OUTCOMES)] for name in readers])
    ours, *theirs = (counts[name]["Right"] for name in readers)
    return judge({"Koefude reads the most files right": ours >= max(theirs)})


if __name__ == "__main__":
    run(main)
