"""Carries out a page's commands in order, off the event loop. A command that fails leaves all as it was."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

from faco.compiler_watch import is_compiling, watch_compiler
from faco.errors import FacoError
from faco_app.core.failures import explained
from faco_app.core.run_thread import Frame, RunThread

#: Iterations a second.
SPEEDS = (0.2, 0.5, 1, 2, 5, 10, 30, 100, 300, 1000, math.inf)
DEFAULT_SPEED = 30.0

SomeThread = TypeVar("SomeThread", bound=RunThread)


class RunController(Generic[SomeThread, Frame]):
    """Commands return at once. `on_update` is called from any thread."""

    def __init__(self, on_update: Callable[[], None]) -> None:
        self.latest: Frame | None = None
        self.error = ""
        #: Counts the refusals, after each of which the controls must go back to the truth.
        self.refusals = 0
        self.is_compiling = is_compiling()
        self.is_loading = False
        self.speed = DEFAULT_SPEED
        self.on_update = on_update
        self._run_thread: SomeThread | None = None
        self._closed = False
        self._lock = threading.Lock()
        self._commands = ThreadPoolExecutor(1, "faco-commands")
        self._stop_watching = watch_compiler(self._note_compiling)

    @property
    def is_playing(self) -> bool:
        return self._run_thread is not None and self._run_thread.is_playing

    def play(self) -> None:
        self._move_run(lambda run_thread: run_thread.play())

    def pause(self) -> None:
        if self._run_thread:
            self._run_thread.pause()
        self.submit(lambda: self._running.pause(), keep_error=True)

    def step(self) -> None:
        self._move_run(lambda run_thread: run_thread.step())

    def set_speed(self, iterations_per_second: float) -> None:
        self.speed = iterations_per_second
        if self._run_thread:
            self._run_thread.set_speed(iterations_per_second)

    def want_frame(self) -> None:
        if self._run_thread:
            self._run_thread.want_frame()

    def submit(self, command: Callable[[], object], keep_error: bool = False) -> None:
        def run_command() -> None:
            self.error = self.error if keep_error else ""
            try:
                command()
            except Exception as error:
                self.report(error)
            if self.is_loading:
                self.is_loading = self.is_compiling = False
            self.on_update()

        if not self._closed:
            self._commands.submit(run_command)

    def report(self, error: Exception) -> None:
        self.error = explained(error)
        self.refusals += 1
        self.on_update()

    def close(self) -> None:
        self.on_update = lambda: None
        with self._lock:
            self._closed = True
            if self._run_thread:
                self._run_thread.close()
        self._stop_watching()
        self._commands.shutdown(wait=False)

    def hand_over(self) -> SomeThread | None:
        """Close, let the commands given so far finish, and give the run away. It plays on if its tab was just here."""
        was_closed = self._closed
        self.close()
        self._commands.shutdown()
        with self._lock:
            run_thread, self._run_thread = self._run_thread, None
        if run_thread:
            run_thread.reopen()
            if was_closed:
                run_thread.pause()
        return run_thread

    @property
    def _running(self) -> SomeThread:
        if self._run_thread is None:
            raise FacoError("There is no run yet. Pick an instance first.")
        return self._run_thread

    def _move_run(self, command: Callable[[SomeThread], object]) -> None:
        """For commands that move the run."""

        def move() -> None:
            self._running.has_started = True
            command(self._running)

        self.submit(move)

    def _begin_loading(self) -> None:
        self.is_loading = True
        self.on_update()

    def _replace_thread(self, run_thread: SomeThread, playing: bool) -> None:
        first = run_thread.frame()

        def publish(frame: Frame) -> None:
            with self._lock:
                if self._run_thread is run_thread:
                    self.latest, self.is_compiling = frame, False
            self.on_update()

        with self._lock:
            if self._run_thread:
                self._run_thread.close()
            self._run_thread, self.latest = run_thread, first
            if not self._closed:  # otherwise it waits for the next tab
                run_thread.start(self.speed, publish, self.report)
        if playing:
            run_thread.has_started = True
            run_thread.play()

    def _note_compiling(self, compiling: bool) -> None:
        is_ours = self.is_loading or (self._run_thread and threading.current_thread() is self._run_thread.thread)
        if compiling and is_ours and not self.is_compiling:
            self.is_compiling = True
            self.on_update()
