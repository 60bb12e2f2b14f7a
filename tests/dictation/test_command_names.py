from koefude.dictation.command_names import command_names
from support.sessions import small_voice


def test_every_command_that_a_session_obeys_is_known_by_name(open_desk, tmp_path):
    desk = open_desk(small_voice(tmp_path / "me.koefude", "は"))
    desk.send("menu")  # an open menu has the most commands
    conductor, scribe = desk.session._conductor, desk.session._scribe
    obeyed = {*conductor._always, *conductor.menu.handlers, *scribe.handlers, *scribe.composition.handlers}
    desk.send("enroll")
    assert {*obeyed, *conductor.guide.handlers} - command_names() == set()
