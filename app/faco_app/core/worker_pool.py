"""Keeps worker processes between uses, since starting them takes longer than a small experiment."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from faco.errors import FacoError

if TYPE_CHECKING:
    from faco.experiments.workers import Workers

_SECONDS_KEPT = 600
#: Less than it takes to start a worker.
_SECONDS_TO_FINISH = 0.5


class WorkerPool:
    """On a shared server there is one worker, which visitors use in turn."""

    def __init__(self, is_shared: bool) -> None:
        self._is_shared = is_shared
        self._lock = threading.Condition()
        self._users = 0
        self._idle: Workers | None = None
        self._expiry: threading.Timer | None = None

    @property
    def is_taken(self) -> bool:
        return self._is_shared and self._users > 0

    @contextmanager
    def borrowed(self, is_stopped: Callable[[], bool] = lambda: False, waits: bool = False) -> Iterator["Workers"]:
        """If they are taken, it either `waits` or refuses. Workers that are left busy are closed and not kept."""
        from faco.experiments.workers import Stopped, start_workers

        with self._lock:
            while self.is_taken:
                if not waits:
                    raise FacoError("Somebody else's experiment is running. Try again in a moment, or export this one.")
                self._lock.wait(_SECONDS_TO_FINISH)
                if is_stopped():
                    raise Stopped
            self._users += 1
            workers, self._idle = self._idle, None
        try:
            workers = workers or start_workers(1 if self._is_shared else None)
            workers.is_stopped = is_stopped
            yield workers
            workers = self._keep(workers)
        except Stopped:
            if workers and workers.becomes_idle(_SECONDS_TO_FINISH):
                workers = self._keep(workers)
            raise
        finally:
            if workers:
                workers.close()
            with self._lock:
                self._users -= 1
                self._lock.notify()

    def warm_up(self) -> None:
        """Start the workers in the background, for a use that is likely to come."""

        def work() -> None:
            with suppress(FacoError), self.borrowed() as workers:
                workers.warm_up()

        if not (self._is_shared or self._idle or self._users):
            threading.Thread(target=work, name="faco-warm-up", daemon=True).start()

    def _keep(self, workers: "Workers | None") -> "Workers | None":
        """Returns those that were kept until now."""
        with self._lock:
            workers, self._idle = self._idle, workers
            if self._expiry:
                self._expiry.cancel()
            self._expiry = threading.Timer(_SECONDS_KEPT, self._close_idle)
            self._expiry.daemon = True
            self._expiry.start()
        return workers

    def _close_idle(self) -> None:
        with self._lock:
            workers, self._idle = self._idle, None
        if workers:
            workers.close()
