"""The one way by which anything reaches a tab's document.

Bokeh 3.9 runs all of a session on its event loop. Bokeh 3.10 builds the document and applies the browser's messages
on worker threads, holding the session's lock. Both run a coroutine on the loop with that lock, so pages do all their
work in one. Bokeh's own next-tick callbacks would not do: one added while another thread holds the document's events
can be lost, and changes made on a worker thread stay held, so that two commands in a row can merge into one.
"""

import asyncio
import contextvars
from collections import deque
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary, ref

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from faco_app.core.failures import explained

Callback = Callable[[], object]


class DocumentQueue:
    """Runs callbacks in order, on the event loop and with the document locked. Any thread may add one.

    They wait until the browser has the page, since Panel drops changes that are made while it loads.
    """

    def __init__(self, document: Document) -> None:
        context: Any = document.session_context
        loop = context.server_context.application_context.io_loop
        self.loop: asyncio.AbstractEventLoop = getattr(loop, "asyncio_loop", loop)
        #: Gets whatever a callback raises.
        self.on_failure: Callable[[Exception], object] = explained
        self._document = ref(document)
        self._waiting: deque[Callback] = deque()
        self._is_open = False
        self._task: asyncio.Task[None] | None = None

    def open(self) -> None:
        """Call once the browser has the page."""
        self._is_open = True
        self._on_loop(self._start)

    def close(self) -> None:
        """Drops what is waiting, and all that comes later."""
        self._is_open, self._waiting, self.on_failure = False, deque(maxlen=0), explained

    def call_soon(self, callback: Callback) -> None:
        self._waiting.append(callback)
        self._on_loop(self._start)

    def call_later(self, seconds: float, callback: Callback) -> None:
        self._on_loop(lambda: self.loop.call_later(seconds, self.call_soon, callback))

    def _on_loop(self, callback: Callback) -> None:
        # A new context, since the caller's may tell Panel that it holds the lock of this or another document.
        if not self.loop.is_closed():
            self.loop.call_soon_threadsafe(callback, context=contextvars.Context())

    def _start(self) -> None:
        if self._is_open and self._waiting and (self._task is None or self._task.done()):
            self._task = self.loop.create_task(self._run_all())

    async def _run_all(self) -> None:
        while self._is_open and self._waiting and (document := self._document()):
            if (context := document.session_context) is None or context.destroyed:
                return
            await context.with_locked_document(self._run_first)

    async def _run_first(self, document: Document) -> None:
        if self._waiting:
            with set_curdoc(document), pn.io.hold(document):
                try:
                    self._waiting.popleft()()
                except Exception as error:
                    self.on_failure(error)


_queues: WeakKeyDictionary[Document, DocumentQueue] = WeakKeyDictionary()


def queue_of(document: Document) -> DocumentQueue:
    """All pages and widgets of a tab share one, so that the user's actions keep their order."""
    if document not in _queues:
        _queues[document] = DocumentQueue(document)
    return _queues[document]
