"""The Compare page's runs over many seeds, in the background."""

import threading
import time
from collections.abc import Callable

from faco.configuration.budget import Budget
from faco.experiments.comparison import Comparison, compare_by_seed
from faco_app.compare.compare_thread import ComparedRuns
from faco_app.core import cpu_throttle


class SeedStudy:
    def __init__(
        self,
        compared: ComparedRuns,
        seeds: int,
        budget: Budget,
        on_update: Callable[[], None],
        fail: Callable[[Exception], None],
    ) -> None:
        self.compared, self.seeds = compared, seeds
        self.share = 0.0
        #: Of the seeds that all configurations have finished.
        self.comparison: Comparison | None = None
        self.is_running = True
        self._on_update = on_update
        threading.Thread(target=self._work, args=(budget, fail), name="faco-study", daemon=True).start()

    @property
    def is_playing(self) -> bool:
        return self.is_running

    def stop(self) -> None:
        self.is_running = False

    def _work(self, budget: Budget, fail: Callable[[Exception], None]) -> None:
        cpu_throttle.join(self)
        compared, self._worked = self.compared, time.thread_time()
        configs = dict(zip(compared.names, compared.configs, strict=True))
        try:
            for comparison in compare_by_seed(
                compared.problem, configs, self.seeds, budget, self._note_progress, lambda: not self.is_running
            ):
                self.comparison = comparison
        except Exception as error:
            fail(error)
        cpu_throttle.leave(self)
        self.is_running = False
        self._on_update()

    def _note_progress(self, share: float) -> None:
        time.sleep(cpu_throttle.sleep_after(time.thread_time() - self._worked))
        self._worked = time.thread_time()
        has_moved, self.share = int(100 * share) != int(100 * self.share), share
        if has_moved:
            self._on_update()
