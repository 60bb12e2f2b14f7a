"""Word and OpenDocument files: other programs', our own, and bad ones."""

import io
import re
import tracemalloc
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import docx
import pytest
from docx.oxml import parse_xml
from docx.shared import Mm, Pt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from koefude.documents import files
from koefude.documents.collecting import LOSSES
from koefude.documents.odt_writing import odt_parts
from koefude.documents.office import packed
from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun
from koefude.documents.word_writing import docx_parts
from koefude.errors import KoefudeError
from koefude.storage.archives import LARGEST_UNPACKED
from koefude.storage.textfiles import TextFile
from support.manuscripts import LETTER, manuscripts, marked

SAMPLES = Path(__file__).parent / "samples"
BODIES = {"docx": (docx_parts, "word/document.xml"), "odt": (odt_parts, "content.xml")}
W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
seeded = settings(derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck))
both = pytest.mark.parametrize("kind", BODIES)


def altered(folder, kind, change):
    """Our letter, with its main part changed."""
    parts_of, body = BODIES[kind]
    parts = parts_of(LETTER)
    (path := folder / f"a.{kind}").write_bytes(packed(parts | {body: change(parts[body])}))
    return path


@seeded
@given(manuscripts)
def test_our_own_files_reopen_unchanged_with_nothing_to_lose(tmp_path, manuscript):
    for kind in ("docx", "odt", "html"):
        path = tmp_path / f"letter.{kind}"
        files.write(path, manuscript, TextFile(""), may_drop_formatting=False)
        assert files.read(path) == files.OpenedDocument(manuscript), kind


@both
def test_libreoffices_file_has_all_its_text_and_names_the_rest(kind):
    opened = files.read(SAMPLES / f"libreoffice.{kind}")
    lines = [re.sub(r"\]\s", "]", line) for line in marked(opened.paragraphs) if line]
    lines[7:9] = sorted(lines[7:9])  # the two formats have a paragraph's drawings in different orders
    assert lines == [
        *("町内会だより", "お知らせ", "花見《はなみ》を開きます[1]。地図を必ず見てください。"),
        *("日時", "四月五日", "入れ子の表", "枠の前後", "図形の中", "枠の中", "持ち物", "敷物"),
        *("a   b\tc\nお名前：山田旧", "以上[2]", "[1]雨なら中止", "[2]文末の注", "発行は事務局"),
    ]
    shapes = {each.text[:2]: (each.heading, each.alignment, each.listed, each.indent) for each in opened.paragraphs}
    assert [shapes[start] for start in ("お知", "花見", "持ち", "敷物", "以上")] == [
        (1, "left", "", 0),
        (0, "left", "", 1),
        (0, "left", "number", 0),
        (0, "left", "bullet", 0),
        (0, "right", "", 0),
    ]
    assert TextRun("開きます", frozenset({"bold"})) in opened.paragraphs[2].runs
    page = opened.manuscript.page
    assert (page.paper, page.is_vertical, page.margins[1], opened.manuscript.title) == ("b5", True, 15, "会のお知らせ")
    assert opened.losses == LOSSES.keys() - {"formulas", "scripts", "inserted"}


def test_python_docxs_file_has_all_its_text_and_its_styles(tmp_path):
    file = docx.Document()
    file.sections[0].left_margin = Mm(12)
    file.sections[0].header.paragraphs[0].text = "2027"
    file.add_heading("題", 0)
    body = file.add_paragraph("本文\t一\n二")
    body.add_run("強調", "Strong")
    body.add_run("並", "Strong").bold = False
    body.paragraph_format.first_line_indent = Pt(22)
    for style in ("List Bullet", "List Number"):
        file.add_paragraph("項", style)
    table = file.add_table(2, 2)
    table.cell(0, 0).merge(table.cell(0, 1)).text = "結合"
    table.cell(1, 1).add_table(1, 1).cell(0, 0).text = "内側"
    for markup in (
        "<w:sdt {}><w:sdtContent><w:p><w:smartTag><w:r><w:t>欄</w:t></w:r></w:smartTag></w:p></w:sdtContent></w:sdt>",
        "<w:p {}><w:moveFrom><w:r><w:t>元</w:t></w:r></w:moveFrom><w:moveTo><w:r><w:t>先</w:t></w:r></w:moveTo></w:p>",
    ):
        file.element.body.sectPr.addprevious(parse_xml(markup.format(W)))
    file.save(tmp_path / "a.docx")
    opened = files.read(tmp_path / "a.docx")
    assert opened.paragraphs[:5] == [
        Paragraph((TextRun("2027"),)),
        Paragraph((TextRun("題"),), heading=1),
        Paragraph((TextRun("本文\t一\n二"), TextRun("強調", frozenset({"bold"})), TextRun("並")), indent=2),
        Paragraph((TextRun("項"),), listed="bullet"),
        Paragraph((TextRun("項"),), listed="number"),
    ]
    assert marked(opened.paragraphs[5:]) == ["結合", "内側", "欄", "先"]
    assert (opened.manuscript.page.paper, opened.manuscript.page.margins[3]) == ("letter", 12)
    assert opened.losses == {"headers", "numbering", "tables", "fields", "revisions", "other"}


def field(code, result="", form=""):
    def step(name, inside=""):
        return f'<w:r><w:fldChar w:fldCharType="{name}">{inside}</w:fldChar></w:r>'

    code = code if code.startswith("<") else f"<w:r><w:instrText>{code}</w:instrText></w:r>"
    return step("begin", form and f"<w:ffData>{form}</w:ffData>") + code + step("separate") + result + step("end")


def run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


def word_file(folder, body, members=None):
    """With a body of its own. Each further member has its name for its relation's id."""
    parts, members = docx_parts(Manuscript()), members or {}
    relations = "".join(f'<Relationship Id="{name}" Type="aFChunk" Target="/{name}"/>' for name in members)
    parts["word/_rels/document.xml.rels"] = f"<Relationships>{relations}</Relationships>"
    parts["word/document.xml"] = f"<w:document {W}><w:body>{body}</w:body></w:document>"
    (path := folder / "a.docx").write_bytes(packed(parts | members))
    return files.read(path)


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (field(r'EQ \* jc2 \* "Font:MS Mincho" \* hps10 \o\ad(\s\up 9(とうきょう),東京)'), "東京《とうきょう》"),
        (field(r" eq \o(\s\do12(よ);読) "), "読《よ》"),
        (field(r"EQ \o(\s\up 9(かぶ),\(株\))"), "(株)《かぶ》"),
        (field(r"EQ \o(\s\up 9(よ),読)", run("読")), "読《よ》"),
        (field(r" eq \o\ac(○,印)") + field(r"eq \o\ac(○,12)") + field(r"eq \o\ac(□,秘)"), "㊞⑫（秘）"),
        (field("eq \\o\\ad(日時(予定),\u3000\u3000\u3000)"), "日時(予定)"),
        (field(r"eq \o(\s\up 6(株式),\s\do 2(会社))") + field(r"EQ \f(1,2)"), "株式会社1/2"),
        (r'<w:fldSimple w:instr="eq \o\ac(○,秘)"/>', "㊙"),
        (field("MACROBUTTON NoMacro [お 名前]") + field(r'SYMBOL 224 \f "Wingdings"'), "[お 名前]→"),
        (field(field(r"eq \o\ac(○,1)"), run("結果")), "結果"),
        (field("FORMCHECKBOX", form='<w:checkBox><w:default w:val="0"/><w:checked/></w:checkBox>'), "☑"),
        (field("", form='<w:ddList><w:result w:val="1"/><w:listEntry/><w:listEntry w:val="欠席"/></w:ddList>'), "欠席"),
        ('<w:sym w:font="Wingdings" w:char="F028"/><w:sym w:font="Symbol" w:char="F0B4"/>', "☎×"),
        ('<w:sym w:font="Webdings" w:char="0021"/><w:sym w:char="D800"/><w:sym w:char="3012"/>', "〓〓〒"),
        (run("前") + '<w:pict><w:textpath w:string="夏祭り"/></w:pict>' + run("後"), "前後|夏祭り"),
        (f"<w:oMath><w:f><w:num>{run(1)}</w:num><w:den>{run(2)}</w:den></w:f></w:oMath>", "1/2"),
        (f"<w:AlternateContent><w:Choice/><w:Fallback>{run('😊')}</w:Fallback></w:AlternateContent>", "😊"),
        (f"<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('続')}</w:p><w:p>{run('く')}", "続く"),
        (f"<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('最後')}", "最後"),
    ],
    ids=lambda value: "" if "<" in value else value,
)
def test_what_word_shows_is_read_however_it_is_held(tmp_path, markup, text):
    assert "|".join(marked(word_file(tmp_path, f"<w:p>{markup}</w:p>").paragraphs)) == text


def test_an_inserted_page_or_text_is_read_and_any_other_document_is_named(tmp_path):
    members = {
        "a.html": "一<p>二",
        "b.mht": "Content-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n"
        "Content-Transfer-Encoding: quoted-printable\n\n<p>=E4=B8=89\n--b--\n",
        "c.txt": "四\n",
    }
    body = "".join(f'<w:altChunk w:id="{name}"/>' for name in members)
    opened = word_file(tmp_path, body, members)
    assert (marked(opened.paragraphs), opened.losses) == (["一", "二", "三", "四"], {"other"})
    for name, content in {"a.rtf": "{}", "a.txt": "\0", "a.mht": "text"}.items():
        assert "inserted" in word_file(tmp_path, f'<w:altChunk w:id="{name}"/>', {name: content}).losses
    with pytest.raises(KoefudeError, match="too long"):
        word_file(tmp_path, body, {"a.html": " " * (files.LARGEST_DOCUMENT + 1)})


def test_a_strict_file_whose_main_part_has_another_name_is_read(tmp_path):
    def strict(text):
        text = text.replace("schemas.openxmlformats.org/wordprocessingml/2006", "purl.oclc.org/ooxml/wordprocessingml")
        text = text.replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")
        return text.replace("document.xml", "document2.xml").replace('"tbRl"', '"rl"')

    (path := tmp_path / "a.docx").write_bytes(packed({strict(a): strict(b) for a, b in docx_parts(LETTER).items()}))
    assert files.read(path) == files.OpenedDocument(LETTER, losses={"other"})


def test_a_dtd_may_be_named_but_gives_no_entity(tmp_path):
    (tmp_path / "a.dtd").write_text('<!ENTITY e "loaded">')
    start = f'<!DOCTYPE a PUBLIC "-//OpenOffice.org//DTD Manifest 1.0//EN" "{(tmp_path / "a.dtd").as_uri()}">'
    assert files.read(altered(tmp_path, "odt", lambda body: start + body)).manuscript == LETTER
    with pytest.raises(KoefudeError, match="damaged"):
        files.read(altered(tmp_path, "odt", lambda body: start + body.replace("敬具", "&e;")))


def test_an_old_doc_file_is_named_as_one(tmp_path):
    (tmp_path / "a.doc").write_bytes(b"\xd0\xcf\x11\xe0\xa1\0")
    with pytest.raises(KoefudeError, match=r"Save it as \.docx"):
        files.read(tmp_path / "a.doc")


def test_our_word_file_has_the_true_date_and_the_present_mode_and_once_edited_is_not_ours(tmp_path):
    before = datetime.now(UTC).replace(microsecond=0)
    files.write(path := tmp_path / "a.docx", LETTER, TextFile(""), False)
    file = docx.Document(path)
    assert before <= file.core_properties.created == file.core_properties.modified <= datetime.now(UTC)
    assert file.settings.element.xpath("w:compat/*[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert [paragraph.style.name for paragraph in file.paragraphs] == ["Heading 2", "Normal", "Normal"]
    file.paragraphs[2].runs[0].font.size = Pt(30)
    file.save(path)
    assert (files.read(path).manuscript, files.read(path).losses) == (LETTER, {"other"})


@both
def test_a_file_is_known_by_its_content_and_an_empty_one_is_new(tmp_path, kind):
    path = altered(tmp_path, kind, str).rename(tmp_path / ("b.ODT" if kind == "docx" else "b.DOCX"))
    assert files.read(path).manuscript == LETTER
    path.write_bytes(b"")
    assert files.read(path).manuscript == Manuscript()


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"\xd0\xcf\x11\xe0\xa1", "password"), (b"text", "not a Word"), (packed({"a": "b"}), "not a Word")],
    ids=["compound", "text", "zip"],
)
def test_another_kind_of_file_is_refused(tmp_path, content, cause):
    (tmp_path / "a.docx").write_bytes(content)
    with pytest.raises(KoefudeError, match=cause):
        files.read(tmp_path / "a.docx")


@both
def test_no_entity_is_expanded_or_loaded(tmp_path, kind):
    (tmp_path / "other.txt").write_text("other")
    for value in ('"expanded"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        start = f"<!DOCTYPE a [<!ENTITY e {value}>]>"
        with pytest.raises(KoefudeError, match="damaged"):
            files.read(altered(tmp_path, kind, lambda body, start=start: start + body.replace("敬具", "&e;")))


@pytest.mark.parametrize(
    ("kind", "markup"),
    [("docx", "<w:r>" * 5000), ("odt", '<text:s text:c="999999999"/>'), ("odt", '<text:s text:c="99999"/>' * 200)],
    ids=["deep", "spaces", "many spaces"],
)
def test_what_would_exhaust_the_reader_is_refused(tmp_path, kind, markup):
    with pytest.raises(KoefudeError, match="too long or too deeply"):
        files.read(altered(tmp_path, kind, lambda body: body.replace("敬具", markup)))


@pytest.mark.parametrize(("kind", "tag"), [("docx", "w:sdt"), ("odt", "drawing:g")])
def test_the_deepest_nesting_that_is_allowed_is_read(tmp_path, kind, tag):
    inside, end = ("</w:t><w:t>深", "</w:t>") if kind == "docx" else ("<text:p>深</text:p>", "")
    start = f'<{tag} xmlns:drawing="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0">' * 190
    markup = end + start + inside.removeprefix(end) + end + f"</{tag}>" * 190 + "<w:t>" * bool(end)
    assert files.read(altered(tmp_path, kind, lambda body: body.replace("敬具", markup))).paragraphs[-1].text == "深"


def test_a_zip_past_the_limit_is_refused_in_little_memory(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.odt", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("content.xml", bytes(LARGEST_UNPACKED + 1))
    tracemalloc.start()
    try:
        with pytest.raises(KoefudeError, match="unpacks to over"):
            files.read(path)
        assert tracemalloc.get_traced_memory()[1] < LARGEST_UNPACKED // 10
    finally:
        tracemalloc.stop()


@both
@seeded
@given(data=st.data())
def test_any_bytes_and_any_values_give_a_document_or_one_line(tmp_path, kind, data):
    whole = (SAMPLES / f"libreoffice.{kind}").read_bytes()
    at = data.draw(st.integers(0, len(whole)))
    value = data.draw(
        st.sampled_from(["", "0", "-1", "nan", "9" * 5000, "&#178;", "1e999cm", "0pt", "../..", "Standard"])
    )
    pattern = data.draw(st.sampled_from(['="[0-9][^"]*"', '(?<=val)="[^"]*"', '(?<=name)="[^"]*"', '(?<=get)="[^"]*"']))
    chance, changed = data.draw(st.randoms(use_true_random=True)), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            part = old.read(name).decode("latin-1")
            part = re.sub(pattern, lambda found: f'="{value}"' if chance.random() < 0.3 else found[0], part)
            new.writestr(name, part.replace(f'version="{value}"', 'version="1.0"').encode("latin-1"))
    for content in (
        data.draw(st.binary()),
        whole[:at] + data.draw(st.binary(max_size=4)) + whole[at + 2 :],
        changed.getvalue(),
    ):
        (path := tmp_path / f"a.{kind}").write_bytes(content)
        try:
            assert files.read(path).paragraphs
        except KoefudeError as error:
            assert len(str(error).splitlines()) == 1
