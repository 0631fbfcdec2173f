"""Mends Panel's outbox. Needed with Panel 1.9; 1.11 no longer has the queue that this looks for.

Panel 1.9 leaves a message unsent, until the next one, if it is queued just as an earlier write ends. A page
waits for each frame to be acknowledged before it sends another, so it would stand still.
"""

from functools import cache
from typing import Any

from bokeh.document import Document
from panel.io import document as panel_document


@cache
def send_queued_messages() -> None:
    outbox: Any = panel_document
    if not all(hasattr(outbox, name) for name in ("_dispatch_msgs", "_WRITE_MSGS", "_WRITE_BLOCK")):
        return
    send_queued = outbox._dispatch_msgs

    async def send_all(document: Document) -> None:
        await send_queued(document)
        if document in outbox._WRITE_MSGS and document not in outbox._WRITE_BLOCK:
            outbox.schedule_write_events(document, [], [])

    outbox._dispatch_msgs = send_all
