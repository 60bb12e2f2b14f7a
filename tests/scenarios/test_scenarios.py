"""Replays each script in this folder against a real session, voice file and dictionary.

hear RANKING...    sounds that are already recognised, such as `か/が:0.5|た:2` (see support.sessions.heard_as)
say LABEL...       audio, through the segmenter and the recogniser
wait SECONDS       that much of a quiet room
press KEY...       keys, through the key table
click COMMAND      what a click sends
expect WHAT VALUE  see `Player.observe`; with no value, it must be empty
"""

import contextlib
from pathlib import Path

import pytest

from koefude.dictation.commands import Command
from koefude.dictation.session import Insert, Session
from support.sessions import Mouth, heard_as, small_voice

SCRIPTS = sorted(Path(__file__).parent.glob("*.txt"))


class Player:
    """Stands where the window would, with a list of commits for a document."""

    def __init__(self, voice):
        self.voice, self.mouth, self.document, self.handed_over = voice, Mouth(), [], []
        self.session = Session(lambda: voice, lambda: self.mouth, self.receive)

    def receive(self, report):
        if isinstance(report, Insert):
            self.document.append(report)
        elif report == Command("undo") and self.document:
            self.session.send(Command("forget", (self.document.pop().ticket,)))
        elif isinstance(report, Command):
            self.handed_over.append(report.name)

    @contextlib.contextmanager
    def listening(self):
        self.session.send(Command("listen"))
        self.session.wait()
        yield
        self.session.send(Command("stop"))  # which waits for the last sound

    def play(self, verb, *words):
        match verb:
            case "hear":
                for ranking in words:
                    self.session.hear(heard_as(ranking))
            case "say":
                with self.listening():
                    self.mouth.say(words)
            case "wait":
                with self.listening():
                    self.mouth.pause(float(words[0]))
            case "press":
                for key in words:
                    self.session.press(key)
                    self.session.wait()
            case "click":
                self.session.send(Command.parse(" ".join(words)))
            case "expect":
                assert self.observe(words[0]) == list(words[1:])
            case _:
                raise AssertionError("no such verb")
        self.session.wait()
        assert self.session.view.notice is None

    def observe(self, what):
        view = self.session.view.composition
        return {
            "state": lambda: [view.state],
            "pending": view.text.split,
            "phrases": lambda: list(view.phrases),
            "said": lambda: [sound.said for sound in view.sounds],
            "focus": lambda: [] if view.focus is None else [str(view.focus + 1)],
            "text": lambda: [commit.text for commit in self.document],
            "learned": lambda: [entry.label for lesson in self.voice.lessons()[1:] for entry in lesson.entries],
            "handed-over": lambda: self.handed_over,
        }[what]()


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_scenario(script, tmp_path):
    player = Player(small_voice(tmp_path / "me.koefude", [*"はしてがみか", "@commit"]))
    with contextlib.closing(player.session):
        for number, line in enumerate(script.read_text("utf-8").splitlines(), 1):
            if line and not line.startswith("#"):
                try:
                    player.play(*line.split())
                except AssertionError as error:
                    pytest.fail(f"{script.name}:{number}: {line}\n{error}")
