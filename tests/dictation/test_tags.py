"""Tags can be told apart as they are said, and what they stand for holds still."""

from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.dictation.composition import Composition
from koefude.dictation.menu.tags import tags_for
from koefude.language import Converter
from support.sessions import heard_as

SOUNDS = "わにさよいめ"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["", "ん", *SOUNDS]), max_size=60), st.integers(2, len(SOUNDS)))
def test_every_thing_gets_a_tag_that_begins_no_other(wishes, count):
    tags = tags_for(wishes, SOUNDS[:count])
    assert len(set(tags)) == len(wishes)
    assert all(tag and set(tag) <= set(SOUNDS[:count]) for tag in tags)
    assert not any(one != other and other.startswith(one) for one in tags for other in tags)


def test_a_wish_is_granted_to_the_first_that_has_it_if_the_voice_can_say_it():
    assert tags_for(["さ", "さ", "ん", ""], SOUNDS) == ["さ", "わ", "に", "よ"]


def test_what_was_offered_as_yes_began_outlasts_a_second_opinion():
    composition = Composition(Converter(), predicts=True)
    composition.add(first := heard_as("か/さ:4"))
    composition.add(heard_as("き"))
    shown = composition.view()
    offers = composition.known_offers
    composition.revise(lambda sound: heard_as("さ").ranking if sound is first.sound else None)
    assert composition.view().text != shown.text
    composition.hold_offers(offers)
    assert (composition.view().text, composition.view().repairs) == (shown.text, shown.repairs)
