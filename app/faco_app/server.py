"""Serves the app until Ctrl-C."""

import contextlib
import gc
import socket
import threading
import webbrowser

from faco.errors import FacoError
from faco_app.state.house import House

_LARGEST_MESSAGE = 100 * 2**20


def serve(house: House, address: str, port: int, open_browser: bool) -> None:
    port = _free_port(address, port)

    from bokeh.settings import settings
    from panel.io.server import get_server

    from faco_app.shell import build_app

    # The imported modules are here to stay, and walking them would make each collection cost a frame.
    gc.freeze()
    # Checks meant for development, which would run again for every visitor.
    settings.perform_document_validation = False
    everywhere = address in ("", "0.0.0.0", "::")
    hosts = {"localhost", "127.0.0.1", socket.gethostname().lower() if everywhere else address}
    server = get_server(
        {"/": lambda: build_app(house)},
        port=port,
        address=address,
        websocket_origin=[f"{host}:{port}" for host in hosts if ":" not in host],
        websocket_max_message_size=_LARGEST_MESSAGE,
        title="faco",
    )
    url = f"http://{'localhost' if everywhere or address == '127.0.0.1' else address}:{port}/"
    server.start()
    print(f"faco is running at {url} (Ctrl-C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()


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
