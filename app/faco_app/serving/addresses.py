"""Where the server listens, and the names by which visitors may reach it."""

import ipaddress
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from urllib.parse import urlsplit

from faco.errors import FacoError, quoted

EVERYWHERE = ("0.0.0.0", "::", "")
LOCAL_NAMES = ("localhost", "127.0.0.1", "::1")
DEFAULT_PORT = 5006


def is_loopback(address: str) -> bool:
    try:
        return address == "localhost" or ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False


def bracketed(host: str) -> str:
    """As it stands in a URL."""
    return f"[{host}]" if ":" in host else host


def host_and_port(origin: str) -> tuple[str, int | None]:
    """Of a value of --origin."""
    with suppress(ValueError):
        parts = urlsplit(origin if "//" in origin else f"//{origin}")
        if parts.hostname and ":" not in parts.hostname:
            return parts.hostname, parts.port
    raise FacoError(f"--origin takes a host's name, perhaps with a port, not {origin!r}.")


def allowed_origins(hosts: Sequence[str], given: Sequence[str], port: int) -> list[str]:
    """A page from anywhere else cannot open a connection. A given name without a port may be behind a proxy."""
    allowed = [f"{host.lower()}:{port}" for host in hosts if ":" not in host]
    for host, given_port in map(host_and_port, given):
        allowed += [f"{host}:{number}" for number in ([given_port] if given_port else [port, 80, 443])]
    return allowed


def names_of_this_computer(with_ipv6: bool) -> list[str]:
    import psutil

    families = (socket.AF_INET, socket.AF_INET6) if with_ipv6 else (socket.AF_INET,)
    cards = (card for cards in psutil.net_if_addrs().values() for card in cards if card.family in families)
    name = socket.gethostname()
    return [
        *(card.address for card in cards if not is_loopback(card.address) and "%" not in card.address),
        name,
        *[f"{name}.local"] * ("." not in name),
    ]


def checked_prefix(prefix: str) -> str:
    """With a slash in front and none behind, or empty."""
    parts = [part for part in prefix.split("/") if part]
    if not all(re.fullmatch(r"(?!\.+$)([\w.~@-]|%[0-9A-F]{2})+", part, re.ASCII) for part in parts):
        raise FacoError(f"--prefix takes a path of letters, digits and - _ . ~ @, such as /ants, not {quoted(prefix)}.")
    return "".join(f"/{part}" for part in parts)


def free_port(address: str, port: int | None) -> int:
    """The port asked for, or with None the first free one from the default on. 0 is any free port."""
    if port is None:
        for number in range(DEFAULT_PORT, DEFAULT_PORT + 20):
            with suppress(OSError):
                if not _answers_as_localhost(_bound(address, number)):
                    return number
    try:
        return _bound(address, port or 0)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise FacoError(
            f"Cannot listen on {address}, port {port or DEFAULT_PORT}: {cause}. Choose another --port or --address."
        ) from None


def _bound(address: str, port: int) -> int:
    with socket.create_server((address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET) as probe:
        return int(probe.getsockname()[1])


def _answers_as_localhost(port: int) -> bool:
    """Binding can succeed beside a program on ::1 or, on Windows and macOS, on all addresses."""
    try:
        socket.create_connection(("localhost", port), timeout=0.1).close()
    except OSError:
        return False
    return True
