"""The two matrices of a QAP: one below the other, side by side, or on two sheets."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from faco.configuration.read_options import ReadOptions
from faco.errors import FacoError
from faco.formats.tables.finding import find_table
from faco.formats.tables.fit import Certainty, Fit
from faco.formats.tables.square import is_hollow, matrix_roles, square_of, value_columns
from faco.formats.tables.table import Table
from faco.problems.qap.problem import QAP


def fits(table: Table) -> Iterator[Fit]:
    if table.second is not None:
        if are_two_matrices(table, table.second):
            yield _fit(table, table.second, Certainty.CLEAR, matrix_roles(table))
        return
    for size in {table.width, table.width - 1, len(table.other_columns)}:
        if size >= 1 and 2 * size <= len(table) <= 2 * size + 4:
            with contextlib.suppress(FacoError):
                yield from _stacked(table, size)
    for width in {len(table), len(table) + 1}:
        if table.width in (2 * width, 2 * len(table) + 1):
            cut = table.width - width
            left, right = table.of_columns(range(cut)), table.of_columns(range(cut, table.width))
            if are_two_matrices(left, right):
                roles = matrix_roles(left) | {cut + column: role for column, role in matrix_roles(right).items()}
                is_clear = len(table) > 2 and _are_hollow(left, right)
                yield _fit(left, right, Certainty.CLEAR if is_clear else Certainty.RARE, roles)
                return


def are_two_matrices(first: Table, second: Table) -> bool:
    both = map(_values, (first, second))
    return all(values.shape == (len(first), len(first)) and not np.isinf(values).any() for values in both)


def _are_hollow(*tables: Table) -> bool:
    return all(is_hollow(_values(table)) for table in tables)


def _values(table: Table) -> np.ndarray:
    return table.values(value_columns(matrix_roles(table)))


def _stacked(table: Table, size: int) -> Iterator[Fit]:
    first, rest = replace(table, body=table.body.take(slice(size))), table.body.take(slice(size, None))
    is_parted = len(rest) > size and not rest.is_number[0].all()
    second = find_table(replace(rest, has_header=None), ReadOptions()) if is_parted else replace(first, body=rest)
    if are_two_matrices(first, second) and second.body.row_numbers[-1] == rest.row_numbers[-1]:
        gaps = np.flatnonzero(np.diff(table.body.row_numbers) > 1).tolist()
        if is_parted or table.sizes[:1] == (size,) or (size > 2 and _are_hollow(first, second)):
            certainty = Certainty.CLEAR
        else:
            certainty = Certainty.POSSIBLE if size > 2 and gaps == [size - 1] else Certainty.RARE
        yield _fit(first, second, certainty, matrix_roles(first))


def _fit(first: Table, second: Table, certainty: Certainty, roles: dict[int, str]) -> Fit:
    def build(no_road: str | None) -> QAP:
        a, b = (square_of(table, matrix_roles(table), may_lack=False) for table in (first, second))
        problem = QAP(a.matrix, b.matrix)
        problem.labels, problem.notes = b.names, [*a.notes, *b.notes]
        return problem

    return Fit("two-matrices", "qap", certainty, roles, build, (len(first),))
