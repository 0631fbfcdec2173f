"""Runs a colony to the end of a budget."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.engine.colony import Abandoned, Colony
from faco.engine.trace import Event


@dataclass(frozen=True, eq=False)
class Result:
    cost: float
    solution: np.ndarray
    iterations: int
    solutions: int
    #: The search alone, without loading or compiling.
    seconds: float
    best_known: float | None
    gap_percent: float | None
    seed: int
    config: Config
    #: "iterations", "solutions", "time", "target" or "interrupt".
    stopped_by: str
    events: tuple[Event, ...]


def solve(
    problem: Any,
    config: Config | str = "mmas",
    *,
    seed: int = 1,
    iterations: int | None = None,
    solutions: int | None = None,
    time: float | None = None,
    target: float | None = None,
    threads: int = 1,
) -> Result:
    """Run until the first limit is reached: 1000 iterations if none is given, 60 s with only a target."""
    return run_to_end(problem, config, Budget(iterations, solutions, time, target), seed, threads)


def run_to_end(
    problem: Any,
    config: Config | str,
    budget: Budget,
    seed: int,
    threads: int = 1,
    report: Callable[[Colony, float], None] | None = None,
    interrupted: Callable[[], bool] = lambda: False,
) -> Result:
    """`report` gets the colony and the share of the budget spent, about ten times a second."""
    budget = budget.bounded()
    started = search_clock()
    colony = Colony(problem, config, seed=seed, threads=threads)
    colony._records_indicators = False
    deadline = started + (budget.time or np.inf)
    colony._should_stop = lambda: search_clock() >= deadline or interrupted()

    reported, stopped_by = 0.0, ""
    while not stopped_by:
        try:
            colony.step()
        except Abandoned:
            stopped_by = "interrupt" if interrupted() else "time"
            break
        seconds = search_clock() - started
        spent = _shares_spent(colony, budget, seconds)
        limit = max(spent, key=spent.__getitem__)
        stopped_by = limit if spent[limit] >= 1 else "interrupt" if interrupted() else ""
        if report and seconds - reported > 0.1:
            reported = seconds
            report(colony, spent[limit])

    best = colony.best
    assert best is not None
    return Result(
        cost=best.cost,
        solution=best.solution.copy(),
        iterations=colony.iteration,
        solutions=colony._state.solutions,
        seconds=search_clock() - started,
        best_known=colony.problem.best_known,
        gap_percent=colony.problem.gap_percent(best.cost),
        seed=colony.seed,
        config=colony.config,
        stopped_by=stopped_by,
        events=tuple(colony.trace.events),
    )


def _shares_spent(colony: Colony, budget: Budget, seconds: float) -> dict[str, float]:
    state = colony._state
    assert state.best is not None
    if budget.target is not None and not colony._judge.is_better(budget.target, state.best.cost):
        return {"target": 1.0}
    spent = {}
    if budget.iterations:
        spent["iterations"] = state.iteration / budget.iterations
    if budget.solutions:
        spent["solutions"] = state.solutions / budget.solutions
    if budget.time:
        spent["time"] = seconds / budget.time
    return spent
