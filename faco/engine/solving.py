"""Runs a colony to the end of a budget."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.engine.ant_executor import IterationCutShort
from faco.engine.colony import Colony
from faco.engine.trace import Event

PROGRESS_AXES = ("iterations", "solutions", "time")


@dataclass(frozen=True, eq=False)
class Result:
    """What `solve` has found.

    Attributes:
        cost: The objective value of the best solution.
        solution: That solution, with items numbered from 0. A route begins at its start.
        flaw: Empty, unless the solution uses missing roads. Then it says so in words.
        iterations: How many iterations were completed.
        solutions: How many solutions the ants built in them.
        seconds: The time of the search alone, without loading, set-up or compiling.
        best_known: The problem's best known value, or None.
        gap_percent: How much worse `cost` is than that, or None.
        seed: The seed.
        config: The configuration.
        stopped_by: "iterations", "solutions", "time", "target" or "interrupt".
        events: The new bests, restarts and changes of options, each with its `iteration`, `kind` and `cost`.
        progress: An array with the columns iterations, solutions, seconds and best cost. It has a row after the first
            iteration, at each new best, and at the end.
    """

    cost: float
    solution: np.ndarray
    flaw: str
    iterations: int
    solutions: int
    seconds: float
    best_known: float | None
    gap_percent: float | None
    seed: int
    config: Config
    stopped_by: str
    events: tuple[Event, ...]
    progress: np.ndarray = field(repr=False)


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
    """Run a colony until it reaches the first of its limits.

    Without any limit, it runs 1000 iterations. With only a target, it gives up after 60 seconds.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        config: A `Config` from `faco.preset`, or a preset's name.
        seed: A whole number from 0 up, from which all random choices follow.
        iterations: Stop after so many iterations.
        solutions: Stop after the iteration in which the ants have built so many solutions in all.
        time: Stop after so many seconds of search. How far a run gets then depends on the machine.
        target: Stop when the best objective value is this good.
        threads: How many threads share the ants.

    Returns:
        A `Result`, with the best `solution`, its `cost` and `gap_percent`, and the limit that it was `stopped_by`.

    Raises:
        FacoError: If a limit is not valid, or the options do not fit each other or the problem.

    >>> result = faco.solve(faco.load("circle24"), "mmas", iterations=50)
    >>> result.cost, result.gap_percent, result.stopped_by
    (15032.0, 0.0, 'iterations')
    """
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
    colony = Colony(problem, config, seed=seed, threads=threads)
    engine, started = colony.engine, search_clock()
    engine.recorder.keeps_rows = False
    deadline = started + (budget.time or np.inf)
    engine.executor.should_stop = lambda within=0.0: search_clock() + within >= deadline or interrupted()

    reported, stopped_by, best, progress = 0.0, "", None, []
    while not stopped_by:
        try:
            colony.step()
        except IterationCutShort:
            stopped_by = "interrupt" if interrupted() else "time"
            break
        seconds = search_clock() - started
        if colony.best is not best and (best := colony.best):
            progress.append((colony.iteration, engine.state.solutions, seconds, best.cost))
        stopped_by = _limit_reached(colony, budget, seconds) or ("interrupt" if interrupted() else "")
        if report and seconds - reported > 0.1:
            reported = seconds
            report(colony, _share_spent(colony, budget, seconds))

    assert best is not None
    seconds = search_clock() - started
    progress.append((colony.iteration, engine.state.solutions, seconds, best.cost))
    return Result(
        cost=best.cost,
        solution=colony.problem.presented(best.solution).copy(),
        flaw=colony.problem.flaw(best.solution),
        iterations=colony.iteration,
        solutions=engine.state.solutions,
        seconds=seconds,
        best_known=colony.problem.best_known,
        gap_percent=colony.problem.gap_percent(best.cost),
        seed=colony.seed,
        config=colony.config,
        stopped_by=stopped_by,
        events=tuple(colony.trace.events),
        progress=np.array(progress),
    )


def _limit_reached(colony: Colony, budget: Budget, seconds: float) -> str:
    state = colony.engine.state
    assert state.best is not None
    if budget.target is not None and not colony.engine.cost_order.is_better(budget.target, state.best.cost):
        return "target"
    if budget.iterations and state.iteration >= budget.iterations:
        return "iterations"
    if budget.solutions and state.solutions >= budget.solutions:
        return "solutions"
    return "time" if budget.time and seconds >= budget.time else ""


def _share_spent(colony: Colony, budget: Budget, seconds: float) -> float:
    solutions = colony.engine.state.solutions
    used = ((colony.iteration, budget.iterations), (solutions, budget.solutions), (seconds, budget.time))
    return max(amount / limit for amount, limit in used if limit)
