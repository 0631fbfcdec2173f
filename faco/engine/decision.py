"""One decision of one ant: which free column to take in a row.

`decide_among_all` covers every case. Most decisions are settled sooner by the first few candidates, with the same odds.
"""

import math

import numpy as np

from faco.engine.trails import HEAD, NO_COLUMN, OWN_TRAIL, Trails
from faco.engine.weights import trail_as_read
from faco.jit import helper, inline_helper, signed, unsigned
from faco.randomness import uniform

#: Free weights that sum to less than this may have lost their ratios to underflow.
_TRUSTED_TOTAL = 1e-280
#: Weights this close are tied, so that rounding cannot settle a choice.
_TIE = 1e-12


@inline_helper
def decide(
    trails: Trails, row: int, q0: float, is_free: np.ndarray, free: np.ndarray, odds: np.ndarray, state: int
) -> tuple[int, int]:
    """The next random state and the column taken. `odds` is scratch.

    `free` lists the free columns. If it is empty and no candidate is free, the result is NO_COLUMN.
    """
    state, greedy = draw_greed(state, q0)
    if trails.candidates.shape[1] >= HEAD:
        state, slot = quick_slot(trails, row, greedy, is_free, odds, state)
        if slot != NO_COLUMN:
            return state, signed(trails.candidates[row, unsigned(slot)])
    state, spin = uniform(state)
    return state, decide_among_all(trails, row, greedy, spin, is_free, free, odds)


@inline_helper
def draw_greed(state: int, q0: float) -> tuple[int, bool]:
    if q0 == 0:
        return state, False
    state, chance = uniform(state)
    return state, chance < q0


@inline_helper
def quick_slot(
    trails: Trails, row: int, greedy: bool, is_free: np.ndarray, odds: np.ndarray, state: int
) -> tuple[int, int]:
    """The candidate taken, or NO_COLUMN if `decide_among_all` must settle it. Needs HEAD candidates or more."""
    weights, candidates, tail = trails.weights[row], trails.candidates[row], trails.tails[row]
    if greedy:
        return state, _first_best(weights, candidates, tail, is_free)
    return _draw_against_tail(weights, candidates, tail, is_free, odds, state)


@inline_helper
def _draw_against_tail(
    weights: np.ndarray, candidates: np.ndarray, tail: float, is_free: np.ndarray, reached: np.ndarray, state: int
) -> tuple[int, int]:
    """Roulette in which the candidates after the head count in full at first, free or not.

    A hit has the right odds, and so has a fresh draw after a miss.
    """
    state, spin = uniform(state)
    total = 0.0
    for slot in range(HEAD):
        total += weights[slot] * is_free[candidates[slot]]
        reached[slot] = total
    if total + tail < _TRUSTED_TOTAL:
        return state, NO_COLUMN
    mark, passed = spin * (total + tail), 0
    if mark < total:
        for slot in range(HEAD):
            passed += reached[slot] <= mark
        return state, passed

    for slot in range(HEAD, len(weights)):
        total += weights[slot] * is_free[candidates[slot]]
        reached[slot] = total
    if total < _TRUSTED_TOTAL:
        return state, NO_COLUMN
    state, spin = uniform(state)
    mark = mark if mark < total else spin * total
    for slot in range(len(weights) - 1):
        passed += reached[slot] <= mark
    return state, passed


@inline_helper
def _first_best(weights: np.ndarray, candidates: np.ndarray, tail: float, is_free: np.ndarray) -> int:
    """Of tied candidates, the earlier wins."""
    to_beat, winner = _TRUSTED_TOTAL, NO_COLUMN
    for slot in range(HEAD):
        weight = weights[slot] * is_free[candidates[slot]]
        winner = slot if weight > to_beat else winner
        to_beat = weight * (1 + _TIE) if weight * (1 + _TIE) > to_beat else to_beat
    for slot in range(HEAD, len(weights) if tail > to_beat else 0):
        weight = weights[slot] * is_free[candidates[slot]]
        winner = slot if weight > to_beat else winner
        to_beat = weight * (1 + _TIE) if weight * (1 + _TIE) > to_beat else to_beat
    return winner


@helper
def decide_among_all(
    trails: Trails, row: int, greedy: bool, spin: float, is_free: np.ndarray, free: np.ndarray, odds: np.ndarray
) -> int:
    weights = trails.weights[row]
    total, any_free = 0.0, np.float32(0)
    if trails.candidates.shape[1] > 0:
        columns = trails.candidates[row]
        for slot in range(len(columns)):
            odds[slot] = weights[slot] * is_free[columns[slot]]
            total += odds[slot]
            any_free += is_free[columns[slot]]
        if any_free == 0:
            return _best_outsider(trails, row, spin, free, odds) if len(free) else NO_COLUMN
    else:
        columns = free
        for slot in range(len(columns)):
            odds[slot] = weights[columns[slot]]
            total += odds[slot]
    if total < _TRUSTED_TOTAL:
        total = _odds_from_logarithms(trails, row, columns, is_free, odds)
    if greedy:
        return signed(columns[_largest(odds[: len(columns)], 0.0 if trails.candidates.shape[1] > 0 else spin)])
    return signed(columns[_roulette(odds[: len(columns)], spin * total)])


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


@helper
def _largest(scores: np.ndarray, spin: float) -> int:
    """The slot of the largest score. `spin` picks among ties."""
    winner, largest, tied_from, is_tied = 0, -math.inf, -math.inf, False
    for slot in range(len(scores)):
        if scores[slot] >= tied_from:
            is_tied = True
            if scores[slot] > largest:
                tied_from = scores[slot] - _TIE * abs(scores[slot])
                winner, largest, is_tied = slot, scores[slot], largest >= tied_from
    if not is_tied:
        return winner
    ties = 0.0
    for slot in range(len(scores)):
        scores[slot] = scores[slot] >= tied_from
        ties += scores[slot]
    return _roulette(scores, spin * ties)


@helper
def _odds_from_logarithms(
    trails: Trails, row: int, columns: np.ndarray, is_free: np.ndarray, odds: np.ndarray
) -> float:
    """Exact odds where the stored weights have underflowed, and their sum."""
    largest = -math.inf
    for slot in range(len(columns)):
        column = signed(columns[slot])
        odds[slot] = -math.inf
        if is_free[column]:
            log_eta = trails.log_eta[row, slot if trails.candidates.shape[1] > 0 else column]
            odds[slot] = trails.alpha * math.log(trail_as_read(trails, row, column)) + trails.beta * log_eta
            largest = max(largest, odds[slot])
    total = 0.0
    for slot in range(len(columns)):
        odds[slot] = math.exp(odds[slot] - largest)
        total += odds[slot]
    return total


@inline_helper
def _best_outsider(trails: Trails, row: int, spin: float, free: np.ndarray, scratch: np.ndarray) -> int:
    """The best free column, for when no candidate is free. Lots are drawn only where no heuristic tells them apart."""
    points = trails.points
    if len(points) > 0 and row < trails.size and trails.beta > 0:
        x, y, nearest, chosen = points[row, 0], points[row, 1], math.inf, free[0]
        for column in free:
            squared = (points[column, 0] - x) ** 2 + (points[column, 1] - y) ** 2
            if squared < nearest:
                nearest, chosen = squared * (1 - _TIE), column
        return signed(chosen)

    if len(trails.leaning) > 0 and trails.reading == OWN_TRAIL and trails.alpha > 0 and trails.beta > 0:
        tau, leaning, to_beat, chosen = trails.tau[row], trails.leaning[row], _TRUSTED_TOTAL, free[0]
        for column in free:
            if tau[column] * leaning[column] > to_beat:
                to_beat, chosen = tau[column] * leaning[column] * (1 + _TIE), column
        if to_beat > _TRUSTED_TOTAL:
            return signed(chosen)

    scores = scratch[: len(free)]
    largest = -math.inf
    for slot in range(len(free)):
        scores[slot] = trails.beta * trails.log_eta_all[row, free[slot]] if len(trails.log_eta_all) > 0 else 0.0
        if trails.trails_everywhere:
            trail = trail_as_read(trails, row, signed(free[slot]))
            scores[slot] += trails.alpha * math.log(trail / trails.row_top[row])
        largest = max(largest, scores[slot])
    for slot in range(len(free)):
        scores[slot] += 1 - largest
    return signed(free[_largest(scores, spin)])
