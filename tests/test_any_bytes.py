"""Whatever a text file holds, its reader gives a result or one line."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from koefude.documents import files as storage
from koefude.documents.html_reading import from_html
from koefude.errors import KoefudeError
from koefude.ink import load_templates
from koefude.language.word_lists import MOST_LINES, parse_list
from koefude.recognition.rules.parsing import parse_rules
from koefude.storage.settings import load_settings
from koefude.storage.textfiles import TextFile, read_text

FORMATS = Path(__file__).parent / "formats"
WORDS = '!header\nこえふで\t声筆\t名詞\tメモ\n"ぐぐ"\t"ググ"\t"ラ行五段"\n'
PAGE = '<h1 align="center">題</h1><ul><li><b>太&amp;</b><br></li></ul><!-- c --><pre> a\n</pre><script>x</script>'
PAGE += "<style>@page { size: a5; margin: 1mm } p { text-indent: 1em }</style><p><ruby><rb>東<rt>とう</ruby>"
READERS = {
    "words.txt": (lambda path: parse_list(read_text(path)), WORDS.encode()),
    "rules.txt": (lambda path: parse_rules(read_text(path).text, "f"), (FORMATS / "rules-1.txt").read_bytes()),
    "ink.txt": (load_templates, (FORMATS / "ink-1.txt").read_bytes()),
    "settings.json": (lambda path: load_settings(), (FORMATS / "settings-1.json").read_bytes()),
    "letter.txt": (storage.read, "手紙です。\r\n".encode("cp932")),
    "letter.html": (storage.read, PAGE.encode()),
}
AWKWARD = [*'\t\n\r"#,[]|<>&\\\0²٣\u2028', "nan", "1e999", "-1", "9" * 5000, "&#", "<![", "<!", "\\ud800", "->", "null"]
PIECES = st.binary(max_size=4) | st.sampled_from(AWKWARD).map(str.encode)


@st.composite
def mutations(draw, content):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        content = content[:start] + draw(PIECES) + content[start + draw(st.integers(0, 8)) :]
    return content


@pytest.mark.parametrize("name", READERS)
@settings(derandomize=True, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_arbitrary_and_mutated_files(home, name, data):
    read, valid = READERS[name]
    (home / name).write_bytes(data.draw(st.binary() | mutations(valid)))
    try:
        assert read(home / name) is not None
    except KoefudeError as error:
        assert len(str(error).splitlines()) == 1


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("<span>" * 5000 + "</i>" * 5000 + "深", "深"),
        ("<a " * 50_000, ("<a " * 50_000).strip()),
        ("&#" + "9" * 5000 + ";", "\ufffd"),
    ],
    ids=["deep", "unclosed", "number"],
)
def test_pages_that_strain_the_parser(page, text):
    assert [paragraph.text == text for paragraph in from_html(page)[0].paragraphs] == [True]


def test_a_huge_document_or_word_list_is_refused(tmp_path):
    with (tmp_path / "a.txt").open("wb") as file:
        file.truncate(storage.LARGEST_DOCUMENT + 1)
    with pytest.raises(KoefudeError, match="over 16 MB"):
        storage.read(tmp_path / "a.txt")
    with pytest.raises(KoefudeError, match="Split it"):
        parse_list(TextFile("\n" * (MOST_LINES + 1)))
