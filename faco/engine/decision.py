"""One decision of one ant: which free column to take in a row."""

import math

import numpy as np

from faco.engine.trails import Trails
from faco.engine.weights import trail_as_read
from faco.jit import helper, inline_helper, signed
from faco.randomness import uniform

#: Free weights that sum to less than this may have lost their ratios to underflow.
_TRUSTED_TOTAL = 1e-280
#: Weights this close are tied, so that rounding cannot settle a choice.
_TIE = 1e-12


@inline_helper
def decide(
    trails: Trails, row: int, q0: float, is_free: np.ndarray, free: np.ndarray, odds: np.ndarray, state: int
) -> tuple[int, int]:
    """The next random state and the column taken. `free` lists the free columns; `odds` is scratch."""
    greedy = False
    if q0 > 0:
        state, chance = uniform(state)
        greedy = chance < q0
    state, spin = uniform(state)

    weights = trails.weights[row]
    total = 0.0
    if trails.candidates.shape[1] > 0:
        columns = trails.candidates[row]
        for slot in range(len(columns)):
            odds[slot] = weights[slot] * is_free[columns[slot]]
            total += odds[slot]
    else:
        columns = free
        for slot in range(len(columns)):
            odds[slot] = weights[columns[slot]]
            total += odds[slot]

    if total < _TRUSTED_TOTAL:
        total = _odds_from_logarithms(trails, row, columns, is_free, odds)
        if total == 0:
            columns = free
            total = _mark_best_outsiders(trails, row, free, odds)
    if greedy:
        total = _mark_best(odds[: len(columns)])
    return state, signed(columns[_roulette(odds[: len(columns)], spin * total)])


@inline_helper
def _roulette(odds: np.ndarray, mark: float) -> int:
    reached = 0.0
    for slot in range(len(odds)):
        reached += odds[slot]
        if reached > mark:
            return slot
    slot = len(odds) - 1
    while odds[slot] == 0:
        slot -= 1
    return slot


@inline_helper
def _mark_best(odds: np.ndarray) -> float:
    """Give the largest odds 1 each and the others 0, and return their sum."""
    largest = 0.0
    for value in odds:
        largest = max(largest, value)
    total = 0.0
    for slot in range(len(odds)):
        odds[slot] = odds[slot] >= largest * (1 - _TIE)
        total += odds[slot]
    return total


@helper
def _odds_from_logarithms(
    trails: Trails, row: int, columns: np.ndarray, is_free: np.ndarray, odds: np.ndarray
) -> float:
    """Exact odds where the stored weights have underflowed. They sum to 0 only if no column is free."""
    largest = -math.inf
    for slot in range(len(columns)):
        column = signed(columns[slot])
        odds[slot] = -math.inf
        if is_free[column]:
            log_eta = trails.log_eta[row, slot if trails.candidates.shape[1] > 0 else column]
            odds[slot] = trails.alpha * math.log(trail_as_read(trails, row, column)) + trails.beta * log_eta
            largest = max(largest, odds[slot])
    total = 0.0
    if largest > -math.inf:
        for slot in range(len(columns)):
            odds[slot] = math.exp(odds[slot] - largest)
            total += odds[slot]
    return total


@helper
def _mark_best_outsiders(trails: Trails, row: int, free: np.ndarray, odds: np.ndarray) -> float:
    """Like `_mark_best`, among all free columns, for when no candidate is free."""
    points = trails.points
    by_points = len(points) > 0 and row < trails.size and trails.beta > 0
    largest = -math.inf
    for slot in range(len(free)):
        column = free[slot]
        score = 0.0
        if by_points:
            for axis in range(points.shape[1]):
                score -= (points[row, axis] - points[column, axis]) ** 2
        elif len(trails.log_eta_all) > 0:
            score = trails.beta * trails.log_eta_all[row, column]
        if trails.trails_everywhere:
            trail = trail_as_read(trails, row, signed(column))
            score += trails.alpha * math.log(trail / trails.row_top[row])
        odds[slot] = score
        largest = max(largest, score)
    tied_from = largest - _TIE * (abs(largest) + (0 if by_points else 1))
    total = 0.0
    for slot in range(len(free)):
        odds[slot] = odds[slot] >= tied_from
        total += odds[slot]
    return total
