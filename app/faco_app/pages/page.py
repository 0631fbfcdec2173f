"""What all pages share: commands from the browser, and a way back onto the event loop."""

import base64
import binascii
import inspect
import json
from collections import deque
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from bokeh.document import Document

from faco.configuration.budget import Budget
from faco.engine.solving import PROGRESS_AXES
from faco.errors import FacoError, quoted
from faco.limits import MEGABYTE, check_limit, limits
from faco_app.document_queue import queue_of
from faco_app.state.desk import explained
from faco_app.views.readouts import Readouts


class Page:
    """A control with `data-command="go-to"` calls `on_go_to`, with its fields as text."""

    name: str

    def __init__(self, document: Document) -> None:
        self.roots: dict[str, Any] = {}
        self._document = document
        self._queue = queue_of(document)
        self._is_closed = False
        self._has_opened = False
        self._downloads: deque[tuple[str, bytes]] = deque()
        self._readouts = Readouts(scope=self.name, largest_upload=limits().upload_bytes)
        self._listen("request", self._receive)
        self._listen("page", self._turned_to)

    @property
    def is_on_show(self) -> bool:
        return self._readouts.page == self.name

    def fail(self, error: Exception) -> None:
        """Tell the visitor of a fault of ours. The traceback goes to the log."""
        self._readouts.write({f"{self.name}-message": error_html(explained(error))})

    def close(self) -> None:
        self._is_closed = True

    def on_too_large(self, name: str) -> None:
        raise FacoError(f"{name} is larger than the limit of {limits().upload_bytes // MEGABYTE} MB for uploads.")

    def _open(self) -> None:
        """Called when the page is first shown, so that pages which nobody visits cost nothing."""

    def _show_again(self) -> None:
        """Called whenever the page is shown."""

    def _refuse(self, error: FacoError) -> None:
        self._readouts.write({f"{self.name}-message": error_html(str(error))})

    def _listen(self, name: str, handle: Callable[[Any], None]) -> None:
        """Call `handle` with each value that the browser gives to a property of the readouts."""
        self._readouts.on_change(name, lambda attr, old, new: self._soon(partial(handle, new)))

    def _soon(self, callback: Callable[[], None], after: float = 0) -> None:
        """From any thread: run `callback` where it may change the page, at once or `after` so many seconds."""

        def run() -> None:
            try:
                callback()
            except FacoError as error:
                self._refuse(error)

        self._queue.call_later(after, run) if after > 0 else self._queue.call_soon(run)

    def _deliver(self, name: str, content: bytes) -> None:
        """From any thread."""

        def send() -> None:
            if files := [self._downloads.popleft() for _ in range(len(self._downloads))]:
                self._readouts.deliver(files)

        self._downloads.append((name, content))
        self._soon(send)

    def _turned_to(self, page: str) -> None:
        if page == self.name:
            self._ensure_open()
            self._show_again()

    def _ensure_open(self) -> None:
        if not self._has_opened:
            self._has_opened = True
            self._open()

    def _receive(self, request: str) -> None:
        if not request:
            return
        if len(request) > 10_000:
            self._readouts.request = ""  # an upload would otherwise stay in the document
        self._ensure_open()
        self._command(request)()

    def _command(self, request: str) -> Callable[[], None]:
        try:
            asked = json.loads(request)
            method, fields = getattr(self, "on_" + asked["command"].replace("-", "_")), asked["fields"]
            inspect.signature(method).bind(**fields)
            if all(isinstance(value, str) for value in fields.values()):
                return lambda: method(**fields)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            pass
        raise FacoError("The server does not know that command. Reload the page.")


def error_html(message: str) -> str:
    return f'<p class="error">{escape(message)}</p>' if message else ""


def one_of(value: str, known: Collection[str]) -> str:
    if value not in known:
        raise FacoError(f"Expected one of {', '.join(known)}, not {quoted(value)}.")
    return value


def typed(text: str) -> str:
    """A number without the spaces by which the page groups its digits."""
    return "".join(text.split())


def typed_number(name: str, text: str) -> float:
    try:
        return float(typed(text))
    except ValueError:
        raise FacoError(f"{name} must be a number, not {quoted(text)}.") from None


def typed_budget(amount: str, unit: str) -> Budget:
    limit: dict[str, Any] = {one_of(unit, PROGRESS_AXES): typed_number("The budget", amount)}
    budget, longest = Budget(**limit), limits().run_seconds
    if longest is not None:
        check_limit(budget.time or 0, longest, "seconds a run")
    return replace(budget, time=budget.time or longest)


def uploaded(content: str) -> bytes:
    try:
        return base64.b64decode(content, validate=True)
    except (binascii.Error, ValueError):
        raise FacoError("The upload arrived damaged. Try again.") from None
