"""Reading a zip file within bounds."""

import contextlib
import io
import random
import struct
import tracemalloc
import zipfile

import pytest

from koefude.errors import KoefudeError
from koefude.storage.archives import is_zip, open_zip


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def with_entry_changed(content, offset, value):
    at = content.index(b"PK\x01\x02") + offset
    return content[:at] + value + content[at + len(value) :]


def read_all(source, **bounds):
    with open_zip(source, "a.zip", **bounds) as archive:
        return {name: archive.read(name) for name in archive.names}


def test_members_are_read_from_bytes_or_a_path(tmp_path):
    members = {"語/a.txt": b"one", "empty": b""}
    (tmp_path / "a.zip").write_bytes(content := zipped({"語/": b"", **members}))
    assert read_all(content) == read_all(tmp_path / "a.zip") == members
    assert is_zip(content)
    assert not is_zip(b"PKO")
    with pytest.raises(KoefudeError, match="Can't read"):
        read_all(tmp_path / "missing.zip")


def test_only_what_is_read_counts_towards_the_limit():
    with open_zip(zipped({"a": b"x" * 6, "b": b"x" * 6, "picture": b"x" * 99}), "a.zip", largest=10) as archive:
        assert archive.read("a") == b"x" * 6
        with pytest.raises(KoefudeError, match="unpacks to over"):
            archive.read("b")
        with pytest.raises(KoefudeError, match="damaged or incomplete"):
            archive.read("missing")


def test_a_huge_member_takes_little_memory_even_if_it_claims_to_be_small():
    honest = zipped({"a": bytes(2**24)})
    lying = with_entry_changed(honest, 24, struct.pack("<I", 100))
    tracemalloc.start()
    try:
        for content, cause in ((honest, "unpacks to over 1 MB"), (lying, "damaged")):
            with pytest.raises(KoefudeError, match=cause):
                read_all(content, largest=2**20)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


def test_each_refusal_names_its_cause():
    content = zipped({"a": b"one", "b": b"two"})
    for source, bounds, cause in (
        (content, {"most_members": 1}, "holds over 1 files"),
        (with_entry_changed(content, 8, b"\x01"), {}, "password"),
        (zipped({"a": b"one"}, zipfile.ZIP_BZIP2), {}, "unusual method"),
        (content[:-30], {}, "damaged"),
    ):
        with pytest.raises(KoefudeError, match=cause):
            read_all(source, **bounds)


def test_a_damaged_zip_never_gives_other_contents():
    generator, text = random.Random(1), b"some text " * 9
    content, read = zipped({"語": text}), []
    for _ in range(2000):
        damaged = bytearray(content)
        for _ in range(generator.randint(1, 3)):
            damaged[generator.randrange(len(damaged))] = generator.randrange(256)
        with contextlib.suppress(KoefudeError):
            read += read_all(bytes(damaged)).values()
    assert set(read) == {text}
