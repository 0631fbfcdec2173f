"""Everything about a run that changes from one iteration to the next."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class ScoredSolution:
    """One of a colony's best solutions.

    Attributes:
        cost: Its objective value.
        solution: Its items in order, numbered from 0, as a read-only array. `problem.presented` turns it into a route.
        iteration: The iteration that found it.
    """

    cost: float
    solution: np.ndarray
    iteration: int


@dataclass(frozen=True, eq=False)
class Sources:
    """The solutions that are kept for ants to start from, if the option `sources` is above 1."""

    #: One in each row.
    solutions: np.ndarray = field(default_factory=lambda: np.empty((0, 0), np.int32))
    costs: np.ndarray = field(default_factory=lambda: np.empty(0))
    #: The distance that they must keep at the start of this cycle.
    first_spacing: float = 0.0


@dataclass
class ColonyState:
    """With the problem, configuration and seed, this determines all later iterations."""

    tau: np.ndarray
    #: The objective value behind τ₀; None while a static start waits for its first iteration.
    first_cost: float | None
    iteration: int = 0
    solutions: int = 0
    iteration_best: ScoredSolution | None = None
    restart_best: ScoredSolution | None = None
    best: ScoredSolution | None = None
    restarted_at: int = 0
    #: The interpolation schedule has seen the trails converge since the last restart.
    has_converged: bool = False
    #: How many of the edits that come before the next iteration are in `tau`.
    edits_made: int = 0
    #: These four are replaced and never modified, so copies share them. Older saved runs lack the ants.
    ants: np.ndarray | None = None
    costs: np.ndarray | None = None
    sources: Sources = field(default_factory=Sources)
    memory: dict[Any, Any] = field(default_factory=dict)

    def copy(self) -> "ColonyState":
        return replace(self, tau=self.tau.copy())
