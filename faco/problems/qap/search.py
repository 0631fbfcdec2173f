"""Local searches over pair exchanges."""

import numpy as np

from faco.jit import helper, kernel
from faco.problems.qap.exchanges import (
    DeltaTable,
    Matrices,
    any_below,
    compute_all_deltas,
    delta,
    exchange,
    new_delta_table,
)
from faco.randomness import integer_below, shuffle_range

_TABU_MOVES_PER_ITEM = 4


@kernel
def exchange_first(matrices: Matrices, tolerance: float, solution: np.ndarray, rng_state: int) -> None:
    """Go through all pairs of positions in a random order and make each improving exchange, until there is none.

    Exchanges are frequent here, so it computes each delta when it needs it, in O(1), and keeps no table of them.
    """
    table = new_delta_table(matrices, solution)
    order: np.ndarray = np.empty(len(solution), np.int64)
    shuffle_range(rng_state, order)
    improved = True
    while improved:
        improved = False
        for index, r in enumerate(order):
            for s in order[index + 1 :]:
                if delta(table, r, s) < -tolerance:
                    exchange(table, r, s, False)
                    improved = True


@kernel
def exchange_best(matrices: Matrices, tolerance: float, solution: np.ndarray, rng_state: int) -> None:
    """Make the exchange that lowers the cost most, until none does. All deltas are kept, so a move takes O(n²)."""
    table = new_delta_table(matrices, solution)
    compute_all_deltas(table)
    while True:
        r, s = _best_exchange(table, tolerance)
        if r < 0:
            return
        exchange(table, r, s, True)


@helper
def _best_exchange(table: DeltaTable, tolerance: float) -> tuple[int, int]:
    """The positions r < s of the most negative delta, or (−1, −1). A vectorised test skips rows without a better
    one.
    """
    best_r, best_s, to_beat = -1, -1, -tolerance
    for r in range(len(table.deltas)):
        if not any_below(table.deltas, r, to_beat):
            continue
        row = table.deltas[r, r + 1 : len(table.deltas)]
        for offset in range(len(row)):
            if row[offset] < to_beat:
                best_r, best_s, to_beat = r, r + 1 + offset, row[offset] - tolerance
    return best_r, best_s


@kernel
def tabu_search(matrices: Matrices, tolerance: float, solution: np.ndarray, rng_state: int) -> None:
    """A short run of Taillard's robust tabu search (1991), which leaves the best solution that it met.

    An exchange is tabu if it sends both items back to where they lately were, unless it gives a new best.
    """
    size = len(solution)
    current = solution.copy()
    table = new_delta_table(matrices, current)
    compute_all_deltas(table)
    banned_until = np.zeros((size, size), np.int32)
    above_best = 0.0
    for move in range(1, _TABU_MOVES_PER_ITEM * size + 1):
        r, s = _best_allowed_exchange(table, banned_until, move, -above_best - tolerance, tolerance)
        if r < 0:
            continue
        for position in (r, s):
            rng_state, extra = integer_below(rng_state, size // 5 + 2)
            banned_until[position, current[position]] = move + size * 9 // 10 + extra
        above_best += delta(table, r, s)
        exchange(table, r, s, True)
        if above_best < -tolerance:
            above_best = 0.0
            for position in range(size):
                solution[position] = current[position]


@helper
def _best_allowed_exchange(
    table: DeltaTable, banned_until: np.ndarray, move: int, aspiration: float, tolerance: float
) -> tuple[int, int]:
    """The positions of the smallest delta that is not tabu or is below `aspiration`, or (−1, −1)."""
    current = table.solution
    best_r, best_s, to_beat = -1, -1, table.matrices.infinity / 2
    for r in range(len(current)):
        if not any_below(table.deltas, r, to_beat):
            continue
        row = table.deltas[r, r + 1 : len(table.deltas)]
        for offset in range(len(row)):
            if row[offset] < to_beat:
                s = r + 1 + offset
                is_tabu = banned_until[r, current[s]] >= move and banned_until[s, current[r]] >= move
                if not is_tabu or row[offset] < aspiration:
                    best_r, best_s, to_beat = r, s, row[offset] - tolerance
    return best_r, best_s
