"""Recognises a person's own table as one of the four problems."""

import re
from collections.abc import Sequence

import numpy as np

from faco.errors import quoted
from faco.formats.cells import Sheet
from faco.formats.points import axis_columns, points_by_header, points_by_shape
from faco.formats.table_parts import Table
from faco.limits import check_items
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP
from faco.problems.tsp.problem import TSP

_MACHINE = re.compile(r"(m|mach\w*|maschine|stage|station)[\s_.#-]*\d+|machines?\b.*", re.IGNORECASE)
_JOB = re.compile(r"(j|job|task|order)[\s_.#-]*\d+|(jobs?|tasks?)\b.*", re.IGNORECASE)
_WHICH = "Say which with --problem, or on the page by choosing the problem first."


def read_table(sheet: Sheet, kind: str | None, likely_kind: str | None) -> TrustedProblem:
    """`kind` is binding. `likely_kind` only settles what the content leaves open."""
    if kind not in (None, "tsp", "qap", "fsp", "lop"):
        raise sheet.error(None, f"the problem {kind} cannot be read from a table.")
    if kind in (None, "qap") and (pair := _two_matrices(sheet, is_expected="qap" in (kind, likely_kind))):
        a, b = [table.numbers() for table in pair] if len(pair) == 2 else np.hsplit(pair[0].numbers(), 2)
        problem = QAP(a, b)
        problem.labels = _distinct(pair[-1].row_names or pair[-1].column_names) if len(pair) == 2 else None
        return problem
    if kind == "qap":
        raise sheet.error(None, "a QAP needs two square matrices of one size, one below the other or on two sheets.")
    table = Table.of(sheet, sheet.rows)
    rows, columns = table.row_names or [], table.column_names or []
    is_square_by_names = len(_folded(rows) & _folded(columns)) >= max(len(rows), len(columns), 2) - 1 > 1
    if kind in (None, "tsp") and axis_columns(table) and not is_square_by_names:
        return points_by_header(table)
    if kind == "fsp" or (kind is None and not is_square_by_names and _names_a_shop(table)):
        return _flow_shop(table)
    may_be_points = kind == "tsp" or (kind is None and likely_kind not in ("fsp", "lop"))
    if may_be_points and not (is_square_by_names or _has_empty_diagonal(table)) and (points := points_by_shape(table)):
        _check_guess(table, "tsp", (kind, likely_kind))
        return points
    return _from_matrix(table, kind, likely_kind)


def _check_guess(table: Table, guess: str, hints: Sequence[str | None]) -> None:
    """Headings that we do not know may well mean something else."""
    if table.header and guess not in hints:
        what = "coordinates" if guess == "tsp" else "machines"
        raise table.sheet.error(
            table.header,
            "no heading says x and y, latitude and longitude, or job. "
            f"If the columns of numbers are {what}, say --problem {guess}, or on the page choose that problem first.",
        )


def _folded(names: Sequence[str]) -> set[str]:
    return {name.casefold() for name in names}


def _distinct(names: list[str] | None) -> list[str] | None:
    return names if names and all(names) else None


def _raw(table: Table) -> np.ndarray:
    return np.array([row.values[table.has_names :] for row in table.body])


def _has_empty_diagonal(table: Table) -> bool:
    """Or is a triangle."""
    values = _raw(table)
    if values.shape[0] != values.shape[1]:
        return False
    is_triangle = len(values) > 1 and np.isfinite(values).sum() == len(values) * (len(values) + 1) // 2
    is_hollow = bool(((values.diagonal() == 0) | np.isinf(values.diagonal())).all())
    return is_triangle or (is_hollow and (len(values) != 2 or values[0, 1] == values[1, 0]))


def _two_matrices(sheet: Sheet, is_expected: bool) -> list[Table] | None:
    """One below the other; or, as a single table, side by side."""
    rows = sheet.rows
    numeric = [index for index, row in enumerate(rows) if row.has_numbers]
    if len(numeric) < 2 or len(numeric) > 2 * (len(rows[0].texts) + 2):
        return None
    if len(numeric) % 2 == 0:
        cut = numeric[len(numeric) // 2 - 1] + 1
        halves = [Table.of(sheet, rows[:cut]), Table.of(sheet, rows[cut:])]
        one, other = map(_raw, halves)
        if one.shape == other.shape == (len(one), len(one)) and np.isfinite(one).all() and np.isfinite(other).all():
            first_sheet = rows[0].place.split(",")[0]
            is_parted = cut not in numeric or rows[cut].place.split(",")[0] != first_sheet != rows[0].place
            is_hollow = len(one) > 2 and not (one.diagonal().any() or other.diagonal().any())
            if is_expected or is_parted or is_hollow:
                return halves
    whole = Table.of(sheet, rows)
    return [whole] if is_expected and _raw(whole).shape[1] == 2 * len(whole.body) else None


def _all_match(pattern: re.Pattern[str], names: Sequence[str] | None) -> bool:
    return bool(names) and all(map(pattern.fullmatch, names or ()))


def _corner(table: Table) -> list[str]:
    return table.headings[: table.has_names]


def _names_a_shop(table: Table) -> bool:
    sides = (table.row_names, table.column_names, _corner(table))
    return any(_all_match(pattern, names) for pattern in (_MACHINE, _JOB) for names in sides)


def _flow_shop(table: Table) -> FlowShop:
    times = table.numbers()
    if not times.size:
        raise table.sheet.error(None, "this table holds no processing times.")
    if times.min() < 0:
        row, column = np.argwhere(times < 0)[0]
        raise table.fault(row, column + table.has_names, "expected a time of 0 or more")
    has_machine_rows = any(_all_match(_MACHINE, names) for names in (table.row_names, _corner(table)))
    by_machine = _all_match(_JOB, table.column_names) or has_machine_rows
    times, machines = (times.T, table.row_names) if by_machine else (times, table.column_names)
    numbers = [re.search(r"\d{1,9}$", name) for name in machines or () if _MACHINE.fullmatch(name)]
    if len(numbers) == times.shape[1] and all(numbers):  # M2 comes after M1, wherever it stands
        times = times[:, np.argsort([int(number[0]) for number in numbers if number], kind="stable")]
    shop = FlowShop(times)
    shop.labels = _distinct(table.column_names if by_machine else table.row_names)
    return shop


def _from_matrix(table: Table, kind: str | None, likely_kind: str | None) -> TrustedProblem:
    sheet, (matrix, names) = table.sheet, _by_names(table)
    height, width = matrix.shape
    if height != width:
        looks_square = min(height, width) > 2 and not np.nan_to_num(matrix.diagonal(), posinf=0).any()
        if kind is None and width > 1 and not looks_square:
            _check_guess(table, "fsp", (likely_kind,))
            return _flow_shop(table)
        raise sheet.error(
            table.body[-1],
            f"the table has {height} rows and {width} columns of numbers, so it is no square matrix. "
            "For places, head two columns x and y, or latitude and longitude.",
        )
    is_given = np.isfinite(matrix) | np.eye(height, dtype=bool)
    if kind is None:
        is_a_map = not is_given.all() or np.array_equal(matrix, matrix.T)
        kind = likely_kind if likely_kind == "lop" or (likely_kind in ("tsp", "fsp") and not is_a_map) else None
        if kind is None and not is_a_map:
            raise sheet.error(None, f"this square table could be tsp, lop or fsp. {_WHICH}")
    if kind == "fsp":
        return _flow_shop(table)
    problem: TrustedProblem
    if kind == "lop":
        if not is_given.all():
            row, column = np.argwhere(~is_given)[0]
            raise sheet.error(None, f"row {row + 1} has no entry in column {column + 1}. Write 0 if there is no flow.")
        problem = LinearOrdering(matrix)
    else:
        problem = TSP.from_roads(_mirrored(matrix, may_grow=names is None))
    problem.labels = names
    return problem


def _by_names(table: Table) -> tuple[np.ndarray, list[str] | None]:
    """Where rows and columns have the same names, those say where a number belongs, whatever their order."""
    values, rows, columns = table.numbers(may_lack=True), table.row_names, table.column_names
    if not (rows and columns and _folded(rows) & _folded(columns)):
        return values, _distinct(rows or columns)
    for names in (rows, columns):
        if len(_folded(names)) < len(names):
            twice = next(name for index, name in enumerate(names) if name.casefold() in _folded(names[:index]))
            raise table.sheet.error(None, f"the name {quoted(twice)} is used twice.")
    only_rows, only_columns = _folded(rows) - _folded(columns), _folded(columns) - _folded(rows)
    # A triangle without its diagonal lacks the first name on one side, and the last on the other.
    is_half_full = np.isfinite(values).sum() == len(rows) * (len(rows) + 1) // 2
    is_triangle = is_half_full and len(only_rows) == len(only_columns) == 1
    if (only_rows or only_columns) and not is_triangle:
        stray = next(name for name in (*rows, *columns) if name.casefold() in only_rows | only_columns)
        raise table.sheet.error(None, f"{quoted(stray)} names a row or a column, but not both.")
    in_order = (*columns, *rows) if columns[0].casefold() in only_columns else (*rows, *columns)
    spelled = {name.casefold(): name for name in in_order}
    spelled |= {name.casefold(): name for name in rows}
    check_items(len(spelled), needs_matrix=True)
    place, matrix = {key: index for index, key in enumerate(spelled)}, np.full((len(spelled), len(spelled)), np.inf)
    matrix[np.ix_(*([place[name.casefold()] for name in names] for names in (rows, columns)))] = values
    return matrix, list(spelled.values())


def _mirrored(matrix: np.ndarray, may_grow: bool) -> np.ndarray:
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
