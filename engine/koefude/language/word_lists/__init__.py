"""Other input methods' lists of words.

`importing` tells a file's kind, and gives it to `tables` or `skk`. These cut it into entries, of which `entries` makes
words. `exporting` writes lists.
"""

from koefude.language.word_lists.entries import ParsedList
from koefude.language.word_lists.exporting import FORMATS, export_list, format_list
from koefude.language.word_lists.importing import MOST_LINES, import_list, parse_list, read_list

__all__ = [
    "FORMATS",
    "MOST_LINES",
    "ParsedList",
    "export_list",
    "format_list",
    "import_list",
    "parse_list",
    "read_list",
]
