import functools
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.dictation.commands import Command, dispatch
from koefude.dictation.composition import Composition
from koefude.dictation.phrasing import FORMS
from koefude.language import Converter
from support.sessions import heard_as

SOUNDS = ["は/わ:0.2", "し/ひ:0.4|ち:2", "お", "か/が:0.1", "つ", "や", "よろしく", "7", "。"]
WORDS = ["convert", "correct", "next", "previous", "left", "right", "delete", "cancel", "undo", "no"]
WORDS += ["small", "longer", "shorter", "space", "comma", "long_vowel", "new_line", "type a1", *FORMS]
NUMBERED = ["phrase {}", "sound {}", "pick {}", "fix {} ん", "insert {} っ", "complete {}", "node {}"]
NUMBERED += ["again {}", "say_before {}", "remove {}"]
steps = (
    st.sampled_from(SOUNDS)
    | st.sampled_from(WORDS)
    | st.builds(str.format, st.sampled_from(NUMBERED), st.integers(0, 4))
)
converter, heard = functools.cache(Converter), functools.cache(heard_as)


def take(composition, step):
    if step in SOUNDS:
        composition.add(heard(step))
    else:
        assert dispatch(Command.parse(step), composition.handlers)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(steps, min_size=8, max_size=30))
def test_any_sequence_gives_a_coherent_view_whether_or_not_it_is_watched(script):
    watched, unwatched = Composition(converter()), Composition(converter())
    for step in script:
        take(watched, step)
        take(unwatched, step)
        view = watched.view()
        assert (view.state == "empty") == (not view.sounds) == (not view.text)
        if view.state == "converting":
            assert view.phrases[view.focus] in view.spellings
    assert unwatched.view() == view
    commit = watched.commit()
    assert (commit.text if commit else "") == view.text


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(steps.filter(lambda step: step != "undo"), min_size=8, max_size=25))
def test_undo_restores_each_earlier_state_in_turn(script):
    def content():
        view = replace(composition.view(), state="empty", focus=None, again=None, inserting=False)
        return replace(view, spellings=(), completions=(), drawing=None)

    composition, earlier = Composition(converter()), []
    for step in script:
        draft, before = composition.draft, content()
        take(composition, step)
        if composition.draft is draft:
            assert content() == before
        else:
            earlier.append(before)
    for before in reversed(earlier):
        assert composition.undo()
        assert content() == before
    assert not composition.undo()


def test_a_command_with_the_wrong_arguments_is_refused():
    handlers = Composition(converter()).handlers
    for line in ("", "pick", "pick one", "pick 1 2", "next 3", "fix か 1", "pick ²"):
        assert not dispatch(Command.parse(line), handlers)
