"""What a batch has found so far, as tables and a verdict."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faco.configuration.compatibility import spelled
from faco.configuration.declaration import dashed
from faco.configuration.options import OPTIONS
from faco.configuration.text_codec import command_line, config_as_flags, why_no_command
from faco.engine.solving import PROGRESS_AXES
from faco.errors import FacoError
from faco.experiments.comparison import bands_of
from faco.experiments.contrasts import p_value_text
from faco.experiments.jobs import Job, Key
from faco.experiments.plan import Plan
from faco.experiments.rank_tests import Ranking, rank
from faco.experiments.run_times import Course, Courses, distributions, gap_to
from faco.experiments.stored_runs import DESCRIPTION, Record, read_json, read_records, reading

_MEASURES = ("cost", "gap_percent", "iterations", "solutions", "seconds", "stopped_by", "error")
_COLUMNS = ["config", "instance", "seed", *_MEASURES, "best_known", "problem", "size", "preset"]


class Results:
    def __init__(self, plan: Plan, records: Mapping[Key, Record]) -> None:
        self.plan = plan
        begun = sorted({seed for _, seed in records if seed in plan.seeds})
        #: Those that have ended: the configuration's name, the job and its record.
        self.runs = [(name, job, records[job.key]) for name, job in plan.jobs(begun) if job.key in records]
        self.failures = [record["error"] for _, _, record in self.runs if "error" in record]

    @classmethod
    def read(cls, folder: Path) -> "Results":
        return cls(read_plan(folder), read_records(folder))

    @cached_property
    def equal_to(self) -> dict[str, str]:
        """The configurations whose runs are all those of an earlier one, each with that one."""
        origins: dict[str, dict[str, str]] = {name: {} for name in self.plan.configs}
        for name, job, record in self.runs:
            origins[name].setdefault(job.instance.name, record.get("copy_of", job.setting))
        firsts: dict[frozenset[str], str] = {}
        whole = {name: frozenset(of.values()) for name, of in origins.items() if len(of) == len(self.plan.instances)}
        return {name: firsts[runs] for name, runs in whole.items() if firsts.setdefault(runs, name) != name}

    @property
    def distinct(self) -> list[str]:
        """The configurations' names, without those of `equal_to`."""
        return [name for name in self.plan.configs if name not in self.equal_to]

    def frame(self) -> pd.DataFrame:
        """A row for each run, with a column for each option that any configuration sets."""
        options = [name for name in OPTIONS if any(name in config.options for config in self.plan.configs.values())]
        rows = [
            [
                *(name, job.instance.name, job.seed, *map(record.get, _MEASURES)),
                *(job.instance.best_known, job.instance.problem, job.instance.size, job.config.preset),
                *(_cell(job.config.options.get(option)) for option in options),
                *(record.get("measured", {}).get(indicator) for indicator in self.plan.indicators),
                *(_command(job, record), record["format"]),
            ]
            for name, job, record in self.runs
        ]
        columns = [*_COLUMNS, *map(dashed, options)]
        own = [
            f"{name} (indicator)" if name in (*columns, "command", "format") else name for name in self.plan.indicators
        ]
        return pd.DataFrame(rows, columns=[*columns, *own, "command", "format"], dtype=object)

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """A row for each run that gave a result. Where no best is known, the batch's own best stands in."""
        rows = [
            (name, job.instance.name, job.seed, record["cost"], self._gap(job, record["cost"]), record["seconds"])
            for name, job, record in self.runs
            if "cost" in record
        ]
        return pd.DataFrame(rows, columns=["config", "instance", "seed", "cost", "gap", "seconds"])

    def summary(self) -> pd.DataFrame:
        """A row for each instance and configuration."""
        maximises: dict[Any, bool] = {instance.name: instance.maximise for instance in self.plan.instances}
        rows = [
            (instance, name, len(part), cost.max() if maximises[instance] else cost.min(), cost.mean(), cost.std(),
             part["gap"].mean(), part["seconds"].mean())
            for instance, runs in self.gaps.groupby("instance", sort=False)
            for name, part in runs.groupby("config", sort=False)
            for cost in [part["cost"]]
        ]  # fmt: skip
        columns = ["instance", "config", "runs", "best", "mean", "sd", "gap_percent", "seconds"]
        return pd.DataFrame(rows, columns=columns)

    def summary_table(self) -> list[list[str]]:
        """With its heading."""
        rows = [
            [
                instance,
                name,
                str(runs),
                f"{best:.9g}",
                f"{mean:.9g}",
                f"{sd:.3g}" * (runs > 1),
                f"{gap:.3f}",
                f"{time:.3f}",
            ]
            for instance, name, runs, best, mean, sd, gap, time in self.summary().itertuples(index=False)
        ]
        return [["Instance", "Configuration", "Runs", "Best", "Mean", "SD", "Gap (%)", "Seconds"], *rows]

    @cached_property
    def ranking(self) -> Ranking | None:
        """Of the `distinct` ones, over the instances and seeds on which they all have run. A failed run ranks last."""
        blocks: dict[tuple[str, int], list[float]] = {}
        for name, job, record in self.runs:
            if name not in self.equal_to:
                cost = record["cost"] * (-1 if job.instance.maximise else 1) if "cost" in record else np.inf
                blocks.setdefault((job.instance.name, job.seed), []).append(cost)
        count = len(self.distinct)
        whole = [costs for costs in blocks.values() if len(costs) == count]
        return rank(np.array(whole, dtype=float), exactly=True) if whole and count > 1 else None

    def standings(self) -> list[list[str]]:
        """A table with its heading, the best configuration first."""
        gaps, ranking = self.gaps.groupby("config")["gap"].mean(), self.ranking
        places = {name: place for place, name in enumerate(self.distinct)}
        places |= {name: places[first] for name, first in self.equal_to.items()}
        ranks = ranking.mean_ranks if ranking else np.ones(len(places))
        rows = [
            [name, f"{gaps[name]:.3f}" if name in gaps else "–", f"{ranks[place]:.2f}",
             f"same as {self.equal_to[name]}" if name in self.equal_to
             else "beaten" if ranking and ranking.is_beaten[place] else ""]
            for name, place in sorted(places.items(), key=lambda pair: (ranks[pair[1]], pair[1]))
        ]  # fmt: skip
        return [["Configuration", "Mean gap (%)", "Mean rank", ""], *rows]

    @property
    def verdict(self) -> str:
        if (ranking := self.ranking) is None:
            return "The configurations are all the same." * bool(self.equal_to and len(self.distinct) == 1)
        names, test = self.distinct, f"{ranking.test} test, {p_value_text(ranking.p_value)}"
        standing = [names[index] for index in np.argsort(ranking.mean_ranks) if not ranking.is_beaten[index]]
        if len(standing) == len(names):
            return f"No difference shows ({test})."
        if len(standing) == 1:
            return f"{standing[0]} is {'better' if len(names) == 2 else 'best'} ({test})."
        beaten = len(names) - len(standing)
        return f"{standing[0]} ranks first, and beats {beaten} of the other {len(names) - 1} ({test})."

    @cached_property
    def courses(self) -> Courses:
        """Of each configuration that has begun, over all instances and seeds."""
        courses: dict[str, list[Course]] = {name: [] for name in self.plan.configs}
        for name, job, record in self.runs:
            progress = np.array(record.get("progress", ()), dtype=float).reshape(-1, 4)
            courses[name].append(Course(progress, self._references[job.instance.name], job.instance.maximise))
        return {name: runs for name, runs in courses.items() if runs}

    @property
    def axis(self) -> str:
        """What the budget counts."""
        return next((axis for axis in PROGRESS_AXES if axis in self.plan.budget.given), "solutions")

    def bands(self, by: str) -> pd.DataFrame:
        """Quantiles of the gap so far, over all instances and seeds."""
        curves = {
            name: [np.column_stack([run.progress[:, :-1], run.gaps]) for run in runs if len(run.progress)]
            for name, runs in self.courses.items()
        }
        return pd.concat(
            [pd.DataFrame({"config": name, **bands_of(runs, by)}) for name, runs in curves.items() if runs]
        )

    def run_times(self, by: str | None = None, gap: float | None = None, target: float | None = None) -> pd.DataFrame:
        """By default against what the budget counts, and for the batch's own target if it has one."""
        if not self.runs:
            raise FacoError("No run of this batch has ended yet.")
        target = self.plan.budget.target if gap is None and target is None else target
        return distributions(self.courses, self.axis if by is None else by, gap, target)

    @cached_property
    def _references(self) -> dict[str, float]:
        references = {}
        for instance in self.plan.instances:
            found = (r["cost"] for _, job, r in self.runs if job.instance is instance and "cost" in r)
            known = instance.best_known
            best_found = (max if instance.maximise else min)(found, default=0)
            references[instance.name] = best_found if known is None else known
        return references

    def _gap(self, job: Job, cost: Any) -> Any:
        return gap_to(self._references[job.instance.name], cost, job.instance.maximise)


def read_plan(folder: Path) -> Plan:
    about = read_json(folder / DESCRIPTION)
    with reading(folder / DESCRIPTION):
        if about["kind"] != "batch":
            raise FacoError("it describes no batch.")
        return Plan.from_description(about)


def _cell(value: Any) -> Any:
    return value if value is None or isinstance(value, str | int | float) else spelled(value)


def _command(job: Job, record: Record) -> str:
    """Repeats the run from the batch's folder, also one that was limited by time."""
    if not job.instance.arguments or why_no_command(job.config):
        return ""
    budget = {"iterations": record["iterations"]} if "cost" in record else job.budget.given
    limits = [word for name, value in budget.items() for word in (f"--{name}", str(value))]
    words = ["faco", "run", *job.instance.arguments, *config_as_flags(job.config), "--seed", str(job.seed), *limits]
    return command_line(words)
