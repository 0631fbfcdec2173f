"""What the page offers and downloads, against a mirror that the test serves on loopback."""

import hashlib
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from faco import FacoError
from faco.catalogue.downloads import cached_path
from faco.catalogue.entries import catalogue
from faco.formats.instances import Request
from faco.limits import CLASSROOM, limits, set_limits
from faco_app.core.instance_list import InstanceList, choice_of_upload
from faco_app.core.run_start import RunStart, start_of_link
from faco_app.core.upload import Upload
from faco_app.widgets.instance_download import InstanceDownload
from faco_app.widgets.instance_rows import instance_rows
from tests.support.processes import unused_port

#: Stands in for berlin52, whose file is not ours to keep. The comment makes it 4096 bytes long.
CITIES = "".join(f"{city} {city * 37 % 101} {city * city % 89}\n" for city in range(1, 53))
BODY = f"\nTYPE: TSP\nDIMENSION: 52\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{CITIES}EOF\n"
CONTENT = ("COMMENT: ".ljust(4096 - len(BODY), "x") + BODY).encode()
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


@contextmanager
def serving_mirror():
    """Answers every request with its `content`, of which the second half waits until `may_finish` is set."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Length", str(len(server.content)))
            self.end_headers()
            self.wfile.write(server.content[:2048])
            server.may_finish.wait()
            self.wfile.write(server.content[2048:])

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.content, server.may_finish = [], CONTENT, threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.may_finish.set()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.may_finish.set()
            server.shutdown()


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    real = catalogue()["berlin52"]
    monkeypatch.setitem(catalogue(), "berlin52", replace(real, source=replace(real.source, sha256=CHECKSUM)))
    monkeypatch.setattr("faco.catalogue.downloads.cache_folder", lambda: tmp_path)
    with serving_mirror() as server:
        server.entry = catalogue()["berlin52"]
        monkeypatch.setenv("FACO_MIRROR", server.url)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        yield server


@pytest.fixture
def classroom():
    usual = limits()
    set_limits(CLASSROOM)
    yield
    set_limits(usual)


def start(entry):
    return InstanceDownload(entry, lambda download: None)


def new_list():
    instances = InstanceList(RunStart.default().instance)
    instances.download = lambda entry: start(entry).wait()
    return instances


def half_done(mirror):
    mirror.may_finish.clear()
    download, deadline = start(mirror.entry), time.monotonic() + 60
    while download.received < 2048:
        assert time.monotonic() < deadline
        assert not download.error
        time.sleep(0.005)
    return download


def test_the_classics_come_first_and_only_what_is_missing_is_marked(mirror):
    instances = new_list()
    instances.add([choice_of_upload(Upload(CONTENT, "<b>mine.tsp", Request()))])
    rows = instance_rows(instances)
    assert [row.name for row in rows[:4]] == ["berlin52", "eil51", "kroA100", "nug12"]
    by_name = {row.name: row for row in rows}
    assert len(by_name) == len(rows)
    assert {row.title for row in rows if not row.needs_download} == {choice.title for choice in instances.choices}
    assert {"<b>mine.tsp", *(e.name for e in catalogue().values() if e.source or e.is_bundled)} == set(by_name)
    assert by_name["nug12"].about.startswith("Quadratic assignment · size 12")
    assert by_name["berlin52"].needs_download
    start(mirror.entry).wait()
    assert not instance_rows(instances)[0].needs_download


def test_a_download_counts_its_bytes(mirror):
    download = half_done(mirror)
    assert (download.received, download.total, download.is_over) == (2048, 4096, False)
    mirror.may_finish.set()
    download.wait()
    assert cached_path(mirror.entry).read_bytes() == CONTENT


def test_cancelling_does_not_wait_for_a_silent_mirror_and_keeps_nothing(mirror):
    download = half_done(mirror)
    download.cancel()
    with pytest.raises(FacoError, match="berlin52 was cancelled"):
        download.wait()
    mirror.may_finish.set()
    for thread in threading.enumerate():
        if thread.name == "faco-download":
            thread.join()
    assert not cached_path(mirror.entry).exists()


def test_failures_name_their_cause(mirror, monkeypatch):
    mirror.content = CONTENT.replace(b"x", b"y")
    with pytest.raises(FacoError, match="wrong checksum"):
        start(mirror.entry).wait()
    mirror.content = CONTENT
    monkeypatch.setattr("faco.catalogue.downloads.limits", lambda: replace(limits(), file_bytes=3000))
    with pytest.raises(FacoError, match="more than the limit of 3,000"):
        start(mirror.entry).wait()
    monkeypatch.setenv("FACO_MIRROR", f"http://127.0.0.1:{unused_port()}")
    with pytest.raises(FacoError, match="Cannot download berlin52: this computer seems to be offline"):
        start(mirror.entry).wait()
    assert not cached_path(mirror.entry).exists()


def test_a_link_downloads_its_instance_once(mirror):
    for instances in (new_list(), new_list()):
        opened = start_of_link([("instance", "BERLIN52")], instances)
        assert (opened.instance.load().size, opened.instance.load().best_known) == (52, 7542)
        assert opened.instance.title in instances.titles("tsp")
    assert len(mirror.asked) == 1


def test_a_classroom_offers_what_is_there_and_never_downloads(mirror, classroom):
    instances = new_list()
    assert {row.title for row in instance_rows(instances)} == {choice.title for choice in instances.choices}
    for ask in (lambda: start(mirror.entry), lambda: start_of_link([("instance", "berlin52")], instances)):
        with pytest.raises(FacoError, match="faco download berlin52"):
            ask()

    cached_path(mirror.entry).parent.mkdir()
    cached_path(mirror.entry).write_bytes(CONTENT)
    assert instance_rows(instances)[0].name == "berlin52"
    assert instances.named("berlin52").load().size == 52
    cached_path(mirror.entry).write_bytes(b"damaged")
    with pytest.raises(FacoError, match="no intact copy of berlin52"):
        instances.named("berlin52").load()
    assert mirror.asked == []
