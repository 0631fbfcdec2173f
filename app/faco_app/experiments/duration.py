"""How long an experiment will roughly take, from a few short trial runs."""

import itertools
import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.engine.solving import run_to_end
from faco.problem import TrustedProblem
from faco_app.experiments.form_controller import Workload

_MOST_TRIALS, _SECONDS_A_TRIAL = 5, 0.03
#: Setting a larger one up would itself keep the server busy.
_LARGEST_TRIED = 3000
#: For sending a run to its worker and storing it.
_OVERHEAD_SECONDS = 0.01


def rough_seconds(work: Workload, workers: int, is_outdated: Callable[[], bool]) -> float | None:
    """None if it cannot be told."""
    budget = work.budget
    if not (budget.iterations or budget.solutions) and budget.time:
        each = budget.time
    elif max(problem.size for problem in work.problems) > _LARGEST_TRIED:
        return None
    else:
        cases = list(itertools.product(work.problems, work.configs))
        places = np.random.default_rng(0).permutation(len(cases))[:_MOST_TRIALS].tolist()
        trials = [_seconds_a_run(cases[place][0], cases[place][1], budget) for place in places if not is_outdated()]
        if len(trials) < len(places):
            return None
        each = float(np.mean(trials))
    return math.ceil(work.runs / workers) * (each + _OVERHEAD_SECONDS)


def duration_text(seconds: float) -> str:
    if seconds < 7.5:
        return "a few seconds"
    units = (("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
    unit, amount = next((unit, seconds / length) for unit, length in units if seconds >= 1.5 * length)
    step = 1 if amount < 7.5 else 5 if amount < 30 else 10
    return f"roughly {step * round(amount / step):,} {unit}"


def _seconds_a_run(problem: TrustedProblem, config: Config, budget: Budget) -> float:
    started, processor = search_clock(), time.thread_time()
    trial = run_to_end(problem, config, replace(budget, time=_SECONDS_A_TRIAL), seed=1)
    spent = max(search_clock() - started, 1e-9)
    # The time in which the server's other threads had the interpreter is none of the run's.
    own_share = min((time.thread_time() - processor) / spent, 1)
    counts = ((budget.iterations, trial.iterations), (budget.solutions, trial.solutions))
    factor = min(limit / max(done, 1) for limit, done in counts if limit)
    return own_share * (spent - trial.seconds) + min(own_share * trial.seconds * factor, budget.time or math.inf)
