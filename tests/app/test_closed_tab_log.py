import logging
from unittest.mock import Mock

import pytest
from bokeh.server.connection import ServerConnection
from tornado.websocket import WebSocketClosedError

from faco_app.workarounds.closed_tab_log import is_worth_logging


def write_to_a_closed_tab():
    raise WebSocketClosedError


def read_from_a_closed_tab():
    connection = ServerConnection(Mock(), Mock(), Mock(), Mock())
    connection.detach_session()
    return connection.session


def fail_an_assertion():
    raise AssertionError


@pytest.mark.parametrize(
    ("act", "is_logged"),
    [(write_to_a_closed_tab, False), (read_from_a_closed_tab, False), (fail_an_assertion, True), (lambda: 1 / 0, True)],
)
def test_only_real_faults_are_logged(act, is_logged):
    with pytest.raises((WebSocketClosedError, AssertionError, ZeroDivisionError)) as caught:
        act()
    record = logging.makeLogRecord({"exc_info": (caught.type, caught.value, caught.tb)})
    assert is_worth_logging(record) == is_logged
