"""Linear-ordering kernels. `lead[i,j]` is what putting i before j gains over the reverse."""

import numpy as np

from faco.jit import helper, kernel, signed, unsigned
from faco.problems.lanes import LANES, add, larger, load, spread, store, where_less
from faco.randomness import shuffle_range


@kernel
def upper_sums(table: np.ndarray, solutions: np.ndarray) -> np.ndarray:
    sums = np.zeros(len(solutions))
    for index in range(len(solutions)):
        solution = solutions[index]
        for place in range(len(solution)):
            row, total = table[solution[place]], 0.0
            for item in solution[place + 1 :]:
                total += row[unsigned(item)]
            sums[index] += total
    return sums


def leads_for(table: np.ndarray, integral: bool) -> tuple[np.ndarray, np.ndarray]:
    """`lead`, and the same by columns in blocks of LANES items. Whole numbers of 32 bits where those suffice."""
    lead = table - table.T
    if integral and 2 * np.abs(lead).sum(axis=1).max() < 2**31:
        lead = lead.astype(np.int32)
    blocks = np.pad(lead, ((0, 0), (0, -len(lead) % LANES))).reshape(len(lead), -1, LANES)
    return lead, np.ascontiguousarray(blocks.transpose(1, 0, 2))


@kernel
def insertion_search(lead: np.ndarray, blocks: np.ndarray, tolerance: float, items: np.ndarray, state: int) -> None:
    """Move items to their best places, until none can improve. A block of items is screened at once, in O(n)."""
    order = np.empty(len(blocks), np.int64)
    shuffle_range(state, order)
    position = np.zeros((len(blocks), LANES), lead.dtype)
    flat_position, gains = position.ravel(), np.empty((2, LANES), lead.dtype)
    for place in range(len(items)):
        flat_position[unsigned(items[place])] = place
    turn = fruitless = 0
    while fruitless < len(blocks):
        block = order[turn % len(blocks)]
        turn += 1
        fruitless += 1
        _screen(blocks[block], position[block], items, gains)
        for lane in range(LANES):
            if gains[0, lane] > gains[1, lane] + tolerance:
                item = block * LANES + lane
                if _move_to_best_place(lead[item], signed(flat_position[item]), tolerance, items, flat_position):
                    fruitless = 0


@helper
def _screen(block: np.ndarray, position: np.ndarray, items: np.ndarray, gains: np.ndarray) -> None:
    """What each item of the block is worth at its best place and at its own, against the front."""
    number, origin = block.dtype.type, load(position)
    worth = best = at_origin = here = spread(number(0))
    for other in items:
        worth = add(worth, load(block[unsigned(other)]))
        best = larger(best, worth)
        at_origin = where_less(here, origin, worth, at_origin)
        here = add(here, spread(number(1)))
    store(gains[0], best)
    store(gains[1], at_origin)


@helper
def _move_to_best_place(
    row: np.ndarray, origin: int, tolerance: float, items: np.ndarray, position: np.ndarray
) -> bool:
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
