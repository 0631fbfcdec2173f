import asyncio
from types import SimpleNamespace
from unittest.mock import Mock

from bokeh.document import Document
from panel.io.document import extra_socket_handlers, schedule_write_events

from faco_app.workarounds.panel_outbox import send_queued_messages


def test_a_message_queued_as_a_write_ends_is_sent(monkeypatch):
    document, connection, sent = Document(), Mock(_socket=SimpleNamespace()), []
    connection.protocol.create = lambda kind, events: events

    async def let_others_run():
        for _ in range(20):
            await asyncio.sleep(0)

    async def send_two():
        writing = asyncio.get_running_loop().create_future()
        monkeypatch.setitem(extra_socket_handlers, SimpleNamespace, lambda _, msg: sent.extend(msg) or [writing])
        schedule_write_events(document, [connection], ["first"])
        await let_others_run()
        writing.set_result(None)
        schedule_write_events(document, [connection], ["second"])
        await let_others_run()

    send_queued_messages()
    asyncio.run(send_two())
    assert sent == ["first", "second"]
