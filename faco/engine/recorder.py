"""Writes each iteration into the trace."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from faco.engine import indicators
from faco.engine.pheromone import Pheromone
from faco.engine.state import ColonyState, ScoredSolution
from faco.engine.trace_log import CHANGE, NEW_BEST, RESTART, TraceLog
from faco.problem import TrustedProblem


class Outcome(NamedTuple):
    """What an iteration knows that the state does not keep."""

    solutions: np.ndarray
    costs: np.ndarray
    worst: int
    depositing_ants: int
    shares: Mapping[str, float]
    #: As it stood before any restart.
    restart_best: ScoredSolution | None
    restarted: bool
    changed: bool
    #: The user's own indicators.
    measured: Mapping[str, float]


class Recorder:
    def __init__(self, problem: TrustedProblem, own_columns: Sequence[str]) -> None:
        self.log = TraceLog(own_columns)
        #: Batch runs keep the events alone.
        self.keeps_rows = True
        #: The costly indicators are measured every so many iterations and at restarts, and are NaN between.
        self.stride = 1
        self._problem = problem

    def record(self, state: ColonyState, pheromone: Pheromone, outcome: Outcome) -> None:
        """A replayed iteration is there already."""
        log, best, iteration = self.log, state.best, state.iteration
        assert best is not None
        if iteration > log.end:
            if outcome.changed:
                log.add_event(iteration, CHANGE, best.cost)
            if best.iteration == iteration:
                log.add_event(iteration, NEW_BEST, best.cost)
            if outcome.restarted:
                log.add_event(iteration, RESTART, best.cost)
            if self.keeps_rows and log.wants_row(iteration):
                in_full = (iteration - 1) % self.stride == 0 or outcome.restarted
                log.add_row(self.row(state, pheromone, outcome, in_full))
            log.end = iteration
        log.now = iteration

    def row(self, state: ColonyState, pheromone: Pheromone, outcome: Outcome, in_full: bool) -> dict[str, float]:
        best = state.best
        assert best is not None
        assert state.iteration_best is not None
        assert outcome.restart_best is not None
        gap = self._problem.gap_percent(best.cost)
        row = {
            "iteration": state.iteration,
            "solutions": state.solutions,
            "best": best.cost,
            "restart_best": outcome.restart_best.cost,
            "iteration_best": state.iteration_best.cost,
            "worst": outcome.costs[outcome.worst],
            "gap_percent": np.nan if gap is None else gap,
            "deposit_ants": outcome.depositing_ants,
            "deposit_ib": outcome.shares.get("ib", 0),
            "deposit_rb": outcome.shares.get("rb", 0),
            "deposit_bs": outcome.shares.get("bs", 0),
            **outcome.measured,
        }
        row["mean"], row["spread"] = indicators.mean_and_spread(outcome.costs)
        if in_full:
            row["distance"] = indicators.mean_distance(pheromone.trails, outcome.solutions)
            row |= pheromone.indicators()
        return row
