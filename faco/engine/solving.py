"""Runs a colony to the end of a budget."""

from collections.abc import Callable, Mapping
from contextvars import copy_context
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.text_codec import config_text
from faco.engine.ant_executor import IterationCutShort
from faco.engine.colony import Colony
from faco.engine.own_rules import Indicators
from faco.engine.trace import Event, Trace
from faco.errors import FacoError, quoted
from faco.long_work import Watcher, watched_by
from faco.problem import plain_number
from faco.progress import progress_bar
from faco.summaries import Summarised, Summary, cost_text
from faco.user_code import reporting_user_errors
from faco.user_functions import takes

PROGRESS_AXES = ("iterations", "solutions", "time")


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summarised):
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
        stopped_by: "iterations", "solutions", "time", "target", "callback" or "interrupt".
        events: The new bests, restarts and changes of options, each with its `iteration`, `kind` and `cost`.
        progress: An array with the columns iterations, solutions, seconds and best cost. It has a row after the first
            iteration, at each new best, and at the end.
        indicators: The value of each of your own indicators in the last iteration.
        trace: The run's `Trace` if it had a callback or indicators, and else None.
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
    progress: np.ndarray
    indicators: Mapping[str, float] = field(default_factory=dict)
    trace: Trace | None = None

    def _summary(self) -> Summary:
        facts = {
            "cost": cost_text(self.cost, self.gap_percent),
            "configuration": config_text(self.config),
            "seed": self.seed,
            "iterations": self.iterations,
            "seconds": f"{self.seconds:.3g}",
            "stopped by": self.stopped_by,
        }
        return Summary("Result", facts | {"flaw": self.flaw} if self.flaw else facts, tuple(self.progress.T[[0, -1]]))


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
    indicators: Indicators | None = None,
    callback: Callable[[Colony], Any] | None = None,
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
        indicators: Functions `k(tau, it)` by name, as for `Colony`.
        callback: Called with the `Colony` after each iteration. If it returns True, the run stops.

    Returns:
        A `Result`, with the best `solution`, its `cost` and `gap_percent`, and the limit that it was `stopped_by`.

    Raises:
        FacoError: If a limit is not valid, or the options do not fit each other or the problem.

    >>> result = faco.solve(faco.load("circle24"), "mmas", iterations=50)
    >>> result.cost, result.gap_percent, result.stopped_by
    (15032.0, 0.0, 'iterations')
    """
    if not (callback is None or (callable(callback) and takes(callback, 1))):
        raise FacoError(f"callback must be a function that takes the colony, not {quoted(callback)}.")
    budget = Budget(iterations, solutions, time, target)
    with progress_bar() as update:
        return run_to_end(
            problem, config, budget, seed, threads, lambda colony, share: update(share, standing(colony)),
            indicators=indicators, on_iteration=partial(_asks_to_stop, callback) if callback else None,
            keeps_trace=bool(callback or indicators), report_step=update,
        )  # fmt: skip


def standing(colony: Colony) -> str:
    return f"iteration {colony.iteration}" + (f", best {plain_number(colony.best.cost)}" if colony.best else "")


def run_to_end(
    problem: Any,
    config: Config | str,
    budget: Budget,
    seed: int,
    threads: int = 1,
    report: Callable[[Colony, float], None] | None = None,
    interrupted: Callable[[], bool] = lambda: False,
    *,
    indicators: Indicators | None = None,
    on_iteration: Callable[[Colony], bool | None] | None = None,
    keeps_trace: bool = False,
    report_step: Callable[[float, str], None] = Watcher.report,
) -> Result:
    """`report` gets the colony and the share of the budget spent, about ten times a second.

    `on_iteration` can end the run by returning True. `report_step` hears how far a long step has got.
    """
    budget = budget.bounded()

    def report_set_up(share: float, text: str) -> None:
        if interrupted():  # there is no result to keep yet
            raise KeyboardInterrupt
        report_step(share, text)

    with watched_by(Watcher(report_set_up)):
        colony = Colony(problem, config, seed=seed, threads=threads, indicators=indicators)
    engine, started = colony.engine, search_clock()
    engine.recorder.keeps_rows, engine.own.can_rewind = keeps_trace, False
    deadline = started + (budget.time or np.inf)
    engine.executor.should_stop = lambda within=0.0: search_clock() + within >= deadline or interrupted()

    with watched_by(Watcher(report_step, engine.executor.should_stop)):
        watched = copy_context()  # quicker to enter in each iteration
    reported, stopped_by, best, progress = 0.0, "", None, []
    while not stopped_by:
        try:
            watched.run(colony.step)
        except IterationCutShort:
            stopped_by = "interrupt" if interrupted() else "time"
            break
        seconds = search_clock() - started
        if colony.best is not best and (best := colony.best):
            progress.append((colony.iteration, engine.state.solutions, seconds, best.cost))
        stopped_by = _limit_reached(colony, budget, seconds) or ("interrupt" if interrupted() else "")
        if on_iteration and on_iteration(colony):
            stopped_by = stopped_by or "callback"
        if report and seconds - reported > 0.1:
            reported = seconds
            report(colony, _share_spent(colony, budget, seconds))

    assert best is not None
    seconds, engine.executor.should_stop = search_clock() - started, lambda within=0.0: False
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
        indicators=engine.own.measured,
        trace=colony.trace if keeps_trace else None,
    )


def _asks_to_stop(callback: Callable[[Colony], Any], colony: Colony) -> bool:
    """Only True does, so that a callback which happens to return some number or list lets the run go on."""
    with reporting_user_errors("The callback"):
        answer = callback(colony)
    return isinstance(answer, bool | np.bool_) and bool(answer)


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
