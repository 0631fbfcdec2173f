"""The trails and choice weights as kernels see them, and how to address them."""

from typing import NamedTuple

import numpy as np

from faco.jit import inline_helper, lean_kernel, signed, unsigned

OWN_TRAIL, MEAN_OF_DIRECTIONS, SUMMED = range(3)
NO_COLUMN = -1
#: The first so many candidates of a row settle most decisions; the others are its tail.
HEAD_SIZE = 8


class Trails(NamedTuple):
    """Row `size`, where it exists, is the dummy start's.

    The choice set of a row is its candidates or, where there are none, all columns. `weights`, `eta_beta` and
    `log_eta` have one entry for each member of the choice set.
    """

    #: rows × size, or rows × candidates if `sparse`.
    tau: np.ndarray
    candidates: np.ndarray
    #: Where each row stands among its candidate's candidates, or NO_COLUMN.
    slots_back: np.ndarray
    #: (τ / row_max_trail)^α · eta_beta: relative to the row, so that no α or β can overflow.
    weights: np.ndarray
    row_max_trail: np.ndarray
    #: At least the sum of each row's weights after the head.
    tail_sums: np.ndarray
    #: η^β, relative to the row's largest.
    eta_beta: np.ndarray
    #: log η, relative to a typical component of the first solution.
    log_eta: np.ndarray
    #: The same for all columns; empty if there is no heuristic or `points` stand in for it.
    log_eta_all: np.ndarray
    #: η^(β/α) for all columns, so that τ · η^(β/α) orders them as τ^α · η^β does. Empty where not needed.
    eta_beta_over_alpha: np.ndarray
    points: np.ndarray
    #: The k-d tree of `points`, from `point_tree`. Both are empty for few points.
    leaves: np.ndarray
    boxes: np.ndarray
    size: int
    successor: bool
    cyclic: bool
    #: τᵢⱼ and τⱼᵢ receive the same deposits.
    mirrored: bool
    sparse: bool
    #: OWN_TRAIL, MEAN_OF_DIRECTIONS or SUMMED.
    reading: int
    #: Trails also count for columns outside the candidates.
    trails_everywhere: bool
    alpha: float
    beta: float


@inline_helper
def choice_slot(trails: Trails, row: int, column: int) -> int:
    """Where a column stands in the row's choice set, or NO_COLUMN."""
    if trails.candidates.shape[1] == 0:
        return column
    for slot in range(trails.candidates.shape[1]):
        if trails.candidates[row, slot] == column:
            return slot
    return NO_COLUMN


@inline_helper
def trail_slot(trails: Trails, row: int, column: int) -> int:
    """Where a column's trail is stored in the row, or NO_COLUMN."""
    return choice_slot(trails, row, column) if trails.sparse else column


@inline_helper
def is_loop(trails: Trails, row: int, slot: int) -> bool:
    """Whether a slot of a full row stands for an item following itself, which is no trail."""
    return trails.successor and row == slot


@inline_helper
def has_mirror(trails: Trails, row: int) -> bool:
    return trails.mirrored and row < trails.size


@inline_helper
def update_trail(trails: Trails, row: int, column: int, keep: float, amount: float) -> None:
    """τ ← keep · τ + amount, on a component and its mirror image."""
    slot = trail_slot(trails, row, column)
    if slot != NO_COLUMN:
        trails.tau[row, slot] = keep * trails.tau[row, slot] + amount
    if has_mirror(trails, row):
        slot = trail_slot(trails, column, row)
        if slot != NO_COLUMN:
            trails.tau[column, slot] = keep * trails.tau[column, slot] + amount


@lean_kernel
def list_components(trails: Trails, solution: np.ndarray, column_of: np.ndarray) -> None:
    """The column that a solution uses in each row, or NO_COLUMN."""
    size = trails.size
    if not trails.successor:
        for position in range(size):
            column_of[position] = solution[position]
        return
    for position in range(size - 1):
        column_of[unsigned(solution[position])] = solution[position + 1]
    column_of[solution[size - 1]] = solution[0] if trails.cyclic and size > 1 else NO_COLUMN
    if len(column_of) > size:
        column_of[size] = solution[0]


@lean_kernel
def find_slots_back(trails: Trails) -> None:
    for row in range(trails.size):
        for slot in range(trails.candidates.shape[1]):
            trails.slots_back[row, slot] = choice_slot(trails, signed(trails.candidates[row, slot]), row)


def components(trails: Trails, solution: np.ndarray) -> np.ndarray:
    column_of = np.empty(len(trails.tau), dtype=np.int32)
    list_components(trails, solution, column_of)
    return column_of


def full_matrix(trails: Trails) -> np.ndarray:
    """A rows × size copy, with 0 where there is no trail."""
    if trails.sparse:
        matrix = np.zeros((len(trails.tau), trails.size))
        np.put_along_axis(matrix, trails.candidates.astype(np.intp), trails.tau, axis=1)
        return matrix
    matrix = trails.tau.copy()
    if trails.successor:
        np.fill_diagonal(matrix, 0)
    return matrix


def stored_columns(trails: Trails) -> np.ndarray:
    """The column of each entry of `tau`, or one row that holds for all."""
    return trails.candidates.astype(np.intp) if trails.sparse else np.arange(trails.size)[None]


def stored_part(trails: Trails, matrix: np.ndarray) -> np.ndarray:
    """The entries of a rows × size matrix in the shape of `tau`."""
    return np.take_along_axis(matrix, stored_columns(trails), axis=1) if trails.sparse else matrix


def has_trail(trails: Trails) -> np.ndarray:
    """For each cell of `full_matrix`."""
    return full_matrix(trails._replace(tau=np.ones(trails.tau.shape, dtype=bool))).astype(bool, copy=False)


def full_matrix_as_read(trails: Trails) -> np.ndarray:
    """The τ that the choice rule reads, by the option `upgrade`."""
    matrix = full_matrix(trails)
    if trails.reading == MEAN_OF_DIRECTIONS:
        matrix[: trails.size] = 0.5 * (matrix[: trails.size] + matrix[: trails.size].T)
    return matrix.cumsum(axis=0) if trails.reading == SUMMED else matrix
