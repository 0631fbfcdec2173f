"""Batches and tuning from Python. `faco batch` and `faco tune` do the same."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from faco.catalogue.loading import load
from faco.configuration.budget import Budget
from faco.configuration.config import Config, as_config
from faco.experiments.batch import DEFAULT_SEEDS, REPORT, Batch
from faco.experiments.comparison import named
from faco.experiments.plan import seeds_from, swept
from faco.experiments.results import Results
from faco.experiments.workers import start_workers
from faco.guarded_problem import trusted
from faco.problem import TrustedProblem
from faco.storage import write_atomically
from faco.tuning.space import GENERIC
from faco.tuning.tuner import DEFAULT_EXPERIMENTS, DEFAULT_TEST_SEEDS, TEST, Tuner, TuningTask

Configs = Mapping[str, Config | str] | Sequence[Config | str] | Config | str


@dataclass(frozen=True, eq=False)
class Tuning:
    config: Config
    #: The winner against the start on the test instances: in words, and a row for each run.
    verdict: str
    test: pd.DataFrame


def batch(
    instances: Any, configs: Configs = "mmas", *, out: str | os.PathLike[str], seeds: int = DEFAULT_SEEDS,
    seed: int = 1, sweep: Mapping[str, Sequence[Any]] | None = None, iterations: int | None = None,
    solutions: int | None = None, time: float | None = None, target: float | None = None,
    workers: int | None = None, scheduler: str | None = None,
) -> pd.DataFrame:  # fmt: skip
    """Run every configuration on every instance with every seed, or resume that. Gives the rows of results.csv."""
    budget = Budget(iterations, solutions, time, target)
    planned = Batch(_problems(instances), swept(named(configs), sweep or {}), seeds_from(seed, seeds), budget)
    with closing(start_workers(workers, scheduler)) as started_workers:
        return _reported(planned.run(Path(out), started_workers), Path(out))


def tune(
    instances: Any, *, out: str | os.PathLike[str], test: Any = (), start: Config | str = "mmas",
    space: str = GENERIC, only: Sequence[str] = (), experiments: int = DEFAULT_EXPERIMENTS, seed: int = 1,
    test_seeds: int = DEFAULT_TEST_SEEDS, iterations: int | None = None, solutions: int | None = None,
    time: float | None = None, workers: int | None = None, scheduler: str | None = None,
) -> Tuning:  # fmt: skip
    """Race configurations on `instances`, or resume that, and compare the winner with `start` on `test`."""
    budget, names = Budget(iterations, solutions, time), [only] if isinstance(only, str) else list(only)
    task = TuningTask(_problems(instances), _problems(test), as_config(start), budget, space, names, experiments, seed)
    tuner = Tuner(task, test_seeds)
    with closing(start_workers(workers, scheduler)) as started_workers:
        config, results = tuner.run(Path(out), started_workers)
    return Tuning(config, results.verdict, _reported(results, Path(out, TEST)))


def write_report(results: Results, folder: Path) -> None:
    from faco.drawing.batch_report import batch_report

    write_atomically(folder / REPORT, batch_report(results).encode())


def _reported(results: Results, folder: Path) -> pd.DataFrame:
    write_report(results, folder)
    return results.frame().fillna(float("nan")).infer_objects()


def _problems(instances: Any) -> list[TrustedProblem]:
    """Names, paths or problems; or just one."""
    several = instances if isinstance(instances, list | tuple) else [instances]
    return [load(one) if isinstance(one, str | os.PathLike) else trusted(one) for one in several]
