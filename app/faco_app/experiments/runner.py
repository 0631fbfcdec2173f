"""Runs batches and races on the server's workers, and keeps each in a folder."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from faco.errors import FacoError
from faco.experiments.batch import Batch
from faco.experiments.workers import Stopped, Workers
from faco.studies import write_report
from faco.tuning.tuner import TEST, Tuner
from faco_app.core.failures import explained
from faco_app.core.worker_pool import WorkerPool
from faco_app.experiments.folder import titles_in
from faco_app.server_context import ServerContext

_MOST_KEPT = 20
#: Until then the pace says little, since workers take a while to start.
_RUNS_TO_TELL_THE_PACE = 6


@dataclass
class Running:
    """The experiment that is under way."""

    #: As the page lists it. An ablation is in a subfolder of this.
    folder: Path
    total: int
    done: int = 0
    cancelled: threading.Event = field(default_factory=threading.Event)
    #: When the first run ended, and how many were done then.
    first_end: tuple[float, int] | None = None

    @property
    def seconds_left(self) -> float | None:
        if self.first_end is None or (since := self.done - self.first_end[1]) < _RUNS_TO_TELL_THE_PACE:
            return None
        return (time.monotonic() - self.first_end[0]) / since * (self.total - self.done)


class ExperimentRunner:
    """One experiment at a time, for all the tabs that watch it."""

    def __init__(self, root: Path, pool: WorkerPool, is_shared: bool) -> None:
        self.root = root
        self.running: Running | None = None
        #: The folder of the last experiment and why it ended early, if it failed.
        self.failure: tuple[Path, str] | None = None
        #: Called from any thread whenever there is news.
        self.watchers: set[Callable[[], None]] = set()
        self._pool, self._is_shared = pool, is_shared
        self._lock = threading.Lock()

    def start(self, experiment: Batch | Tuner, within: Path | None = None) -> Path:
        """The same set-up gets the same folder, and so resumes. `within` is a subfolder of an earlier experiment's."""
        about = experiment.plan.described() if isinstance(experiment, Batch) else experiment.described()
        digest = hashlib.sha256(json.dumps(about).encode()).hexdigest()[:10]
        folder = within.parent if within else self.root / f"{about['kind']}-{digest}"
        if self._is_shared and not folder.exists() and len(titles_in(self.root)) >= _MOST_KEPT:
            raise FacoError(f"This server keeps {_MOST_KEPT} experiments for each visitor. Export this one instead.")
        running, borrowing = Running(folder, experiment.total), ExitStack()
        with self._lock:
            if self.running:
                raise FacoError("An experiment is running. Cancel it first, or wait for it.")
            workers = borrowing.enter_context(self._pool.borrowed(running.cancelled.is_set))
            self.running, self.failure = running, None
        work = (experiment, within or folder, running, workers, borrowing)
        threading.Thread(target=self._work, args=work, name="faco-runner", daemon=True).start()
        return folder

    def cancel(self) -> None:
        if running := self.running:
            running.cancelled.set()

    def _work(
        self, experiment: Batch | Tuner, folder: Path, running: Running, workers: Workers, borrowing: ExitStack
    ) -> None:
        reports = 0

        def note(done: int) -> None:
            nonlocal reports
            # The first report counts the runs that were stored before.
            running.done, reports = done, reports + 1
            if reports == 2:
                running.first_end = (time.monotonic(), done)
            self._tell_watchers()

        try:
            with borrowing:
                outcome = experiment.run(folder, workers, note)
            write_report(outcome[1], folder / TEST) if isinstance(outcome, tuple) else write_report(outcome, folder)
        except Stopped:
            pass
        except Exception as error:
            self.failure = (running.folder, explained(error))
        self.running = None
        self._tell_watchers()

    def _tell_watchers(self) -> None:
        for watcher in list(self.watchers):
            watcher()


def runner_for(context: ServerContext, visitor: str) -> ExperimentRunner:
    """In a classroom each tab has its own. Otherwise it is the server's, so that an experiment outlives its tab."""
    if context.is_shared:
        return ExperimentRunner(context.results / visitor, context.workers, is_shared=True)
    with _LOCK:
        return _servers_runner(context.results, context.workers)


_LOCK = threading.Lock()


@cache
def _servers_runner(root: Path, pool: WorkerPool) -> ExperimentRunner:
    return ExperimentRunner(root, pool, is_shared=False)
