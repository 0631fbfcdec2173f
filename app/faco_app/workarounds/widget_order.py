"""Keeps the edits in Panel's widgets in order with the page's other commands. Needed with Panel 1.9 and 1.11.

Panel holds an edit back for 50 ms, in which a click on Step could overtake it, and handles a click without the
document's lock.
"""

from functools import partial
from typing import Any

from bokeh.document import Document

from faco_app.core.document_queue import queue_of


def in_order(widget: Any) -> Any:
    """The same widget, whose watchers now run from its document's queue."""
    note_change = widget._server_change

    def on_change(document: Document, ref: str, subpath: str | None, attr: str, old: Any, new: Any) -> None:
        note_change(document, ref, subpath, attr, old, new)
        if widget._events:
            queue_of(document).call_soon(partial(widget._change_event, document))

    def on_click(document: Document, event: Any) -> None:
        queue_of(document).call_soon(partial(widget._process_bokeh_event, document, event))

    widget._server_change, widget._server_event = on_change, on_click
    return widget
