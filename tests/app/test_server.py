"""Who gets an answer from the server, and where. All requests go to servers on loopback that the tests start."""

import http.client
import re
import socket
from urllib.parse import urlsplit

import pytest
from bokeh.server.util import check_allowlist

from faco import FacoError
from faco_app.serving import addresses
from faco_app.serving.addresses import allowed_origins, is_loopback
from tests.support.processes import faco, serving

UPGRADE = {
    "Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}  # fmt: skip
LOGGED_IN = {"Authorization": "Bearer ant hill"}


@pytest.fixture(scope="module")
def ask():
    flags = ["--prefix", "my/ants/", "--origin", "ants.example", "--origin", "*.lab.example", "--password", "ant hill"]
    with serving(*flags) as url:
        assert urlsplit(url).path == "/my/ants/"

        def request(path, host="localhost", headers=LOGGED_IN, body=None):
            connection = http.client.HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=120)
            connection.request("POST" if body else "GET", path, body, {"Host": host, **headers})
            response = connection.getresponse()
            response.text = "" if response.status == 101 else response.read().decode()
            connection.close()
            return response

        yield request


def socket_headers(ask, origin):
    token = re.search(r'"token":"([^"]+)"', ask("/my/ants/").text)[1]
    return UPGRADE | {"Origin": f"http://{origin}", "Sec-WebSocket-Protocol": f"bokeh, {token}"}


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1:1", "[::1]:80", "ANTS.example", "pc7.lab.example:5006"])
def test_a_listed_name_gets_pages_and_sockets_on_any_port(ask, host):
    assert "Pheromone matrix" in ask("/my/ants/", host).text
    assert ask("/my/ants/ws", host, socket_headers(ask, host) | LOGGED_IN).status == 101


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example:5006", "ants.example.org", "lab.example"])
def test_any_other_name_is_refused_everywhere(ask, host):
    paths = ("/my/ants/", "/my/ants/login", "/my/ants/autoload.js", "/my/ants/static/js/bokeh.min.js", "/favicon.ico")
    answers = [ask(path, host) for path in paths] + [ask("/my/ants/ws", host, socket_headers(ask, host) | LOGGED_IN)]
    assert {answer.status for answer in answers} == {403}
    assert all(f"--origin '{host.partition(':')[0]}'" in answer.text for answer in answers)


def test_a_socket_needs_a_listed_origin_and_the_password(ask):
    assert ask("/my/ants/ws", headers=socket_headers(ask, "other.example") | LOGGED_IN).status == 403
    assert ask("/my/ants/ws", headers=socket_headers(ask, "localhost")).status == 403


def test_addresses_outside_the_prefix_lead_into_it(ask):
    assert ask("/my/ants?seed=2").headers["Location"] == "./ants/?seed=2"
    assert (ask("/").status, "faco is at /my/ants/." in ask("/my/antsy").text) == (404, True)


@pytest.mark.parametrize(
    ("asked_for", "place"),
    [("/my/ants/%3Fseed%3D2%26start%3DK%25C3%25B6ln", "./?seed=2&start=K%C3%B6ln"), ("//other.example/", "./")],
)
def test_the_login_keeps_the_link_and_stays_on_this_server(ask, asked_for, place):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert "Set-Cookie" not in ask("/my/ants/login", headers=form, body="password=ant+hil%C3%A9").headers
    answer = ask(f"/my/ants/login?next={asked_for}", headers=form, body="password=ant+hill")
    assert answer.headers["Location"] == place
    cookie = answer.headers["Set-Cookie"].partition(";")[0]
    page = ask("/my/ants/", headers={"Cookie": cookie})
    assert page.status == 200
    for wrong in ({"Cookie": cookie[:-1]}, {"Authorization": "Bearer ant"}, {}):
        assert ask("/my/ants/", headers=wrong).status == 302
    assert ask("/my/ants/logout").headers["Set-Cookie"].startswith(cookie.partition("=")[0] + '="";')


@pytest.mark.parametrize("prefix", ["a b", "a/../b", "a(b", "C:/Program Files/Git/ants", "a?b", "é"])
def test_a_prefix_that_is_no_plain_path_is_refused(prefix):
    with pytest.raises(FacoError, match="--prefix takes a path"):
        addresses.checked_prefix(prefix)


@pytest.mark.parametrize("taken_at", ["127.0.0.1", "localhost"])
def test_a_busy_default_port_moves_but_a_chosen_one_does_not(taken_at, monkeypatch):
    family, *_, address = socket.getaddrinfo(taken_at, 0, type=socket.SOCK_STREAM)[0]
    with socket.create_server(address, family=family) as other:
        monkeypatch.setattr(addresses, "DEFAULT_PORT", busy := other.getsockname()[1])
        assert busy < addresses.free_port("127.0.0.1", None) < busy + 20
        done = faco("app", "--no-browser", "--address", address[0], "--port", busy, status=2)
        assert "Choose another --port" in done.stderr
    assert addresses.free_port("127.0.0.1", None) == busy


def test_only_named_origins_are_allowed():
    allowed = allowed_origins(["localhost", "Lab"], ["ants.example", "https://proxy.example:8443/x"], 5006)
    for origin, is_let_in in (
        ("lab:5006", True),
        ("ants.example", True),
        ("proxy.example:8443", True),
        ("lab:80", False),
        ("other.example:5006", False),
    ):
        assert check_allowlist(origin, allowed) == is_let_in
    assert (is_loopback("127.0.0.1"), is_loopback("localhost"), is_loopback("0.0.0.0"), is_loopback("")) == (
        True,
        True,
        False,
        False,
    )
