"""A batch over one or two options on one instance, read as a map that moves through time."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.options import find_option
from faco.configuration.text_codec import config_text
from faco.engine.main_loop import check_start
from faco.errors import FacoError, quoted
from faco.experiments.packed_instance import pack
from faco.experiments.plan import Plan, titled
from faco.experiments.watched_run import WatchedRun, moments_of, run_watched
from faco.experiments.workers import Workers
from faco.limits import check_limit
from faco.problem import TrustedProblem
from faco.summaries import Summarised, Summary, cost_text

if TYPE_CHECKING:
    import pandas as pd

MEASURES = GAP, BEHAVIOUR, BRANCHING, STAGNATION, TRAILS = "gap", "behaviour", "branching", "stagnation", "trails"
BEHAVIOURS = NOT_LEARNING, LEARNING, STAGNANT = "not learning", "learning", "stagnant"
DEFAULT_ITERATIONS, DEFAULT_SEEDS = 300, 5
MOST_VALUES, _MOST_RUNS = 12, 2000
#: Ants that differ in a smaller share of their components have stagnated. Even on frozen trails, ants that
#: start from different cities differ in about a tenth.
ALIKE = 0.15
#: Ants that still differ by this much of what they did at first have not learnt.
SCATTERED = 0.8

#: The index of the value down, and of the value across.
Cell = tuple[int, int]


@dataclass(frozen=True)
class Axis:
    option: str
    #: By their titles.
    values: Mapping[str, Any]

    @classmethod
    def of(cls, name: str, values: Sequence[Any]) -> "Axis":
        option = find_option(name)
        if isinstance(values, str) or not np.iterable(values) or not 0 < len(values := list(values)) <= MOST_VALUES:
            raise FacoError(f"{dashed(option.name)} needs a list of 1 to {MOST_VALUES} values, not {quoted(values)}.")
        return cls(option.name, titled(list(map(option.parse, values))))

    @property
    def title(self) -> str:
        symbol = find_option(self.option).symbol
        return dashed(self.option) + f" ({symbol})" * bool(symbol)


def axes_of(sweep: Mapping[str, Sequence[Any]]) -> list[Axis]:
    if not isinstance(sweep, Mapping) or not 1 <= len(sweep) <= 2:
        raise FacoError('A map needs one or two options with their values, such as {"beta": [0, 1, 2, 5]}.')
    axes = [Axis.of(name, values) for name, values in sweep.items()]
    if len({axis.option for axis in axes}) < len(axes):
        raise FacoError(f"Both sides of the map have {dashed(axes[0].option)}. Choose two different options.")
    return axes


class ParameterMap(Summarised):
    """The runs that `explore` has made. `plots.parameter_map` draws it.

    Attributes:
        problem: The problem on which they ran.
        config: The configuration that all cells start from.
        moments: The iterations, or with a budget in solutions the numbers of solutions, at which the runs were noted.
        across, down, seeds, budget, runs, errors: For faco's own use.
    """

    def __init__(
        self, problem: TrustedProblem, config: Config, sweep: Mapping[str, Sequence[Any]], seeds: range, budget: Budget
    ) -> None:
        if budget.iterations and budget.solutions:
            raise FacoError("Give a map its budget in iterations or in solutions, not in both.")
        axes = axes_of(sweep)
        self.across, self.down = axes[0], axes[1] if len(axes) > 1 else None
        self.problem, self.config, self.seeds, self.budget = problem, config, seeds, budget
        check_limit(math.prod(self.shape) * len(seeds), _MOST_RUNS, "runs in a map", "For more, make a batch.")
        self.moments = moments_of(budget)
        #: Each tuple is replaced as its runs end, in the order of their seeds.
        self.runs: dict[Cell, tuple[WatchedRun, ...]] = dict.fromkeys(np.ndindex(self.shape), ())
        self.errors: dict[Cell, str] = {}
        for cell in self.runs:
            try:
                check_start(self.config_of(cell), problem)
            except FacoError as error:
                self.errors[cell] = str(error)
        if len(self.errors) == len(self.runs):
            raise FacoError(self.errors[0, 0])
        [self._packed] = pack([problem])
        self._cells = {str(cell): cell for cell in self.runs if cell not in self.errors}
        configs = {name: self.config_of(cell) for name, cell in self._cells.items()}
        self._plan = Plan([self._packed.instance], configs, seeds, budget)

    @property
    def shape(self) -> tuple[int, int]:
        """How many rows and columns it has."""
        return len(self.down.values) if self.down else 1, len(self.across.values)

    @property
    def unit(self) -> str:
        """What the `moments` count: "iterations" or "solutions"."""
        return "iterations" if self.budget.iterations else "solutions"

    def index_of(self, moment: int | None) -> int:
        """Return the place in `moments` of the nearest to `moment`, or for None the last."""
        return len(self.moments) - 1 if moment is None else int(np.abs(self.moments - float(moment)).argmin())

    @property
    def total(self) -> int:
        """How many runs it takes."""
        return len(self._plan)

    @property
    def description(self) -> dict[str, Any]:
        """For faco's own use. Maps with the same description have the same runs."""
        return self._plan.described() | {"titles": [self.title_of(cell) for cell in self.runs]}

    def config_of(self, cell: Cell) -> Config:
        """Return the configuration of a `cell`, which is a pair of a row and a column."""
        return self.config.with_options(
            **{axis.option: list(axis.values.values())[at] for axis, at in self._along(cell)}
        )

    def title_of(self, cell: Cell) -> str:
        """Return the values of a `cell` in words."""
        names = ((find_option(axis.option).symbol or dashed(axis.option), axis, at) for axis, at in self._along(cell))
        return ", ".join(f"{name} = {list(axis.values)[at]}" for name, axis, at in names)

    def fill(self, workers: Workers, report: Callable[[int], None]) -> None:
        """For faco's own use. Makes the runs on `workers`, seed by seed, and tells `report` how many have ended."""
        cell_of = {job: self._cells[name] for name, job in self._plan.jobs(self.seeds)}
        packed = {self._packed.instance.fingerprint: self._packed}
        for done, (job, outcome) in enumerate(workers.run(list(cell_of), packed, run_watched), 1):
            cell = cell_of[job]
            if "run" in outcome:
                self.runs[cell] = tuple(sorted((*self.runs[cell], outcome["run"]), key=lambda run: run.seed))
            else:
                self.errors[cell] = outcome["error"]
            report(done)

    def to_frame(self) -> "pd.DataFrame":
        """Return a data frame with a row for each run at each of the `moments`.

        Its columns are the options, `seed`, `moment`, `iteration`, `cost`, `gap_percent`, `branching`, `distance` (as a
        share of the size) and `behaviour`. Without a best known value, gaps are to the best of the map.
        """
        import pandas as pd

        rows = [
            {dashed(axis.option): list(axis.values.values())[at] for axis, at in self._along(cell)}
            | {"seed": run.seed, "moment": self.moments[at], "iteration": run.iteration[at], "cost": run.cost[at]}
            | {"gap_percent": gaps[at], "branching": run.branching[at], "distance": run.distance[at]}
            | {"behaviour": behaviour_of(run, at)}
            for cell, runs in self.runs.items()
            for run in runs
            for gaps in [gaps_of(self, run.cost)]
            for at in range(len(self.moments))
        ]
        return pd.DataFrame(rows)

    def _along(self, cell: Cell) -> list[tuple[Axis, int]]:
        return [(self.down, cell[0]), (self.across, cell[1])] if self.down else [(self.across, cell[1])]

    def _summary(self) -> Summary:
        facts = {
            "configuration": config_text(self.config),
            "cells": "{} × {}".format(*self.shape),
            "seeds": len(self.seeds),
        }
        if (cell := best_cell(self)) and (run := typical_run(self, cell, GAP, -1)):
            facts["best cell"] = (
                f"{self.title_of(cell)} with {cost_text(run.cost[-1], self.problem.gap_percent(run.cost[-1]))}"
            )
        return Summary(f"Map on {self.problem.name or self.problem.key}", facts)


def gaps_of(found: ParameterMap, costs: np.ndarray) -> np.ndarray:
    """In percent. Without a best known value, the map's best stands in. Against a best of 0, a unit counts as 100%."""
    problem, best = found.problem, found.problem.best_known
    if best is None:
        best = (max if problem.maximise else min)(run.cost[-1] for run in itertools.chain(*found.runs.values()))
    return 100 * (best - costs if problem.maximise else costs - best) / (abs(best) or 1)


def behaviour_of(run: WatchedRun, moment: int) -> str:
    """Empty if the ants' distance says nothing."""
    if np.isnan(distance := run.distance[moment]):
        return ""
    return STAGNANT if distance < ALIKE else NOT_LEARNING if distance >= SCATTERED * run.distance[0] else LEARNING


def stagnant_since(run: WatchedRun, moment: int) -> float:
    """The first noted iteration at which it was stagnant, up to that moment, or else infinity."""
    found = np.flatnonzero(run.distance[: moment % len(run.distance) + 1] < ALIKE)
    return float(run.iteration[found[0]]) if len(found) else np.inf


def typical_run(found: ParameterMap, cell: Cell, measure: str, moment: int) -> WatchedRun | None:
    """The run whose value a cell shows: the median one, and of two the lower.

    Thumbnails stay with the run that is the median at the end, so that they change smoothly.
    """
    runs, sign = found.runs[cell], -1 if found.problem.maximise else 1
    keys: dict[str, Callable[[WatchedRun], float]] = {
        GAP: lambda run: sign * run.cost[moment],
        TRAILS: lambda run: sign * run.cost[-1],
        BEHAVIOUR: lambda run: sign * run.cost[moment],
        BRANCHING: lambda run: run.branching[moment],
        STAGNATION: lambda run: stagnant_since(run, moment),
    }
    return sorted(runs, key=keys[measure])[(len(runs) - 1) // 2] if runs else None


def best_cell(found: ParameterMap, moment: int = -1) -> Cell | None:
    runs = {cell: run for cell in found.runs if (run := typical_run(found, cell, GAP, moment))}
    return (max if found.problem.maximise else min)(runs, key=lambda cell: runs[cell].cost[moment], default=None)
