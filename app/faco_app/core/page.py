"""What all pages share: commands from the browser, and a way back onto the event loop."""

import inspect
import json
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, ClassVar, cast

from bokeh.core.types import ID
from bokeh.models import Plot

from faco.drawing.report import Card
from faco.errors import FacoError
from faco.limits import MEGABYTE, limits
from faco_app.core.browser_channel import BrowserChannel
from faco_app.core.document_queue import queue_of
from faco_app.core.failures import error_html, explained
from faco_app.core.lesson_file import SetUpButton
from faco_app.core.plot_files import FIGURE_THREAD, file_stem
from faco_app.core.tab import Tab

_LONGEST_TEXT, _LONGEST_HTML = 200, 5000


class Page:
    """A control with `data-command="go-to"` calls `on_go_to`, with its fields as text."""

    #: The end of its address, and its `data-page` in the HTML.
    name: ClassVar[str]
    #: In the navigation bar.
    title: ClassVar[str]
    #: What its HTML may use beside the shell's variables.
    template_variables: ClassVar[dict[str, Any]] = {}

    def __init__(self, tab: Tab) -> None:
        self._document = tab.document
        self._queue = queue_of(tab.document)
        self._is_closed = False
        self._has_opened = False
        #: Objects whose `on_…` methods serve beside the page's own.
        self._receivers: list[object] = []
        self._figure: Future[None] | None = None
        self._downloads: deque[tuple[str, bytes]] = deque()
        self._channel = BrowserChannel(scope=self.name, largest_upload=limits().upload_bytes)
        #: The plots and widgets that its HTML embeds, by name.
        self.roots: dict[str, Any] = {f"{self.name}_channel": self._channel.attach(tab.document)}
        self._listen("request", self._receive)
        self._listen("page", self._on_page_shown)

    @property
    def is_on_show(self) -> bool:
        return self._channel.page == self.name

    def fail(self, error: Exception) -> None:
        """Tell the visitor of a fault of ours. The traceback goes to the log."""
        self._channel.write({f"{self.name}-message": error_html(explained(error))})

    def close(self) -> None:
        self._is_closed = True

    def set_up(self, button: SetUpButton) -> None:
        """Show what a lesson asks for."""
        raise NotImplementedError

    def on_too_large(self, name: str) -> None:
        raise FacoError(f"{name} is larger than the limit of {limits().upload_bytes // MEGABYTE} MB for uploads.")

    def on_save_plot(self, plot: str, kind: str, title: str, legend: str, colour_bar: str) -> None:
        """`plot` is a model's id. The legend and the colour bar are the HTML beside it."""
        from faco.drawing.figures.freezing import frozen
        from faco.drawing.figures.saving import figure_bytes

        if not isinstance(model := self._document.get_model_by_id(cast(ID, plot)), Plot):
            raise FacoError("There is no plot to save here yet.")
        card = frozen(Card(title[:_LONGEST_TEXT], "half", model, colour_bar[:_LONGEST_HTML], legend[:_LONGEST_HTML]))

        def draw() -> None:
            try:
                self._deliver(f"{file_stem(title.lower())}.{kind}", figure_bytes(card, kind))
            except Exception as error:
                self._fail_soon(error)

        if self._figure and not self._figure.done():
            raise FacoError("The last plot is still being saved. Try again in a moment.")
        self._figure = FIGURE_THREAD.submit(draw)

    def _fail_soon(self, error: Exception) -> None:
        """From any thread."""
        message = FacoError(explained(error))
        self._call_soon(lambda: self._refuse(message))

    def _open(self) -> None:
        """Called when the page is first shown, so that pages which nobody visits cost nothing."""

    def _show_again(self) -> None:
        """Called whenever the page is shown."""

    def _refuse(self, error: FacoError) -> None:
        self._channel.write({f"{self.name}-message": error_html(str(error))})

    def _listen(self, name: str, handle: Callable[[Any], None]) -> None:
        """Call `handle` with each value that the browser gives to a property of the channel."""
        self._channel.on_change(name, lambda attr, old, new: self._call_soon(partial(handle, new)))

    def _call_soon(self, callback: Callable[[], None], after: float = 0) -> None:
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
                self._channel.deliver(files)

        self._downloads.append((name, content))
        self._call_soon(send)

    def _on_page_shown(self, page: str) -> None:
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
            self._channel.request = ""  # an upload would otherwise stay in the document
        self._ensure_open()
        self._command(request)()

    def _command(self, request: str) -> Callable[[], None]:
        try:
            asked = json.loads(request)
            name, fields = "on_" + asked["command"].replace("-", "_"), asked["fields"]
            method = getattr(next((one for one in self._receivers if hasattr(one, name)), self), name)
            inspect.signature(method).bind(**fields)
            if all(isinstance(value, str) for value in fields.values()):
                return lambda: method(**fields)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            pass
        raise FacoError("The server does not know that command. Reload the page.")
