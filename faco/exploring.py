"""A map of one or two options, from Python. The Explore page does the same."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Config, as_config
from faco.experiments.parameter_map import DEFAULT_ITERATIONS, DEFAULT_SEEDS, ParameterMap
from faco.experiments.plan import seeds_from
from faco.experiments.workers import start_workers
from faco.guarded_problem import trusted
from faco.progress import counting_runs


def explore(
    problem: Any, config: Config | str = "mmas", *, sweep: Mapping[str, Sequence[Any]], seeds: int = DEFAULT_SEEDS,
    seed: int = 1, iterations: int | None = None, solutions: int | None = None, workers: int | None = None,
    scheduler: str | None = None,
) -> ParameterMap:  # fmt: skip
    """Run each combination of the values of one or two options, and note how each run stands as it goes on.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        config: The configuration or preset that all cells start from.
        sweep: Up to 12 values for the option across the map, and perhaps for a second one down it.
        seeds: How many runs each cell has.
        seed: The first of their seeds. The others count up from it.
        iterations: Of each run. By default there are 300.
        solutions: In place of `iterations`, which is fairer if the number of ants varies.
        workers: How many processes share the runs. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then takes the place of those processes.

    Returns:
        A `ParameterMap`, for `plots.parameter_map`. Its `to_frame()` has each run at about 30 moments.

    Raises:
        FacoError: If a value is not valid, or no cell's options fit each other. Single such cells stay empty.

    >>> found = faco.explore("circle24", "as", sweep={"alpha": [0, 5]}, seeds=1, iterations=30, workers=1)
    >>> found.to_frame().query("moment == 30")["behaviour"].tolist()
    ['not learning', 'stagnant']
    """
    budget = Budget(DEFAULT_ITERATIONS if iterations is None and solutions is None else iterations, solutions)
    found = ParameterMap(trusted(problem), as_config(config), sweep, seeds_from(seed, seeds), budget)
    with closing(start_workers(workers, scheduler)) as started_workers, counting_runs(found.total) as report:
        found.fill(started_workers, report)
    return found
