"""The Compare page's runs over many seeds, in the background."""

import threading
import time
from collections.abc import Callable

from faco.configuration.budget import Budget
from faco.experiments.comparison import Comparison, compare_by_seed
from faco_app.state import crowd
from faco_app.state.arena import Lineup


class Study:
    def __init__(
        self, lineup: Lineup, seeds: int, budget: Budget, on_news: Callable[[], None], fail: Callable[[Exception], None]
    ) -> None:
        self.lineup, self.seeds = lineup, seeds
        self.share = 0.0
        #: Of the seeds that all configurations have finished.
        self.comparison: Comparison | None = None
        self.is_running = True
        self._on_news = on_news
        threading.Thread(target=self._work, args=(budget, fail), name="faco-study", daemon=True).start()

    @property
    def is_playing(self) -> bool:
        return self.is_running

    def stop(self) -> None:
        self.is_running = False

    def _work(self, budget: Budget, fail: Callable[[Exception], None]) -> None:
        crowd.join(self)
        lineup, self._worked = self.lineup, time.thread_time()
        configs = dict(zip(lineup.names, lineup.configs, strict=True))
        try:
            for comparison in compare_by_seed(
                lineup.problem, configs, self.seeds, budget, self._note_progress, lambda: not self.is_running
            ):
                self.comparison = comparison
        except Exception as error:
            fail(error)
        crowd.leave(self)
        self.is_running = False
        self._on_news()

    def _note_progress(self, share: float) -> None:
        time.sleep(crowd.rest_after(time.thread_time() - self._worked))
        self._worked = time.thread_time()
        has_moved, self.share = int(100 * share) != int(100 * self.share), share
        if has_moved:
            self._on_news()
