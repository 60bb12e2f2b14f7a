import shutil
from pathlib import Path

import pytest

from koefude.errors import KoefudeError
from koefude.settings import Settings, load_settings, save_settings


def test_round_trip():
    assert load_settings() == Settings()
    save_settings(Settings(microphone="卓上マイク"))
    assert load_settings() == Settings(microphone="卓上マイク")


def test_version_1_opens_whole(home):
    shutil.copy(Path(__file__).parent / "formats" / "settings-1.json", home / "settings.json")
    assert load_settings() == Settings(voice="voices/me.koefude", microphone="USB", language="ja")


@pytest.mark.parametrize(("content", "cause"), [("[", "damaged"), ("[]", "damaged"), ('{"version": 9}', "newer")])
def test_what_cannot_be_read_is_refused(home, content, cause):
    (home / "settings.json").write_text(content)
    with pytest.raises(KoefudeError, match=cause):
        load_settings()
