"""Writes HTML, which any browser shows and prints as the document is set up."""

import itertools
from html import escape

from koefude.documents.page_setup import PageSetup
from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun
from koefude.documents.typesetting import split_at_numbers

GENERATOR = "Koefude page 2"
STYLE_TAGS = {"bold": "b", "italic": "i", "underline": "u"}
LIST_TAGS = {"bullet": "ul", "number": "ol"}
VERTICAL_LOOK = "font-family: serif; line-break: strict"
UPRIGHT = "text-combine-upright: all"


def to_html(manuscript: Manuscript, charset: str = "utf-8") -> str:
    page = manuscript.page
    head = f'<meta charset="{charset}"><meta name="generator" content="{GENERATOR}">'
    head += f"<title>{escape(manuscript.title)}</title>"
    if page != PageSetup(is_vertical=page.is_vertical):
        margins = " ".join(f"{margin:g}mm" for margin in page.margins)
        head += f"<style>@page {{ size: {page.width:g}mm {page.height:g}mm; margin: {margins} }}</style>"
    direction = f' style="writing-mode: vertical-rl; {VERTICAL_LOOK}"' * page.is_vertical
    lines = ["<!DOCTYPE html>", f'<html lang="ja"{direction}>', f"<head>{head}</head>", "<body>"]
    for listed, group in itertools.groupby(manuscript.paragraphs, lambda paragraph: paragraph.listed):
        elements = [_element(paragraph, page.is_vertical) for paragraph in group]
        lines += [f"<{LIST_TAGS[listed]}>", *elements, f"</{LIST_TAGS[listed]}>"] if listed else elements
    return "\n".join([*lines, "</body>", "</html>", ""])


def _element(paragraph: Paragraph, is_vertical: bool) -> str:
    inside = "".join(_run(run, is_vertical) for run in paragraph.runs)
    if not paragraph.text or paragraph.text.endswith("\n"):
        inside += "<br>"  # a paragraph's last break shows nothing by itself
    rules = "white-space: pre-wrap" + f"; text-align: {paragraph.alignment}" * (paragraph.alignment != "left")
    rules += f"; text-indent: {paragraph.indent}em" * bool(paragraph.indent)
    tag = f"h{paragraph.heading}" if paragraph.heading else "li" if paragraph.listed else "p"
    element = f'<{tag} style="{rules}">{inside}</{tag}>'
    return f"<li>{element}</li>" if paragraph.heading and paragraph.listed else element


def _run(run: TextRun, is_vertical: bool) -> str:
    written = "".join(
        f'<span style="{UPRIGHT}">{text}</span>' if stands_upright else escape(text, quote=False).replace("\n", "<br>")
        for text, stands_upright in split_at_numbers(run, is_vertical)
    )
    if run.ruby:
        written = f"<ruby>{written}<rt>{escape(run.ruby, quote=False)}</rt></ruby>"
    for style in sorted(run.styles):
        written = f"<{STYLE_TAGS[style]}>{written}</{STYLE_TAGS[style]}>"
    return written
