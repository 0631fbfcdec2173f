"""Fills maps in the background, and keeps the latest, since a whole class may ask for the same one."""

import json
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from faco_app.core.failures import explained
from faco_app.core.worker_pool import WorkerPool

if TYPE_CHECKING:
    from faco.experiments.parameter_map import ParameterMap
    from faco_app.explore.map_request import MapRequest

#: A run takes about 100 kB.
_MOST_RUNS_KEPT = 600
_MOST_VISITORS_KEPT = 100

Watcher = Callable[[], None]


class MapJob:
    """It goes on for as long as somebody watches. Watchers are called from its thread."""

    def __init__(self, found: "ParameterMap", pool: WorkerPool, watcher: Watcher) -> None:
        self.map, self.watchers = found, {watcher}
        self.done, self.error = 0, ""
        self.is_running, self.is_waiting = True, pool.is_taken
        self._is_abandoned = False
        threading.Thread(target=self._work, args=(pool,), name="faco-map", daemon=True).start()

    @property
    def will_be_whole(self) -> bool:
        return self.done == self.map.total or (self.is_running and not self._is_abandoned)

    def leave(self, watcher: Watcher) -> None:
        self.watchers.discard(watcher)
        self._is_abandoned = self._is_abandoned or not self.watchers

    def _work(self, pool: WorkerPool) -> None:
        from faco.experiments.workers import Stopped

        try:
            with pool.borrowed(lambda: self._is_abandoned, waits=True) as workers:
                self.is_waiting = False
                self._note(0)
                self.map.fill(workers, self._note)
        except Stopped:
            pass
        except Exception as error:
            self.error = explained(error)
        self.is_running = self.is_waiting = False
        self._note(self.done)

    def _note(self, done: int) -> None:
        self.done = done
        for watcher in list(self.watchers):
            watcher()


class MapJobs:
    """One for each server."""

    def __init__(self, pool: WorkerPool) -> None:
        self._pool, self._lock = pool, threading.Lock()
        self._jobs: dict[str, MapJob] = {}
        self._requests: dict[str, MapRequest] = {}

    def last_request(self, visitor: str) -> "MapRequest | None":
        """For a tab that was reloaded."""
        return self._requests.get(visitor)

    def watch(self, request: "MapRequest", visitor: str, watcher: Watcher, replacing: Callable[[], None]) -> MapJob:
        """`replacing` is called once the request has proved valid, to end the visitor's earlier map."""
        found = request.new_map()
        key = json.dumps(found.description, default=str)
        with self._lock:
            if (job := self._jobs.pop(key, None)) and job.will_be_whole and not job.map.errors:
                job.watchers.add(watcher)
                replacing()
            else:
                replacing()
                job = MapJob(found, self._pool, watcher)
            self._requests.pop(visitor, None)
            self._jobs[key], self._requests[visitor] = job, request
            while sum(one.map.total for one in self._jobs.values()) > _MOST_RUNS_KEPT:
                del self._jobs[next(iter(self._jobs))]
            if len(self._requests) > _MOST_VISITORS_KEPT:
                del self._requests[next(iter(self._requests))]
        return job
