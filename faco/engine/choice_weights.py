"""Choice weights wᵢⱼ = τᵢⱼ^α · ηᵢⱼ^β (thesis 2.1 and 4.1).

They are computed once an iteration, so that a decision only looks them up. τ and η are divided by their row's largest,
which changes no probability and keeps large exponents from overflowing.
"""

import math

from faco.engine.trails import (
    HEAD_SIZE,
    MEAN_OF_DIRECTIONS,
    NO_COLUMN,
    OWN_TRAIL,
    SUMMED,
    Trails,
    choice_slot,
    trail_slot,
)
from faco.jit import inline_helper, signed, unsigned, vector_kernel

#: Below this a weight counts as 0: arithmetic on subnormal numbers is very slow.
SMALLEST_WEIGHT = 1e-300
#: A move can lift a trail far above its row's `row_max_trail`, which is renewed only between iterations.
_LARGEST_POWER = 1e100


@inline_helper
def trail_as_read(trails: Trails, row: int, column: int) -> float:
    """The τ that the choice rule uses for a component that has a trail.

    By the option `upgrade`, it is τᵢⱼ itself, the mean (τᵢⱼ + τⱼᵢ) / 2, or the sum of τₗⱼ over the positions l ≤ i.
    """
    value = trails.tau[row, trail_slot(trails, row, column)]
    if trails.reading == MEAN_OF_DIRECTIONS and row < trails.size:
        value = 0.5 * (value + trails.tau[column, row])
    elif trails.reading == SUMMED:
        for earlier in range(row):
            value += trails.tau[earlier, column]
    return value


@inline_helper
def _zero_if_tiny(weight: float) -> float:
    return weight if weight >= SMALLEST_WEIGHT else 0.0


@inline_helper
def _weight(trails: Trails, row: int, slot: int, relative_trail: float) -> float:
    """w = τ^α · η^β for one choice. The power is slow, so the usual α = 1 skips it."""
    power = relative_trail if trails.alpha == 1 else math.pow(relative_trail, trails.alpha)
    return _zero_if_tiny(min(power, _LARGEST_POWER) * trails.eta_beta[row, slot])


@vector_kernel
def refresh_weights(trails: Trails) -> None:
    """wᵢⱼ ← (τᵢⱼ / the row's largest τ)^α · ηᵢⱼ^β for all choices, and each row's sum of weights after the head.

    The first pass copies `trail_as_read` into the weights, with a loop of its own for each common case so that it
    vectorises. The second turns those trails into weights.
    """
    tau, weights, candidates = trails.tau, trails.weights, trails.candidates
    width = weights.shape[1]
    for row in range(len(tau)):
        if trails.sparse or (candidates.shape[1] == 0 and trails.reading == OWN_TRAIL):
            for slot in range(width):
                weights[row, slot] = tau[row, slot]
        elif trails.reading == OWN_TRAIL:
            for slot in range(width):
                weights[row, slot] = tau[row, candidates[row, slot]]
        elif trails.reading == SUMMED and candidates.shape[1] == 0 and row > 0:
            for slot in range(width):
                weights[row, slot] = weights[row - 1, slot] + tau[row, slot]
        else:
            for slot in range(width):
                column = signed(candidates[row, slot]) if candidates.shape[1] else slot
                weights[row, slot] = trail_as_read(trails, row, column)

    for row in range(len(tau)):
        top = tail = 0.0
        for slot in range(width):
            top = weights[row, slot] if weights[row, slot] > top else top
        trails.row_max_trail[row] = top
        scale = 1 / top
        if trails.alpha == 1:
            for slot in range(width):
                weights[row, slot] = _zero_if_tiny(weights[row, slot] * scale * trails.eta_beta[row, slot])
        else:
            for slot in range(width):
                weights[row, slot] = _weight(trails, row, slot, weights[row, slot] * scale)
        for slot in range(HEAD_SIZE, candidates.shape[1]):
            tail += weights[row, slot]
        trails.tail_sums[row] = tail


@inline_helper
def _reweigh(trails: Trails, row: int, slot: int, trail: float) -> None:
    """Renew one weight from its new trail. The tail's sum only ever grows, since an upper bound on it is enough."""
    weight = _weight(trails, row, slot, trail / trails.row_max_trail[row])
    if slot >= HEAD_SIZE:
        trails.tail_sums[row] += max(weight - trails.weights[row, slot], 0.0)
    trails.weights[row, slot] = weight


@inline_helper
def _refresh_weight(trails: Trails, row: int, column: int) -> None:
    slot = choice_slot(trails, row, column)
    if slot != NO_COLUMN:
        _reweigh(trails, row, slot, trails.tau[row, slot] if trails.sparse else trail_as_read(trails, row, column))


@inline_helper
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
                _reweigh(trails, later, slot, summed)


@inline_helper
def local_update_candidate(trails: Trails, row: int, slot: int, keep: float, toward_tau0: float) -> None:
    """`update_trail` and `refresh_after_move` for a candidate that reads its own trail, without searching for slots."""
    column = signed(trails.candidates[row, slot])
    stored_at = slot if trails.sparse else column
    trails.tau[row, stored_at] = trail = keep * trails.tau[row, stored_at] + toward_tau0
    _reweigh(trails, row, slot, trail)
    if trails.mirrored:
        back = trails.slots_back[row, slot]
        if not trails.sparse:
            trails.tau[column, row] = trail
        elif back != NO_COLUMN:
            trails.tau[column, unsigned(back)] = trail
        if back != NO_COLUMN:
            _reweigh(trails, column, signed(unsigned(back)), trail)
