"""Local searches over pair exchanges."""

import numpy as np

from faco.jit import helper, kernel
from faco.problems.qap.exchanges import Board, Matrices, any_below, exchange, new_board, price, price_all
from faco.randomness import below, shuffle_range

_TABU_MOVES_PER_ITEM = 4


@kernel
def exchange_first(matrices: Matrices, tolerance: float, solution: np.ndarray, state: int) -> None:
    board = new_board(matrices, solution)
    order: np.ndarray = np.empty(len(solution), np.int64)
    shuffle_range(state, order)
    improved = True
    while improved:
        improved = False
        for index, r in enumerate(order):
            for s in order[index + 1 :]:
                if price(board, r, s) < -tolerance:
                    exchange(board, r, s, False)
                    improved = True


@kernel
def exchange_best(matrices: Matrices, tolerance: float, solution: np.ndarray, state: int) -> None:
    board = new_board(matrices, solution)
    price_all(board)
    while True:
        r, s = _cheapest(board, tolerance)
        if r < 0:
            return
        exchange(board, r, s, True)


@helper
def _cheapest(board: Board, tolerance: float) -> tuple[int, int]:
    best_r, best_s, to_beat = -1, -1, -tolerance
    for r in range(len(board.prices)):
        if not any_below(board.prices, r, to_beat):
            continue
        row = board.prices[r, r + 1 : len(board.prices)]
        for offset in range(len(row)):
            if row[offset] < to_beat:
                best_r, best_s, to_beat = r, r + 1 + offset, row[offset] - tolerance
    return best_r, best_s


@kernel
def tabu_search(matrices: Matrices, tolerance: float, solution: np.ndarray, state: int) -> None:
    """A short run of Taillard's robust tabu search (1991), which leaves the best solution that it met.

    An exchange is tabu if it sends both items back to where they lately were, unless it gives a new best.
    """
    size = len(solution)
    current = solution.copy()
    board = new_board(matrices, current)
    price_all(board)
    banned_until = np.zeros((size, size), np.int32)
    above_best = 0.0
    for move in range(1, _TABU_MOVES_PER_ITEM * size + 1):
        r, s = _cheapest_allowed(board, banned_until, move, -above_best - tolerance, tolerance)
        if r < 0:
            continue
        for position in (r, s):
            state, extra = below(state, size // 5 + 2)
            banned_until[position, current[position]] = move + size * 9 // 10 + extra
        above_best += price(board, r, s)
        exchange(board, r, s, True)
        if above_best < -tolerance:
            above_best = 0.0
            for position in range(size):
                solution[position] = current[position]


@helper
def _cheapest_allowed(
    board: Board, banned_until: np.ndarray, move: int, aspiration: float, tolerance: float
) -> tuple[int, int]:
    current = board.solution
    best_r, best_s, to_beat = -1, -1, board.matrices.never / 2
    for r in range(len(current)):
        if not any_below(board.prices, r, to_beat):
            continue
        row = board.prices[r, r + 1 : len(board.prices)]
        for offset in range(len(row)):
            if row[offset] < to_beat:
                s = r + 1 + offset
                is_tabu = banned_until[r, current[s]] >= move and banned_until[s, current[r]] >= move
                if not is_tabu or row[offset] < aspiration:
                    best_r, best_s, to_beat = r, s, row[offset] - tolerance
    return best_r, best_s
