"""The entry for jupyter-server-proxy, by which JupyterHub and Binder start one faco for each user."""

import secrets
import sys
from typing import Any


def server_entry() -> dict[str, Any]:
    """Jupyter has checked the user and the origin by the time that it passes a request on.

    The password keeps the other users of the same computer out.
    """
    password = secrets.token_urlsafe()
    return {
        "command": [sys.executable, "-m", "faco", "app", "--no-browser", "--port", "{port}"],
        "environment": {"FACO_PASSWORD": password},
        "request_headers_override": {
            "Authorization": f"Bearer {password}",
            "Host": "localhost:{port}",
            "Origin": "http://localhost:{port}",
        },
        # A first start compiles before it listens.
        "timeout": 120,
        "launcher_entry": {"title": "faco"},
    }
