"""Minimise Σ_i Σ_j A[i,j] · B[p(i),p(j)]."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from faco.configuration.declaration import Derived
from faco.configuration.presets import FORMER_AUTO, MMAS_WITHOUT_DISTANCES, by_local_search
from faco.errors import FacoError
from faco.jit import kernel, unsigned
from faco.problem import LocalSearch, TrustedProblem
from faco.problems.checks import as_square, search_tolerance, sums_exactly
from faco.problems.qap.exchanges import Matrices, matrices_for
from faco.problems.qap.search import exchange_best, exchange_first, tabu_search

_SEARCHES = {"exchange-best": exchange_best, "exchange-first": exchange_first, "tabu": tabu_search}
_DOMINANCE = 0.8
_AUTO = {"bound_lower": "p-best", "p_best": 0.005, "schedule_value": 3, "restart_branching": 1.4, "restart_after": 15}


class QAP(TrustedProblem):
    """The quadratic assignment problem: minimise Σᵢ Σⱼ A[i,j] · B[p(i),p(j)], where p(i) is the item at position i.

    Args:
        a: The square matrix A between positions, such as distances.
        b: The matrix B between items, such as flows. It has the same size.
        name: The name that results show.
    """

    key = "qap"

    def __init__(self, a: Any, b: Any, name: str = "") -> None:
        self.a, self.b = as_square(a, "The first matrix"), as_square(b, "The second matrix")
        if len(self.a) != len(self.b):
            raise FacoError(f"The two matrices must have one size, not {len(self.a)} and {len(self.b)}.")
        self.name = name
        self.size = len(self.a)
        self.is_never_negative = bool(min(self.a.min(), self.b.min()) >= 0)
        self._largest_product = float(np.abs(self.a).max() * np.abs(self.b).max())
        self.integral = sums_exactly(self._largest_product * (self.size + 8) ** 2, self.a, self.b)

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        return _costs(self.a, self.b, solutions)

    def local_searches(self) -> Mapping[str, LocalSearch]:
        return {name: partial(self._improve, search) for name, search in _SEARCHES.items()}

    def defaults(self, preset: str) -> Mapping[str, Any]:
        values: dict[str, Any] = {"ants": 5, "beta": 0}
        if preset == "mmas":
            # Local optima are slow to find here, so Stützle and Hoos converge and restart within dozens of iterations.
            values |= MMAS_WITHOUT_DISTANCES | {
                "p_best": 0.005,
                "bound_lower": "p-best",
                "schedule_value": by_local_search(25, 2),
                "restart_branching": by_local_search(1.01, 1.1),
                "restart_after": by_local_search(250, 5),
            }
        if preset in ("auto", FORMER_AUTO):
            rule = (
                f"tabu if both matrices' standard deviations are below {_DOMINANCE} of their means, else exchange-best"
            )
            search = Derived(rule, lambda _: "tabu" if self._is_unstructured else "exchange-best")
            values |= _AUTO | {"local_search": search}
        return values

    @cached_property
    def _is_unstructured(self) -> bool:
        """Neither matrix has a few entries that dominate. There tabu search pays; elsewhere many short descents do."""
        return all(bool(matrix.std() < _DOMINANCE * np.abs(matrix).mean()) for matrix in (self.a, self.b))

    def _improve(self, search: Callable[..., None], solution: np.ndarray, seed: int) -> None:
        tolerance = search_tolerance(self._largest_product * self.size, self.integral)
        search(self._matrices, tolerance, solution, seed)

    @cached_property
    def _matrices(self) -> Matrices:
        return matrices_for(self.a, self.b, self.integral)


@kernel
def _costs(a: np.ndarray, b: np.ndarray, solutions: np.ndarray) -> np.ndarray:
    """Σᵢ Σⱼ A[i,j] · B[p(i),p(j)] for each solution p."""
    costs = np.zeros(len(solutions))
    for index in range(len(solutions)):
        solution = solutions[index]
        for i in range(len(a)):
            row, total = b[solution[i]], 0.0
            for j in range(len(a)):
                total += a[i, j] * row[unsigned(solution[j])]
            costs[index] += total
    return costs
