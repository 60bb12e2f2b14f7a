"""The user's settings, as JSON in the data folder."""

import dataclasses
import json
import typing
from dataclasses import dataclass
from pathlib import Path

from koefude.errors import KoefudeError
from koefude.folders import data_folder
from koefude.saving import save_bytes

VERSION = 1


@dataclass(frozen=True)
class Settings:
    voice: str | None = None  # the current voice's path
    microphone: str | None = None  # None is the system's default
    language: str | None = None  # "ja" or "en"; None follows the locale


def _path() -> Path:
    return data_folder() / "settings.json"


def load_settings() -> Settings:
    """A setting that is missing, or of the wrong type, has its default."""
    path = _path()
    try:
        stored = json.loads(path.read_bytes())
        newer = stored["version"] > VERSION
    except (FileNotFoundError, NotADirectoryError):
        return Settings()
    except OSError as error:
        raise KoefudeError(f"Can't read {path}: {error.strerror}. Check its permissions.") from error
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise KoefudeError(f"The settings in {path} are damaged. Delete that file to start afresh.") from error
    if newer:
        raise KoefudeError(f"{path} was written by a newer Koefude. Update Koefude, or delete that file.")
    kinds = typing.get_type_hints(Settings)
    return Settings(**{name: value for name, value in stored.items() if isinstance(value, kinds.get(name, ()))})


def save_settings(settings: Settings) -> None:
    save_bytes(_path(), json.dumps({"version": VERSION, **dataclasses.asdict(settings)}, indent=2).encode())
