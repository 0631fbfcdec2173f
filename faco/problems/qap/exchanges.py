"""The price of exchanging two items, for all pairs at once.

With P[i,j] = B[p(i),p(j)], exchanging positions r and s changes the cost by

    Σ_t (A_t[r] − A_t[s]) · (P_t[s] − P_t[r])  +  ½ Σ_t pair(A_t, r, s) · pair(P_t, r, s)

where pair(M, r, s) = M[r,r] + M[s,s] − M[r,s] − M[s,r]. In general there are two terms t, the matrices and
their transposes. If either matrix is symmetric they fold into one. Every loop runs along rows, and vectorises.
"""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, kernel, unsigned, vector_helper


class Board(NamedTuple):
    solution: np.ndarray
    #: terms × size × size
    a: np.ndarray
    p: np.ndarray
    #: The price of exchanging r and s, for r < s. The rest stays 0.
    prices: np.ndarray
    scratch: np.ndarray


@kernel
def new_board(a: np.ndarray, b: np.ndarray, solution: np.ndarray) -> Board:
    size = len(solution)
    p = np.empty_like(b)
    for term in range(len(b)):
        for i in range(size):
            row = b[term, solution[i]]
            for j in range(size):
                p[term, i, j] = row[unsigned(solution[j])]
    return Board(solution, a, p, np.zeros((size, size), a.dtype), np.empty((2, size), a.dtype))


@vector_helper
def price(board: Board, r: int, s: int) -> float:
    total = board.a.dtype.type(0)
    pairs = 0.0
    for term in range(len(board.a)):
        a_r, a_s, p_r, p_s = board.a[term, r], board.a[term, s], board.p[term, r], board.p[term, s]
        for k in range(len(a_r)):
            total += (a_r[k] - a_s[k]) * (p_s[k] - p_r[k])
        pairs += float(a_r[r] + a_s[s] - a_r[s] - a_s[r]) * float(p_r[r] + p_s[s] - p_r[s] - p_s[r])
    return total + pairs / 2


@helper
def price_all(board: Board) -> None:
    for r in range(len(board.solution)):
        for s in range(r + 1, len(board.solution)):
            board.prices[r, s] = price(board, r, s)


@helper
def exchange(board: Board, r: int, s: int) -> None:
    board.solution[r], board.solution[s] = board.solution[s], board.solution[r]
    for p in board.p:
        for k in range(len(p)):
            p[r, k], p[s, k] = p[s, k], p[r, k]
        for k in range(len(p)):
            p[k, r], p[k, s] = p[k, s], p[k, r]


@vector_helper
def reprice(board: Board, r: int, s: int) -> None:
    """After `exchange`: pairs apart from r and s change by one product for each term (Taillard, 1991)."""
    size = len(board.solution)
    u, v = board.scratch[0], board.scratch[1]
    for term in range(len(board.a)):
        for k in range(size):
            u[k] = board.a[term, r, k] - board.a[term, s, k]
            v[k] = board.p[term, s, k] - board.p[term, r, k]
        for i in range(size - 1):
            row, u_i, v_i, u_rest, v_rest = board.prices[i, i + 1 :], u[i], v[i], u[i + 1 :], v[i + 1 :]
            for j in range(len(row)):
                row[j] += (u_i - u_rest[j]) * (v_i - v_rest[j])
    for moved in (r, s):
        for k in range(size):
            if k != moved:
                board.prices[min(k, moved), max(k, moved)] = price(board, moved, k)
