"""The real whisper-tiny, and a stand-in for Hugging Face on the loopback interface."""

import contextlib
import functools
import http.server
import os
import threading
from types import SimpleNamespace

import pytest

from koefude.errors import KoefudeError
from koefude.whisper import cache, trust
from koefude.whisper.download import RELEASES, copies_of, download, sha256_of
from koefude.whisper.failures import require_extra

TINY = RELEASES["tiny"]


@contextlib.contextmanager
def needed():
    """Skips the test if the extra or the network is lacking, but never in CI, where a skip would hide it."""
    try:
        require_extra()
        yield
    except KoefudeError as error:
        if "arrived damaged" in str(error) or "error 404" in str(error):  # the pin is wrong, not the network
            raise
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


def fetch(files, folder):
    """From the real Hugging Face, where one dropped connection says nothing about Koefude."""
    for _ in range(2):
        with contextlib.suppress(KoefudeError):
            return download(TINY, files, folder, lambda done, total: None)
    return download(TINY, files, folder, lambda done, total: None)


@functools.cache
def tiny_files(config):
    """The published files by name. They are downloaded once, into pytest's cache."""
    folder = config.cache.mkdir("whisper-tiny")
    with needed(), locked(folder):
        paths = {file.name: folder / file.name for file in TINY.files} | copies_of(TINY, verify=True)
        lacking = [f for f in TINY.files if not (paths[f.name].exists() and sha256_of(paths[f.name]) == f.sha256)]
        return paths | fetch(lacking, folder)


def locked(folder):
    """Against the other workers of this run."""
    from filelock import FileLock

    return FileLock(folder / "lock")


def use_cache(patch, folder):
    for module in (cache, trust):
        patch.setattr(module, "cache_folder", lambda: folder)


@contextlib.contextmanager
def private_hub(patch, folder, files):
    """Empty caches in `folder`, and a server of `files`. Set `fault` on what it yields to make it misbehave."""
    with needed():
        from huggingface_hub import constants
    hub = SimpleNamespace(asked=[], fault=None, cache=folder / "ours", their_cache=folder / "theirs")
    over = threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            hub.asked.append(self.path.rpartition("/")[2])
            content = files[hub.asked[-1]].read_bytes()
            if hub.fault == "silent":
                over.wait()
                return
            sent = {"cut": content[:100], "garbled": content[::-1], "long": content * 2}.get(hub.fault, content)
            self.send_response(503 if hub.fault == "busy" else 200)
            self.send_header("Content-Length", str(max(len(content), len(sent))))
            self.end_headers()
            with contextlib.suppress(ConnectionError):
                self.wfile.write(sent)

        def log_message(self, *_): ...

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        address = f"http://127.0.0.1:{server.server_port}"
        patch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", address + "/{repo_id}/resolve/{revision}/{filename}")
        patch.setattr(constants, "HF_HUB_CACHE", str(hub.their_cache))
        patch.setattr(constants, "HF_HUB_OFFLINE", False)
        use_cache(patch, hub.cache)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield hub
        finally:
            over.set()
            server.shutdown()


@functools.cache
def first_use(config, temporary):
    """The hub's record of one real download and conversion of tiny, with its `cache`, `steps` and `opened`."""
    from koefude.whisper.models import open_model

    files = tiny_files(config)
    with pytest.MonkeyPatch.context() as patch, private_hub(patch, temporary / "first-whisper", files) as hub:
        hub.steps = []
        hub.opened = open_model("tiny", 1, True, lambda *step: hub.steps.append(step))
    return hub
