"""The change in cost, or delta, of exchanging two items, for all pairs at once.

Let L[i, x] = Σ_t Σ_k A_t[i,k] · B_t[x,p(k)]: what item x would cost at position i, or its `placement_cost`. In general
there are two terms t, the matrices and their transposes; if either matrix is symmetric they fold into one. Exchanging
the items x and y at positions r and s then changes the cost by

    L[r,y] + L[s,x] − L[r,x] − L[s,y] + pair(A,r,s) · pair(B,x,y)

where pair(M,r,s) = M[r,r] + M[s,s] − M[r,s] − M[s,r]. After an exchange, L and most deltas change by one product for
each term (Taillard, 1991). Rows are padded to whole blocks, so that those updates vectorise without remainders.
"""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, inline_helper, kernel, unsigned, vector_kernel

BLOCK = 32


class Matrices(NamedTuple):
    #: terms × size × padded size. `a_t` and `b_t` hold the transposes.
    a: np.ndarray
    a_t: np.ndarray
    b_t: np.ndarray
    pair_a: np.ndarray
    pair_b: np.ndarray
    #: Stands for "no such exchange", and exceeds every delta by more than any update.
    infinity: float


def matrices_for(a: np.ndarray, b: np.ndarray, integral: bool) -> Matrices:
    if np.array_equal(a, a.T):
        terms = [(a, b + b.T)]
    elif np.array_equal(b, b.T):
        terms = [(a + a.T, b)]
    else:
        terms = [(a, b), (a.T, b.T)]
    largest_placement_cost = sum(np.abs(x).sum(axis=1).max() * np.abs(y).max() for x, y in terms)
    largest_delta = 4 * largest_placement_cost + 32 * np.abs(a).max() * np.abs(b).max()
    # A vector instruction handles twice as many float32 as float64, and whole numbers below 2²⁴ stay exact.
    dtype = np.float32 if integral and max(largest_delta, 4 * np.abs([a, b]).max()) < 2**24 else np.float64

    def padded(tables: list[np.ndarray]) -> np.ndarray:
        return np.pad(np.array(tables, dtype=dtype), ((0, 0), (0, 0), (0, -len(a) % BLOCK)))

    pair_a, pair_b = ((m.diagonal() + m.diagonal()[:, None] - m - m.T).astype(dtype) for m in (a, b))
    return Matrices(
        padded([x for x, _ in terms]), padded([x.T for x, _ in terms]), padded([y.T for _, y in terms]),
        np.ascontiguousarray(pair_a), np.ascontiguousarray(pair_b), float(np.finfo(dtype).max) / 2,
    )  # fmt: skip


class DeltaTable(NamedTuple):
    matrices: Matrices
    solution: np.ndarray
    placement_cost: np.ndarray
    #: The delta of exchanging r and s, for r < s; `infinity` elsewhere.
    deltas: np.ndarray
    scratch: np.ndarray


@kernel
def new_delta_table(matrices: Matrices, solution: np.ndarray) -> DeltaTable:
    shape, dtype = matrices.a.shape[1:], matrices.a.dtype
    deltas = np.full(shape, matrices.infinity, dtype)
    table = DeltaTable(matrices, solution, np.zeros(shape, dtype), deltas, np.zeros((3, shape[1]), dtype))
    _fill_placement_costs(table)
    return table


@vector_kernel
def _fill_placement_costs(table: DeltaTable) -> None:
    """L[i, x] = Σ_t Σ_k A_t[i,k] · B_t[x,p(k)], summed a whole row at a time so that it vectorises."""
    a, b_t = table.matrices.a, table.matrices.b_t
    for term in range(len(a)):
        for i in range(len(table.placement_cost)):
            for k in range(len(table.placement_cost)):
                _add_multiple(table.placement_cost[i], a[term, i, k], b_t[term, unsigned(table.solution[k])])


@inline_helper
def _add_multiple(row: np.ndarray, factor: float, other: np.ndarray) -> None:
    if factor != 0:
        for column in range(len(row)):
            row[column] += factor * other[column]


@inline_helper
def delta(table: DeltaTable, r: int, s: int) -> float:
    """The change in cost if the items at positions r and s trade places, by the formula at the top of this file."""
    placement_cost, i, j = table.placement_cost, unsigned(r), unsigned(s)
    x, y = unsigned(table.solution[i]), unsigned(table.solution[j])
    pairs = table.matrices.pair_a[i, j] * table.matrices.pair_b[x, y]
    return placement_cost[i, y] + placement_cost[j, x] - placement_cost[i, x] - placement_cost[j, y] + pairs


@helper
def compute_all_deltas(table: DeltaTable) -> None:
    for r in range(len(table.solution)):
        for s in range(r + 1, len(table.solution)):
            table.deltas[r, unsigned(s)] = delta(table, r, s)


@vector_kernel
def exchange(table: DeltaTable, r: int, s: int, keep_deltas: bool) -> None:
    """Exchange the items at positions r and s, and update L and, with `keep_deltas`, all deltas, in O(n²).

    With u the change in A's column and v that in B's, the delta of i and j falls by (uᵢ − uⱼ) · (vᵢ − vⱼ). That does
    not hold for pairs that include r or s, so those are computed anew.
    """
    a_t, b_t, solution = table.matrices.a_t, table.matrices.b_t, table.solution
    solution[r], solution[s] = solution[s], solution[r]
    size, u, by_item, v = len(solution), table.scratch[0], table.scratch[1], table.scratch[2]
    for term in range(len(a_t)):
        for k in range(len(u)):
            u[k] = a_t[term, r, k] - a_t[term, s, k]
            by_item[k] = b_t[term, solution[r], k] - b_t[term, solution[s], k]
        for i in range(size):
            v[i] = by_item[unsigned(solution[i])]
            _add_multiple(table.placement_cost[i], u[i], by_item)
        for i in range(size - 1 if keep_deltas else 0):
            start = (i + 1) // BLOCK * BLOCK
            row, u_rest, v_rest, u_i, v_i = table.deltas[i, start:], u[start:], v[start:], u[i], v[i]
            for j in range(len(row)):
                row[j] -= (u_i - u_rest[j]) * (v_i - v_rest[j])
    for moved in (r, s):
        for k in range(size if keep_deltas else 0):
            if k != moved:
                table.deltas[unsigned(min(k, moved)), unsigned(max(k, moved))] = delta(table, moved, k)


@vector_kernel
def any_below(deltas: np.ndarray, r: int, limit: float) -> bool:
    """Whether row r has a delta below `limit`. The loop never exits early, so that it vectorises."""
    row, bound, found = deltas[r, (r + 1) // BLOCK * BLOCK :], deltas.dtype.type(limit), False
    for j in range(len(row)):
        found |= row[j] < bound
    return found
