"""Steps something on a thread of its own, at the pace asked for."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any, Generic, TypeVar

from faco.drawing.thinning import bucket_width
from faco.engine.ant_executor import IterationCutShort
from faco.engine.colony import Colony
from faco_app.core import cpu_throttle

Frame = TypeVar("Frame")
#: A long job returns an iterator, which pauses wherever the job can be shown or dropped.
Job = Callable[[], object]

#: A job that takes longer shows its progress, and Pause ends it.
_SECONDS_UNTIL_OVERDUE = 0.4
#: While the timeline is dragged, a jump that takes longer gives way to the next.
_SECONDS_A_JUMP = 0.1
_WIDEST_STRIDE = 16


@contextmanager
def measuring_sparsely(colony: Colony, is_flat_out: bool) -> Iterator[None]:
    """Flat out, measuring every iteration would halve the speed, for points that no plot has room for."""
    colony.engine.recorder.stride = min(bucket_width(colony.iteration), _WIDEST_STRIDE) if is_flat_out else 1
    try:
        yield
    finally:
        colony.engine.recorder.stride = 1


class RunThread(Generic[Frame]):
    """Only its own thread touches the colonies. Frames are made on request, so a slow browser costs nothing."""

    def __init__(self) -> None:
        #: There is a past that an edit must not throw away, or there will be one.
        self.has_started = False
        self._is_playing = False
        self._fail: Callable[[Exception], None] = lambda error: None
        self._jobs: deque[Job] = deque()
        self._long_job: Iterator[None] | None = None
        self._job_started = 0.0
        self._wake = threading.Event()
        self._closed = False
        self._due = 0.0
        self._frame_wanted = True
        self._has_changed = False
        self._is_idle = False
        self.thread: threading.Thread | None = None
        #: Held for each piece of work, if somebody else uses the colonies too.
        self.turn: AbstractContextManager[Any] = nullcontext()

    def start(self, speed: float, publish: Callable[[Frame], None], fail: Callable[[Exception], None]) -> None:
        self._speed, self._publish, self._fail = speed, publish, fail
        self.thread = threading.Thread(target=self._work, name="faco-run", daemon=True)
        self.thread.start()

    def reopen(self) -> None:
        """After `close`, wait for its thread to end. It can then be started again, with the jobs that are waiting."""
        if self.thread:
            self.thread.join()
        self._closed, self._frame_wanted = False, True

    @property
    def is_playing(self) -> bool:
        return self._is_playing or self._is_overdue

    def play(self) -> None:
        self.submit(partial(self._set_playing, True))

    def pause(self) -> None:
        """At once, and again after the jobs that are waiting."""
        self._is_playing = False
        if self._is_overdue:
            self._long_job = None
        # The last picture is then ready by the time the browser can take it.
        self._frame_wanted = True
        self.submit(partial(self._set_playing, False))

    def step(self) -> None:
        self.stop_and(self._step)

    def go_to(self, iteration: int) -> None:
        self.submit(partial(self._jump, iteration))

    def stop_and(self, job: Job) -> None:
        self.submit(partial(self._stopped, job))

    def submit(self, job: Job) -> None:
        self._jobs.append(job)
        self._wake.set()

    def set_speed(self, iterations_per_second: float) -> None:
        self._speed, self._due = iterations_per_second, 0.0
        self._wake.set()

    def want_frame(self) -> None:
        self._frame_wanted = True
        self._wake.set()

    def close(self) -> None:
        self._closed = True
        self._wake.set()

    def frame(self) -> Frame:
        raise NotImplementedError

    def _step(self) -> None:
        raise NotImplementedError

    def _step_to(self, iteration: int) -> Iterator[None]:
        raise NotImplementedError

    def _jump(self, iteration: int) -> Iterator[None]:
        self._set_playing(False)
        if not self._is_outdated():
            for _ in self._step_to(iteration):
                if self._is_outdated() and time.monotonic() - self._job_started > _SECONDS_A_JUMP:
                    return
                yield

    def _is_outdated(self) -> bool:
        return bool(self._jobs) and getattr(self._jobs[0], "func", None) == self._jump

    def _do_side_work(self) -> bool:
        """A moment's work between steps. Returns whether there is more."""
        return False

    @property
    def _speed_now(self) -> float:
        return self._speed

    @property
    def _is_overdue(self) -> bool:
        return self._long_job is not None and time.monotonic() - self._job_started > _SECONDS_UNTIL_OVERDUE

    def _stop_with_thread(self, colony: Colony) -> None:
        colony.engine.executor.should_stop = lambda within=0.0: self._closed

    def _advance(self, colony: Colony) -> None:
        with measuring_sparsely(colony, self._is_playing and self._speed_now == math.inf):
            colony.step()

    def _set_playing(self, playing: bool) -> None:
        self._is_playing = playing

    def _stopped(self, job: Job) -> object:
        self._set_playing(False)
        return job()

    def _work(self) -> None:
        cpu_throttle.join(self)
        while not self._closed:
            try:
                with self.turn:
                    self._is_idle = False
                    if not self._closed:
                        self._do_next()
            except IterationCutShort:
                break
            except Exception as error:
                self._long_job = None
                self._set_playing(False)
                self._fail(error)
            if self._is_idle:
                self._wake.wait(max(self._due - time.monotonic(), 0) if self._is_playing else None)
                self._wake.clear()
        cpu_throttle.leave(self)

    def _do_next(self) -> None:
        if self._frame_wanted and self._has_changed and (self._long_job is None or self._is_overdue):
            self._frame_wanted = self._has_changed = False
            self._publish(self.frame())
        elif (long_job := self._long_job) is not None:
            self._has_changed, started = True, time.thread_time()
            if next(long_job, StopIteration) is StopIteration:
                self._long_job = None
            elif self._is_overdue and (rest := cpu_throttle.sleep_after(time.thread_time() - started)):
                time.sleep(rest)
        elif self._jobs:
            self._has_changed, self._job_started = True, time.monotonic()
            result = self._jobs.popleft()()
            self._long_job = result if isinstance(result, Iterator) else None
        else:
            self._step_or_wait(self._do_side_work())

    def _step_or_wait(self, has_side_work: bool) -> None:
        now = time.monotonic()
        if self._is_playing and now >= self._due:
            if delay := cpu_throttle.seconds_to_sleep():
                self._due = now + delay
                return
            # A short delay is made up for; a long one, such as a pause, is not.
            self._due = (self._due if now - self._due < 0.05 else now) + 1 / self._speed_now
            self._has_changed, started = True, time.thread_time()
            self._step()
            if rest := cpu_throttle.sleep_after(time.thread_time() - started):
                self._due = max(self._due, time.monotonic() + rest)
        elif not has_side_work and not (self._frame_wanted and self._has_changed):
            self._is_idle = True
