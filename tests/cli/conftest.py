import io
import shutil
from dataclasses import dataclass

import pytest
import soundfile

from koefude.audio.sound import RATE
from koefude.voice import Voice
from koefude.voice.folders import read_takes
from koefude_app.cli import main
from support.speech import in_room, syllable, write_takes


@dataclass(frozen=True)
class Outcome:
    status: int
    lines: list[str]
    notices: list[str]

    def is_refusal(self, cause):
        return (self.status, self.lines, len(self.notices)) == (1, [], 1) and cause in self.notices[0]


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs a command line in this process."""

    def run(*words, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main([str(word) for word in words])
        output, errors = capsys.readouterr()
        return Outcome(status, output.splitlines(), errors.splitlines())

    return run


@pytest.fixture(scope="session")
def pristine_voice(tmp_path_factory):
    folder = tmp_path_factory.mktemp("voice")
    voice = Voice.open(folder / "me.koefude", create=True)
    voice.configure(method="icd")
    voice.enroll(read_takes([write_takes(folder, [*"てがみやま", "@commit"])], pytest.fail))
    voice.adapt()  # once, for the tests that ask for `auto`
    return voice.path


@pytest.fixture
def voice(pristine_voice, tmp_path):
    """A voice file under `icd` that knows て, が, み, や, ま and @commit."""
    return tmp_path / shutil.copy(pristine_voice, tmp_path)


@pytest.fixture
def say(tmp_path):
    """Writes a recording of the labels, and returns its path."""

    def say(*labels):
        path = tmp_path / f"said {''.join(labels)}.wav"
        soundfile.write(path, in_room([syllable(label, seed=7) for label in labels]), RATE)
        return path

    return say
