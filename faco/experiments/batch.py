"""Carries a batch out, or resumes it."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

import pandas as pd

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.engine.own_rules import Indicators, checked_indicators
from faco.errors import FacoError
from faco.experiments.packed_instance import pack
from faco.experiments.plan import Plan, check_all
from faco.experiments.results import Results
from faco.experiments.stored_runs import Journal
from faco.experiments.workers import Workers
from faco.formats.csv_export import csv_text
from faco.problem import TrustedProblem
from faco.storage import write_atomically

TABLE, SUMMARY, REPORT = "results.csv", "summary.csv", "report.html"
DEFAULT_SEEDS = 10


class Batch:
    """Making one checks it."""

    def __init__(
        self, problems: Sequence[TrustedProblem], configs: Mapping[str, Config], seeds: range, budget: Budget,
        indicators: Indicators | None = None,
    ) -> None:  # fmt: skip
        self._packed_instances = pack(problems)
        instances = [packed.instance for packed in self._packed_instances]
        self.plan = Plan(instances, configs, seeds, budget.bounded(), checked_indicators(indicators))
        check_all(configs, problems)

    def run(self, folder: Path, workers: Workers, report: Callable[[int], None] = lambda done: None) -> Results:
        """`report` gets the number of runs that have ended. The tables are written also if it is stopped."""
        jobs = [job for _, job in self.plan.jobs(self.plan.seeds)]
        keys = {job.key for job in jobs}
        with closing(Journal(folder, self._packed_instances, workers)) as journal:
            done = {key for key, record in journal.records.items() if "cost" in record}
            if done - keys or (journal.earlier and journal.earlier.get("kind") != "batch"):
                raise FacoError(f"{folder} holds the results of another experiment. Choose another folder.")
            journal.describe(self.plan.described(), (TABLE, SUMMARY, REPORT))
            report(len(done))
            try:
                ended = itertools.count(len(done) + 1)
                journal.complete(jobs, lambda: report(next(ended)))
            finally:
                results = Results(self.plan, journal.records)
                _write_table(folder / TABLE, results.frame())
                _write_table(folder / SUMMARY, results.summary())
        return results


def _write_table(path: Path, table: pd.DataFrame) -> None:
    write_atomically(path, csv_text([list(table.columns), *table.itertuples(index=False)]).encode())
