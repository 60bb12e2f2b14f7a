"""Reads the tables that Koefude ships with."""

import csv

import koefude_resources


def read_table(name: str) -> list[dict[str, str]]:
    """The rows of a tab-separated file in the resources, each by the headings of its first line."""
    with (koefude_resources.FOLDER / name).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))
