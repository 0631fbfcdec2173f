"""A square matrix or a triangle: the distances of a TSP, or the table of a linear ordering."""

import contextlib
from collections.abc import Iterator

import numpy as np

from faco.errors import FacoError
from faco.formats.tables.fit import Certainty, Fit
from faco.formats.tables.header import counts_up
from faco.formats.tables.roads import tsp_of_matrix
from faco.formats.tables.square import (
    Square,
    is_hollow,
    matrix_roles,
    mirrored,
    shared_names,
    square_of,
    value_columns,
)
from faco.formats.tables.table import Table
from faco.problem import TrustedProblem
from faco.problems.lop.problem import LinearOrdering


def fits(table: Table) -> Iterator[Fit]:
    roles = matrix_roles(table)
    columns = value_columns(roles)
    if not columns:
        return
    values, size = table.values(columns), len(table)
    is_named = table.has_words and shared_names(table, roles) >= max(2, min(values.shape) * 2 / 3)
    if size == len(columns):
        with contextlib.suppress(FacoError):  # it is raised again if this layout is chosen
            values = square_of(table, roles, checks=False).matrix
        as_map = _certainty_of_map(values, is_named)
        as_ordering = Certainty.POSSIBLE if size > 2 or is_named else Certainty.RARE
    else:
        # It is refused when it is built, which is better than to read a matrix that lacks a row as a flow shop.
        is_cut_short = is_named or (min(values.shape) > 2 and is_hollow(values))
        as_map = Certainty.LIKELY if is_cut_short else Certainty.ON_REQUEST
        as_ordering = Certainty.RARE if is_cut_short else Certainty.ON_REQUEST

    def tsp(no_road: str | None) -> TrustedProblem:
        square = _checked_square(table, roles)
        return _named(tsp_of_matrix(mirrored(square.matrix, may_grow=square.names is None), no_road), square)

    def ordering(no_road: str | None) -> TrustedProblem:
        square = _checked_square(table, roles)
        if not (is_given := np.isfinite(square.matrix) | np.eye(len(square.matrix), dtype=bool)).all():
            row, column = np.argwhere(~is_given)[0] + 1
            raise table.body.error(None, f"row {row} has no entry in column {column}. Write 0 if there is no flow.")
        return _named(LinearOrdering(square.matrix), square)

    doubts = []
    if size > 4 and not any(table.headings) and counts_up(values[0]) and counts_up(values[:, 0]):
        flags = f"--rows {table.body.row_numbers[1]}- --columns name={table.key(0)}"
        doubts.append(f"The first row and column are taken as data. If they only number the others, say {flags}.")
    is_odd = len(np.unique(values.diagonal())) > 1 and np.isfinite(values).all() and not is_named
    diagonal = ["The matrix's diagonal is not 0, and is ignored. If the table is no matrix, choose another --layout."]
    sizes = (size, size + 1) if np.isinf(values).any() else (size,)  # a triangle may lack its diagonal
    yield Fit("matrix", "tsp", as_map, roles, tsp, sizes, doubts + diagonal * bool(is_odd))
    yield Fit("matrix", "lop", as_ordering, roles, ordering, (size,), doubts)


def _certainty_of_map(values: np.ndarray, is_named: bool) -> Certainty:
    size, diagonal = len(values), values.diagonal()
    is_off_diagonal = ~np.eye(size, dtype=bool)
    is_symmetric = np.array_equal(values, values.T, equal_nan=True)
    has_gaps = bool(np.isinf(values[is_off_diagonal]).any())
    is_triangle = size > 1 and np.isfinite(values).sum() == size * (size + 1) // 2
    has_even_diagonal = is_hollow(values) or bool((diagonal == diagonal[0]).all())
    if size < 3 and not is_named:
        return Certainty.CLEAR if is_triangle or (is_symmetric and is_hollow(values)) else Certainty.RARE
    if is_symmetric or has_gaps:
        is_plain = has_even_diagonal or (is_triangle and is_named)
        return (Certainty.STATED if is_named else Certainty.CLEAR) if is_plain else Certainty.LIKELY
    # The way back is often a little longer. Half of a matrix may be zeros, and its diagonal a huge number.
    there, back = values[is_off_diagonal], values.T[is_off_diagonal]
    is_nearly_symmetric = ((np.abs(there - back) <= 0.2 * np.abs(there)) & (there != 0)).mean() > 0.75
    is_half_zeros = size > 3 and any(not np.triu(side, 1).any() for side in (values, values.T))
    has_odd_diagonal = not is_hollow(values) and (diagonal[0] < 0 or diagonal[0] > np.nan_to_num(there).max())
    is_likely = has_even_diagonal and (is_nearly_symmetric or is_half_zeros or has_odd_diagonal)
    return Certainty.LIKELY if is_likely else Certainty.POSSIBLE


def _checked_square(table: Table, roles: dict[int, str]) -> Square:
    square, body = square_of(table, roles), table.body
    height, width = square.matrix.shape
    if height != width:
        raise body.error(
            len(table) - 1,
            f"the table has {height} rows and {width} columns of numbers, so it is no square matrix. "
            "For places, head two columns x and y, or latitude and longitude.",
        )
    lengths = body.lengths
    if body.separator == " " and set(np.diff(lengths).tolist()) not in (set(), {0}, {1}, {-1}):
        row = int(np.argmax(lengths != np.median(lengths).round()))
        raise body.error(row, "this row is not as long as the others. Between spaces, write - for a missing road.")
    return square


def _named(problem: TrustedProblem, square: Square) -> TrustedProblem:
    problem.labels, problem.notes = square.names, [*square.notes, *problem.notes]
    return problem
