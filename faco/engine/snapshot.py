"""A colony at one moment, safe to read on another thread while the colony goes on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from faco.configuration.config import Config
from faco.configuration.options import Settings
from faco.engine.colony import Colony
from faco.engine.state import Ant
from faco.engine.trace import COLUMNS, Event
from faco.engine.trails import Trails
from faco.problem import TrustedProblem


@dataclass(frozen=True, eq=False)
class Snapshot:
    #: The same object in all snapshots of one run.
    run: object
    problem: TrustedProblem
    config: Config
    seed: int
    iteration: int
    #: For the next iteration, with the options that the user has set among them.
    settings: Settings
    own_options: Mapping[str, Any]
    #: Only `tau` is a copy; the weights go on changing.
    trails: Trails
    tau_min: float | None
    tau_max: float | None
    best: Ant | None
    iteration_best: Ant | None
    trace: Mapping[str, np.ndarray]
    events: tuple[Event, ...]

    @classmethod
    def of(cls, colony: Colony) -> "Snapshot":
        trails, bounds, last = colony._pheromone.trails, colony._pheromone.bounds, colony._settings
        return cls(
            run=colony.trace,
            problem=colony.problem,
            config=colony.config,
            seed=colony.seed,
            iteration=colony.iteration,
            settings=colony.settings,
            own_options=colony._timetable.options_at(colony.iteration + 1),
            trails=trails._replace(tau=trails.tau.copy()),
            tau_min=bounds.low if last.limits and last.bound_lower != "none" else None,
            tau_max=bounds.high if last.limits else None,
            best=colony.best,
            iteration_best=colony.iteration_best,
            trace={name: colony.trace[name] for name in COLUMNS},
            events=tuple(colony.trace.events),
        )
