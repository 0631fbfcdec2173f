"""Writes each iteration into the trace."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from faco.engine import indicators
from faco.engine.pheromone import Pheromone
from faco.engine.state import Ant, State
from faco.engine.trace import CHANGE, NEW_BEST, RESTART, Event, Trace
from faco.problem import TrustedProblem


class Outcome(NamedTuple):
    """What an iteration knows that the state does not keep."""

    solutions: np.ndarray
    costs: np.ndarray
    worst: int
    depositing_ants: int
    shares: Mapping[str, float]
    #: As it stood before any restart.
    restart_best: Ant | None
    restarted: bool
    changed: bool


class Recorder:
    def __init__(self, problem: TrustedProblem) -> None:
        self.trace = Trace()
        #: Batch runs keep the events alone.
        self.keeps_rows = True
        #: The costly indicators are measured every so many iterations and at restarts, and are NaN between.
        self.stride = 1
        self._problem = problem

    def record(self, state: State, pheromone: Pheromone, outcome: Outcome) -> None:
        best, iteration = state.best, state.iteration
        assert best is not None
        if outcome.changed:
            self.trace.events.append(Event(iteration, CHANGE, best.cost))
        if best.iteration == iteration:
            self.trace.events.append(Event(iteration, NEW_BEST, best.cost))
        if outcome.restarted:
            self.trace.events.append(Event(iteration, RESTART, best.cost))
        if not self.keeps_rows:
            return

        assert state.iteration_best is not None
        assert outcome.restart_best is not None
        gap = self._problem.gap_percent(best.cost)
        row = {
            "iteration": iteration,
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
        }
        row["mean"], row["spread"] = indicators.mean_and_spread(outcome.costs)
        if (iteration - 1) % self.stride == 0 or outcome.restarted:
            row["distance"] = indicators.mean_distance(pheromone.trails, outcome.solutions)
            row |= pheromone.indicators()
        self.trace._append(row)
