"""Other programs' pages keep their text, and whatever else they hold is named."""

from pathlib import Path

import pytest

from koefude.documents import files
from koefude.documents.html_reading import from_html
from koefude.documents.page_setup import PageSetup
from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun
from koefude.errors import KoefudeError
from koefude.storage.textfiles import TextFile
from support.manuscripts import LETTER, marked


@pytest.mark.parametrize(
    ("page", "lines"),
    [
        ("<p><ruby><rb>東<rt>とう<rb>京<rt>きょう</ruby>へ行く。", ["東《とう》京《きょう》へ行く。"]),
        ("<ruby><rb>東<rb>京<rt>とう<rt>きょう</ruby>", ["東《とう》京《きょう》"]),
        ("<ruby><rb>東<rb>京<rtc>とうきょう</ruby>", ["東京《とうきょう》"]),
        ("あ<ruby>\n <b>東</b>京 <rp>(<rt> とうきょう <rp>)</ruby>へ", ["あ東京《とうきょう》へ"]),
        ("<ruby>東<rt>とう</rt><rt>ひがし</rt>京</ruby>", ["東《とう》（ひがし）京"]),
        ("<ruby>一<p>二<rt>に</rt></p>三</ruby>", ["一", "二", "（に）", "三"]),
        ("<ruby>東<rtc><rp>(<rt>とう<rp>)</ruby>", ["東《とう》"]),
        ("<ruby><b>東<rt>とう</rt></b></ruby>", ["東（とう）"]),
        ("名<input value=山田><input type=hidden value=x><input type=checkbox checked>", ["名山田☑"]),
        ("<table>外<tr><td>一<td>二</table><dl><dt>三<dd>四", ["外", "一", "二", "三", "四"]),
        ("<p>日本\n  語 and\n more </p>", ["日本語 and more"]),
        ("<title><p>題</title><textarea><b></textarea><script>'<p>x'</script>", ["<b>"]),
    ],
)
def test_the_text_is_what_the_standard_makes_of_it(page, lines):
    assert marked(from_html(page)[0].paragraphs) == lines


def test_styles_that_overlap_go_on_as_in_a_browser():
    runs = from_html("<b>一<i>二</b>三</i>")[0].paragraphs[0].runs
    assert [sorted(run.styles) for run in runs] == [["bold"], ["bold", "italic"], ["italic"]]


def test_direction_indent_and_title_are_kept_and_a_comment_is_named():
    page = '<title>手紙</title><body style="writing-mode: vertical-rl"><p style="text-indent:1em">縦</p><!-- メモ -->'
    expected = Manuscript([Paragraph((TextRun("縦"),), indent=1)], PageSetup(is_vertical=True), "手紙")
    assert from_html(page) == (expected, {"comments"})


def test_simple_rules_of_a_style_sheet_are_followed():
    sheet = """/* { */ @page { size: B5 landscape; margin: 1cm 2cm; margin-top: 5mm }
        @media print { p { text-indent: 9em } }
        .letter { -epub-writing-mode: vertical-rl } p { text-indent: 1em } p.end, #x { text-align: end }"""
    manuscript, losses = from_html(f"<style>{sheet}</style><div class=letter><p>一<p class='a end'>二</div>")
    assert manuscript.page == PageSetup(257, 182, (5, 20, 10, 20), is_vertical=True)
    assert [(each.indent, each.alignment) for each in manuscript.paragraphs] == [(1, "left"), (1, "right")]
    assert losses == {"other"}


@pytest.mark.parametrize(
    ("page", "loss"),
    [
        ("<!-- 前 --><html><p>文", "comments"),
        ("<p style='line-height: 2'>文", "other"),
        ("<p style='text-indent: -1em'>文", "other"),
        ("<p style='text-align: justify'>文", "other"),
        ("<p>文<p style='writing-mode: vertical-rl'>縦", "other"),
        ("<meta name=author content=私>文", "other"),
        ("<style>@page { marks: crop }</style>文", "other"),
        ("<h4>文", "other"),
        ("<p style='display: none'>文", "hidden"),
        ("<a href=a.html>文", "links"),
        ("<img src=a.png>", "pictures"),
        ("<ol start=3><li>文", "numbering"),
        ("<ul><li>一<ul><li>二", "numbering"),
        ("<u style='text-decoration: line-through'>文", "marks"),
    ],
)
def test_nothing_is_dropped_unnamed(page, loss):
    assert from_html(page)[1] == {loss}


@pytest.mark.parametrize(
    "page", ["<div>" * 100_000, "".join(f"<p><b id={at}>文" for at in range(5000))], ids=["deep", "reopened"]
)
def test_a_page_that_would_take_the_parser_very_long_is_refused(page):
    with pytest.raises(KoefudeError, match="too deeply"):
        from_html(page)


@pytest.mark.parametrize(
    ("head", "text", "codec", "saved"),
    [
        ("<meta charset=EUC-JP>", "瓠瓣", "euc_jp", "euc-jp"),
        ("<!-- <meta charset=euc-jp> --><meta charset=x-sjis>", "ｻｳﾅｱ", "cp932", "shift_jis"),
        ('<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=Shift_JIS">', "ｻｳﾅｱ", "cp932", "shift_jis"),
        ('<?xml version="1.0" encoding="Windows-31J"?>', "ｻｳﾅｱ", "cp932", "shift_jis"),
        ("<meta charset=iso-8859-1>", "“Grüße”", "cp1252", "utf-8"),
        ("<meta charset=euc-kr>", "안녕하세요", "euc_kr", "utf-8"),
        ("<meta charset=shift_jis>", "変換した手紙", "utf-8", "utf-8"),
        ("<meta charset=euc-jp>", "古い手紙です", "cp932", "shift_jis"),
        ("<meta charset=hex><meta charset=utf-16><meta charset>", "古い手紙です", "cp932", "shift_jis"),
    ],
)
def test_a_page_is_read_in_the_encoding_that_it_names_and_names_the_one_it_is_saved_in(
    tmp_path, head, text, codec, saved
):
    (path := tmp_path / "a.html").write_bytes(f"{head}<p>{text}".encode(codec))
    opened = files.read(path)
    assert (marked(opened.paragraphs), opened.form.doubt) == ([text], "")
    assert ("comments" in opened.losses) == ("<!--" in head)
    files.write(path, opened.manuscript, opened.form, False)
    assert f'charset="{saved}"' in (page := path.read_bytes().decode(saved)) and text in page


@pytest.mark.parametrize(("codec", "start"), [("utf-16-be", b"\xfe\xff\0<"), ("utf-32-le", b"<!DOC")])
def test_a_page_is_saved_so_that_a_browser_knows_its_encoding(tmp_path, codec, start):
    files.write(path := tmp_path / "a.html", LETTER, TextFile("", codec), False)
    assert path.read_bytes().startswith(start) and files.read(path).manuscript == LETTER


def test_version_2_of_our_page_is_read():
    assert files.read(Path(__file__).parents[1] / "formats" / "page-2.html") == files.OpenedDocument(LETTER)
