"""`words`: the user dictionary, from and to other input methods' lists, and learning from earlier writing."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from koefude.messages import Message
from koefude_app.cli import console

app = typer.Typer(help="Import or export your own words, or learn from your writing.", rich_markup_mode=None)


class ListFormat(StrEnum):
    """The input methods whose word lists can be written."""

    MOZC = "mozc"
    MS_IME = "ms-ime"
    ATOK = "atok"


class ListEncoding(StrEnum):
    """The encodings in which a word list can be written."""

    UTF_8 = "utf-8"
    UTF_16 = "utf-16"
    CP932 = "cp932"


@app.command("import")
def import_list(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", readable=False, help="A word list of Mozc, MS-IME, ATOK, Gboard, macOS or SKK, or a CSV."
        ),
    ],
) -> None:
    """Add the words of a list, and name each line that is skipped."""
    from koefude.language import word_lists

    _report(*word_lists.import_list(path))


@app.command("export")
def export_list(
    path: Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="The list to write; - prints it.")],
    kind: Annotated[
        ListFormat, typer.Option("--format", case_sensitive=False, help="Whose kind of list.")
    ] = ListFormat.MOZC,
    encoding: Annotated[
        ListEncoding | None,
        typer.Option(case_sensitive=False, help="By default utf-8 for Mozc, and else utf-16. Some ATOKs need cp932."),
    ] = None,
) -> None:
    """Write your words as a list that other input methods can import."""
    from koefude.language import PersonalWords, word_lists

    if str(path) in ("-", "/dev/stdout"):
        file, notices = word_lists.format_list(PersonalWords.open().words(), kind, encoding)
        for notice in notices:
            console.notice(notice)
        for line in file.lines:
            console.result(line)
    else:
        _report(*word_lists.export_list(path, kind, encoding))


def _report(counts: str, notices: list[str]) -> None:
    for notice in notices:
        console.notice(notice)
    console.result(counts)


@app.command("learn")
def learn(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False, help="Documents that you wrote.")],
) -> None:
    """Learn names, phrases and spellings from your writing."""
    from koefude.dictation.learning.earlier_writing import learn_from_files

    counts, warnings = learn_from_files(paths)
    for warning in warnings:
        console.notice(warning)
    console.result(
        Message("learned 1 sentence, already known {known}", known=counts.known)
        if counts.new == 1
        else Message("learned {count} sentences, already known {known}", count=counts.new, known=counts.known)
    )


@app.command("forget")
def forget() -> None:
    """Forget all sentences and phrases from your commits and files. Added words and chosen spellings stay."""
    from koefude.language import PersonalWords

    count = PersonalWords.open().forget_writing()
    console.result(
        Message("forgot 1 sentence and all phrases; added words and chosen spellings stay")
        if count == 1
        else Message("forgot {count} sentences and all phrases; added words and chosen spellings stay", count=count)
    )
