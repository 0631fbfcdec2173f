"""The Compare page's ablation between two of its configurations, on the server's workers."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from faco.configuration.budget import Budget
from faco.errors import FacoError
from faco_app.compare.compare_thread import LETTERS, ComparedRuns
from faco_app.core.worker_pool import WorkerPool

if TYPE_CHECKING:
    from faco.experiments.ablation import Ablation


class AblationStudy:
    """`ends` are the letters of the configuration to start from and of the other."""

    def __init__(
        self, compared: ComparedRuns, ends: tuple[str, str], seeds: int, budget: Budget, pool: WorkerPool,
        on_update: Callable[[], None], fail: Callable[[Exception], None],
    ) -> None:  # fmt: skip
        configs = dict(zip(LETTERS, compared.configs, strict=False))
        if missing := set(ends) - configs.keys():
            raise FacoError(f"There is no configuration {min(missing)}.")
        if ends[0] == ends[1]:
            raise FacoError("An ablation needs two different configurations.")
        self._problem, self._ends = compared.problem, {letter: configs[letter] for letter in ends}
        self.done = self.total = 0
        #: Once all its runs have ended.
        self.ablation: Ablation | None = None
        self.is_running = True
        self._on_update = on_update
        threading.Thread(target=self._work, args=(seeds, budget, pool, fail), name="faco-ablation", daemon=True).start()

    def is_of(self, compared: ComparedRuns) -> bool:
        """Whether its instance and its two configurations are still the page's."""
        present = dict(zip(LETTERS, compared.configs, strict=False))
        return compared.problem is self._problem and all(present.get(k) == config for k, config in self._ends.items())

    def stop(self) -> None:
        self.is_running = False

    def _work(self, seeds: int, budget: Budget, pool: WorkerPool, fail: Callable[[Exception], None]) -> None:
        from faco.experiments.ablation import ablation_of
        from faco.experiments.ablation_plan import ablation_batch
        from faco.experiments.batch import kept_in
        from faco.experiments.plan import seeds_from
        from faco.experiments.workers import Stopped

        try:
            batch = ablation_batch([self._problem], self._ends, seeds_from(1, seeds), budget)
            self.total = batch.total
            with kept_in(None) as folder, pool.borrowed(lambda: not self.is_running) as workers:
                results = batch.run(folder, workers, self._note_progress)
            self.ablation = ablation_of(results)
        except Stopped:
            pass
        except Exception as error:
            fail(error)
        self.is_running = False
        self._on_update()

    def _note_progress(self, done: int) -> None:
        self.done = done
        self._on_update()
