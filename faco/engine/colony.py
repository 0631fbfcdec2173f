"""The colony, as users step and read it. What it computes is in main_loop.py."""

from collections.abc import Callable
from typing import Any

import numpy as np

from faco.configuration.config import Config, as_config
from faco.configuration.declaration import whole_number
from faco.configuration.instance_values import Matrix
from faco.configuration.options import Settings
from faco.configuration.text_codec import config_text
from faco.engine.main_loop import Engine
from faco.engine.own_rules import Indicators
from faco.engine.state import ColonyState, ScoredSolution
from faco.engine.trace import Trace
from faco.engine.trails import full_matrix
from faco.guarded_problem import trusted
from faco.summaries import Summarised, Summary, cost_text


class Colony(Summarised):
    """A run that advances one iteration at a time.

    The same problem, configuration and seed give the same run, whatever the number of threads.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        config: A `Config` from `faco.preset`, or a preset's name.
        seed: A whole number from 0 up, from which all random choices follow.
        threads: How many threads share the ants.
        indicators: Functions `k(tau, it)` by name. Each gives a number in every iteration, as a column of `trace`.

    Attributes:
        problem: The problem, with `name`, `size` and `objective(solution)`.
        seed: The seed.
        trace: The indicators of each iteration so far, such as `trace["best"]`.
        engine: For faco's own use. It may change in any release.

    Raises:
        FacoError: If the options do not fit each other or the problem.

    >>> colony = faco.Colony(faco.load("circle24"), faco.preset("mmas", rho=0.1), seed=1)
    >>> for _ in range(50):
    ...     colony.step()
    >>> colony.iteration, colony.best.cost, colony.pheromone.shape
    (50, 15032.0, (24, 24))
    """

    def __init__(
        self, problem: Any, config: Config | str = "mmas", *, seed: int = 1, threads: int = 1,
        indicators: Indicators | None = None,
    ) -> None:  # fmt: skip
        self.problem = trusted(problem)
        self.seed = whole_number("seed", seed, 0)
        threads = whole_number("threads", threads, 1, 1024)
        self.engine = Engine(self.problem, as_config(config), self.seed, threads, indicators)
        self.trace = Trace(self.engine.log)

    @property
    def config(self) -> Config:
        """The configuration, with the changes made so far. With the problem and the seed, it repeats this run."""
        return self.engine.timetable.config

    @property
    def settings(self) -> Settings:
        """The value of every option in the next iteration, as attributes such as `settings.rho`."""
        return self.engine.timetable.at(self.iteration + 1)

    @property
    def iteration(self) -> int:
        """How many iterations have been completed."""
        return self.engine.log.now

    @property
    def best(self) -> ScoredSolution | None:
        """The best solution so far, with its `cost`, `solution` and `iteration`. None while there is none."""
        return self.engine.state.best

    @property
    def restart_best(self) -> ScoredSolution | None:
        """The best solution since the last restart, in the form of `best`. None right after a restart."""
        return self.engine.state.restart_best

    @property
    def iteration_best(self) -> ScoredSolution | None:
        """The best solution of the last iteration, in the form of `best`. None before the first."""
        return self.engine.state.iteration_best

    @property
    def solutions(self) -> np.ndarray:
        """A copy of the last iteration's solutions after any local search, one in each row. At first it has no rows."""
        ants = self._last_state().ants
        return np.empty((0, self.problem.size), np.int32) if ants is None else ants.copy()

    @property
    def costs(self) -> np.ndarray:
        """The objective value of each of `solutions`."""
        costs = self._last_state().costs
        return np.empty(0) if costs is None else costs.copy()

    @property
    def pheromone(self) -> np.ndarray:
        """A copy of the trails τ, with 0 where there is none.

        Entry [i, j] is the trail for item j right after item i or, if `settings.representation` is "position", for
        item j at position i. If ants start at a dummy item, the dummy's trails are an extra last row.
        """
        return full_matrix(self.engine.pheromone.trails)

    def step(self) -> None:
        """Run one iteration: the ants build and improve their solutions, and the trails are updated."""
        self.engine.step()

    def change(self, **options: Any) -> None:
        """Use other option values from the next iteration on. The change becomes part of `config`.

        Args:
            **options: The new values, such as `rho=0.1`. The value "default" goes back to the preset's.

        Raises:
            FacoError: If a value is not valid, or its option cannot change during a run. Then nothing changes.
        """
        self._go_on_with(lambda config: config.with_change(self.iteration + 1, **options))

    def set_pheromone(self, matrix: Any) -> None:
        """Replace all trails. The edit becomes part of `config`, like a change.

        The next ants meet the trails as they are given. Bounds clamp them only at the end of that iteration.

        Args:
            matrix: In the shape of `pheromone`, with no negative number. Cells without a trail are ignored. Where
                trails have no direction, it must be symmetric.

        Raises:
            FacoError: If the matrix does not fit. Then nothing changes.

        >>> colony = faco.Colony("village7")
        >>> colony.set_pheromone([[0.5] * 7] * 7)
        >>> colony.pheromone[0, :3].tolist()
        [0.0, 0.5, 0.5]
        """
        matrix = Matrix.of(matrix, "The matrix of trails")
        self._go_on_with(lambda config: config.with_edit(self.iteration + 1, matrix))

    def set_trails(self, trail: float, *, cells: Any = None, rows: Any = None, columns: Any = None) -> None:
        """Give some trails one value, in both directions if they have none. It is an edit, like `set_pheromone`.

        Args:
            trail: The value, from 0 up.
            cells: The trails, as pairs of a row and a column of `pheromone`.
            rows: Or else the trails in these rows. By default, in all.
            columns: But only in these columns. By default, in all.
        """
        at = self.iteration + 1
        self._go_on_with(lambda config: config.with_edit(at, trail, cells=cells, rows=rows, columns=columns))

    def _go_on_with(self, edited: Callable[[Config], Config]) -> None:
        self.engine.timetable = self.engine.timetable_for(edited(self.config))
        self.engine.make_edits()

    def _last_state(self) -> ColonyState:
        return self.engine.state

    def _summary(self) -> Summary:
        facts = {"configuration": config_text(self.config), "seed": self.seed, "iteration": self.iteration}
        if self.best:
            facts["best"] = cost_text(self.best.cost, self.problem.gap_percent(self.best.cost))
        title = f"{type(self).__name__} on {self.problem.name or self.problem.key}"
        return Summary(title, facts, (self.trace["iteration"], self.trace["best"]))
