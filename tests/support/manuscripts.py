"""Documents for the tests of formats and of the editor."""

from hypothesis import strategies as st

from koefude.documents.page_setup import PageSetup
from koefude.documents.paragraphs import ALIGNMENTS, LISTS, STYLES, Manuscript, Paragraph, TextRun, joined

LETTER = Manuscript(
    [
        Paragraph((TextRun("春のご"), TextRun("挨拶", ruby="あいさつ")), heading=2),
        Paragraph((TextRun("拝啓", frozenset({"bold"}), "はいけい"), TextRun("、3月15日に「コーヒー」を。")), indent=1),
        Paragraph((TextRun("敬具"),), alignment="right"),
    ],
    PageSetup(257, 182, (30, 20, 25, 15), is_vertical=True),
    "春の手紙",
)

_LETTERS = "東京あー、。「𠮷a1<>&\"'\u3000\xa0"
_styles = st.frozensets(st.sampled_from(STYLES))
_words = st.text(_LETTERS, min_size=1, max_size=3)
_runs = st.builds(TextRun, st.text(f"{_LETTERS}  \t\n", max_size=8), _styles) | st.builds(
    TextRun, _words, _styles, _words
)
_paragraphs = st.builds(
    Paragraph,
    st.lists(_runs, max_size=4).map(joined),
    st.integers(0, 3),
    st.sampled_from(ALIGNMENTS),
    st.sampled_from(("", *LISTS)),
    st.integers(0, 3),
)
_sides, _margins = st.floats(0, 500), st.floats(0, 60)
_pages = st.just(PageSetup()) | st.builds(PageSetup, _sides, _sides, st.tuples(*[_margins] * 4), st.booleans())
manuscripts = st.builds(
    Manuscript, st.lists(_paragraphs, min_size=1, max_size=5), _pages.map(PageSetup.usable), st.just("") | _words
)


def marked(paragraphs):
    """Each paragraph's text, with its ruby in 《》."""
    return ["".join(run.text + f"《{run.ruby}》" * bool(run.ruby) for run in each.runs) for each in paragraphs]
