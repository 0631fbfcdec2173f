"""Comparing objective values."""

from dataclasses import dataclass

import numpy as np

from faco.jit import inline_helper, lean_kernel
from faco.problem import TrustedProblem

#: Real costs this close are equal: the same tour, summed from another city, is no new best.
_TOLERANCE = 1e-12


@inline_helper
def _is_better(cost: float, than: float, sign: float, tolerance: float) -> bool:
    return sign * (than - cost) > tolerance * abs(than)


@lean_kernel
def _first_better(costs: np.ndarray, than: float, sign: float, tolerance: float) -> int:
    for index in range(len(costs)):
        if _is_better(costs[index], than, sign, tolerance):
            return index
    return -1


@lean_kernel
def _best_and_worst(costs: np.ndarray, sign: float, tolerance: float) -> tuple[int, int]:
    best = worst = 0
    for index in range(len(costs)):
        if _is_better(costs[index], costs[best], sign, tolerance):
            best = index
        if _is_better(costs[worst], costs[index], sign, tolerance):
            worst = index
    return best, worst


@dataclass(frozen=True)
class CostOrder:
    """Among equals, the ant with the lower number comes first."""

    sign: float
    tolerance: float

    @classmethod
    def of(cls, problem: TrustedProblem) -> "CostOrder":
        return cls(-1.0 if problem.maximise else 1.0, 0.0 if problem.integral else _TOLERANCE)

    def is_better(self, cost: float, than: float) -> bool:
        return self.sign * (than - cost) > self.tolerance * abs(than)

    def first_better(self, costs: np.ndarray, than: float) -> int:
        """An index, or −1."""
        return _first_better(costs, than, self.sign, self.tolerance)

    def best_and_worst(self, costs: np.ndarray) -> tuple[int, int]:
        return _best_and_worst(costs, self.sign, self.tolerance)

    def ranked(self, costs: np.ndarray) -> np.ndarray:
        order = np.argsort(self.sign * costs, kind="stable")
        if not self.tolerance:
            return order
        ordered = costs[order]
        tie_group = np.cumsum(np.abs(np.diff(ordered, prepend=ordered[0])) > self.tolerance * np.abs(ordered))
        return order[np.lexsort((order, tie_group))]
