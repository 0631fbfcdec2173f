"""Trials for the Colony page's configuration, in the background."""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from faco.configuration.budget import Budget
from faco_app.core import cpu_throttle
from faco_app.core.failures import explained
from faco_app.core.run_start import RunStart
from faco_app.core.worker_pool import WorkerPool

if TYPE_CHECKING:
    from faco.advice.control import ControlResult
    from faco.advice.search import Suggestion

ADVICE, CONTROL = QUESTIONS = ("advice", "control")


class AdviceJob:
    """One question about one configuration. `on_update` is called from the job's thread."""

    def __init__(self, question: str, budget: Budget, pool: WorkerPool, on_update: Callable[[], None]) -> None:
        self.question, self.budget = question, budget
        self.start: RunStart | None = None
        self.share, self.is_running, self.error = 0.0, True, ""
        self.suggestions: list[Suggestion] | None = None
        self.control: ControlResult | None = None
        self._pool, self._on_update = pool, on_update
        self._thread: threading.Thread | None = None
        self._worked = 0.0

    @property
    def is_playing(self) -> bool:
        """Whether it computes in this process, which it does only before the first trial has ended."""
        return self.is_running and not self.share

    def begin(self, find_start: Callable[[], RunStart], earlier: "AdviceJob | None") -> None:
        """An `earlier` job is stopped first, since it may hold a classroom's only worker."""
        self._thread = threading.Thread(target=self._work, args=(find_start, earlier), name="faco-advice", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self.is_running = False

    def join(self) -> None:
        if self._thread:
            self._thread.join()

    def _work(self, find_start: Callable[[], RunStart], earlier: "AdviceJob | None") -> None:
        from faco.advice.control import run_control
        from faco.advice.search import find_advice
        from faco.experiments.workers import Stopped

        if earlier:
            earlier.stop()
            earlier.join()
        cpu_throttle.join(self)
        try:
            start = self.start = find_start()
            self._on_update()
            self._worked = time.thread_time()
            with self._pool.borrowed(lambda: not self.is_running) as workers:
                task = (start.instance.load(), start.config, self.budget, start.seed, workers, self._note)
                if self.question == CONTROL:
                    self.control = run_control(*task)
                else:
                    self.suggestions = find_advice(*task)
        except Stopped:
            pass
        except Exception as error:
            self.error = explained(error)
        cpu_throttle.leave(self)
        self.is_running = False
        self._on_update()

    def _note(self, share: float) -> None:
        time.sleep(cpu_throttle.sleep_after(time.thread_time() - self._worked))
        self._worked = time.thread_time()
        if share > self.share:
            self.share = share
            self._on_update()
