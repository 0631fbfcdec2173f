"""Advice from Python. `faco advise` does the same."""

from contextlib import closing
from typing import Any

from faco.advice.search import Suggestion, find_advice
from faco.configuration.budget import Budget
from faco.configuration.config import Config, as_config
from faco.experiments.workers import Workers, start_workers
from faco.guarded_problem import trusted
from faco.progress import progress_bar

#: More would take longer to start than they save.
_MOST_WORKERS = 8


def advise(
    problem: Any, config: Config | str, *, iterations: int | None = None, solutions: int | None = None,
    time: float | None = None, seed: int = 1,
) -> list[Suggestion]:  # fmt: skip
    """Try changes to a configuration, and return those that did better.

    It makes about 80 runs, in several processes. Three seeds choose among the changes, and eight others confirm the
    chosen ones. A run ends at the first of its limits, or after 1000 iterations if there is none. Give the budget
    that you mean to use, since the best options depend on it.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        config: A `Config` from `faco.preset`, or a preset's name. Your own functions in it are kept.
        iterations: The most iterations of a run.
        solutions: End a run once its ants have built so many solutions.
        time: The most seconds of a run.
        seed: The first of the eleven seeds. The others count up from it.

    Returns:
        Up to four suggestions, the best first, or none if no trial did better. Each has a `remedy` as a dict of
            options, its `reason` in words, and the mean objective value `before` and `after`.

    Raises:
        FacoError: If a limit is not valid, the options do not fit the problem, or a run of `config` itself fails.

    >>> config = faco.preset("mmas", alpha=0.2)
    >>> best = faco.advise("uniform30", config, iterations=50)[0]
    >>> best.after < best.before
    True
    >>> improved = config.with_options(**best.remedy)
    """
    budget, loaded, config = Budget(iterations, solutions, time), trusted(problem), as_config(config)
    with closing(workers_for_trials()) as workers, progress_bar() as update:
        return find_advice(loaded, config, budget, seed, workers, lambda share: update(share, "trying changes"))


def workers_for_trials() -> Workers:
    from loky import cpu_count

    return start_workers(min(cpu_count(), _MOST_WORKERS))
