"""Several good solutions, kept apart from each other, for ants to start from.

The distance that they must keep falls to zero over a cycle, so the search moves from many regions to the best one.
The falling distance is an idea of Lugo, Segura and Miranda (2022).
"""

import math

import numpy as np

from faco.configuration.options import Settings
from faco.engine.cost_order import CostOrder
from faco.engine.state import ColonyState, Sources
from faco.engine.trails import Trails
from faco.jit import helper, kernel, unsigned

#: The spacing that a cycle starts with, as a share of the mean distance between its first sources.
_FIRST_SPACING = 0.4


def is_collecting(settings: Settings, state: ColonyState) -> bool:
    """Whether sources are still missing. Ants then start from random solutions, and no best deposits."""
    return settings.keeps_several_sources and len(state.sources.costs) < settings.sources


def share_of_cycle_left(settings: Settings, state: ColonyState) -> float:
    """A cycle begins at a restart. It lasts `source_cycle` iterations, or as many as came before it if that is more."""
    return 1 - (state.iteration - state.restarted_at) / max(settings.source_cycle, state.restarted_at)


def after_iteration(settings: Settings, state: ColonyState, trails: Trails, order: CostOrder) -> Sources:
    """While sources are missing, the iteration's best joins them. Afterwards each ant may replace one."""
    kept, count = state.sources, settings.sources
    assert state.ants is not None
    assert state.costs is not None
    assert state.iteration_best is not None
    if len(kept.costs) < count:
        solutions = np.vstack([*kept.solutions, state.iteration_best.solution])
        first_spacing = _FIRST_SPACING * _mean_distance_to_last(trails, solutions)
        return Sources(solutions, np.append(kept.costs, state.iteration_best.cost), first_spacing)
    solutions, costs = kept.solutions[:count].copy(), order.sign * kept.costs[:count]
    spacing = kept.first_spacing * max(share_of_cycle_left(settings, state), 0)
    _offer(trails, state.ants, order.sign * state.costs, solutions, costs, spacing, order.tolerance)
    return Sources(solutions, order.sign * costs, kept.first_spacing)


@kernel
def _offer(
    trails: Trails, ants: np.ndarray, ant_costs: np.ndarray, solutions: np.ndarray, costs: np.ndarray, spacing: float,
    tolerance: float,
) -> None:  # fmt: skip
    """Let each ant in turn replace one of `solutions`, if it can. Smaller costs are better here.

    If some lie within `spacing` of the ant, it must be as good as all of those, and replaces the nearest. Otherwise it
    must be as good as the worst, and replaces that.
    """
    kept, offered = _profiles(trails, solutions), _profiles(trails, ants)
    for ant in range(len(ants)):
        nearest, worst, least_distance, best_near = 0, 0, math.inf, math.inf
        for source in range(len(costs)):
            distance = _distance(trails, offered[ant], kept[source])
            if distance <= spacing:
                best_near = min(best_near, costs[source])
            if distance < least_distance:
                nearest, least_distance = source, distance
            if costs[source] > costs[worst] + tolerance * abs(costs[worst]):
                worst = source
        replaced, to_match = (nearest, best_near) if least_distance <= spacing else (worst, costs[worst])
        if ant_costs[ant] <= to_match + tolerance * abs(to_match):
            costs[replaced] = ant_costs[ant]
            for index in range(trails.size):
                solutions[replaced, index], kept[replaced, index] = ants[ant, index], offered[ant, index]


@kernel
def _mean_distance_to_last(trails: Trails, solutions: np.ndarray) -> float:
    profiles, total = _profiles(trails, solutions), 0.0
    for other in range(len(solutions) - 1):
        total += _distance(trails, profiles[-1], profiles[other])
    return total / max(len(solutions) - 1, 1)


@kernel
def _profiles(trails: Trails, solutions: np.ndarray) -> np.ndarray:
    """For each solution, each item's position, or by successor the item after it. The first follows the last."""
    profiles = np.empty_like(solutions)
    for row in range(len(solutions)):
        solution, profile = solutions[row], profiles[row]
        for place in range(trails.size):
            if trails.successor:
                profile[unsigned(solution[place - 1])] = solution[place]
            else:
                profile[unsigned(solution[place])] = place
    return profiles


@helper
def _distance(trails: Trails, one: np.ndarray, other: np.ndarray) -> float:
    """Between two profiles: the sum of how far each item has moved, or by successor how many arcs differ."""
    total = 0
    if trails.successor:
        for item in range(trails.size):
            total += one[item] != other[item] and not (trails.mirrored and other[one[item]] == item)
    else:
        for item in range(trails.size):
            total += abs(one[item] - other[item])
    return float(total)
