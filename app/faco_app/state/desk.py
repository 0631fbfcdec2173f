"""Carries out a page's commands in order, off the event loop. A command that fails leaves all as it was."""

import logging
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

from faco.compiler_watch import is_compiling, watch_compiler
from faco.errors import FacoError
from faco_app.state.pacer import Frame, Pacer

#: Iterations a second.
SPEEDS = (1, 2, 5, 10, 30, 100, 300, 1000, math.inf)
DEFAULT_SPEED = 30.0

SomePacer = TypeVar("SomePacer", bound=Pacer)


def explained(error: Exception) -> str:
    if isinstance(error, FacoError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Use fewer ants, candidate lists or a smaller instance."
    logging.getLogger("faco").error("Unexpected failure", exc_info=error)
    return f"faco failed unexpectedly ({type(error).__name__}). The server's log has the details."


class Desk(Generic[SomePacer, Frame]):
    """Commands return at once. `on_news` is called from any thread."""

    def __init__(self, on_news: Callable[[], None]) -> None:
        self.latest: Frame | None = None
        self.error = ""
        #: Counts the refusals, after each of which the controls must go back to the truth.
        self.refusals = 0
        self.is_compiling = is_compiling()
        self.is_loading = False
        self.speed = DEFAULT_SPEED
        self.on_news = on_news
        self._pacer: SomePacer | None = None
        self._closed = False
        self._lock = threading.Lock()
        self._commands = ThreadPoolExecutor(1, "faco-commands")
        self._stop_watching = watch_compiler(self._note_compiling)

    @property
    def is_playing(self) -> bool:
        return self._pacer is not None and self._pacer.is_playing

    def play(self) -> None:
        self._drive(lambda pacer: pacer.play())

    def pause(self) -> None:
        if self._pacer:
            self._pacer.pause()
        self.submit(lambda: self._running.pause(), keep_error=True)

    def step(self) -> None:
        self._drive(lambda pacer: pacer.step())

    def set_speed(self, iterations_per_second: float) -> None:
        self.speed = iterations_per_second
        if self._pacer:
            self._pacer.set_speed(iterations_per_second)

    def want_frame(self) -> None:
        if self._pacer:
            self._pacer.want_frame()

    def submit(self, command: Callable[[], object], keep_error: bool = False) -> None:
        def carry_out() -> None:
            self.error = self.error if keep_error else ""
            try:
                command()
            except Exception as error:
                self.report(error)
            if self.is_loading:
                self.is_loading = self.is_compiling = False
            self.on_news()

        if not self._closed:
            self._commands.submit(carry_out)

    def report(self, error: Exception) -> None:
        self.error = explained(error)
        self.refusals += 1
        self.on_news()

    def close(self) -> None:
        self.on_news = lambda: None
        with self._lock:
            self._closed = True
            if self._pacer:
                self._pacer.close()
        self._stop_watching()
        self._commands.shutdown(wait=False)

    def hand_over(self) -> SomePacer | None:
        """Close, let the commands given so far finish, and give the run away. It plays on if its tab was just here."""
        was_closed = self._closed
        self.close()
        self._commands.shutdown()
        with self._lock:
            pacer, self._pacer = self._pacer, None
        if pacer:
            pacer.reopen()
            if was_closed:
                pacer.pause()
        return pacer

    @property
    def _running(self) -> SomePacer:
        if self._pacer is None:
            raise FacoError("There is no run yet. Pick an instance first.")
        return self._pacer

    def _drive(self, command: Callable[[SomePacer], object]) -> None:
        """For commands that move the run."""

        def drive() -> None:
            self._running.has_started = True
            command(self._running)

        self.submit(drive)

    def _begin_loading(self) -> None:
        self.is_loading = True
        self.on_news()

    def _take_over(self, pacer: SomePacer, playing: bool) -> None:
        first = pacer.frame()

        def publish(frame: Frame) -> None:
            with self._lock:
                if self._pacer is pacer:
                    self.latest, self.is_compiling = frame, False
            self.on_news()

        with self._lock:
            if self._pacer:
                self._pacer.close()
            self._pacer, self.latest = pacer, first
            if not self._closed:  # otherwise it waits for the next tab
                pacer.start(self.speed, publish, self.report)
        if playing:
            pacer.has_started = True
            pacer.play()

    def _note_compiling(self, compiling: bool) -> None:
        is_ours = self.is_loading or (self._pacer and threading.current_thread() is self._pacer.thread)
        if compiling and is_ours and not self.is_compiling:
            self.is_compiling = True
            self.on_news()
