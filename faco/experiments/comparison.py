"""Several configurations on one problem, over many seeds."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.budget import Budget
from faco.configuration.compatibility import spelled
from faco.configuration.config import Config, as_config
from faco.configuration.declaration import whole_number
from faco.configuration.resolution import applicable, resolve
from faco.configuration.timetable import Timetable
from faco.engine.own_rules import Indicators
from faco.engine.solving import PROGRESS_AXES, Result, run_to_end
from faco.errors import FacoError, quoted
from faco.experiments.contrasts import Contrast, contrasts, verdict
from faco.experiments.run_times import Course, distributions
from faco.guarded_problem import trusted
from faco.limits import check_limit, limits
from faco.problem import TrustedProblem
from faco.progress import progress_bar
from faco.summaries import Summarised, Summary, cost_text

if TYPE_CHECKING:
    import pandas as pd

MOST_SEEDS = 10_000
QUANTILES = {"q10": 0.1, "q25": 0.25, "median": 0.5, "q75": 0.75, "q90": 0.9}
_POINTS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Summarised):
    """The runs that `compare` has made, and the tests on their final costs. Printing it gives both in words.

    Attributes:
        problem: The problem on which they ran.
    """

    problem: TrustedProblem
    #: The same number of runs for each name.
    _results: Mapping[str, Sequence[Result]]

    @property
    def seeds(self) -> int:
        """How many runs each configuration has had."""
        return len(next(iter(self._results.values())))

    @cached_property
    def contrasts(self) -> list[Contrast]:
        """A test for each pair of configurations, with `better`, `worse`, `p_value` and `effect`."""
        costs = {name: np.array([run.cost for run in runs]) for name, runs in self._results.items()}
        return contrasts(costs, self.problem.maximise)

    @property
    def verdict(self) -> str:
        """A sentence that says which configuration is best at the 5% level, or that none is."""
        return verdict(list(self._results), self.contrasts, self.seeds)

    def to_frame(self) -> "pd.DataFrame":
        """Return a data frame with a row for each run.

        Its columns are `config`, `seed`, `cost`, `gap_percent`, `iterations`, `solutions` and `seconds`, and then
        the last value of each of your own indicators.
        """
        import pandas as pd

        columns = ("seed", "cost", "gap_percent", "iterations", "solutions", "seconds")
        named_runs = ((name, run) for name, runs in self._results.items() for run in runs)
        return pd.DataFrame(
            {"config": name, **{column: getattr(run, column) for column in columns}, **run.indicators}
            for name, run in named_runs
        )

    def bands(self, by: str = "iterations") -> "pd.DataFrame":
        """Return quantiles of the best so far across the seeds, as the runs go on.

        Args:
            by: What measures a run's progress: "iterations", "solutions" or "time".

        Returns:
            A data frame with up to 200 rows for each configuration. Its columns are `config`, the one that you named,
                `q10`, `q25`, `median`, `q75` and `q90`.
        """
        import pandas as pd

        if by not in PROGRESS_AXES:
            raise FacoError(f"by must be one of {', '.join(PROGRESS_AXES)}, not {quoted(by)}.")
        curves_of_progress = {name: [run.progress for run in runs] for name, runs in self._results.items()}
        frames = [pd.DataFrame({"config": name, **bands_of(runs, by)}) for name, runs in curves_of_progress.items()]
        return pd.concat(frames, ignore_index=True)

    def run_times(
        self, by: str = "iterations", *, gap: float | None = None, target: float | None = None
    ) -> "pd.DataFrame":
        """Return the run-time distributions: the share of seeds that have reached a target, as the runs go on.

        Args:
            by: What measures a run's progress: "iterations", "solutions" or "time".
            gap: The target, in percent from the best known value or else from the best of these runs. By default it
                is a round gap that at least half of all runs reach.
            target: Or the target as an objective value.

        Returns:
            A data frame with a row wherever a share rises. Its columns are `config`, the one that you named, and
                `share`, from 0 to 1. Its `attrs` hold the `gap` or the `target`.
        """
        maximise, reference = self.problem.maximise, self.problem.best_known
        if reference is None:
            reference = (max if maximise else min)(run.cost for runs in self._results.values() for run in runs)
        courses = {
            name: [Course(run.progress, reference, maximise) for run in runs] for name, runs in self._results.items()
        }
        return distributions(courses, by, gap, target)

    def __str__(self) -> str:
        return "\n".join([self.verdict, *map(str, self.contrasts)])

    def _summary(self) -> Summary:
        medians = {name: float(np.median([run.cost for run in runs])) for name, runs in self._results.items()}
        facts = {name: f"median {cost_text(cost, self.problem.gap_percent(cost))}" for name, cost in medians.items()}
        title = f"Comparison over {self.seeds} seeds on {self.problem.name or self.problem.key}"
        return Summary(title, facts, verdict=self.verdict, remarks=list(map(str, self.contrasts)))


def bands_of(curves_of_progress: Sequence[np.ndarray], by: str) -> dict[str, np.ndarray]:
    """Quantiles of the best so far. Each curve is one run's `Result.progress`."""
    axis = PROGRESS_AXES.index(by)
    start = max(progress[0, axis] for progress in curves_of_progress)
    # A run that stopped early, at its target say, stays where it is.
    end = max(progress[-1, axis] for progress in curves_of_progress)
    grid = np.linspace(start, end, _POINTS)
    grid = grid if by == "time" else np.unique(grid.round())
    bests = [curve[np.searchsorted(curve[:, axis], grid, side="right") - 1, -1] for curve in curves_of_progress]
    return {by: grid, **dict(zip(QUANTILES, np.quantile(bests, list(QUANTILES.values()), axis=0), strict=True))}


def compare(
    problem: Any,
    configs: Mapping[str, Config | str] | Sequence[Config | str],
    *,
    seeds: int = 20,
    iterations: int | None = None,
    solutions: int | None = None,
    time: float | None = None,
    indicators: Indicators | None = None,
) -> Comparison:
    """Run several configurations on one problem with the same seeds and budget, and test their final costs.

    A run ends at the first of its limits, or after 1000 iterations if there is none.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        configs: Two or more configurations or presets' names, as a list or as a dict by the names to show.
        seeds: Each configuration runs with the seeds from 1 to this.
        iterations: The most iterations of a run.
        solutions: End a run once its ants have built so many solutions.
        time: The most seconds of a run.
        indicators: Functions `k(tau, it)` by name, as for `Colony`.

    Returns:
        A `Comparison`, with the `verdict` in words, the `contrasts` between pairs, `to_frame()`, `bands()` and
            `run_times()`.

    >>> configs = {"guided": "mmas", "unguided": faco.preset("mmas", beta=0)}
    >>> faco.compare(faco.load("circle24"), configs, seeds=6, iterations=10).verdict
    'guided is better.'
    """
    problem, budget = trusted(problem), Budget(iterations, solutions, time)
    with progress_bar() as update:
        report = partial(update, text="comparing")
        for comparison in compare_by_seed(problem, named(configs), seeds, budget, report, indicators=indicators):
            latest = comparison
    return latest


def compare_by_seed(
    problem: TrustedProblem,
    configs: Mapping[str, Config],
    seeds: int,
    budget: Budget,
    report: Callable[[float], None] = lambda share: None,
    interrupted: Callable[[], bool] = lambda: False,
    indicators: Indicators | None = None,
) -> Iterator[Comparison]:
    """The comparison so far, after each seed. The configurations take turns, so a busy machine slows all alike."""
    seeds = whole_number("seeds", seeds, 1, MOST_SEEDS)
    check_limit(seeds * len(configs), limits().runs, "runs")
    if len(configs) < 2:
        raise FacoError("A comparison needs two configurations or more.")
    for name, config in configs.items():
        try:
            Timetable(config, problem)
        except FacoError as error:
            raise FacoError(f"{name}: {error}") from None
    results: dict[str, list[Result]] = {name: [] for name in configs}

    def report_within(_: object, share: float) -> None:
        report((sum(map(len, results.values())) + min(share, 1)) / (seeds * len(configs)))

    for seed in range(1, seeds + 1):
        for name, config in configs.items():
            result = run_to_end(problem, config, budget, seed, 1, report_within, interrupted, indicators=indicators)
            if interrupted():
                return
            results[name].append(result)
            report_within(None, 0)
        yield Comparison(problem, {name: tuple(runs) for name, runs in results.items()})


def named(configs: Mapping[str, Config | str] | Sequence[Config | str] | Config | str) -> dict[str, Config]:
    """Those without a name get their preset's, with the names of their own functions."""
    if isinstance(configs, Mapping):
        return {str(name): as_config(config) for name, config in configs.items()}
    whole = list(map(as_config, [configs] if isinstance(configs, str | Config) else configs))
    return dict(zip(numbered(list(map(short_name, whole))), whole, strict=True))


def short_name(config: Config) -> str:
    own = (config.options.get(name) for name in ("update", "weights", "restart"))
    return " + ".join([config.preset, *(spelled(value) for value in own if callable(value))])


def numbered(names: Sequence[str]) -> list[str]:
    """Names that occur twice get their place."""
    distinct = [name if names.count(name) == 1 else f"{name} {place}" for place, name in enumerate(names, 1)]
    return distinct if len(set(distinct)) == len(names) else numbered(distinct)


def differences(configs: Sequence[Config], problem: TrustedProblem) -> dict[str, list[Any]]:
    """The options whose starting values differ, each with one value a configuration: None where it has no effect."""
    in_force = [applicable(resolve(config.preset, config.options, problem), problem) for config in configs]
    table = {name: [values.get(name) for values in in_force] for values in in_force for name in values}
    return {name: values for name, values in table.items() if any(value != values[0] for value in values)}
