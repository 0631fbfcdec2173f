"""Bokeh's server has no public name for its Tornado application."""

from typing import Any

from tornado.web import Application


def tornado_application(server: Any) -> Application:
    return server._tornado
