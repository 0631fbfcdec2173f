"""A run at one moment, safe to read on another thread while the run goes on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.config import Config
from faco.configuration.options import Settings
from faco.debugger.layers import TRAIL, Layer, layer_of
from faco.debugger.stepped_construction import Decision
from faco.debugger.stepper import Phase
from faco.debugger.timeline import Ghost
from faco.engine.own_rules import Indicators
from faco.engine.state import ScoredSolution
from faco.engine.trace_log import COLUMNS, KINDS
from faco.engine.trails import Trails
from faco.problem import TrustedProblem

if TYPE_CHECKING:
    from faco.debugger.run import Run


@dataclass(frozen=True, eq=False)
class Snapshot:
    #: The same object in all snapshots of one run.
    run: object
    problem: TrustedProblem
    config: Config
    seed: int
    iteration: int
    last_iteration: int
    #: The last step, if it was less than an iteration.
    step: Phase | Decision | None
    #: For the next iteration, with the options that the user has set among them.
    settings: Settings
    own_options: Mapping[str, Any]
    #: Only `tau` is a copy; the weights go on changing.
    trails: Trails
    layer: Layer
    tau_min: float | None
    tau_max: float | None
    best: ScoredSolution | None
    iteration_best: ScoredSolution | None
    #: The present iteration's row of the trace, if there is one.
    row: Mapping[str, float]
    #: Up to `last_iteration`. It only grows for as long as `version` is the same object.
    trace: Mapping[str, np.ndarray]
    version: object
    #: The iterations of each kind of event, up to `last_iteration`.
    events: Mapping[str, np.ndarray]
    ghosts: tuple[Ghost, ...]
    indicators: Indicators

    @property
    def own_columns(self) -> list[str]:
        """Those of the user's indicators. A saved run may have some without their functions."""
        return list(self.trace)[len(COLUMNS) :]

    @cached_property
    def trails_are_equal(self) -> bool:
        """As at the start, and after a restart. A cell from an item to itself holds no trail."""
        tau = self.trails.tau
        largest = tau.max()
        return bool(tau[0, -1] == largest and np.count_nonzero(tau != largest) <= len(tau) * self.trails.successor)

    @classmethod
    def of(cls, run: "Run", layer: str = TRAIL) -> "Snapshot":
        drawn = layer_of(run, layer)
        trails, (tau_min, tau_max), log = run.engine.pheromone.trails, run.engine.pheromone.limits, run.engine.log
        tau = drawn.values.reshape(trails.tau.shape) if layer == TRAIL else trails.tau.copy()
        row = log.row_of(run.iteration) or run.timeline.present_row(in_full=False)
        return cls(
            run=log,
            problem=run.problem,
            config=run.config,
            seed=run.seed,
            iteration=run.iteration,
            last_iteration=run.last_iteration,
            step=run.stepper.last,
            settings=run.settings,
            own_options=run.engine.timetable.options_at(run.iteration + 1),
            trails=trails._replace(tau=tau),
            layer=drawn,
            tau_min=tau_min,
            tau_max=tau_max,
            best=run.best,
            iteration_best=run.iteration_best,
            row=row,
            trace=log.all_columns(),
            version=log.version,
            events={kind: log.iterations_of(kind) for kind in KINDS},
            ghosts=tuple(run.ghosts),
            indicators=run.engine.own.indicators,
        )
