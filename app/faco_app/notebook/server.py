"""One server for all views of a kernel, on a thread of its own.

It listens on this computer only, under a path that nobody can guess. So it can accept any Host and Origin, as a
request that comes through Jupyter's proxy needs.
"""

import asyncio
import logging
import secrets
import threading
from concurrent.futures import Future
from dataclasses import replace
from functools import cache
from typing import Any

import panel as pn

from faco.debugger.run import Run
from faco_app.core.instance_list import choice_of
from faco_app.core.run_start import RunStart
from faco_app.notebook.shared_run import SharedRun
from faco_app.server_context import ServerContext
from faco_app.serving.server import new_server
from faco_app.shell import build_app, notice

_SECRET = secrets.token_urlsafe()
#: By the id of each run, which its context keeps alive.
_contexts: dict[str, ServerContext] = {}


def port_and_path(run: Run) -> tuple[int, str]:
    """Where the run's view is."""
    if (key := str(id(run))) not in _contexts:
        instance = replace(choice_of(run.problem), load=lambda: run.problem)
        start = RunStart(instance, run.config, run.seed, indicators=run.engine.own.indicators)
        _contexts[key] = ServerContext(start, {}, new_controller=SharedRun(run).new_controller, is_in_notebook=True)
    return _port(), f"{_SECRET}/?view={key}"


def _view() -> Any:
    context = _contexts.get(pn.state.session_args.get("view", [b""])[0].decode(errors="replace"))
    return build_app(context) if context else notice("There is no such view. Run its cell again.")


@cache
def _port() -> int:
    started: Future[int] = Future()

    def serve() -> None:
        asyncio.set_event_loop(asyncio.new_event_loop())
        # They would warn in the notebook of the open Origin, and of each stray request.
        for name in ("bokeh.server.util", "tornado.access"):
            logging.getLogger(name).setLevel(logging.ERROR)
        try:
            server = new_server(_view, "127.0.0.1", 0, f"/{_SECRET}", ["*"])
            server.start()
        except Exception as error:
            return started.set_exception(error)
        started.set_result(server.port)
        server.io_loop.start()

    threading.Thread(target=serve, name="faco-server", daemon=True).start()
    return started.result()
