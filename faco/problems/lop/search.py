"""Linear-ordering kernels. `advantage[i,j]` is what putting i before j gains over the reverse."""

import numpy as np

from faco.jit import helper, kernel, signed, unsigned
from faco.problems.simd import LANES, add, broadcast, load, maximum, store, where_less
from faco.randomness import shuffle_range


@kernel
def upper_sums(table: np.ndarray, solutions: np.ndarray) -> np.ndarray:
    """The sum of T[p(i),p(j)] over all i < j, for each solution p."""
    sums = np.zeros(len(solutions))
    for index in range(len(solutions)):
        solution = solutions[index]
        for place in range(len(solution)):
            row, total = table[solution[place]], 0.0
            for item in solution[place + 1 :]:
                total += row[unsigned(item)]
            sums[index] += total
    return sums


@kernel
def sums_of_advantages(blocks: np.ndarray, solutions: np.ndarray) -> np.ndarray:
    """The sum of advantage[p(i),p(j)] over all i < j, for each solution p. It takes sixteen items j at once."""
    sums = np.zeros(len(solutions))
    position, gains = np.zeros((len(blocks), LANES), blocks.dtype), np.empty((2, LANES), blocks.dtype)
    flat_position = position.ravel()
    for index in range(len(solutions)):
        items = solutions[index]
        for place in range(len(items)):
            flat_position[unsigned(items[place])] = place
        for block in range(len(blocks)):
            _best_gains(blocks[block], position[block], items, gains)
            for lane in range(LANES):
                sums[index] += gains[1, lane]
    return sums


def advantages_for(table: np.ndarray, integral: bool) -> tuple[np.ndarray, np.ndarray]:
    """`advantage`, and the same by columns in blocks of LANES items. Whole numbers of 32 bits where those suffice."""
    advantage = table - table.T
    if integral and 2 * np.abs(advantage).sum(axis=1).max() < 2**31:
        advantage = advantage.astype(np.int32)
    blocks = np.pad(advantage, ((0, 0), (0, -len(advantage) % LANES))).reshape(len(advantage), -1, LANES)
    return advantage, np.ascontiguousarray(blocks.transpose(1, 0, 2))


@kernel
def insertion_search(
    advantage: np.ndarray, blocks: np.ndarray, tolerance: float, items: np.ndarray, rng_state: int
) -> None:
    """Move items to their best places, until none can improve.

    Most items are at their best place already. So a block of sixteen is tested at once with SIMD vectors, in O(n), and
    only those that can gain are then moved, one by one.
    """
    order = np.empty(len(blocks), np.int64)
    shuffle_range(rng_state, order)
    position = np.zeros((len(blocks), LANES), advantage.dtype)
    flat_position, gains = position.ravel(), np.empty((2, LANES), advantage.dtype)
    for place in range(len(items)):
        flat_position[unsigned(items[place])] = place
    turn = without_gain = 0
    while without_gain < len(blocks):
        block = order[turn % len(blocks)]
        turn += 1
        without_gain += 1
        _best_gains(blocks[block], position[block], items, gains)
        for lane in range(LANES):
            if gains[0, lane] > gains[1, lane] + tolerance:
                item = block * LANES + lane
                if _move_to_best_place(advantage[item], signed(flat_position[item]), tolerance, items, flat_position):
                    without_gain = 0


@helper
def _best_gains(block: np.ndarray, position: np.ndarray, items: np.ndarray, gains: np.ndarray) -> None:
    """For each item of the block, the objective at its best place and at its own, minus that with the item first.

    They go to gains[0] and gains[1]. Such a value is the running sum of the advantages of the items before the place.
    """
    number, origin = block.dtype.type, load(position)
    gain = best = at_origin = here = broadcast(number(0))
    for other in items:
        gain = add(gain, load(block[unsigned(other)]))
        best = maximum(best, gain)
        at_origin = where_less(here, origin, gain, at_origin)
        here = add(here, broadcast(number(1)))
    store(gains[0], best)
    store(gains[1], at_origin)


@helper
def _move_to_best_place(
    row: np.ndarray, origin: int, tolerance: float, items: np.ndarray, position: np.ndarray
) -> bool:
    """Move the item at `origin` to the place that gains most, and return whether it moved.

    Passing one more item changes the objective by one entry of its `row` of advantages, so all places take O(n).
    """
    gain = best = 0
    target, margin = origin, row.dtype.type(tolerance)
    for place in range(origin + 1, len(items)):
        gain -= row[unsigned(items[unsigned(place)])]
        if gain > best + margin:
            best, target = gain, place
    gain = 0
    for place in range(origin - 1, -1, -1):
        gain += row[unsigned(items[unsigned(place)])]
        if gain > best + margin:
            best, target = gain, place
    item, direction = items[origin], 1 if target > origin else -1
    for place in range(origin, target, direction):
        items[unsigned(place)] = other = items[unsigned(place + direction)]
        position[unsigned(other)] = place
    items[target], position[item] = item, target
    return target != origin
