"""Minimise the makespan of jobs that all pass the machines in one order."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from faco.configuration.presets import (
    FORMER_AUTO,
    FROM_SEVERAL_SOURCES,
    FROM_THE_FRONT,
    MMAS_WITHOUT_DISTANCES,
    share_of_size,
)
from faco.errors import FacoError
from faco.problem import LocalSearch, TrustedProblem
from faco.problems.checks import as_table, search_tolerance, sums_exactly
from faco.problems.fsp.insertion import insert_in_turn, makespans
from faco.problems.fsp.search import insertion_search, iterated_greedy, shop_for

_FORMER_AUTO = {
    "first_decision": "destroy",
    "destroy_size": share_of_size(0.02, 2),
    "wander": 0.99,
    "ants": 1,
    "init": "biased",
    "restart": "never",
    "local_search": "iterated-greedy",
}
#: Above so many jobs, several sources take too long to converge, and `auto` runs iterated greedy from a single one.
MOST_JOBS_FOR_SOURCES = 70
_AUTO = {
    **FROM_SEVERAL_SOURCES,
    "destroy_size": share_of_size(0.4, 2),
    "sources": 10,
    "ants": 8,
    "init": "biased",
    "local_search": "insert-sideways",
}


class FlowShop(TrustedProblem):
    """The permutation flow shop: order the jobs so that the last one leaves the last machine as early as possible.

    Args:
        times: The processing times, with a row for each job and a column for each machine. None may be negative.
        name: The name that results show.
    """

    key = "fsp"
    is_never_negative = True

    def __init__(self, times: Any, name: str = "") -> None:
        self.times = as_table(times, "The table of processing times")
        if self.times.min() < 0:
            job, machine = np.argwhere(self.times < 0)[0]
            time = self.times[job, machine]
            raise FacoError(f"Job {job + 1} has a negative time, {time:g}, on machine {machine + 1}.")
        self.name = name
        self.size = len(self.times)
        total = float(self.times.sum())
        self.integral = sums_exactly(total, self.times)
        self._tolerance = search_tolerance(total, self.integral)
        self._shop = shop_for(self.times, self.integral, self._tolerance)

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        return makespans(self.times, solutions)

    def first_solution(self) -> np.ndarray:
        """NEH (Nawaz, Enscore and Ham, 1983): longest job first, each to its best place."""
        totals = self.times.sum(axis=1)
        # Rounded, so that equal totals stay equal in any unit.
        order = np.argsort(-np.round(totals / (totals.max() or 1), 12), kind="stable")
        return insert_in_turn(self.times, order, self._tolerance)

    def local_searches(self) -> Mapping[str, LocalSearch]:
        shop = self._shop
        return {
            "insert": partial(insertion_search, shop, False),
            "insert-sideways": partial(insertion_search, shop, True),
            "iterated-greedy": partial(iterated_greedy, shop),
        }

    def defaults(self, preset: str) -> Mapping[str, Any]:
        if preset in ("auto", FORMER_AUTO):
            return _AUTO if preset == "auto" and self.size <= MOST_JOBS_FOR_SOURCES else _FORMER_AUTO
        return {"first_decision": FROM_THE_FRONT, **(MMAS_WITHOUT_DISTANCES if preset == "mmas" else {})}
