"""The colony, as users step and read it. What it computes is in main_loop.py."""

from typing import Any

import numpy as np

from faco.configuration.config import Config, as_config
from faco.configuration.declaration import whole_number
from faco.configuration.options import Settings
from faco.configuration.timetable import Timetable
from faco.engine.main_loop import Engine
from faco.engine.state import ScoredSolution
from faco.engine.trace import Trace
from faco.engine.trails import full_matrix
from faco.guarded_problem import trusted


class Colony:
    """A run that advances one iteration at a time.

    The same problem, configuration and seed give the same run, whatever the number of threads.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        config: A `Config` from `faco.preset`, or a preset's name.
        seed: A whole number from 0 up, from which all random choices follow.
        threads: How many threads share the ants.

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

    def __init__(self, problem: Any, config: Config | str = "mmas", *, seed: int = 1, threads: int = 1) -> None:
        self.problem = trusted(problem)
        self.seed = whole_number("seed", seed, 0)
        self.engine = Engine(self.problem, as_config(config), self.seed, whole_number("threads", threads, 1, 1024))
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
        self.engine.timetable = Timetable(self.config.with_change(self.iteration + 1, **options), self.problem)
