"""What the action menu offers. Every step costs its user effort, so the likeliest comes first."""

from collections.abc import Iterable

from koefude.dictation.commands import Command
from koefude.dictation.composition.writing import MARKS
from koefude.dictation.views import CompositionView, MenuItem
from koefude.labels import text_of

TOP = "top"
# Commands with an argument, under names that a string and a spoken label can have.
SHORTHANDS = {
    line.replace(" ", "_"): Command.parse(line)
    for name, arguments in {
        "heading": "0 1 2 3",
        "align": "left center right",
        "list": "bullet number",
        "export": "pdf docx odt",
        "open_recent": "1",
    }.items()
    for line in (f"{name} {argument}" for argument in arguments.split())
}
_GROUPS = {
    "marks": "question exclamation open_quote close_quote long_vowel middle_dot open_bracket close_bracket space",
    "move": "left right up down home end delete",
    "format": "bold italic underline heading_1 heading_2 heading_3 heading_0 list_bullet list_number "
    "align_center align_right align_left",
    "file": "new open_recent_1 open save_as export_pdf export_docx export_odt print find",
    "pages": "card enroll voices settings why about",
}
PAGES = (*_GROUPS, "mend", "respell")
_AT_REST = "save undo delete new_line period comma sleep read redo reopen marks move format file pages"
_MID_SENTENCE = "period commit mend respell comma delete undo new_line save small marks katakana sleep cancel why"
_AFTER_A_MARK = "commit new_line save mend respell delete undo marks sleep cancel why"
_FOR_A_SOUND = "again remove say_before kana play small left right commit why"
_FOR_A_PHRASE = "katakana hiragana longer shorter commit"
_SPELLINGS_FIRST = 6  # the rarer ones stand after the actions
_NEIGHBOURS = 2  # sounds shown on each side of one, to tell it from its namesakes


def offered(page: str, view: CompositionView, spoken: frozenset[str]) -> list[MenuItem]:
    """Commands in `spoken` have a quicker way than the menu, and so give place to the others."""
    if page in _GROUPS:
        return named(_GROUPS[page])
    if page == "mend":
        return _sounds(view)
    if page == "respell":
        return _phrases(view)
    if view.state == "correcting":
        candidates, actions = _candidates(view), named(_FOR_A_SOUND, spoken)
        return [actions[0], *candidates, *actions[1:]] if "next" in spoken else candidates + actions
    if view.state == "converting":
        spellings, actions = _spellings(view), named(_FOR_A_PHRASE + " respell" * (len(view.phrases) > 1), spoken)
        return spellings[:_SPELLINGS_FIRST] + actions + spellings[_SPELLINGS_FIRST:]
    if view.state == "empty":
        return named(_AT_REST, spoken)
    if view.text[-1:] in set(MARKS.values()) - {MARKS["long_vowel"]}:
        return named(_AFTER_A_MARK, spoken)
    # `no` and `next` lead to the sounds and the spellings directly.
    direct = {page for page, word in (("mend", "no"), ("respell", "next")) if word in spoken}
    completions = [MenuItem(text, Command("complete", (at + 1,))) for at, text in enumerate(view.completions[:2])]
    items = named(_MID_SENTENCE, spoken | direct)
    return items[:5] + completions + items[5:]


def named(names: str, last: Iterable[str] = ()) -> list[MenuItem]:
    return [MenuItem("", Command(name)) for name in sorted(names.split(), key=set(last).__contains__)]


def _sounds(view: CompositionView) -> list[MenuItem]:
    said = [sound.said for sound in view.sounds]
    order = sorted(range(len(said)), key=lambda at: (not view.sounds[at].doubtful, -at))
    return [
        MenuItem(
            "".join([*said[max(at - _NEIGHBOURS, 0) : at], f"［{said[at]}］", *said[at + 1 : at + 1 + _NEIGHBOURS]]),
            Command("sound", (at + 1,)),
        )
        for at in order
    ]


def _phrases(view: CompositionView) -> list[MenuItem]:
    return [MenuItem(text, Command("phrase", (at + 1,))) for at, text in enumerate(view.phrases)]


def _candidates(view: CompositionView) -> list[MenuItem]:
    sound = view.sounds[view.focus or 0]
    return _others([text_of(candidate.label) for candidate in sound.candidates], sound.said)


def _spellings(view: CompositionView) -> list[MenuItem]:
    return _others(view.spellings, view.phrases[view.focus or 0])


def _others(options: Iterable[str], current: str) -> list[MenuItem]:
    return [MenuItem(text, Command("pick", (at + 1,))) for at, text in enumerate(options) if text != current]
