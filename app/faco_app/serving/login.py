"""One password for all visitors.

Every address here is relative, and the cookie names no path. So the login works under any prefix, also one that only
the proxy knows. Panel's own login leaves the prefix, and loads pictures from the web.
"""

import hmac
import secrets
from pathlib import Path
from string import punctuation
from typing import Any
from urllib.parse import quote, urlencode

from bokeh.server.auth_provider import AuthProvider
from tornado.web import RequestHandler

from faco.errors import FacoError

_FORM = Path(__file__).with_suffix(".html")


class Login(AuthProvider):
    """A proxy that has checked its user itself may send `Authorization: Bearer PASSWORD` instead."""

    def __init__(self, password: str, port: int) -> None:
        if not password:
            raise FacoError("The password must not be empty.")
        self._password = password
        # Cookies ignore the port, so two servers on one computer need two names.
        self.cookie, self.secret = f"faco-{port}", secrets.token_urlsafe()
        super().__init__()

    @property
    def login_url(self) -> str:
        return "/login"

    @property
    def get_user(self) -> Any:
        return self._user_of

    @property
    def endpoints(self) -> list[Any]:
        return [("/login", _LoginHandler, {"login": self}), ("/logout", _LogoutHandler, {"login": self})]

    def accepts(self, password: str) -> bool:
        return _are_equal(password, self._password)

    def _user_of(self, handler: RequestHandler) -> str | None:
        scheme, _, password = handler.request.headers.get("Authorization", "").partition(" ")
        has_logged_in = _are_equal(handler.get_cookie(self.cookie, ""), self.secret)
        return "visitor" if has_logged_in or (scheme == "Bearer" and self.accepts(password)) else None


def _are_equal(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="backslashreplace"), secret.encode(errors="backslashreplace"))


class _Handler(RequestHandler):
    def initialize(self, login: Login, **_: Any) -> None:
        self._login = login


class _LoginHandler(_Handler):
    def get(self) -> None:
        self.finish(_FORM.read_bytes())

    def post(self) -> None:
        """Of the address that the visitor came by, only the query is kept: the link to a run."""
        asked_for = self.get_query_argument("next", "")
        query = quote(asked_for.partition("?")[2], safe=punctuation)
        if self._login.accepts(self.get_body_argument("password", "", strip=False)):
            self.set_cookie(self._login.cookie, self._login.secret, path="", httponly=True, samesite="Lax")
            self.redirect(f"./?{query}".removesuffix("?"), status=303)
        else:
            self.redirect(f"./login?{urlencode({'next': asked_for, 'wrong': 1})}", status=303)


class _LogoutHandler(_Handler):
    def get(self) -> None:
        self.clear_cookie(self._login.cookie, path="")
        self.redirect("./login")
