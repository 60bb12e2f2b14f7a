"""Writes OpenDocument files. Japanese text takes its font, size and weight from attributes of its own."""

import itertools

from koefude.documents.office import OASIS, escaped, timestamp
from koefude.documents.page_setup import SIDES, PageSetup
from koefude.documents.paragraphs import HEADING_POINTS, LINE_PITCH, Manuscript, Paragraph, TextRun
from koefude.documents.typesetting import split_at_numbers

DATED_PART = "meta.xml"
_KIND = "application/vnd.oasis.opendocument.text"
_NAMESPACES = " ".join(f'xmlns:{name}="{OASIS}:{name}:1.0"' for name in ("office", "style", "text", "meta", "manifest"))
_NAMESPACES += f' xmlns:fo="{OASIS}:xsl-fo-compatible:1.0" xmlns:dc="http://purl.org/dc/elements/1.1/"'
_STYLES = {
    "bold": 'fo:font-weight="bold" style:font-weight-asian="bold"',
    "italic": 'fo:font-style="italic" style:font-style-asian="italic"',
    "underline": 'style:text-underline-style="solid" style:text-underline-width="auto"',
    "upright": 'style:text-rotation-angle="90" style:text-rotation-scale="line-height"',
}
_MARKERS = {"bullet": 'text:bullet-char="•"', "number": 'style:num-format="1" style:num-suffix="."'}
_RUBY_STYLE = (
    '<style:style style:name="ruby" style:family="ruby">'
    '<style:ruby-properties style:ruby-align="distribute-space" style:ruby-position="above"/></style:style>'
)


def odt_parts(manuscript: Manuscript) -> dict[str, str]:
    page, body, now = manuscript.page, list[str](), timestamp()
    for listed, group in itertools.groupby(manuscript.paragraphs, lambda paragraph: paragraph.listed):
        elements = [_paragraph(paragraph, page.is_vertical) for paragraph in group]
        items = "".join(f"<text:list-item>{each}</text:list-item>" if listed else each for each in elements)
        body.append(f'<text:list text:style-name="{listed}">{items}</text:list>' if listed else items)
    shapes = "".join(dict.fromkeys(map(_shape_style, manuscript.paragraphs)))
    parts = {
        "content.xml": (
            "office:document-content",
            f"<office:automatic-styles>{shapes}{_RUBY_STYLE}</office:automatic-styles>"
            f"<office:body><office:text>{''.join(body)}</office:text></office:body>",
        ),
        "styles.xml": ("office:document-styles", f"<office:styles>{_styles(page)}</office:styles>{_page_style(page)}"),
        DATED_PART: (
            "office:document-meta",
            f"<office:meta><dc:title>{escaped(manuscript.title)}</dc:title>"
            f"<meta:creation-date>{now}</meta:creation-date><dc:date>{now}</dc:date></office:meta>",
        ),
    }
    manifest = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="{kind}"/>'
        for path, kind in {"/": _KIND, **dict.fromkeys(parts, "text/xml")}.items()
    )
    parts["META-INF/manifest.xml"] = ("manifest:manifest", manifest)
    return {"mimetype": _KIND} | {
        name: f'<{root} {_NAMESPACES} {root.split(":")[0]}:version="1.2">{inside}</{root}>'
        for name, (root, inside) in parts.items()
    }


def _level_name(level: int) -> str:
    return f"Heading_20_{level}" if level else "Standard"


def _shape_name(paragraph: Paragraph) -> str:
    return f"{paragraph.alignment}{paragraph.heading}-{paragraph.indent}"


def _shape_style(paragraph: Paragraph) -> str:
    side = {"left": "start", "right": "end"}.get(paragraph.alignment, paragraph.alignment)
    indent = f' fo:margin-left="0pt" fo:text-indent="{paragraph.indent * HEADING_POINTS[paragraph.heading]}pt"'
    return (
        f'<style:style style:name="{_shape_name(paragraph)}" style:family="paragraph" '
        f'style:parent-style-name="{_level_name(paragraph.heading)}">'
        f'<style:paragraph-properties fo:text-align="{side}"{indent * bool(paragraph.indent)}/></style:style>'
    )


def _styles(page: PageSetup) -> str:
    font = "Noto Serif CJK JP" if page.is_vertical else "Noto Sans CJK JP"
    styles = [
        f'<style:style style:name="{_level_name(level)}" style:family="paragraph" '
        f'style:display-name="{_level_name(level).replace("_20_", " ")}">'
        '<style:paragraph-properties style:writing-mode="page" style:line-break="strict" '
        f'style:punctuation-wrap="hanging" style:line-height-at-least="{LINE_PITCH * points:g}pt"/>'
        f'<style:text-properties fo:font-size="{points}pt" style:font-size-asian="{points}pt" '
        f'fo:font-family="{font}" style:font-family-asian="{font}" '
        'style:language-asian="ja" style:country-asian="JP"/></style:style>'
        for level, points in HEADING_POINTS.items()
    ]
    styles += [
        f'<style:style style:name="{name}" style:family="text"><style:text-properties {rule}/></style:style>'
        for name, rule in _STYLES.items()
    ]
    styles += [
        f'<text:list-style style:name="{kind}"><text:list-level-style-{kind} text:level="1" {marker}>'
        '<style:list-level-properties text:min-label-width="8mm"/>'
        f"</text:list-level-style-{kind}></text:list-style>"
        for kind, marker in _MARKERS.items()
    ]
    return "".join(styles)


def _page_style(page: PageSetup) -> str:
    margins = " ".join(f'fo:margin-{side}="{margin:g}mm"' for side, margin in zip(SIDES, page.margins, strict=True))
    return (
        '<office:automatic-styles><style:page-layout style:name="page"><style:page-layout-properties '
        f'fo:page-width="{page.width:g}mm" fo:page-height="{page.height:g}mm" {margins} '
        f'style:print-orientation="{"landscape" if page.is_landscape else "portrait"}" '
        f'style:writing-mode="{"tb-rl" if page.is_vertical else "lr-tb"}"/></style:page-layout>'
        "</office:automatic-styles><office:master-styles>"
        '<style:master-page style:name="Standard" style:page-layout-name="page"/></office:master-styles>'
    )


def _paragraph(paragraph: Paragraph, is_vertical: bool) -> str:
    inside = "".join(_run(run, is_vertical) for run in paragraph.runs)
    style = f'text:style-name="{_shape_name(paragraph)}"'
    if paragraph.heading:
        return f'<text:h {style} text:outline-level="{paragraph.heading}">{inside}</text:h>'
    return f"<text:p {style}>{inside}</text:p>"


def _run(run: TextRun, is_vertical: bool) -> str:
    written = ""
    for text, stands_upright in split_at_numbers(run, is_vertical):
        text = escaped(text).replace(" ", "<text:s/>").replace("\t", "<text:tab/>").replace("\n", "<text:line-break/>")
        for style in [*sorted(run.styles), *["upright"] * stands_upright]:
            text = f'<text:span text:style-name="{style}">{text}</text:span>'
        written += text
    if not run.ruby:
        return written
    return (
        f'<text:ruby text:style-name="ruby"><text:ruby-base>{written}</text:ruby-base>'
        f"<text:ruby-text>{escaped(run.ruby)}</text:ruby-text></text:ruby>"
    )
