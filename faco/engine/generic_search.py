"""First-improvement local search that needs only the objective (thesis algorithm 5)."""

from collections.abc import Callable

import numpy as np

from faco.jit import lean_kernel
from faco.problem import TrustedProblem

NEIGHBOURHOODS = ("generic-transpose", "generic-exchange", "generic-insert", "generic-2-opt")
TRANSPOSE, EXCHANGE, INSERT, REVERSE = range(4)

#: Neighbours evaluated in one call. Those after the first improving one are wasted, so batches start small.
_SMALLEST_BATCH, _LARGEST_BATCH = 4, 128


def generic_search(
    name: str, problem: TrustedProblem, solution: np.ndarray, first_better: Callable[[np.ndarray, float], int],
    should_stop: Callable[[], bool],
) -> None:  # fmt: skip
    """Apply each improving move as it is met, until a whole round of moves improves nothing."""
    kind = NEIGHBOURHOODS.index(name)
    size = problem.size
    move_count = size - 1 if kind == TRANSPOSE else size * size
    neighbours = np.empty((_LARGEST_BATCH, size), dtype=np.int32)
    moves = np.empty(_LARGEST_BATCH, dtype=np.int64)
    cost = float(problem.evaluate(solution[None])[0])
    next_move, untried, batch = 0, move_count, _SMALLEST_BATCH
    while untried > 0 and not should_stop():
        count, passed = _list_neighbours(kind, solution, next_move, untried, neighbours[:batch], moves)
        costs = problem.evaluate(neighbours[:count])
        found = first_better(costs, cost)
        if found < 0:
            next_move, untried = (next_move + passed) % move_count, untried - passed
            batch = min(2 * batch, _LARGEST_BATCH)
        else:
            solution[:], cost = neighbours[found], float(costs[found])
            next_move, untried = (int(moves[found]) + 1) % move_count, move_count
            batch = max(batch // 2, _SMALLEST_BATCH)


@lean_kernel
def _list_neighbours(
    kind: int, solution: np.ndarray, first_move: int, untried: int, out: np.ndarray, moves: np.ndarray
) -> tuple[int, int]:
    """Fill `out` from `first_move` on. Returns the neighbours listed and the move numbers passed."""
    size = len(solution)
    count = passed = 0
    while count < len(out) and passed < untried:
        move = (first_move + passed) % (size - 1 if kind == TRANSPOSE else size * size)
        passed += 1
        i, j = (move, move + 1) if kind == TRANSPOSE else (move // size, move % size)
        # Moving an item one place back is the same as moving its neighbour one place on.
        if j <= i and (kind != INSERT or j >= i - 1):
            continue
        neighbour = out[count]
        for position in range(size):
            neighbour[position] = solution[position]
        if kind == INSERT:
            direction = 1 if j > i else -1
            for position in range(i, j, direction):
                neighbour[position] = solution[position + direction]
            neighbour[j] = solution[i]
        elif kind == REVERSE:
            for position in range(i, j + 1):
                neighbour[position] = solution[i + j - position]
        else:
            neighbour[i], neighbour[j] = solution[j], solution[i]
        moves[count] = move
        count += 1
    return count, passed
