"""Other programs read what Koefude exports."""

import re
import subprocess
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage, QPalette
from PySide6.QtWidgets import QApplication, QDialog

from koefude.documents.files import documents_folder
from koefude.documents.html_reading import from_html
from support.manuscripts import LETTER
from support.programs import PATIENCE, require
from support.writing import Writer


def run(program, *arguments):
    require(program)
    return subprocess.run([program, *map(str, arguments)], capture_output=True, check=True, timeout=PATIENCE).stdout


@pytest.fixture
def writer(qtbot):
    writer = Writer(qtbot)
    writer.write_sample()
    return writer


def export(writer, kind):
    writer.do(f"export {kind}")
    writer.answer("Export")
    return documents_folder() / f"Untitled.{kind}"


def check_pdf(path):
    text = re.sub(r"\s", "", run("pdftotext", "-layout", path, "-").decode())
    assert re.fullmatch("見出し本文<b>&太字斜体下線右端1.一つ目2.二つ目.?項目終わり𠮷?", text)
    page = ElementTree.fromstring(run("pdftohtml", "-xml", "-stdout", "-i", path)).find("page")
    fonts = {font.get("id"): font for font in page.iter("fontspec")}

    def holding(words):
        return next(each for each in page.iter("text") if words in "".join(each.itertext()))

    def size(words):
        return int(fonts[holding(words).get("font")].get("size"))

    assert {font.get("color") for font in fonts.values()} == {"#000000"}
    assert size("見出し") > 1.5 * size("本文")
    assert int(holding("右端").get("left")) > 0.75 * int(page.get("width"))
    assert "太字" in ["".join(each.itertext()) for each in page.iter("b")]


def test_poppler_reads_the_pdf_black_on_white_in_a_dark_theme(writer):
    before = QApplication.palette()
    QApplication.setPalette(QPalette("black"))
    try:
        path = export(writer, "pdf")
    finally:
        QApplication.setPalette(before)
    check_pdf(path)
    assert QImage.fromData(run("pdftoppm", "-r", 20, "-png", path)).pixelColor(80, 150).name() == "#ffffff"


def test_libreoffice_reads_docx_and_odt(writer, tmp_path):
    kinds = ("docx", "odt")
    files = [export(writer, kind).rename(tmp_path / f"{kind}.{kind}") for kind in kinds]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for target in ("pdf", "html"):
        run("soffice", profile, "--headless", "--convert-to", target, "--outdir", tmp_path, *files)
    for kind in kinds:
        check_pdf(tmp_path / f"{kind}.pdf")
        paragraphs = from_html((tmp_path / f"{kind}.html").read_bytes().decode())[0].paragraphs
        assert paragraphs[0].heading == 1
        assert paragraphs[1:6] == writer.paragraphs()[1:6]


def print_to_file(writer, tmp_path):
    writer.do("print")
    dialog = QApplication.activeModalWidget()
    dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
    QDialog.done(dialog, QDialog.DialogCode.Accepted)
    writer.settle()
    return tmp_path / "printed.pdf"


@pytest.mark.linux  # elsewhere the dialog is the system's own, which a test can't answer
def test_printing_to_a_file(writer, tmp_path):
    assert "<b>&太字" in run("pdftotext", print_to_file(writer, tmp_path), "-").decode().replace(" ", "")


def ink_of(path):
    """The dark points of its first page, at 72 to the inch."""
    page = QImage.fromData(run("pdftoppm", "-r", 72, "-gray", "-png", "-x", 600, "-y", 60, "-W", 100, "-H", 220, path))
    return {(x, y) for x in range(page.width()) for y in range(page.height()) if page.pixelColor(x, y).value() < 128}


@pytest.mark.linux
def test_a_vertical_letter_is_printed_as_its_pdf_shows_it(writer, tmp_path):
    writer.pane.editor.load(LETTER)
    exported = ink_of(export(writer, "pdf"))
    printed = ink_of(print_to_file(writer, tmp_path))

    def near(points):
        return {(x + right, y + down) for x, y in points for right in range(-2, 3) for down in range(-2, 3)}

    assert len(exported) > 200
    assert len(exported - near(printed)) + len(printed - near(exported)) < len(exported) / 20
