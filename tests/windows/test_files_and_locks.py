"""Files as Windows treats them: for real there, and elsewhere by stand-ins that give its errors."""

import contextlib
import errno
import os
import sqlite3
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest

from koefude.errors import KoefudeError
from koefude.storage import locking, saving
from koefude.storage.databases import sqlite_address
from koefude.storage.file_names import path_named
from koefude.storage.saving import can_write, save_bytes, sweep_partials
from koefude.storage.spares import spare_of
from koefude.voice import Voice
from koefude.voice.database import VOICE_FILE
from koefude.voice.people import delete_voice, export_voice
from support.programs import PATIENCE
from support.user import sit_down, user

__all__ = ["sit_down", "user"]
ON_WINDOWS = sys.platform == "win32"


@contextlib.contextmanager
def another_program(code, *arguments):
    """It has printed a line when the block begins. Its input ends with the block."""
    command = [sys.executable, "-c", f"import sys\n{code}", *map(str, arguments)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        yield process
    assert process.returncode == 0


@contextlib.contextmanager
def held_open(path):
    def refusing(change, number):
        def attempt(*paths, **options):
            if path in map(Path, paths):
                error = PermissionError(errno.EACCES, "Access is denied")
                error.winerror = number
                raise error
            change(*paths, **options)

        return attempt

    if ON_WINDOWS:
        with another_program("file = open(sys.argv[1]); print(flush=True); sys.stdin.read()", path):
            yield
    else:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "replace", refusing(os.replace, 5))
            patch.setattr(os, "unlink", refusing(os.unlink, 32))
            yield


@pytest.fixture
def forbidden(tmp_path, monkeypatch):
    """A folder, and the attempts to make a file in it. Permissions would not bind root, as whom tests may run."""
    folder, attempts, real_open, real_access = tmp_path / "禁止", [], os.open, os.access
    folder.mkdir()

    def refuse(name, flags, *more, **options):
        if flags & os.O_CREAT and Path(name).parent == folder:
            attempts.append(name)
            assert len(attempts) < 10
            raise PermissionError(errno.EACCES, "Permission denied", name)
        return real_open(name, flags, *more, **options)

    monkeypatch.setattr(os, "open", refuse)
    if not ON_WINDOWS:  # where it calls every folder writable
        monkeypatch.setattr(os, "access", lambda name, mode: name != folder and real_access(name, mode))
    return folder, attempts


def test_a_folder_without_permission_is_refused_at_the_first_attempt(forbidden):
    folder, attempts = forbidden
    with pytest.raises(KoefudeError, match="Permission denied"):
        save_bytes(folder / "a.txt", b"new")
    assert len(attempts) == 1
    with pytest.raises(KoefudeError, match="Permission denied"):
        Voice.open(folder / "a.koefude", create=True).configure(name="声")
    assert (can_write(folder / "below"), can_write(folder.parent / "beside")) == (False, True)
    assert list(folder.parent.rglob("*")) == [folder]


def test_a_held_file_is_left_whole_and_the_cause_is_named(tmp_path):
    save_bytes(path := tmp_path / "手紙 1.txt", b"old")
    with held_open(path), pytest.raises(KoefudeError, match="another program has it open"):
        save_bytes(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_a_file_held_for_a_moment_is_saved_though_another_instance_sweeps_meanwhile(tmp_path, monkeypatch):
    save_bytes(path := tmp_path / "a.txt", b"old")
    with contextlib.ExitStack() as holder:
        holder.enter_context(held_open(path))
        monkeypatch.setattr(locking.time, "sleep", lambda _: (sweep_partials(tmp_path), holder.close()))
        save_bytes(path, b"new\n")
    assert path.read_bytes() == b"new\n"


def test_a_held_voice_is_not_deleted_and_still_opens(tmp_path):
    Voice.open(path := tmp_path / "a.koefude", create=True).configure(name="声")
    with held_open(path), pytest.raises(KoefudeError, match="another program has it open"):
        delete_voice(path)
    assert Voice.open(path).settings.name == "声"
    delete_voice(path)
    assert list(tmp_path.iterdir()) == []


def test_a_failed_save_never_shows_as_saved_and_keeps_the_text(user, tmp_path):
    window, shown = user.window, []
    save_bytes(path := tmp_path / "a.txt", b"old")
    window.open_document(path)
    user.settle()
    user.editor.insertPlainText("新")
    user.until(window.isWindowModified)
    text = window.document.text()
    window.drawn.connect(lambda _: shown.append(window.isWindowModified()))
    window.context.jobs.noticed.connect((notices := []).append)
    with held_open(path):
        user.send("save")
    assert set(shown) == {True}
    assert [notice.key for notice in notices] == ["document.cannot_save"]
    assert (window.document.text(), path.read_bytes()) == (text, b"old")
    user.send("save")
    user.until(lambda: not window.isWindowModified())
    assert path.read_text("utf-8") == text


def test_sqlite_takes_the_address_of_a_network_path_whole(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = PureWindowsPath(r"\\host\共有\声 #1%41.koefude")
    if ON_WINDOWS:  # a device path has the same form, and needs no network
        path = PureWindowsPath(rf"\\?\{tmp_path}\{path.name}")
    Path(str(path)).touch()  # elsewhere, backslashes are part of a file's name
    with contextlib.closing(sqlite3.connect(sqlite_address(path, "rw"), uri=True)) as database:
        database.execute("CREATE TABLE made (a)")
    assert Path(str(path)).stat().st_size


def test_a_voice_works_on_a_network_path(tmp_path):
    """KOEFUDE_TEST_SHARE may name a folder on a real share."""
    share = os.environ.get("KOEFUDE_TEST_SHARE") or (rf"\\?\{tmp_path}" if ON_WINDOWS else f"/{tmp_path}")
    path = Path(share, "ドキュメント", "声 筆.koefude")
    Voice.open(path, create=True).configure(name="声")
    path.write_bytes(b"damaged")
    assert Voice.open(path).settings.name == "声"
    delete_voice(path)
    assert list(path.parent.iterdir()) == []


def test_a_short_name_is_saved_in_a_folder_near_the_limit_of_length(tmp_path):
    path = tmp_path / ("a" * (245 - len(str(tmp_path)))) / "a.txt"
    save_bytes(path, b"new")
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"new", [path])


@pytest.mark.parametrize(("said", "name"), [("NUL .a", "NUL_ .a"), ("com¹", "com¹_"), ("conout$", "conout$_")])
def test_no_name_is_a_device(tmp_path, said, name):
    assert path_named(said, tmp_path, ["txt"]).name == f"{name}.txt"


def test_a_voice_is_not_exported_over_itself_by_another_name(tmp_path):
    Voice.open(path := tmp_path / "a.koefude", create=True).configure(name="声")
    if not (other := tmp_path / "A.koefude").exists():
        other.hardlink_to(path)
    with pytest.raises(KoefudeError, match="is a voice that Koefude uses"):
        export_voice(path, other)


@pytest.mark.parametrize("theirs", [False, True])
def test_two_instances_share_a_folders_lock_only_if_neither_needs_it_alone(tmp_path, theirs):
    def gets(folder, exclusive):
        with contextlib.suppress(KoefudeError), locking.folder_lock(folder / "a", exclusive, seconds=0):
            return True
        return False

    (tmp_path / "other").mkdir()
    code = f"""import os, pathlib, koefude.storage.locking as locking
with locking.folder_lock(pathlib.Path(sys.argv[1]), {theirs}): print(flush=True); sys.stdin.read(); os._exit(0)"""
    with another_program(code, tmp_path / "b"):
        assert [gets(tmp_path, False), gets(tmp_path, True), gets(tmp_path / "other", True)] == [
            not theirs,
            False,
            True,
        ]
    assert gets(tmp_path, True)


def test_two_instances_on_one_voice_lose_none_of_each_others_changes(tmp_path):
    code = """import pathlib; from koefude.voice.database import VOICE_FILE
print(flush=True); sys.stdin.read()
for count in range(10):
    with VOICE_FILE.transaction(pathlib.Path(sys.argv[1]), write=True) as database:
        (name,) = database.execute("SELECT value FROM settings").fetchone() or ['""']
        database.execute("INSERT OR REPLACE INTO settings VALUES ('name', ?)", (name[:-1] + sys.argv[2] + '"',))"""
    path = tmp_path / "声.koefude"
    with another_program(code, path, "a") as first, another_program(code, path, "b") as second:
        first.stdin.close()
        second.stdin.close()
        first.wait(PATIENCE)
    for each in (path, spare_of(path)):
        with contextlib.closing(sqlite3.connect(each)) as database:
            (name,) = database.execute("SELECT value FROM settings").fetchone()
        assert (name.count("a"), name.count("b")) == (10, 10)


if not ON_WINDOWS:

    @pytest.mark.parametrize("is_offered", [True, False])
    def test_a_mac_flushes_the_drives_cache_where_the_file_system_can(tmp_path, monkeypatch, is_offered):
        def control(_, request):
            if not is_offered:
                raise OSError(errno.ENOTSUP, "Operation not supported")
            calls.append(request)

        calls = []
        monkeypatch.setattr(saving.fcntl, "F_FULLFSYNC", 51, raising=False)
        monkeypatch.setattr(saving.fcntl, "fcntl", control)
        monkeypatch.setattr(os, "fsync", lambda _: calls.append("fsync"))
        save_bytes(tmp_path / "a", b"new")
        assert calls == [51 if is_offered else "fsync"] * 2  # the file and its folder


def test_a_query_that_is_left_unfinished_does_not_keep_its_file_open(tmp_path):
    """As when a damaged row is met: the error holds the cursor while the file is being restored."""
    path = tmp_path / "me.koefude"
    with VOICE_FILE.transaction(path, write=True):
        pass
    with VOICE_FILE.transaction(path) as database:
        rows = database.execute("SELECT name FROM sqlite_master")
        assert next(rows)
    with contextlib.closing(sqlite3.connect(path, timeout=0)) as other:
        other.execute("BEGIN EXCLUSIVE")
    save_bytes(path, b"replaced")
    assert path.read_bytes() == b"replaced"
