"""Looks at each request before Bokeh does: its Host, and whether it lies under the prefix.

Tornado 6.6 skips the check of a websocket's Origin when that equals the Host. Without a check of the Host, any site
that points a name of its own at this computer would get a session.
"""

from collections.abc import Sequence
from typing import Any

from bokeh.server.util import match_host
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule
from tornado.web import Application, RequestHandler

from faco.errors import quoted


class HostCheck(Matcher):
    """Matches the requests that Bokeh must not get.

    `hosts` are names without a port, since a tunnel or a proxy may use any. A * stands for one part of a name.
    """

    def __init__(self, hosts: Sequence[str], prefix: str) -> None:
        self._hosts = [host.lower() for host in hosts]
        self._prefix = prefix

    def put_before(self, application: Application) -> None:
        application.default_router.rules.insert(0, Rule(self, _Refusal, {"check": self}))

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        return None if self._knows_host(request) and request.path.startswith(f"{self._prefix}/") else {}

    def answer(self, handler: RequestHandler) -> None:
        request, prefix = handler.request, self._prefix
        handler.set_header("Content-Type", "text/plain; charset=utf-8")
        if not self._knows_host(request):
            name = quoted(request.host_name)
            handler.set_status(403)
            remedy = f"To allow it, start faco app with --origin {name}."
            handler.finish(f"faco does not answer to the name {name}. {remedy}")
        elif request.path == prefix:
            handler.redirect(f"./{prefix.rpartition('/')[2]}/?{request.query}".removesuffix("?"))
        else:
            handler.set_status(404)
            handler.finish(f"faco is at {prefix}/. Behind a proxy that drops this path, start it without --prefix.")

    def _knows_host(self, request: HTTPServerRequest) -> bool:
        name = request.host_name.strip("[]").removesuffix(".")
        return any(name == host or ("*" in host and match_host(name, host)) for host in self._hosts)


class _Refusal(RequestHandler):
    def initialize(self, check: HostCheck) -> None:
        self._check = check

    def prepare(self) -> None:
        self._check.answer(self)
