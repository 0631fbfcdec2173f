"""Order the rows and columns of a table alike, to maximise the sum above the diagonal."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from faco.configuration.declaration import Derived
from faco.configuration.presets import (
    FORMER_AUTO,
    FROM_SEVERAL_SOURCES,
    FROM_THE_FRONT,
    MMAS_WITHOUT_DISTANCES,
    share_of_size,
)
from faco.problem import LocalSearch, TrustedProblem
from faco.problems.checks import as_square, search_tolerance, sums_exactly
from faco.problems.lop.search import advantages_for, insertion_search, sums_of_advantages, upper_sums

#: Keeps an item with an empty row or column from scoring 0 or 0/0, as a share of the mean row sum.
_EPSILON = 0.01

_FORMER_AUTO = {
    "first_decision": "destroy",
    "destroy_size": share_of_size(0.28, 10, 42),
    "wander": 0.99,
    "ants": 4,
    "beta": 0,
}
_AUTO = {
    **FROM_SEVERAL_SOURCES,
    "destroy_size": share_of_size(0.4, 10),
    # On a large table, many sources would not converge within seconds.
    "sources": Derived("16 up to 300 items, else 4", lambda known: 16 if known.problem.size <= 300 else 4),
    "source_cycle": Derived("50 for each source", lambda known: 50 * known.sources),
    "ants": 8,
    "beta": 0,
}


class LinearOrdering(TrustedProblem):
    """The linear ordering problem: maximise the sum of T[p(i),p(j)] over i < j, where p(i) is the item at position i.

    Args:
        table: The square matrix T. Its diagonal is ignored.
        name: The name that results show.
    """

    key = "lop"
    maximise = True

    def __init__(self, table: Any, name: str = "") -> None:
        self.table = as_square(table, "The table", ignore_diagonal=True)
        self.name = name
        self.size = len(self.table)
        self.integral = sums_exactly(2 * float(np.abs(self.table).sum()), self.table)
        self._advantage, self._blocks = advantages_for(self.table, self.integral)
        self._total = float(self.table.sum() - self.table.trace())
        self._tolerance = search_tolerance(float(np.abs(self._advantage).sum(axis=1).max()), self.integral)

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        if not self.integral:  # the quicker way would round differently
            return upper_sums(self.table, solutions)
        # The advantages add up to the sum above the diagonal minus that below.
        return (self._total + sums_of_advantages(self._blocks, solutions)) / 2

    def has_heuristic(self, representation: str) -> bool:
        return True

    def heuristic(self, representation: str) -> np.ndarray:
        """Row sum / (row sum + column sum) of each item, the same in every row."""
        gains, epsilon = self._gains()
        given, taken = gains.sum(axis=1) + epsilon, gains.sum(axis=0) + epsilon
        return np.tile(given / (given + taken), (self.size + 1, 1))

    def first_solution(self) -> np.ndarray:
        """Becker's greedy (1967): next comes the largest row sum against column sum among the items left."""
        gains, epsilon = self._gains()
        given, taken = gains.sum(axis=1) + epsilon, gains.sum(axis=0) + epsilon
        order = np.empty(self.size, dtype=np.int32)
        is_left = np.ones(self.size, dtype=bool)
        for place in range(self.size):
            score = np.where(is_left, given / taken, 0)
            order[place] = item = np.argmax(score >= score.max() * (1 - 1e-9))
            is_left[item] = False
            given, taken = given - gains[:, item], taken - gains[item]
        return order

    def local_searches(self) -> Mapping[str, LocalSearch]:
        return {"insert": partial(insertion_search, self._advantage, self._blocks, self._tolerance)}

    def defaults(self, preset: str) -> Mapping[str, Any]:
        if preset in ("auto", FORMER_AUTO):
            return _AUTO if preset == "auto" else _FORMER_AUTO
        return {"first_decision": FROM_THE_FRONT, **(MMAS_WITHOUT_DISTANCES if preset == "mmas" else {})}

    def _gains(self) -> tuple[np.ndarray, float]:
        """The table in normal form, which has the same best orders and no negative entry, and its ε."""
        gains = np.maximum(self._advantage, 0.0)
        return gains, _EPSILON * float(gains.sum()) / self.size or 1.0
