import json

import pytest

import koefude_resources
from koefude.dictation.menu.actions import PAGES, TOP, offered
from koefude.dictation.spoken_commands import SPOKEN
from koefude.dictation.views import CompositionView, SoundView

SOUNDS = (SoundView("て", (), False),) * 2
VIEWS = [
    CompositionView(),
    CompositionView("composing", ("手",), "て", SOUNDS),
    CompositionView("composing", ("手。",), "て。", SOUNDS),
    CompositionView("correcting", ("手",), "て", SOUNDS, 0),
    CompositionView("converting", ("手", "手"), "てて", SOUNDS, 0, ("手", "て")),
]


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_action_and_spoken_command_has_a_name(language):
    files = (koefude_resources.FOLDER / "translations" / language).glob("*.json")
    keys = {key for file in files for key in json.loads(file.read_bytes())}
    items = [item for page in (TOP, *PAGES) for view in VIEWS for item in offered(page, view, frozenset())]
    names = {item.command.name for item in items if not item.label} | {command.name for command in SPOKEN}
    assert {f"command.{name}" for name in names} - keys == set()


def test_the_essential_commands_come_first():
    assert [command.name for command in SPOKEN if command.essential] == [command.name for command in SPOKEN[:6]]
    assert {command.name for command in SPOKEN[:6]} == {"commit", "delete", "next", "undo", "yes", "no"}
