"""Writes Word files. Japanese text takes its font from an attribute of its own."""

import itertools
import re

from koefude.documents.office import escaped, timestamp
from koefude.documents.page_setup import POINTS_PER_MM, SIDES, PageSetup
from koefude.documents.paragraphs import HEADING_POINTS, LINE_PITCH, Manuscript, Paragraph, TextRun
from koefude.documents.typesetting import split_at_numbers

DATED_PART = "docProps/core.xml"
TWIPS_PER_MM = 20 * POINTS_PER_MM
_SCHEMAS = "http://schemas.openxmlformats.org"
_W = f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_STYLES = {"bold": "<w:b/>", "italic": "<w:i/>", "underline": '<w:u w:val="single"/>'}  # in the schema's order
_MARKERS = {"bullet": ("bullet", "•"), "number": ("decimal", "%1.")}
_BREAKS = {"\t": "<w:tab/>", "\n": "<w:br/>"}
_SETTINGS = (  # with a lower mode or none, Word opens the file in compatibility mode
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat><w:themeFontLang w:val="en-US" w:eastAsia="ja-JP"/>'
)


def docx_parts(manuscript: Manuscript) -> dict[str, str]:
    page, body, lists = manuscript.page, list[str](), list[str]()
    for listed, group in itertools.groupby(manuscript.paragraphs, lambda paragraph: paragraph.listed):
        lists += [listed] if listed else []
        body += (_paragraph(paragraph, len(lists), page.is_vertical) for paragraph in group)
    parts = {
        "document": f"<w:body>{''.join(body)}{_section(page)}</w:body>",
        "styles": _styles("Yu Mincho" if page.is_vertical else "Yu Gothic"),
        "numbering": _numbering(lists),
        "settings": _SETTINGS,
    }
    return {
        "[Content_Types].xml": _content_types(list(parts)),
        "_rels/.rels": _relations(
            {
                "word/document.xml": f"{_RELATIONS}/officeDocument",
                DATED_PART: f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties",
            }
        ),
        "word/_rels/document.xml.rels": _relations(
            {f"{name}.xml": f"{_RELATIONS}/{name}" for name in parts if name != "document"}
        ),
        **{f"word/{name}.xml": f"<w:{name} {_W}>{inside}</w:{name}>" for name, inside in parts.items()},
        DATED_PART: _properties(manuscript.title),
    }


def _content_types(names: list[str]) -> str:
    kind = "application/vnd.openxmlformats"
    overrides = "".join(
        f'<Override PartName="/word/{name}.xml" '
        f'ContentType="{kind}-officedocument.wordprocessingml.{name}{".main" * (name == "document")}+xml"/>'
        for name in names
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{kind}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}'
        f'<Override PartName="/{DATED_PART}" ContentType="{kind}-package.core-properties+xml"/></Types>'
    )


def _relations(kinds: dict[str, str]) -> str:
    each = (f'<Relationship Id="rId{at}" Type="{kinds[path]}" Target="{path}"/>' for at, path in enumerate(kinds, 1))
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


def _properties(title: str) -> str:
    now = timestamp()
    dates = (f'<dcterms:{name} xsi:type="dcterms:W3CDTF">{now}</dcterms:{name}>' for name in ("created", "modified"))
    return (
        f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
        f"<dc:title>{escaped(title)}</dc:title>{''.join(dates)}</cp:coreProperties>"
    )


def _styles(font: str) -> str:
    pitch = f'<w:spacing w:after="0" w:line="{20 * LINE_PITCH * HEADING_POINTS[0]:.0f}" w:lineRule="atLeast"/>'
    headings = "".join(
        f'<w:style w:type="paragraph" w:styleId="Heading{level}"><w:name w:val="heading {level}"/>'
        '<w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>'
        f'<w:pPr><w:keepNext/><w:outlineLvl w:val="{level - 1}"/></w:pPr>'
        f'<w:rPr><w:sz w:val="{2 * points}"/></w:rPr></w:style>'
        for level, points in HEADING_POINTS.items()
        if level
    )
    return (
        f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="{font}" w:eastAsia="{font}" w:hAnsi="{font}"/>'
        f'<w:sz w:val="{2 * HEADING_POINTS[0]}"/><w:lang w:val="en-US" w:eastAsia="ja-JP"/></w:rPr></w:rPrDefault>'
        f"<w:pPrDefault><w:pPr>{pitch}</w:pPr></w:pPrDefault></w:docDefaults>"
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>'
        f"{headings}"
    )


def _numbering(lists: list[str]) -> str:
    kinds = "".join(
        f'<w:abstractNum w:abstractNumId="{at}"><w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="{form}"/>'
        f'<w:lvlText w:val="{text}"/><w:pPr><w:ind w:left="440" w:hanging="440"/></w:pPr></w:lvl></w:abstractNum>'
        for at, (form, text) in enumerate(_MARKERS.values())
    )
    return kinds + "".join(
        f'<w:num w:numId="{at}"><w:abstractNumId w:val="{list(_MARKERS).index(kind)}"/>'
        '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="1"/></w:lvlOverride></w:num>'
        for at, kind in enumerate(lists, 1)
    )


def _section(page: PageSetup) -> str:
    width, height, *margins = (round(TWIPS_PER_MM * each) for each in (page.width, page.height, *page.margins))
    sides = " ".join(f'w:{side}="{margin}"' for side, margin in zip(SIDES, margins, strict=True))
    direction = '<w:textDirection w:val="tbRl"/>' * page.is_vertical
    way = "landscape" if page.is_landscape else "portrait"
    return (
        f'<w:sectPr><w:pgSz w:w="{width}" w:h="{height}" w:orient="{way}"/>'
        f'<w:pgMar {sides} w:header="0" w:footer="0" w:gutter="0"/>{direction}</w:sectPr>'
    )


def _paragraph(paragraph: Paragraph, list_number: int, is_vertical: bool) -> str:
    points, indent = HEADING_POINTS[paragraph.heading], paragraph.indent
    shape = (
        f'<w:pStyle w:val="Heading{paragraph.heading}"/>' * bool(paragraph.heading)
        + f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{list_number}"/></w:numPr>' * bool(paragraph.listed)
        + f'<w:ind w:firstLineChars="{100 * indent}" w:firstLine="{20 * points * indent}"/>' * bool(indent)
        + f'<w:jc w:val="{paragraph.alignment}"/>' * (paragraph.alignment != "left")
    )
    runs = "".join(_run(run, points, is_vertical) for run in paragraph.runs)
    return f"<w:p><w:pPr>{shape}</w:pPr>{runs}</w:p>" if shape else f"<w:p>{runs}</w:p>"


def _run(run: TextRun, points: int, is_vertical: bool) -> str:
    look = "".join(mark for style, mark in _STYLES.items() if style in run.styles)
    written = "".join(
        _text(text, look + '<w:eastAsianLayout w:vert="1" w:vertCompress="1"/>' * stands_upright)
        for text, stands_upright in split_at_numbers(run, is_vertical)
    )
    if not run.ruby:
        return written
    reading = _text(run.ruby, f'<w:sz w:val="{points}"/>')  # sizes are in half points
    return (
        f'<w:r><w:ruby><w:rubyPr><w:rubyAlign w:val="distributeSpace"/><w:hps w:val="{points}"/>'
        f'<w:hpsRaise w:val="{2 * points - 2}"/><w:hpsBaseText w:val="{2 * points}"/><w:lid w:val="ja-JP"/></w:rubyPr>'
        f"<w:rt>{reading}</w:rt><w:rubyBase>{written}</w:rubyBase></w:ruby></w:r>"
    )


def _text(text: str, look: str) -> str:
    pieces = filter(None, re.split("([\t\n])", escaped(text)))
    inside = "".join(_BREAKS.get(piece) or f'<w:t xml:space="preserve">{piece}</w:t>' for piece in pieces)
    return f"<w:r><w:rPr>{look}</w:rPr>{inside}</w:r>" if look else f"<w:r>{inside}</w:r>"
