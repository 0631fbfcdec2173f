"""Runs of several configurations on one instance, and what they say about each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.errors import FacoError
from faco.experiments.contrasts import Contrast, contrasts
from faco.experiments.jobs import Job, Outcome
from faco.experiments.packed_instance import pack
from faco.experiments.workers import Workers
from faco.problem import TrustedProblem

#: Gets the share of the work that is done.
Report = Callable[[float], None]


@dataclass(frozen=True)
class Sample:
    """The runs of one configuration, in the order of their seeds."""

    outcomes: Sequence[Outcome]

    def __add__(self, other: "Sample") -> "Sample":
        return Sample([*self.outcomes, *other.outcomes])

    @property
    def error(self) -> str:
        return next((outcome["error"] for outcome in self.outcomes if "error" in outcome), "")

    @property
    def costs(self) -> np.ndarray:
        return np.array([outcome["cost"] for outcome in self.outcomes], dtype=float)

    @property
    def mean(self) -> float:
        return float(self.costs.mean())

    def median(self, column: str) -> float:
        return float(np.median([outcome[column] for outcome in self.outcomes]))

    def cut_short_text(self, budget: Budget) -> str:
        """A sentence to append if the time ran out before the iterations or solutions did."""
        is_cut = any(outcome["stopped_by"] == "time" for outcome in self.outcomes)
        return f" Runs were stopped after {budget.time:g} s." if is_cut and len(budget.given) > 1 else ""

    def checked(self, subject: str) -> "Sample":
        if self.error:
            raise FacoError(f"A run of {subject} failed: {self.error}")
        return self


class Trials:
    """`expected` is about how many runs there will be in all."""

    def __init__(self, problem: TrustedProblem, workers: Workers, expected: int, report: Report) -> None:
        self.expected, self.done = expected, 0
        self._workers, self._report = workers, report
        (self._packed,) = pack([problem])
        self._maximise = problem.maximise

    def run(self, entries: Sequence[tuple[Config, Budget]], seeds: Sequence[int]) -> list[Sample]:
        instance = self._packed.instance
        firsts = [Job(instance, config, seeds[0], budget) for config, budget in entries]
        rows = [[first.with_seed(seed) for seed in seeds] for first in firsts]
        outcomes = {}
        for job, outcome in self._workers.run(
            [job for row in rows for job in row], {instance.fingerprint: self._packed}
        ):
            outcomes[job] = outcome
            self.done += 1
            self._report(min(self.done / self.expected, 1))
        return [Sample([outcomes[job] for job in row]) for row in rows]

    def loss(self, sample: Sample) -> float:
        """The mean cost, such that less is better."""
        return -sample.mean if self._maximise else sample.mean

    def contrast(self, one: Sample, other: Sample) -> Contrast:
        (found,) = contrasts({"one": one.costs, "other": other.costs}, self._maximise)
        return found

    def beats(self, one: Sample, other: Sample) -> bool:
        """In the mean, and by more than chance."""
        if one.error or self.loss(one) >= self.loss(other):
            return False
        found = self.contrast(one, other)
        return found.is_significant and found.better == "one"


def mean_text(problem: TrustedProblem, mean: float) -> str:
    gap = problem.gap_percent(mean)
    digits = f"{mean:,.0f}" if 10_000 <= abs(mean) < 1e15 else f"{mean:,.5g}"
    return digits + ("" if gap is None else f" (gap {round(gap, 2) + 0.0:.2f}%)")
