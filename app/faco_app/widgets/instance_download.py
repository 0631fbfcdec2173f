"""One instance on its way from the mirror, on a thread of its own."""

import threading
from collections.abc import Callable

from faco.catalogue.downloads import NoConnection, download
from faco.catalogue.entries import Entry
from faco.errors import FacoError
from faco_app.core.failures import explained
from faco_app.core.instance_list import may_download, not_on_server


class InstanceDownload:
    """Starts at once, or is refused in a classroom. `on_over` is called from any thread."""

    def __init__(self, entry: Entry, on_over: Callable[["InstanceDownload"], None]) -> None:
        if not may_download():
            raise not_on_server(entry)
        self.entry = entry
        #: Bytes. The total is 0 for as long as it is not known.
        self.received = self.total = 0
        #: Why it has failed, as a sentence for the page.
        self.error = ""
        self.is_cancelled = False
        self._on_over = on_over
        self._over = threading.Event()
        threading.Thread(target=self._work, name="faco-download", daemon=True).start()

    @property
    def is_over(self) -> bool:
        return self._over.is_set()

    def cancel(self) -> None:
        """Whoever waits goes on at once, even if the mirror is silent."""
        if not self.is_over:
            self.is_cancelled = True
            self._end(f"The download of {self.entry.name} was cancelled.")

    def wait(self) -> None:
        """Until the file is in the cache. Raises a FacoError if it never will be."""
        self._over.wait()
        if self.error:
            raise FacoError(self.error)

    def _work(self) -> None:
        try:
            download(self.entry, self._note_progress)
        except NoConnection:
            self._end(
                f"Cannot download {self.entry.name}: this computer seems to be offline. Try again when it is "
                "connected, or pick an instance that is not marked “download”."
            )
        except Exception as error:
            self._end(explained(error))
        else:
            self._end("")

    def _note_progress(self, received: int, total: int) -> None:
        if self.is_cancelled:
            raise FacoError(self.error)
        self.received, self.total = received, total

    def _end(self, error: str) -> None:
        if not self.is_over:
            self.error = error
            self._over.set()
            self._on_over(self)
