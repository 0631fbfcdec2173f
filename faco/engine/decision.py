"""One decision of one ant: which free column to take in a row.

With probability q₀ it takes the free column of the largest weight. Otherwise it draws one by roulette:

    pᵢⱼ = wᵢⱼ / Σₗ wᵢₗ, over the free columns l, with wᵢⱼ = τᵢⱼ^α · ηᵢⱼ^β

With candidate lists, only free candidates count. If there is none, it takes the free column of the largest weight.

`decide_among_all` is that rule, and covers every case. `quick_slot` settles most decisions sooner, with the same
probabilities. It starts with a row's head, its first HEAD_SIZE candidates, and seldom needs the others, its tail.
"""

import math

import numpy as np

from faco.engine.choice_weights import trail_as_read
from faco.engine.trails import HEAD_SIZE, NO_COLUMN, OWN_TRAIL, Trails
from faco.jit import helper, inline_helper, signed, unsigned
from faco.point_tree import MOST_SCANNED, list_nearest_free, squared_distance
from faco.randomness import uniform

#: Free weights that sum to less than this may have lost their ratios to underflow.
_TRUSTED_TOTAL = 1e-280
#: Weights this close are tied, so that rounding cannot settle a choice.
_TIE = 1e-12


@inline_helper
def decide(
    trails: Trails, row: int, q0: float, is_free: np.ndarray, free: np.ndarray, free_weights: np.ndarray, rng_state: int
) -> tuple[int, int]:
    """The next random state and the column taken. `free_weights` is scratch.

    `free` lists the free columns. If it is empty and no candidate is free, the result is NO_COLUMN.
    """
    rng_state, greedy = draw_is_greedy(rng_state, q0)
    if trails.candidates.shape[1] >= HEAD_SIZE:
        rng_state, slot = quick_slot(trails, row, greedy, is_free, free_weights, rng_state)
        if slot != NO_COLUMN:
            return rng_state, signed(trails.candidates[row, unsigned(slot)])
    rng_state, draw = uniform(rng_state)
    return rng_state, decide_among_all(trails, row, greedy, draw, is_free, free, free_weights)


@inline_helper
def draw_is_greedy(rng_state: int, q0: float) -> tuple[int, bool]:
    """True with probability q₀. With q₀ = 0, no random number is used up."""
    if q0 == 0:
        return rng_state, False
    rng_state, chance = uniform(rng_state)
    return rng_state, chance < q0


@inline_helper
def quick_slot(
    trails: Trails, row: int, greedy: bool, is_free: np.ndarray, free_weights: np.ndarray, rng_state: int
) -> tuple[int, int]:
    """The candidate taken, or NO_COLUMN if `decide_among_all` must settle it. Needs HEAD_SIZE candidates or more."""
    weights, candidates, tail = trails.weights[row], trails.candidates[row], trails.tail_sums[row]
    if greedy:
        return rng_state, _first_best(weights, candidates, tail, is_free)
    return _draw_against_tail(weights, candidates, tail, is_free, free_weights, rng_state)


@inline_helper
def _draw_against_tail(
    weights: np.ndarray, candidates: np.ndarray, tail: float, is_free: np.ndarray, cumulative: np.ndarray,
    rng_state: int,
) -> tuple[int, int]:  # fmt: skip
    """Roulette over the free candidates that usually reads only the head.

    The draw ranges over the head's free weights plus `tail`, an upper bound on the others. Only if it falls beyond the
    head are the tail's free weights summed, and if it is beyond those too, it is made again over the true total. Either
    way pⱼ = wⱼ / Σw. Multiplying by `is_free` and counting, instead of testing, avoids branches that the processor
    cannot predict.
    """
    rng_state, draw = uniform(rng_state)
    total = 0.0
    for slot in range(HEAD_SIZE):
        total += weights[slot] * is_free[candidates[slot]]
        cumulative[slot] = total
    if total + tail < _TRUSTED_TOTAL:
        return rng_state, NO_COLUMN
    threshold, passed = draw * (total + tail), 0
    if threshold < total:
        for slot in range(HEAD_SIZE):
            passed += cumulative[slot] <= threshold
        return rng_state, passed

    for slot in range(HEAD_SIZE, len(weights)):
        total += weights[slot] * is_free[candidates[slot]]
        cumulative[slot] = total
    if total < _TRUSTED_TOTAL:
        return rng_state, NO_COLUMN
    rng_state, draw = uniform(rng_state)
    threshold = threshold if threshold < total else draw * total
    for slot in range(len(weights) - 1):
        passed += cumulative[slot] <= threshold
    return rng_state, passed


@inline_helper
def _first_best(weights: np.ndarray, candidates: np.ndarray, tail: float, is_free: np.ndarray) -> int:
    """The free candidate of the largest weight; of tied ones, the earlier.

    The tail is read only if its summed weight could beat the best of the head.
    """
    to_beat, winner = _TRUSTED_TOTAL, NO_COLUMN
    for slot in range(HEAD_SIZE):
        weight = weights[slot] * is_free[candidates[slot]]
        winner = slot if weight > to_beat else winner
        to_beat = weight * (1 + _TIE) if weight * (1 + _TIE) > to_beat else to_beat
    for slot in range(HEAD_SIZE, len(weights) if tail > to_beat else 0):
        weight = weights[slot] * is_free[candidates[slot]]
        winner = slot if weight > to_beat else winner
        to_beat = weight * (1 + _TIE) if weight * (1 + _TIE) > to_beat else to_beat
    return winner


@helper
def decide_among_all(
    trails: Trails, row: int, greedy: bool, draw: float, is_free: np.ndarray, free: np.ndarray, free_weights: np.ndarray
) -> int:
    """The free column of the largest w if `greedy`, and else column j with pⱼ = wⱼ / Σw. `draw` is in [0, 1)."""
    weights = trails.weights[row]
    total, any_free = 0.0, np.float32(0)
    if trails.candidates.shape[1] > 0:
        columns = trails.candidates[row]
        for slot in range(len(columns)):
            free_weights[slot] = weights[slot] * is_free[columns[slot]]
            total += free_weights[slot]
            any_free += is_free[columns[slot]]
        if any_free == 0:
            return _best_non_candidate(trails, row, draw, is_free, free, free_weights) if len(free) else NO_COLUMN
    else:
        columns = free
        for slot in range(len(columns)):
            free_weights[slot] = weights[columns[slot]]
            total += free_weights[slot]
    if total < _TRUSTED_TOTAL:
        total = _weights_from_logarithms(trails, row, columns, is_free, free_weights)
    if greedy:
        return signed(columns[_largest(free_weights[: len(columns)], 0.0 if trails.candidates.shape[1] > 0 else draw)])
    return signed(columns[_roulette(free_weights[: len(columns)], draw * total)])


@inline_helper
def _roulette(free_weights: np.ndarray, threshold: float) -> int:
    """The first slot j with w₀ + … + wⱼ > threshold. If rounding leaves none, the last that has a weight."""
    cumulative = 0.0
    for slot in range(len(free_weights)):
        cumulative += free_weights[slot]
        if cumulative > threshold:
            return slot
    slot = len(free_weights) - 1
    while free_weights[slot] == 0:
        slot -= 1
    return slot


@helper
def _largest(scores: np.ndarray, draw: float) -> int:
    """The slot of the largest score. `draw` picks among ties."""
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
    return _roulette(scores, draw * ties)


@helper
def _weights_from_logarithms(
    trails: Trails, row: int, columns: np.ndarray, is_free: np.ndarray, free_weights: np.ndarray
) -> float:
    """w = exp(α · log τ + β · log η − the largest such sum), for when the stored weights have underflowed.

    It fills `free_weights`, and returns their sum.
    """
    largest = -math.inf
    for slot in range(len(columns)):
        column = signed(columns[slot])
        free_weights[slot] = -math.inf
        if is_free[column]:
            log_eta = trails.log_eta[row, slot if trails.candidates.shape[1] > 0 else column]
            free_weights[slot] = trails.alpha * math.log(trail_as_read(trails, row, column)) + trails.beta * log_eta
            largest = max(largest, free_weights[slot])
    total = 0.0
    for slot in range(len(columns)):
        free_weights[slot] = math.exp(free_weights[slot] - largest)
        total += free_weights[slot]
    return total


@inline_helper
def _best_non_candidate(
    trails: Trails, row: int, draw: float, is_free: np.ndarray, free: np.ndarray, scratch: np.ndarray
) -> int:
    """The free column of the largest τ^α · η^β, for when no candidate is free.

    It reads all free columns, so two cases avoid the logarithms of the general one. On a map where only candidates have
    trails, it is the nearest city. With plain trails, it has the largest τ · η^(β/α). Only the general case breaks ties
    at random.
    """
    points = trails.points
    if len(points) > 0 and row < trails.size and trails.beta > 0:
        chosen = _nearest_by_tree(trails, row, is_free, scratch) if len(free) > MOST_SCANNED else NO_COLUMN
        nearest = math.inf
        for column in free[: len(free) if chosen == NO_COLUMN else 0]:
            squared = squared_distance(points, row, signed(column))
            if squared < nearest:
                nearest, chosen = squared * (1 - _TIE), signed(column)
        return signed(free[0]) if chosen == NO_COLUMN else chosen

    if len(trails.eta_beta_over_alpha) > 0 and trails.reading == OWN_TRAIL and trails.alpha > 0 and trails.beta > 0:
        tau, eta_beta_over_alpha = trails.tau[row], trails.eta_beta_over_alpha[row]
        to_beat, chosen = _TRUSTED_TOTAL, free[0]
        for column in free:
            if tau[column] * eta_beta_over_alpha[column] > to_beat:
                to_beat, chosen = tau[column] * eta_beta_over_alpha[column] * (1 + _TIE), column
        if to_beat > _TRUSTED_TOTAL:
            return signed(chosen)

    scores = scratch[: len(free)]
    largest = -math.inf
    for slot in range(len(free)):
        scores[slot] = trails.beta * trails.log_eta_all[row, free[slot]] if len(trails.log_eta_all) > 0 else 0.0
        if trails.trails_everywhere:
            trail = trail_as_read(trails, row, signed(free[slot]))
            scores[slot] += trails.alpha * math.log(trail / trails.row_max_trail[row])
        largest = max(largest, scores[slot])
    for slot in range(len(free)):
        scores[slot] += 1 - largest
    return signed(free[_largest(scores, draw)])


@helper
def _nearest_by_tree(trails: Trails, row: int, is_free: np.ndarray, found: np.ndarray) -> int:
    """The nearest free city, or NO_COLUMN if two are tied. `found` is scratch."""
    nearest, second, chosen = math.inf, math.inf, NO_COLUMN
    for slot in range(list_nearest_free(trails.points, trails.leaves, trails.boxes, row, is_free, 0.0, found)):
        city = signed(found[slot])
        if city != chosen:
            squared = squared_distance(trails.points, row, city)
            second = min(second, max(squared, nearest))
            nearest, chosen = (squared, city) if squared < nearest else (nearest, chosen)
    return chosen if second > nearest * (1 + 4 * _TIE) else NO_COLUMN
