"""A run of a parameter map, which notes at some moments how it stands."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from faco.configuration.budget import Budget
from faco.configuration.options import FROM_A_SOURCE
from faco.engine.colony import Colony
from faco.engine.indicators import mean_distance
from faco.engine.solving import run_to_end
from faco.engine.trail_order import canonical_order
from faco.engine.trails import stored_columns
from faco.errors import FacoError
from faco.experiments.jobs import Outcome
from faco.experiments.packed_instance import PackedInstance

_MOMENTS = 30
_THUMBNAIL_SIDE = 50
_LARGEST_SOLUTION = 2000
#: A thumbnail's levels are 0 for no trail, and from 1 at τmin to this at τmax.
TOP_LEVEL = 255


@dataclass(frozen=True, eq=False)
class WatchedRun:
    """Each array has an entry for each moment. A run that was cut short stays as it last was."""

    seed: int
    iteration: np.ndarray
    cost: np.ndarray
    branching: np.ndarray
    #: The share of its components in which an ant differs from another. NaN where that says nothing of the trails.
    distance: np.ndarray
    thumbnails: Sequence[np.ndarray]
    #: The best so far. Empty for a large problem.
    solutions: Sequence[np.ndarray]
    is_cut_short: bool


def moments_of(budget: Budget) -> np.ndarray:
    """In iterations or else in solutions, closer together at the start."""
    end = budget.iterations or budget.solutions or 1
    return np.unique(np.maximum(np.round(end * np.linspace(0, 1, _MOMENTS) ** 1.5), 1).astype(np.int64))


def run_watched(packed: PackedInstance, job: bytes) -> Outcome:
    """In a worker, in place of `run_job`. The outcome has either an "error" or a "run"."""
    rows: list[tuple[float, ...]] = []
    thumbnails: list[np.ndarray] = []
    solutions: list[np.ndarray] = []

    def note(colony: Colony) -> None:
        state = colony.engine.state
        reached = int(np.searchsorted(moments, state.iteration if budget.iterations else state.solutions, "right"))
        if missing := reached - len(rows):
            assert state.best is not None
            branching = colony.engine.pheromone.branching()
            rows.extend([(state.iteration, state.best.cost, branching, _distance(colony))] * missing)
            thumbnails.extend([thumbnail(colony)] * missing)
            solutions.extend([state.best.solution] * missing * (colony.problem.size <= _LARGEST_SOLUTION))

    try:
        config, seed, budget, _ = pickle.loads(job)
        moments = moments_of(budget)
        result = run_to_end(packed.unpack(), config, budget, seed, on_iteration=note)
    except Exception as error:
        return {"error": str(error) if isinstance(error, FacoError) else f"{type(error).__name__}: {error}"}
    lists: list[list[Any]] = [rows, thumbnails, solutions]
    for noted in lists:
        noted += noted[-1:] * (len(moments) - len(noted))
    iteration, cost, branching, distance = np.array(rows).T
    figures = (iteration.astype(np.int64), cost, branching, distance)
    return {"run": WatchedRun(seed, *figures, thumbnails, solutions, result.stopped_by == "time")}


def thumbnail(colony: Colony) -> np.ndarray:
    """The trails in the best solution's order. A pixel shows the strongest of several."""
    assert colony.best is not None
    pheromone = colony.engine.pheromone
    trails, (low, high) = pheromone.trails, pheromone.limits
    size, side = trails.size, min(trails.size, _THUMBNAIL_SIDE)
    places = np.argsort(canonical_order(trails, colony.best.solution)) * side // size
    columns = stored_columns(trails)[:size]
    tau = np.where((columns == np.arange(size)[:, None]) & trails.successor, 0, trails.tau[:size])
    strongest = np.zeros((side, side))
    down = places if trails.successor else np.arange(size) * side // size
    np.maximum.at(strongest, (down[:, None], places[columns]), tau)
    high = high or strongest.max() or 1.0
    low = low if low and low < high else 0.0
    levels = 1.5 + (TOP_LEVEL - 1) * np.clip((strongest - low) / (high - low), 0, 1)
    return np.where(strongest > 0, levels, 0).astype(np.uint8)


def _distance(colony: Colony) -> float:
    ants, trails = colony.engine.state.ants, colony.engine.pheromone.trails
    if ants is None or len(ants) < 2 or colony.engine.settings.first_decision in FROM_A_SOURCE:
        return np.nan
    return mean_distance(trails, ants) / trails.size
