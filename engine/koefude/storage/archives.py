"""Reads members of a user's zip file, with bounds on the memory that it may take. Nothing is unpacked to disk."""

import contextlib
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from koefude.errors import KoefudeError
from koefude.messages import Message

LARGEST_UNPACKED = 64 * 2**20  # bytes, of all the members that are read
MOST_MEMBERS = 10_000

_ENTRY_MARK = b"PK\x01\x02"  # begins each member's entry in the zip's directory
_ENCRYPTED = 1  # a bit of a member's flags
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # zipfile unpacks bzip2 and LZMA with no limit
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


def is_zip(content: bytes) -> bool:
    """By its first four bytes."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class ZipArchive:
    """An open zip file, which refuses to unpack more than so many bytes in all. `open_zip` makes one."""

    def __init__(self, archive: zipfile.ZipFile, name: str, largest: int) -> None:
        self._archive, self._name, self._largest = archive, name, largest
        self._unpacked = 0
        # Of its files, in the zip's order, with / between folders.
        self.names = tuple(dict.fromkeys(each for each in archive.namelist() if not each.endswith("/")))

    def read(self, member: str) -> bytes:
        """A member that is not among `names` counts as damage."""
        if member not in self.names:
            raise _damaged(self._name)
        entry = self._archive.getinfo(member)
        if entry.flag_bits & _ENCRYPTED:
            raise KoefudeError(Message("{name} is locked with a password. Save a copy without one.", name=self._name))
        if entry.compress_type not in _BOUNDED_METHODS:
            raise KoefudeError(
                Message("{name} is packed by an unusual method. Save it again as an ordinary zip.", name=self._name)
            )
        if self._unpacked + entry.file_size > self._largest:
            raise KoefudeError(
                Message(
                    "{name} unpacks to over {limit} MB. Split it into smaller files.",
                    name=self._name,
                    limit=self._largest // 2**20,
                )
            )
        self._unpacked += entry.file_size
        try:
            with self._archive.open(entry) as stream:
                # With no size, zipfile would unpack all that is there, whatever size the entry claims.
                return stream.read(entry.file_size + 1)
        except _DAMAGE as error:
            raise _damaged(self._name) from error


@contextlib.contextmanager
def open_zip(
    source: bytes | Path, name: str, largest: int = LARGEST_UNPACKED, most_members: int = MOST_MEMBERS
) -> Iterator[ZipArchive]:
    """`name` is for errors. `largest` is in bytes, and members that are never read don't count towards it."""
    with _stream_of(source) as stream:
        try:
            # They are counted first, since zipfile makes an object for each as it opens the file.
            if sum(block.count(_ENTRY_MARK) for block in iter(lambda: stream.read(2**20), b"")) > most_members:
                raise KoefudeError(
                    Message("{name} holds over {most:,} files. Save a copy with fewer.", name=name, most=most_members)
                )
            archive = zipfile.ZipFile(stream)
        except _DAMAGE as error:
            raise _damaged(name) from error
        with archive:
            yield ZipArchive(archive, name, largest)


def _stream_of(source: bytes | Path) -> BinaryIO:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    try:
        return source.open("rb")
    except OSError as error:
        raise KoefudeError(
            Message(
                "Can't read {path}: {cause}. Check the path and its permissions.", path=source, cause=error.strerror
            )
        ) from error


def _damaged(name: str) -> KoefudeError:
    return KoefudeError(Message("{name} is damaged or incomplete. Get a new copy of it.", name=name))
