"""What a user's own rule is told about the iteration."""

import math
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from faco.configuration.options import Settings
from faco.engine.cost_scale import CostScale
from faco.engine.schedules import Moment
from faco.engine.state import ScoredSolution


class Layout(NamedTuple):
    """What the rows and columns of the trails stand for."""

    size: int
    successor: bool
    cyclic: bool
    mirrored: bool
    has_dummy: bool


@dataclass(slots=True, repr=False)
class Iteration(Moment):
    """The argument `it` of your own rules. It also has `iteration`, `since_restart`, `since_restart_best`,
    `convergence` and `chance`, as a schedule's argument has.

    A `weights` function is called before the ants build, so it gets the solutions of the iteration before. In the first
    iteration there are none, and the first solution stands in for the three bests.

    Attributes:
        solutions: The ants' solutions after any local search, one in each row.
        costs: Their objective values.
        best: The best so far, with its `cost`, `solution` and `iteration`.
        restart_best: The best since the last restart.
        iteration_best: The best of `solutions`.
        maximise: Whether a larger objective value is better.
        settings: The value of every option, such as `settings.rho`.
        tau0: The starting trail τ₀.
        tau_min: τmin, or 0 where there is none.
        tau_max: τmax, or infinity where there is none.
        memory: A dict for what your functions keep between iterations. It rewinds with the run.
    """

    solutions: np.ndarray
    costs: np.ndarray
    best: ScoredSolution
    restart_best: ScoredSolution
    iteration_best: ScoredSolution
    maximise: bool
    settings: Settings
    tau0: float
    tau_min: float
    tau_max: float
    memory: dict[Any, Any]
    _layout: Layout
    _scale: CostScale
    #: Each function has random numbers of its own, so adding an indicator does not change the run.
    _subject: str = ""
    _rng: np.random.Generator | None = field(default=None, init=False)

    @property
    def rng(self) -> np.random.Generator:
        """A NumPy generator that gives the same numbers whenever this iteration is replayed."""
        if self._rng is None:
            self._rng = np.random.default_rng([self._seed, self.iteration, zlib.crc32(ascii(self._subject).encode())])
        return self._rng

    def components(self, solution: Any) -> tuple[np.ndarray, np.ndarray]:
        """Return an index of the trails that a solution uses, so that `tau[it.components(solution)] += 1` deposits.

        Where trails have no direction, it covers both τᵢⱼ and τⱼᵢ.

        Args:
            solution: The items in order, or one of the three bests.
        """
        items = np.asarray(getattr(solution, "solution", solution))
        if items.shape != (self._layout.size,):
            raise ValueError(f"it.components takes one solution of {self._layout.size} items, not shape {items.shape}")
        return components_of(self._layout, items)

    def deposit_for(self, cost: Any) -> Any:
        """Return the deposit 1/C that faco makes for an objective value, or for each in an array of them.

        It is 1/`cost` for a positive cost that is minimised. It is always positive, and larger for a better value.

        Args:
            cost: An objective value, or an array of them.
        """
        if np.ndim(cost) == 0:
            return 1 / self._scale(float(cost))
        return np.array([1 / self._scale(one) for one in np.asarray(cost, dtype=float).tolist()])

    def for_numba(self) -> tuple[Layout, CostScale]:
        """For faco's own use."""
        return self._layout, self._scale

    def __repr__(self) -> str:
        return f"<iteration {self.iteration}: {len(self.costs)} solutions, best so far {self.best.cost:.10g}>"


def limits_as_numbers(limits: tuple[float | None, float | None]) -> tuple[float, float]:
    return limits[0] or 0.0, limits[1] or math.inf


def components_of(layout: Layout, solution: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In the part of NumPy that numba compiles too."""
    items = solution.astype(np.int64)
    if not layout.successor:
        return np.arange(layout.size), items
    if layout.cyclic and layout.size > 1:
        rows, columns = items, np.concatenate((items[1:], items[:1]))
    else:
        rows, columns = items[:-1], items[1:]
    if layout.mirrored:
        rows, columns = np.concatenate((rows, columns)), np.concatenate((columns, rows))
    if layout.has_dummy:
        rows, columns = np.append(rows, layout.size), np.append(columns, items[0])
    return rows, columns
