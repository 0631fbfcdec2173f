"""A square matrix in a table, with the names of its items."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from faco.errors import quoted
from faco.formats.headings import TOTALS, is_only
from faco.formats.tables.side_columns import id_columns, ids_by_heading, labels_in, side_roles
from faco.formats.tables.table import VALUE, Table
from faco.limits import check_items


class Square(NamedTuple):
    #: Infinite where a cell has no value.
    matrix: np.ndarray
    names: list[str] | None
    notes: list[str]


def matrix_roles(table: Table) -> dict[int, str]:
    """The columns of the matrix, and the one that names its rows."""
    ids = ids_by_heading(table)
    columns = table.given_as(VALUE) or [
        column
        for column in table.free(table.other_columns)
        if column not in ids and (column in table.picked or not is_only(table.headings[column], TOTALS))
    ]
    has_one_more = len(columns) == len(table) + 1 and not table.given_as(VALUE)
    if has_one_more and (columns[0] in id_columns(table) or (len(table) > 2 and is_hollow(table.values(columns[1:])))):
        ids, columns = [*ids, columns[0]], columns[1:]
    sides = side_roles(table, columns, ids)
    if len(columns) > len(table) and not table.given_as(VALUE):
        names = set(_folded(labels_in(table, sides) or []))
        named = [column for column in columns if table.headings[column].casefold() in names]
        columns = named if len(named) == len(table) > 2 else columns
    return dict.fromkeys(columns, VALUE) | sides


def value_columns(roles: dict[int, str]) -> list[int]:
    return [column for column, role in roles.items() if role == VALUE]


def is_hollow(values: np.ndarray) -> bool:
    """Whether the diagonal has only zeros and cells without a value."""
    return bool(((values.diagonal() == 0) | np.isinf(values.diagonal())).all())


def shared_names(table: Table, roles: dict[int, str]) -> int:
    """How many names head both a row and a column."""
    headings = _folded([table.headings[column] for column in value_columns(roles)])
    return len(set(headings) & set(_folded(labels_in(table, roles) or []))) if any(headings) else 0


def square_of(table: Table, roles: dict[int, str], may_lack: bool = True, checks: bool = True) -> Square:
    """Where rows and columns have the same names, those say where a number belongs, whatever their order."""
    columns = value_columns(roles)
    values = table.numbers(columns, may_lack) if checks else table.values(columns)
    rows, headings = labels_in(table, roles), [table.headings[column] for column in columns]
    are_numbers = not table.has_words and len(headings) == len(table) and set(headings) != set(rows or ())
    if rows is None or are_numbers or not shared_names(table, roles):
        return Square(values, rows or (headings if all(headings) else None), [])
    for names in (rows, headings):
        if twice := [name for name, count in Counter(_folded(names)).items() if count > 1]:
            raise table.body.error(None, f"the name {quoted(names[_folded(names).index(twice[0])])} is used twice.")
    only_rows, only_headings = _not_in(rows, headings), _not_in(headings, rows)
    # A triangle without its diagonal lacks the first name on one side, and the last on the other.
    is_half_full = np.isfinite(values).sum() == len(rows) * (len(rows) + 1) // 2
    is_shifted = _folded(rows[1:]) == _folded(headings[:-1]) or _folded(rows[:-1]) == _folded(headings[1:])
    notes = []
    if (only_rows or only_headings) and not (is_half_full and is_shifted and len(only_rows) == 1):
        places = [list(map(names.index, odd[:50])) for names, odd in ((rows, only_rows), (headings, only_headings))]
        if len(only_rows) != len(only_headings) or (len(only_rows) > 1 and places[0] != places[1]):
            stray = (only_rows or only_headings)[0]
            raise table.body.error(None, f"{quoted(stray)} names a row or a column, but not both.")
        more = f", as are {len(only_rows) - 1} more pairs" * (len(only_rows) > 1)
        pair = f"The row {quoted(only_rows[0])} and the column {quoted(only_headings[0])}"
        notes.append(f"{pair} are taken as the same item{more}. If they are not, mend the table.")
        spelt_as_row = dict(zip(only_headings, only_rows, strict=True))
        headings, only_headings = [spelt_as_row.get(heading, heading) for heading in headings], []
    in_order = (*headings, *rows) if headings[0] in only_headings else (*rows, *headings)
    spelled = {name.casefold(): name for name in in_order} | {name.casefold(): name for name in rows}
    check_items(len(spelled), needs_matrix=True)
    place, matrix = {key: index for index, key in enumerate(spelled)}, np.full((len(spelled), len(spelled)), np.inf)
    matrix[np.ix_(*([place[name] for name in _folded(names)] for names in (rows, headings)))] = values
    return Square(matrix, list(spelled.values()), notes)


def _folded(names: list[str]) -> list[str]:
    return [name.casefold() for name in names]


def _not_in(names: list[str], others: list[str]) -> list[str]:
    known = set(_folded(others))
    return [name for name in names if name.casefold() not in known]


def mirrored(matrix: np.ndarray, may_grow: bool) -> np.ndarray:
    """A triangle stands for both directions. One without names and without a diagonal of zeros has one city more."""
    size, given = len(matrix), np.isfinite(matrix)
    if size > 1 and np.array_equal(given, np.tri(size, dtype=bool)[::-1]):
        matrix = np.array([np.roll(row, index) for index, row in enumerate(matrix)])  # an upper one, pushed left
    has_upper, has_lower = (np.triu(np.isfinite(side) & (side != 0), 1).any() for side in (matrix, matrix.T))
    is_blank = not all(np.triu(np.isfinite(side), 1).any() for side in (matrix, matrix.T))
    if (has_upper and has_lower) or (size < 3 and not is_blank):
        return matrix
    upper = matrix if has_upper else matrix.T
    if may_grow and is_blank and np.nan_to_num(upper.diagonal(), posinf=0).any():
        upper = np.pad(upper, ((0, 1), (1, 0)))
    upper = np.triu(upper, 1)
    return upper + upper.T
