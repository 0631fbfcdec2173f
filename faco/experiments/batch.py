"""Carries a batch out, or resumes it."""

import itertools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.engine.own_rules import Indicators, checked_indicators
from faco.experiments.equal_configs import behaviour
from faco.experiments.jobs import Job
from faco.experiments.packed_instance import fingerprint, pack
from faco.experiments.plan import Plan, check_all
from faco.experiments.results import Results
from faco.experiments.stored_runs import Journal
from faco.experiments.workers import Workers
from faco.formats.csv_export import csv_text
from faco.problem import TrustedProblem
from faco.storage import write_atomically

TABLE, SUMMARY, REPORT = "results.csv", "summary.csv", "report.html"
#: The subfolder for an ablation between a batch's two configurations, or a race's start and winner.
ABLATION = "ablation"
DEFAULT_SEEDS = 10


class Batch:
    """Making one checks it. Configurations that are equal on an instance share their runs on it."""

    def __init__(
        self, problems: Sequence[TrustedProblem], configs: Mapping[str, Config], seeds: range, budget: Budget,
        indicators: Indicators | None = None, ablation: Mapping[str, Any] | None = None,
    ) -> None:  # fmt: skip
        self._packed_instances = pack(problems)
        instances = [packed.instance for packed in self._packed_instances]
        self.plan = Plan(instances, configs, seeds, budget.bounded(), checked_indicators(indicators), ablation or {})
        check_all(configs, problems)
        problem_of = {fingerprint(problem): problem for problem in reversed(problems)}
        #: For each instance and configuration, the first name that gives the same runs.
        self._first_equal: dict[tuple[str, str], str] = {}
        for instance in instances:
            firsts: dict[str, str] = {}
            for name, config in configs.items():
                how = behaviour(config, problem_of[instance.fingerprint], bool(self.plan.indicators))
                self._first_equal[instance.name, name] = firsts.setdefault(how, name)
        #: The runs that it takes.
        self.total = len(seeds) * sum(name == first for (_, name), first in self._first_equal.items())

    @property
    def repeats(self) -> dict[str, str]:
        """The configurations that on some instance equal an earlier one, each with that one."""
        return {name: first for (_, name), first in self._first_equal.items() if name != first}

    def run(self, folder: Path, workers: Workers, report: Callable[[int], None] = lambda done: None) -> Results:
        """`report` gets how many of the `total` runs have ended. The tables are written also if it is stopped."""
        groups: dict[tuple[str, str, int], list[Job]] = {}
        for name, job in self.plan.jobs(self.plan.seeds):
            instance = job.instance.name
            groups.setdefault((instance, self._first_equal[instance, name], job.seed), []).append(job)
        keys = {job.key for group in groups.values() for job in group}
        with closing(Journal(folder, self._packed_instances, workers)) as journal:
            done = {key for key, record in journal.records.items() if "cost" in record}
            if done - keys or (journal.earlier and journal.earlier.get("kind") != "batch"):
                raise journal.refusal()
            journal.describe(self.plan.described(), (TABLE, SUMMARY, REPORT))
            ended = itertools.count(sum(any(map(journal.has_result, group)) for group in groups.values()))
            report(next(ended))
            try:
                journal.complete_equal(list(groups.values()), lambda: report(next(ended)))
            finally:
                results = Results(self.plan, journal.records)
                _write_table(folder / TABLE, results.frame())
                _write_table(folder / SUMMARY, results.summary())
        return results


@contextmanager
def kept_in(out: str | os.PathLike[str] | None) -> Iterator[Path]:
    """The folder for a batch: `out`, or else one that is removed afterwards."""
    with nullcontext(out) if out is not None else TemporaryDirectory(prefix="faco-") as folder:
        yield Path(folder)


def _write_table(path: Path, table: pd.DataFrame) -> None:
    write_atomically(path, csv_text([list(table.columns), *table.itertuples(index=False)]).encode())
