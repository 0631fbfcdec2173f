"""Serves the app until Ctrl-C."""

import contextlib
import gc
import threading
import webbrowser
from collections.abc import Callable, Sequence
from typing import Any

from faco.limits import MEGABYTE, limits
from faco_app.server_context import ServerContext
from faco_app.serving import addresses

#: A dropped connection shows within about this time, and its threads end.
_MILLISECONDS_TO_NOTICE = 5000


def serve(
    context: ServerContext, address: str, port: int | None, open_browser: bool, origins: Sequence[str] = (),
    password: str | None = None, prefix: str = "",
) -> None:  # fmt: skip
    """Without a `port`, it takes the first free one from the default on."""
    prefix, given_hosts = addresses.checked_prefix(prefix), [addresses.host_and_port(name)[0] for name in origins]
    port = addresses.free_port(address, port)

    from faco_app.core.precompile import start_in_background
    from faco_app.serving.host_check import HostCheck
    from faco_app.serving.login import Login
    from faco_app.shell import build_app
    from faco_app.workarounds.bokeh_server import tornado_application

    # The imported modules are here to stay, and walking them would make each collection cost a frame.
    gc.freeze()
    is_everywhere = address in addresses.EVERYWHERE
    own_names = addresses.names_of_this_computer(with_ipv6=address == "::") if is_everywhere else [address]
    login: dict[str, Any] = {} if password is None else {"auth_provider": Login(password, port)}
    allowed = addresses.allowed_origins([*addresses.LOCAL_NAMES, *own_names], origins, port)
    server = new_server(lambda: build_app(context), address, port, prefix, allowed, **login)
    HostCheck([*addresses.LOCAL_NAMES, *own_names, *given_hosts], prefix).put_before(tornado_application(server))

    def url_of(host: str) -> str:
        return f"http://{addresses.bracketed(host)}:{port}{prefix}/"

    url = url_of("localhost" if is_everywhere or address == "127.0.0.1" else address)
    server.start()
    start_in_background()
    print(f"faco is running at {url} (Ctrl-C stops it)", flush=True)
    if is_everywhere:
        print(f"Others reach it at {' or '.join(map(url_of, own_names))}", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()


def new_server(build: Callable[[], Any], address: str, port: int, prefix: str, origins: list[str], **more: Any) -> Any:
    """On this thread's event loop, and not yet started."""
    from bokeh.settings import settings
    from panel.io.server import get_server

    from faco_app.workarounds.closed_tab_log import ignore_closed_tabs

    # Checks meant for development, which would run again for every visitor.
    settings.perform_document_validation = False
    ignore_closed_tabs()
    return get_server(
        {"/": build},
        port=port,
        address=address,
        prefix=prefix,
        websocket_origin=origins,
        # Uploads travel as base64.
        websocket_max_message_size=limits().upload_bytes * 4 // 3 + MEGABYTE,
        keep_alive_milliseconds=4 * _MILLISECONDS_TO_NOTICE,
        check_unused_sessions_milliseconds=_MILLISECONDS_TO_NOTICE,
        # They would be copied into the page, and from there into a header that proxies limit.
        include_headers=[],
        include_cookies=[],
        title="faco",
        **more,
    )
