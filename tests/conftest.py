import os
from pathlib import Path

import pytest

# Windows made inside the test process never reach the developer's screen.
os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """A private data folder, so that no test sees or changes the user's voices and settings."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("KOEFUDE_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared():
    """The folder of real recordings and test sets beside the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the recordings in ../shared")
    return folder
