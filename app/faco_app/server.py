"""Serves the app until Ctrl-C."""

import contextlib
import gc
import ipaddress
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from faco.errors import FacoError
from faco.limits import MEGABYTE, limits
from faco_app.state.house import House

EVERYWHERE = ("0.0.0.0", "::", "")
_LOGIN = str(Path(__file__).parent / "assets" / "login.html")
#: A dropped connection shows within about this time, and its threads end.
_MILLISECONDS_TO_NOTICE = 5000


def serve(
    house: House, address: str, port: int, open_browser: bool, origins: Sequence[str] = (), password: str | None = None
) -> None:
    port = _free_port(address, port)

    from bokeh.settings import settings
    from panel.io.server import get_server

    from faco_app.server_log import ignore_closed_tabs
    from faco_app.shell import build_app

    # The imported modules are here to stay, and walking them would make each collection cost a frame.
    gc.freeze()
    # Checks meant for development, which would run again for every visitor.
    settings.perform_document_validation = False
    ignore_closed_tabs()
    own_names = _names_of_this_computer() if address in EVERYWHERE else [address]
    server = get_server(
        {"/": lambda: build_app(house)},
        port=port,
        address=address,
        websocket_origin=allowed_origins(["localhost", "127.0.0.1", *own_names], origins, port),
        # Uploads travel as base64.
        websocket_max_message_size=limits().upload_bytes * 4 // 3 + MEGABYTE,
        keep_alive_milliseconds=4 * _MILLISECONDS_TO_NOTICE,
        check_unused_sessions_milliseconds=_MILLISECONDS_TO_NOTICE,
        title="faco",
        **_login(password),
    )
    is_local = address in (*EVERYWHERE, "127.0.0.1")
    url = f"http://{'localhost' if is_local else f'[{address}]' if ':' in address else address}:{port}/"
    server.start()
    print(f"faco is running at {url} (Ctrl-C stops it)", flush=True)
    if address in EVERYWHERE:
        print(f"Others reach it at {' or '.join(f'http://{name}:{port}/' for name in own_names)}", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()


def is_loopback(address: str) -> bool:
    try:
        return address == "localhost" or ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False


def allowed_origins(hosts: Sequence[str], given: Sequence[str], port: int) -> list[str]:
    """A page from anywhere else cannot open a connection. A given name without a port may be behind a proxy."""
    allowed = [f"{host.lower()}:{port}" for host in hosts if ":" not in host]
    for origin in given:
        try:
            parts = urlsplit(origin if "//" in origin else f"//{origin}")
            ports = [parts.port] if parts.port else [port, 80, 443]
        except ValueError:
            parts, ports = urlsplit(""), []
        if not parts.hostname or ":" in parts.hostname:
            raise FacoError(f"--origin takes a host's name, perhaps with a port, not {origin!r}.")
        allowed += [f"{parts.hostname}:{number}" for number in ports]
    return allowed


def _names_of_this_computer() -> list[str]:
    import psutil

    cards = (card for cards in psutil.net_if_addrs().values() for card in cards if card.family == socket.AF_INET)
    name = socket.gethostname()
    return [
        *(card.address for card in cards if not is_loopback(card.address)),
        name,
        *[f"{name}.local"] * ("." not in name),
    ]


def _login(password: str | None) -> dict[str, Any]:
    if password is None:
        return {}
    if not password or os.path.isfile(password):
        raise FacoError("The password must not be empty, or the name of a file, which Panel would read instead.")
    return {
        "basic_auth": password,
        "cookie_secret": secrets.token_hex(),
        "login_template": _LOGIN,
        "logout_template": _LOGIN,
    }


def _free_port(address: str, port: int) -> int:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        with socket.create_server((address, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise FacoError(
            f"Cannot listen on {address}, port {port}: {cause}. Choose another --port or --address."
        ) from None
