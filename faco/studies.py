"""Batches, tuning and ablations from Python. `faco batch`, `faco tune` and `faco ablate` do the same."""

import numbers
import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from faco.configuration.budget import Budget
from faco.configuration.config import Config, as_config
from faco.configuration.text_codec import config_text
from faco.engine.own_rules import Indicators
from faco.errors import FacoError
from faco.experiments.ablation import Ablation, ablation_of
from faco.experiments.ablation_plan import ablation_batch
from faco.experiments.batch import DEFAULT_SEEDS, REPORT, Batch, kept_in
from faco.experiments.comparison import named, short_name
from faco.experiments.ioh_export import write_ioh
from faco.experiments.plan import seeds_from, swept
from faco.experiments.results import Results
from faco.experiments.stored_runs import DESCRIPTION
from faco.experiments.workers import start_workers
from faco.guarded_problem import trusted
from faco.problem import TrustedProblem
from faco.progress import counting_runs
from faco.storage import write_atomically
from faco.summaries import Summarised, Summary
from faco.tuning.space import GENERIC
from faco.tuning.tuner import DEFAULT_EXPERIMENTS, DEFAULT_TEST_SEEDS, RACE, TEST, Tuner, TuningTask

Configs = Mapping[str, Config | str] | Sequence[Config | str] | Config | str


@dataclass(frozen=True, eq=False, repr=False)
class Tuning(Summarised):
    """What `tune` has found.

    Attributes:
        config: The configuration that won the race.
        verdict: How it compares with the start on the test instances, in words.
        test: A row for each run of that comparison, as `batch` returns them.
    """

    config: Config
    verdict: str
    test: pd.DataFrame

    def _summary(self) -> Summary:
        return Summary("Tuning", {"winner": config_text(self.config)}, verdict=self.verdict)


def batch(
    instances: Any, configs: Configs = "mmas", *, out: str | os.PathLike[str], seeds: int = DEFAULT_SEEDS,
    seed: int = 1, sweep: Mapping[str, Sequence[Any]] | None = None, iterations: int | None = None,
    solutions: int | None = None, time: float | None = None, target: float | None = None,
    workers: int | None = None, scheduler: str | None = None, indicators: Indicators | None = None,
) -> pd.DataFrame:  # fmt: skip
    """Run every configuration on every instance with every seed. The same call again resumes an interrupted batch.

    A run ends at the first of its limits. Without any, it has 1000 iterations, and with only a target, 60 seconds.
    Configurations that are equal on an instance run only once there, and each of them gets the rows.

    Args:
        instances: A list of what `faco.load` takes or returns, such as names and paths, or just one.
        configs: Configurations or presets' names: a list, a dict by the names to show, or just one.
        out: The folder for the results. It gets results.csv, summary.csv and report.html.
        seeds: How many seeds each configuration has on each instance.
        seed: The first of those seeds. The others count up from it.
        sweep: A list of values for each of some options. Each configuration runs with each combination.
        iterations: The most iterations of a run.
        solutions: End a run once its ants have built so many solutions.
        time: The most seconds of a run.
        target: End a run when its best objective value is this good.
        workers: How many processes share the runs. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then takes the place of those processes.
        indicators: Functions `k(tau, it)` by name, as for `Colony`. The last value of each becomes a column.

    Returns:
        The rows of results.csv as a data frame, one for each run. Among its columns are `config`, `instance`, `seed`,
            `cost` and `gap_percent`. A run that failed has its message in `error`.

    Raises:
        FacoError: If a configuration does not fit an instance, or the folder holds another experiment.

    >>> rows = faco.batch("circle24", sweep={"rho": [0.1, 0.5]}, out="sweep", seeds=3, iterations=10, workers=1)
    >>> rows.groupby("config").size().to_dict()
    {'mmas rho=0.1': 3, 'mmas rho=0.5': 3}
    """
    budget = Budget(iterations, solutions, time, target)
    varied = swept(named(configs), sweep or {})
    planned = Batch(_problems(instances), varied, seeds_from(seed, seeds), budget, indicators)
    with closing(start_workers(workers, scheduler)) as started_workers, counting_runs(planned.total) as report:
        return _reported(planned.run(Path(out), started_workers, report), Path(out))


def tune(
    instances: Any, *, out: str | os.PathLike[str], test: Any = (), start: Config | str = "mmas",
    space: str = GENERIC, only: Sequence[str] = (), experiments: int = DEFAULT_EXPERIMENTS, seed: int = 1,
    test_seeds: int = DEFAULT_TEST_SEEDS, iterations: int | None = None, solutions: int | None = None,
    time: float | None = None, workers: int | None = None, scheduler: str | None = None,
    indicators: Indicators | None = None,
) -> Tuning:  # fmt: skip
    """Search for a good configuration by racing, and compare the winner with the start.

    A race runs many configurations and drops the poor ones early. The same call again resumes an interrupted race. A
    run ends at the first of its limits, or after 1 second if there is none.

    Args:
        instances: The training instances: a list of catalogue names, paths or problems of one kind, or just one.
        out: The folder for the results. It gets the winner as tuned.toml, and the comparison in the subfolder test.
        test: The instances for the comparison. By default they are the training instances, with other seeds.
        start: The configuration or preset to start from. Options that are not tuned keep its values.
        space: "generic" varies the classic presets, their main numbers and the local search. "free" varies all options.
        only: The names of the options to vary, if not those of the whole space.
        experiments: How many runs the race may make, from 30 up.
        seed: A whole number from 0 up, from which the race's random choices follow.
        test_seeds: How many seeds the winner and the start have on each test instance.
        iterations: The most iterations of a run. Under this limit, more ants simply get more work done.
        solutions: End a run once its ants have built so many solutions.
        time: The most seconds of a run.
        workers: How many processes share the runs. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then takes the place of those processes.
        indicators: Functions `k(tau, it)` by name, as for `Colony`. The last value of each is a column of the test.

    Returns:
        A `Tuning`, with the winning `config`, the `verdict` on it against the start, and the rows of that `test`.

    Raises:
        FacoError: If the start does not fit an instance, or the folder holds another experiment.

    >>> start = faco.preset("mmas", beta=0)
    >>> tuning = faco.tune("europe50", out="race", start=start, only=["beta"], experiments=30, iterations=5, workers=1)
    >>> tuning.config.options["beta"] > 0
    True
    """
    budget, names = Budget(iterations, solutions, time), [only] if isinstance(only, str) else list(only)
    task = TuningTask(_problems(instances), _problems(test), as_config(start), budget, space, names, experiments, seed)
    tuner = Tuner(task, test_seeds, indicators)
    with closing(start_workers(workers, scheduler)) as started_workers, counting_runs(tuner.total) as report:
        config, results = tuner.run(Path(out), started_workers, report)
    return Tuning(config, results.verdict, _reported(results, Path(out, TEST)))


def ablate(
    instances: Any, first: Config | str, second: Config | str, *, seeds: int = DEFAULT_SEEDS, seed: int = 1,
    iterations: int | None = None, solutions: int | None = None, time: float | None = None,
    out: str | os.PathLike[str] | None = None, workers: int | None = None, scheduler: str | None = None,
) -> Ablation:  # fmt: skip
    """Find out which of the options in which two configurations differ earn the gain.

    Each difference is tried alone in the first configuration, and left out of the second. Differences that come from
    the presets count too. A run ends at the first of its limits, or after 1000 iterations if there is none.

    Args:
        instances: A list of what `faco.load` takes or returns, or just one.
        first: The configuration or preset to start from, such as a race's start.
        second: The one whose gain is to be explained, such as a race's winner.
        seeds: How many seeds each mix of the two has on each instance.
        seed: The first of those seeds.
        iterations: The most iterations of a run.
        solutions: End a run once its ants have built so many solutions.
        time: The most seconds of a run.
        out: A folder in which to keep the runs and report.html. With it, the same call again resumes.
        workers: How many processes share the runs. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then takes the place of those processes.

    Returns:
        An `Ablation`, with the `verdict` in words, the `effects` of the differences, and `to_frame()`.

    Raises:
        FacoError: If the two differ in nothing that has an effect, or one does not fit an instance.

    >>> blind, guided = faco.preset("mmas", beta=0), faco.preset("mmas", beta=3, rho=0.03)
    >>> ablation = faco.ablate("europe50", blind, guided, iterations=5, workers=1)
    >>> [(effect.options, effect.role) for effect in ablation.effects]
    [('beta', 'matters'), ('rho', '')]
    """
    configs = [as_config(first), as_config(second)]
    names = list(map(short_name, configs))
    ends = dict(zip(("A", "B") if names[0] == names[1] else names, configs, strict=True))
    planned = ablation_batch(_problems(instances), ends, seeds_from(seed, seeds), Budget(iterations, solutions, time))
    with (
        kept_in(out) as folder,
        closing(start_workers(workers, scheduler)) as started_workers,
        counting_runs(planned.total) as report,
    ):
        results = planned.run(folder, started_workers, report)
    if out is not None:
        write_report(results, Path(out))
    return ablation_of(results)


def run_times(
    folder: str | os.PathLike[str], by: str | None = None, *, gap: float | None = None, target: float | None = None
) -> pd.DataFrame:
    """Return a batch's run-time distributions: the share of runs that have reached a target, as the runs go on.

    All instances and seeds count alike, and a run that failed never reaches the target.

    Args:
        folder: The `out` of `batch` or `ablate`, or that of `tune` for its test.
        by: What measures a run's progress: "iterations", "solutions" or "time". By default, what the budget counts.
        gap: The target, in percent from each instance's best known value or else from the batch's own best.
        target: Or the target as an objective value. With neither, it is the batch's own target, or else a round gap
            that at least half of all runs reach.

    Returns:
        A data frame with a row wherever a share rises. Its columns are `config`, the one that `by` names, and `share`,
            from 0 to 1. Its `attrs` hold the `gap` or the `target`.
    """
    return _stored_results(folder).run_times(by, gap, target)


def export_ioh(folder: str | os.PathLike[str], out: str | os.PathLike[str]) -> None:
    """Write a batch's runs in the format that IOHanalyzer and iohinspector read.

    A configuration becomes an algorithm, an instance a function, and a solution that an ant built an evaluation.

    Args:
        folder: The `out` of `batch` or `ablate`, or that of `tune` for its test.
        out: A new folder, or a file whose name ends in .zip.

    Raises:
        FacoError: If `folder` holds no results, or `out` is a folder with other files.
    """
    write_ioh(_stored_results(folder), Path(out))


def _stored_results(folder: str | os.PathLike[str]) -> Results:
    if not isinstance(folder, str | os.PathLike):
        raise FacoError(f"Give the folder that the batch was written to, not a {type(folder).__name__}.")
    path = Path(folder, TEST) if Path(folder, RACE).exists() else Path(folder)
    if not (path / DESCRIPTION).exists():
        raise FacoError(f"{path} holds no batch: it has no {DESCRIPTION}.")
    return Results.read(path)


def write_report(results: Results, folder: Path) -> None:
    from faco.drawing.batch_report import batch_report

    write_atomically(folder / REPORT, batch_report(results).encode())


def _reported(results: Results, folder: Path) -> pd.DataFrame:
    write_report(results, folder)
    return results.frame().fillna(float("nan")).infer_objects()


def _problems(instances: Any) -> list[TrustedProblem]:
    """A list of what `load` takes or returns, or just one. Nested lists of numbers are one."""
    is_a_list = isinstance(instances, list | tuple) and not any(map(_is_a_row, instances[:2]))
    return list(map(trusted, instances if is_a_list else [instances]))


def _is_a_row(item: Any) -> bool:
    cells = item.values() if isinstance(item, Mapping) else item if isinstance(item, list | tuple) else ()
    return any(isinstance(cell, numbers.Real) for cell in cells)
