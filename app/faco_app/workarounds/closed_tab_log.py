"""A tab that closes while messages are under way is no fault, but Tornado, Bokeh and Panel each log it as one."""

import logging
import traceback

from tornado.websocket import WebSocketClosedError

_LOGGERS = (
    "asyncio",
    "tornado.application",
    "bokeh.server.views.ws",
    "bokeh.server.protocol_handler",
    "panel.io.document",
)


def ignore_closed_tabs() -> None:
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(is_worth_logging)


def is_worth_logging(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, AssertionError):
        # Bokeh's keep-alive drops a closing connection's session, and its last messages then ask for it.
        *_, (frame, _line) = traceback.walk_tb(error.__traceback__)
        return frame.f_code.co_qualname != "ServerConnection.session"
    return not isinstance(error, WebSocketClosedError) and "as connection was closed" not in record.getMessage()
