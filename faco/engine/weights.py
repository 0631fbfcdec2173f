"""Choice weights τ^α·η^β (thesis 2.1 and 4.1)."""

import math

import numpy as np

from faco.engine.trails import (
    MEAN_OF_DIRECTIONS,
    NO_COLUMN,
    OWN_TRAIL,
    SUMMED,
    Trails,
    choice_slot,
    trail_slot,
)
from faco.jit import helper, inline_helper, kernel, vector_helper

#: Below this a weight counts as 0: arithmetic on subnormal numbers is very slow.
SMALLEST_WEIGHT = 1e-300
#: A move can lift a trail far above its row's top, which is renewed only between iterations.
_LARGEST_POWER = 1e100


@inline_helper
def trail_as_read(trails: Trails, row: int, column: int) -> float:
    """The τ that the choice rule uses for a component that has a trail."""
    value = trails.tau[row, trail_slot(trails, row, column)]
    if trails.reading == MEAN_OF_DIRECTIONS and row < trails.size:
        value = 0.5 * (value + trails.tau[column, row])
    elif trails.reading == SUMMED:
        for earlier in range(row):
            value += trails.tau[earlier, column]
    return value


@inline_helper
def _weight(trails: Trails, row: int, slot: int, relative_trail: float) -> float:
    power = relative_trail if trails.alpha == 1 else math.pow(relative_trail, trails.alpha)
    weight = min(power, _LARGEST_POWER) * trails.appeal[row, slot]
    return weight if weight >= SMALLEST_WEIGHT else 0.0


@vector_helper
def _weigh_row(trails: Trails, row: int) -> None:
    """Turn the trails that stand in a row of `weights` into weights."""
    weights, appeal = trails.weights[row], trails.appeal[row]
    # The sum bounds the largest as well as the largest would, and it vectorises.
    top = 0.0
    for slot in range(len(weights)):
        top += weights[slot]
    trails.row_top[row] = top
    scale = 1 / top
    if trails.alpha == 1:
        for slot in range(len(weights)):
            weight = weights[slot] * scale * appeal[slot]
            weights[slot] = weight if weight >= SMALLEST_WEIGHT else 0.0
    else:
        top = 0.0
        for slot in range(len(weights)):
            top = max(top, weights[slot])
        trails.row_top[row] = top
        for slot in range(len(weights)):
            weights[slot] = _weight(trails, row, slot, weights[slot] / top)


@kernel
def refresh_weights(trails: Trails) -> None:
    tau, weights, candidates = trails.tau, trails.weights, trails.candidates
    read = np.zeros(tau.shape[1])
    for row in range(len(tau)):
        source = tau[row]
        if trails.reading == SUMMED:
            for column in range(len(read)):
                read[column] += tau[row, column]
            source = read
        elif trails.reading != OWN_TRAIL:
            for column in range(len(read)):
                read[column] = trail_as_read(trails, row, column)
            source = read
        if trails.sparse or candidates.shape[1] == 0:
            for slot in range(weights.shape[1]):
                weights[row, slot] = source[slot]
        else:
            for slot in range(weights.shape[1]):
                weights[row, slot] = source[candidates[row, slot]]
        _weigh_row(trails, row)


@inline_helper
def _refresh_weight(trails: Trails, row: int, column: int) -> None:
    slot = choice_slot(trails, row, column)
    if slot != NO_COLUMN:
        trail = trails.tau[row, slot] if trails.sparse else trail_as_read(trails, row, column)
        trails.weights[row, slot] = _weight(trails, row, slot, trail / trails.row_top[row])


@helper
def refresh_after_move(trails: Trails, row: int, column: int) -> None:
    """Renew the weights that read one changed trail."""
    _refresh_weight(trails, row, column)
    if (trails.mirrored or trails.reading == MEAN_OF_DIRECTIONS) and row < trails.size:
        _refresh_weight(trails, column, row)
    elif trails.reading == SUMMED:
        summed = trail_as_read(trails, row, column)
        for later in range(row + 1, trails.size):
            summed += trails.tau[later, column]
            slot = choice_slot(trails, later, column)
            if slot != NO_COLUMN:
                trails.weights[later, slot] = _weight(trails, later, slot, summed / trails.row_top[later])
