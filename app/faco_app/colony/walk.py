"""One iteration at a speed at which its ants can be watched: first they walk, and then the deposit falls."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from faco.debugger.run import Run
from faco.debugger.stepper import Phase
from faco.problems.tsp.problem import TSP

#: Iterations a second.
FASTEST_WALK = 2
#: Of an iteration's time. The rest is a pause.
_WALKING, _DEPOSITING = 0.62, 0.3
#: Over all the ants that are drawn.
_MOST_STOPS = 20_000
_MOST_ANTS = 60
_MOST_FILLED_IN = 500


@dataclass(frozen=True, eq=False)
class Walk:
    iteration: int
    #: For the whole iteration.
    seconds: float
    ant_count: int
    #: On a map: the first ants' tours as they built them, before any local search, and those that got a deposit.
    tours: Sequence[list[int]] = ()
    deposited: Sequence[list[int]] = ()
    #: On any other problem: the first ant's solution after each of its decisions.
    partials: Sequence[np.ndarray] = ()

    @property
    def seconds_walking(self) -> float:
        return _WALKING * self.seconds

    def for_browser(self) -> dict[str, Any]:
        seconds = {"walking": self.seconds_walking, "depositing": _DEPOSITING * self.seconds}
        return {
            "iteration": self.iteration,
            "count": self.ant_count,
            "tours": self.tours,
            "deposited": self.deposited,
        } | seconds


def can_be_watched(run: Run) -> bool:
    largest = _MOST_STOPS if isinstance(run.problem, TSP) else _MOST_FILLED_IN
    return run.problem.size <= largest and run.stepper.open_iteration is None


def step_watched(run: Run, seconds: float) -> Walk:
    """The same as `run.step()`."""
    ant_count = run.settings.ants
    if not isinstance(run.problem, TSP):
        partials = [decision.partial for decision in iter(run.step_decision, None)]
        run.step()
        return Walk(run.iteration, seconds, ant_count, partials=partials)
    run.step_phase()
    built = run.stepper.last
    assert isinstance(built, Phase)
    pheromone, deposited = run.engine.pheromone, list[list[int]]()
    pheromone.on_deposit = lambda deposit, solution: deposited.append(solution.tolist())
    try:
        run.step()
    finally:
        pheromone.on_deposit = None
    most = min(_MOST_STOPS // run.problem.size, _MOST_ANTS)
    return Walk(run.iteration, seconds, ant_count, built.solutions[:most].tolist(), deposited[:most])
