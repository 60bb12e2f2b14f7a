"""Writes a file so that a crash leaves the old content or the new, never a mixture."""

import os
import shutil
import tempfile
from pathlib import Path

from koefude.errors import KoefudeError


def save_bytes(path: Path, content: bytes) -> None:
    """Replace the file at `path`, keeping its permissions. A new file is readable by its owner alone."""
    target = path.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".koefude-", suffix=".tmp")
        draft = Path(name)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise KoefudeError(f"Can't write {path}: {error.strerror}. Free some space or choose another place.") from error
