"""Tells when numba is compiling, and offers a clock that stands still meanwhile."""

import threading
import time
from collections.abc import Callable

from numba.core import event


class _Activity:
    """How long at least one thread has been inside one kind of numba event."""

    def __init__(self, kind: str) -> None:
        self.depth = 0
        self.watchers: set[Callable[[bool], None]] = set()
        self._lock = threading.Lock()
        self._since = 0.0
        self._seconds = 0.0
        handlers = {"on_start": lambda *_: self._shift(+1), "on_end": lambda *_: self._shift(-1)}
        event.register(kind, type("Listener", (event.Listener,), handlers)())

    def _shift(self, step: int) -> None:
        with self._lock:
            was_active, now = self.depth > 0, time.perf_counter()
            if was_active:
                self._seconds += now - self._since
            self._since = now
            self.depth = max(self.depth + step, 0)
            active = self.depth > 0
        if active != was_active:
            for watcher in list(self.watchers):
                watcher(active)

    def time_outside(self) -> float:
        with self._lock:
            return (self._since if self.depth else time.perf_counter()) - self._seconds


_compiling = _Activity("numba:compile")
_compiling_or_loading = _Activity("numba:compiler_lock")


def is_compiling() -> bool:
    return _compiling.depth > 0


def watch_compiler(watcher: Callable[[bool], None]) -> Callable[[], None]:
    """Call `watcher(compiling)`, on the compiling thread, at each change. Returns a way to stop."""
    _compiling.watchers.add(watcher)
    return lambda: _compiling.watchers.discard(watcher)


def search_clock() -> float:
    """Seconds from an arbitrary start, without those spent compiling kernels or loading them."""
    return _compiling_or_loading.time_outside()
