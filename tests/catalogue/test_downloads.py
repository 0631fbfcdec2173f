"""Downloads, against a mirror on this machine."""

import hashlib
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import faco
from faco.catalogue.downloads import cached_path, download
from faco.catalogue.entries import Entry, Source, find_entry
from tests.support import processes

CONTENT = b"2\n0 1\n2 0\n"
ENTRY = Entry("tiny", "lop", "2", 2, True, source=Source(hashlib.sha256(CONTENT).hexdigest(), "o/r", "c", "a b/tiny"))


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            server.asked.append(self.path)

    server = HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "mirror"))
    server.asked = []

    def place(source):
        path = tmp_path / "mirror" / source.repo / source.commit / source.path.partition("!")[0]
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    server.place = place
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("FACO_MIRROR", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("FACO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    yield server
    server.shutdown()
    server.server_close()


def test_a_file_is_fetched_once_and_again_if_damaged(mirror):
    mirror.place(ENTRY.source).write_bytes(CONTENT)
    assert download(ENTRY).read_bytes() == download(ENTRY).read_bytes() == CONTENT
    assert mirror.asked == ["/o/r/c/a%20b/tiny"]
    cached_path(ENTRY).write_bytes(b"2\n")
    assert download(ENTRY).read_bytes() == CONTENT


def test_a_member_of_an_archive(mirror):
    entry = replace(ENTRY, source=replace(ENTRY.source, path="all.zip!tiny"))
    with zipfile.ZipFile(mirror.place(entry.source), "w") as archive:
        archive.writestr("tiny", CONTENT)
    assert download(entry).read_bytes() == CONTENT


@pytest.mark.parametrize("path", ["tiny", "all.zip!tiny"])
def test_wrong_content_is_not_kept(mirror, path):
    entry = replace(ENTRY, source=replace(ENTRY.source, path=path))
    mirror.place(entry.source).write_bytes(b"something else")
    with pytest.raises(faco.FacoError, match="wrong checksum"):
        download(entry)
    assert not cached_path(entry).exists()


def test_a_missing_file_and_no_connection_are_told_apart(mirror):
    with pytest.raises(faco.FacoError, match="answered 404"):
        download(ENTRY)
    mirror.shutdown()
    mirror.server_close()
    assert "If you are offline" in processes.faco("download", "berlin52", status=2).stderr


def test_the_command_fetches_a_real_instance_which_then_loads_by_name(mirror, data):
    mirror.place(find_entry("berlin52").source).write_bytes((data / "tsplib/berlin52.tsp").read_bytes())
    assert processes.faco("download", "berlin52").stdout.strip().endswith("berlin52.tsp")
    assert "downloaded" in processes.faco("list", "berlin").stdout
    assert faco.load("berlin52").best_known == 7542
    assert len(mirror.asked) == 1
