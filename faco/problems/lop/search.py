"""Linear-ordering kernels. `lead[i,j]` is what putting i before j gains over the reverse."""

import numpy as np

from faco.jit import kernel, unsigned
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


@kernel
def insertion_search(lead: np.ndarray, tolerance: float, items: np.ndarray, state: int) -> None:
    """Move each item, in random order, to its best place, until none can improve. O(n) an item."""
    size = len(items)
    order = np.empty(size, np.int64)
    shuffle_range(state, order)
    turn = failures = 0
    while failures < size:
        item = order[turn % size]
        turn += 1
        row = lead[item]
        # The worth of each place, against the front; passing itself costs an item nothing.
        worth = best = at_origin = 0.0
        origin = target = 0
        for place in range(size):
            other = unsigned(items[place])
            worth -= row[other]
            if worth > best + tolerance:
                best, target = worth, place + 1
            if other == item:
                origin, at_origin = place, worth
        failures += 1
        if best > at_origin + tolerance:
            failures = 1
            target -= target > origin
            direction = 1 if target > origin else -1
            for place in range(origin, target, direction):
                items[place] = items[place + direction]
            items[target] = item
