"""Where an experiment's runs happen: in processes on this machine, unless a Dask scheduler is named."""

import os
import queue
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import wait
from typing import Any

import faco
from faco.background_process import serve_in_background
from faco.configuration.declaration import whole_number
from faco.errors import FacoError
from faco.experiments.jobs import Job, Outcome, run_job
from faco.experiments.packed_instance import PackedInstance
from faco.workarounds import keep_loky_worker

#: What a worker does with an instance and a packed job.
Work = Callable[[PackedInstance, bytes], Outcome]

_POLL_SECONDS = 0.1
DIED = "The process that ran it died, perhaps for lack of memory."


class Stopped(Exception):
    """The user has asked for an end. What was finished is on disk."""


class Workers:
    def __init__(self) -> None:
        #: Whether the user has asked for an end.
        self.is_stopped: Callable[[], bool] = lambda: False
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def run(
        self, jobs: Sequence[Job], packed_instances: Mapping[str, PackedInstance], work: Work = run_job
    ) -> Iterator[tuple[Job, Outcome]]:
        """In the order in which they end. `packed_instances` goes by fingerprint."""
        waiting = deque(jobs)
        running: dict[Any, Job] = {}

        def fill() -> None:
            while waiting and self._has_room(len(running)):
                job = waiting.popleft()
                future = self._submit(job, packed_instances[job.instance.fingerprint], work)
                running[future] = job
                future.add_done_callback(self._finished.put)

        while waiting or running:
            fill()
            try:
                future = self._finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                future = None
            # Ctrl-C may have killed a worker that was just starting, which is no failure of its run.
            if self.is_stopped():
                raise Stopped
            if future is not None:
                job, outcome = running.pop(future), self._collect(future)
                fill()
                yield job, outcome

    def warm_up(self) -> None:
        """Have each worker load the engine now."""

    def becomes_idle(self, seconds: float) -> bool:
        """After a stop: whether the runs under way end so soon. Their outcomes are dropped."""
        return False

    def close(self) -> None:
        raise NotImplementedError

    def _has_room(self, running: int) -> bool:
        raise NotImplementedError

    def _submit(self, job: Job, packed: PackedInstance, work: Work) -> Any:
        raise NotImplementedError

    def _collect(self, future: Any) -> Outcome:
        raise NotImplementedError


def start_workers(count: int | None = None, scheduler: str | None = None) -> Workers:
    """By default, a process for each core."""
    if scheduler is not None:
        if count is not None:
            raise FacoError("With a scheduler, the cluster decides how many workers there are.")
        from faco.experiments.dask_workers import DaskWorkers

        return DaskWorkers(scheduler)
    from loky import cpu_count

    return _Processes(cpu_count() if count is None else whole_number("workers", count, 1, 1024))


class _WorkerProcess:
    """One process with one run at a time, so that a crash has a known cause and costs no other run."""

    def __init__(self) -> None:
        from loky import ProcessPoolExecutor

        self.pool = ProcessPoolExecutor(1, initializer=_start_worker, initargs=(os.getpid(),))
        self.has_instances: set[str] = set()


class _Processes(Workers):
    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._idle: list[_WorkerProcess] = []
        self._busy: dict[Any, _WorkerProcess] = {}

    def warm_up(self) -> None:
        self._idle += [_WorkerProcess() for _ in range(self._count - len(self._idle))]
        wait([process.pool.submit(_load_engine) for process in self._idle])

    def becomes_idle(self, seconds: float) -> bool:
        if wait(self._busy, seconds).not_done:
            return False
        for future in list(self._busy):
            self._collect(future)
        self._finished = queue.SimpleQueue()
        return True

    def close(self) -> None:
        for process in (*self._idle, *self._busy.values()):
            process.pool.shutdown(kill_workers=True)

    def _has_room(self, running: int) -> bool:
        return running < self._count

    def _submit(self, job: Job, packed: PackedInstance, work: Work) -> Any:
        from loky import BrokenProcessPool

        message = job.packed()
        process, digest = self._idle.pop() if self._idle else _WorkerProcess(), packed.instance.fingerprint
        try:
            sent = None if digest in process.has_instances else packed
            future = process.pool.submit(_run_in_worker, digest, sent, message, work)
        except BrokenProcessPool:  # it died while idle
            return self._submit(job, packed, work)
        process.has_instances.add(digest)
        self._busy[future] = process
        return future

    def _collect(self, future: Any) -> Outcome:
        process = self._busy.pop(future)
        if future.exception() is None:
            self._idle.append(process)
            return future.result()
        process.pool.shutdown(kill_workers=True)
        return {"error": DIED}


_instances_here: dict[str, PackedInstance] = {}


def _run_in_worker(digest: str, packed: PackedInstance | None, job: bytes, work: Work) -> Outcome:
    if packed is not None:
        _instances_here[digest] = packed
    return work(_instances_here[digest], job)


def _load_engine() -> None:
    faco.solve("circle24", iterations=1)


def _start_worker(parent: int) -> None:
    keep_loky_worker()
    serve_in_background(parent, niceness=5)
