"""A flow shop's processing times: a row for each job and a column for each machine, or the other way round."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from faco.errors import listed
from faco.formats.headings import JOB_DETAILS, TOTALS, is_job, is_machine, mentions, series_in
from faco.formats.tables.fit import Certainty, Fit, roles_as_text
from faco.formats.tables.header import counts_up
from faco.formats.tables.side_columns import (
    check_no_stray_number,
    doubts_about_ids,
    id_columns,
    labels_in,
    side_roles,
)
from faco.formats.tables.table import MACHINE, NAME, VALUE, Table
from faco.problems.fsp.problem import FlowShop


def fits(table: Table) -> Iterator[Fit]:
    columns, ids, doubts = _time_columns(table)
    if not columns:
        return
    sides = side_roles(table, columns, ids)
    names, headings = labels_in(table, sides), [table.headings[column] for column in columns]
    corner = [table.headings[column] for column, role in sides.items() if role == NAME]
    # "Job \ Machine" in the corner names the rows first.
    corner = [re.split(r"[\\/]", text)[0] for text in corner]
    by_job = bool(table.given_as(MACHINE)) or _all(is_machine, headings) or _all(is_job, names or [])
    by_machine = not table.given_as(MACHINE) and (_all(is_job, headings) or _all(is_machine, names or []))
    if by_job == by_machine:
        by_job, by_machine = _all(is_job, corner), _all(is_machine, corner) and not _all(is_job, corner)
    unstated = _certainty(table, columns)
    every_column = roles_as_text(table, ((column, MACHINE) for column in sorted({*columns, *ids})))
    doubts += doubts_about_ids(table, sides, every_column)

    def times() -> np.ndarray:
        check_no_stray_number(table)
        values = table.numbers(columns)
        table.check(values >= 0, columns, "expected a time of 0 or more")
        return values

    def jobs(no_road: str | None) -> FlowShop:
        is_ordered = bool(table.picked or table.given_as(MACHINE, VALUE))
        return shop_of(times() if is_ordered else _by_machine_number(times(), headings), names)

    def machines(no_road: str | None) -> FlowShop:
        return shop_of(_by_machine_number(times().T, names or []), headings if all(headings) else None)

    height, width = len(table), len(columns)
    is_sized_by_machine = table.sizes[:2] == (width, height) and width != height
    certainty = Certainty.STATED if by_job else Certainty.ON_REQUEST if by_machine or is_sized_by_machine else unstated
    roles = {column: table.given.get(column, MACHINE) for column in columns}
    yield Fit("jobs", "fsp", certainty, roles | sides, jobs, (height, width), doubts)
    if by_machine or is_sized_by_machine:
        certainty = Certainty.STATED if by_machine else Certainty.CLEAR
    else:
        certainty = Certainty.ON_REQUEST if by_job or height < 2 else min(unstated, Certainty.POSSIBLE)
    yield Fit("machines", "fsp", certainty, dict.fromkeys(columns, VALUE) | sides, machines, (width, height), doubts)


def _all(is_one: Callable[[str], bool], texts: Sequence[str]) -> bool:
    return bool(texts) and all(map(is_one, texts))


def _certainty(table: Table, columns: list[int]) -> Certainty:
    """Of a table that names neither jobs nor machines."""
    if len(columns) < 2 or (table.values(columns) < 0).any():
        return Certainty.RARE
    if table.sizes[:2] == (len(table), len(columns)) and len(table) != len(columns):
        return Certainty.CLEAR
    is_no_matrix = 2 < len(columns) != len(table) or len(table.sizes) == 2 < len(columns)
    has_no_other_meaning = not table.has_words or set(columns) <= table.series
    return Certainty.LIKELY if is_no_matrix and has_no_other_meaning else Certainty.POSSIBLE


def _time_columns(table: Table) -> tuple[list[int], list[int], list[str]]:
    """The columns of times, those of ids, and doubts about them."""
    if given := table.given_as(MACHINE, VALUE):
        return given, [column for column in id_columns(table)[:1] if column not in given], []
    ids = id_columns(table)
    is_full = set(table.number_columns) | (table.series & set(table.other_columns))
    columns = [column for column in table.free(sorted(is_full)) if column not in ids]
    if table.picked:
        return columns, ids, []
    values = table.values(table.number_columns)
    if (
        len(table) > 1
        and values.shape[1] > 3
        and counts_up(values[0, ::2])
        and (values[:, ::2] == values[0, ::2]).all()
    ):
        return table.number_columns[1::2], [], []  # each time follows the number of its machine
    columns = [column for column in _before_another_table(table, columns) if not _is_detail(table, column)]
    if len(columns) > 2 and _is_due_date_or_total(table, columns[-1], columns[:-1]):
        columns.pop()
    odd = [column for column in columns if column not in table.series]
    if not odd or len(odd) > len(columns) - 2:
        return columns, ids, []
    if odd[0] == columns[0] and _identifies_rows(table, odd[0]):
        ids, columns, odd = [*ids, odd[0]], columns[1:], odd[1:]
    titles, skipped = listed([table.title(column) for column in odd]), roles_as_text(table, ((c, "skip") for c in odd))
    doubt = f"Column {titles} is headed unlike the others, but is read as times. If it is not, say --columns {skipped}."
    return columns, ids, [doubt] * bool(odd)


def _before_another_table(table: Table, columns: list[int]) -> list[int]:
    """Workings beside the times begin after an empty column, or repeat the headings."""
    seen: set[str] = set()
    for place, column in enumerate(columns):
        keys = [int(table.key(one).rstrip("abc")) for one in range(max(columns[place - 1], 0), column + 1)]
        is_after_a_gap = place > 1 and keys[-1] - keys[0] >= len(keys)
        if is_after_a_gap or (len(seen) > 1 and table.headings[column] in seen):
            return columns[:place]
        seen.add(table.headings[column])
    return columns


def _is_detail(table: Table, column: int) -> bool:
    return column not in table.series and mentions(table.headings[column], JOB_DETAILS | TOTALS)


def _is_due_date_or_total(table: Table, column: int, others: list[int]) -> bool:
    """By its values: it leaves a job at least the time that all its operations take."""
    last, times = table.body.values[:, column], table.values(others)
    if (table.has_words and column in table.series) or len(table) < 3 or not np.isfinite(times).all():
        return False
    is_enough = last >= times.sum(axis=1) * (1 - 1e-9)
    if table.has_words and set(others) - {others[0]} <= table.series:
        return bool(is_enough.mean() > 0.5 or np.median(last) > times.max())
    is_total = np.allclose(last, times.sum(axis=1))
    return bool(is_enough.all()) and (is_total or (len(table) > 3 and len(others) > 2))


def _identifies_rows(table: Table, column: int) -> bool:
    values = table.body.values[:, column]
    return np.array_equal(values, np.rint(values)) and bool((np.diff(np.nan_to_num(values)) > 0).all())


def _by_machine_number(times: np.ndarray, machines: Sequence[str]) -> np.ndarray:
    return in_numbered_order(times, machines) if _all(is_machine, machines) else times


def in_numbered_order(times: np.ndarray, machines: Sequence[str]) -> np.ndarray:
    """M2 comes after M1, wherever it stands."""
    numbers = [re.search(r"\d{1,9}$", name) for name in machines]
    if len(series_in(machines)) < len(machines) or not all(numbers):
        return times
    return times[:, np.argsort([int(number[0]) for number in numbers if number], kind="stable")]


def shop_of(times: np.ndarray, jobs: list[str] | None) -> FlowShop:
    problem = FlowShop(times)
    problem.labels = jobs
    return problem
