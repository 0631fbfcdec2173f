"""The columns beside a table's data: names, and numbers that only identify the rows."""

from collections.abc import Collection

import numpy as np

from faco.errors import quoted
from faco.formats.headings import IDS, JOBS, UNKNOWN_RANK, is_machine, is_only, name_rank, words_of
from faco.formats.tables.header import counts_up
from faco.formats.tables.table import ID, NAME, Table


def id_columns(table: Table) -> list[int]:
    """The columns of numbers that are no data, by their headings or their values."""
    headed = ids_by_heading(table)
    rest = [column for column in table.free(table.number_columns) if column not in headed]
    is_first = bool(rest) and not any(column < rest[0] for column in headed)
    found = [column for column in rest[:1] if _looks_like_ids(table, column, rest[1:], is_first)]
    found += [column for column in rest[1:][-1:] if len(table) > 4 and counts_up(table.body.values[:, column])]
    found = [column for column in found if not (column in table.series and is_machine(table.headings[column]))]
    return sorted(headed + found[: max(len(rest) - 2, 0)])


def ids_by_heading(table: Table) -> list[int]:
    """Also those that the user has called so."""
    found = [column for column in table.given_as(NAME, ID) if column in table.other_columns]
    for column in table.free(table.number_columns):
        heading, is_first = table.headings[column], column == 0
        if column in table.series or not any(table.headings):
            continue
        words = words_of(heading)
        is_corner = is_first and (
            not words or name_rank(words[0]) < UNKNOWN_RANK or name_rank(words[-1]) < UNKNOWN_RANK
        )
        has_id_word = bool(words) and (is_only(words[-1], IDS) or is_only(heading, IDS | JOBS))
        if (is_corner and not heading[-1:].isdigit()) or (has_id_word and _are_distinct_whole(table, column)):
            found.append(column)
    return sorted(found)


def _are_distinct_whole(table: Table, column: int) -> bool:
    values = table.body.values[:, column]
    values = values[np.isfinite(values)]
    return np.array_equal(values, np.rint(values)) and len(np.unique(values)) == len(values)


def _looks_like_ids(table: Table, column: int, others: list[int], is_first: bool) -> bool:
    """Ids count up, perhaps with gaps or out of order. Codes are far larger than the data, or alone are whole."""
    values = table.body.values[:, column]
    if counts_up(values) and (len(values) > 2 or len(others) == 2):
        return True
    values, data = values[np.isfinite(values)], np.nan_to_num(table.values(others[:50]), posinf=0)
    if len(values) < 4 or not is_first or not others or not _are_distinct_whole(table, column) or values.min() < 0:
        return False
    is_dense, rises = np.ptp(values) < 2 * len(values) and values.min() <= 1, bool((np.diff(values) > 0).all())
    are_codes = values.min() > 5 * np.abs(data).max() and np.ptp(values) < values.min()
    only_whole = len(others) == 2 and (data != np.rint(data)).mean() > (0.3 if rises else 0.7)
    return bool(
        (rises and (is_dense or len(values) > 5))
        or (counts_up(np.sort(values)) and len(values) > 5)
        or are_codes
        or only_whole
    )


def side_roles(table: Table, data: Collection[int], ids: Collection[int] | None = None) -> dict[int, str]:
    """The likeliest of the other columns gives the names. Ids need no mention, but whatever else is left out does."""
    taken = set(data)
    ids = [column for column in (id_columns(table) if ids is None else ids) if column not in taken]
    texts = [column for column in table.free(table.text_columns) if column not in taken]

    def unlikeliness(column: int) -> tuple[bool, bool, int, int, int]:
        repeats = 2 * len(set(table.body.column_texts(column))) <= len(table)
        heading = table.headings[column]
        return repeats and len(table) > 1, column not in texts, name_rank(heading), len(words_of(heading)), column

    name = next(iter(table.given_as(NAME)), None)
    if name is None and (choices := [*texts[:20], *table.given_as(ID), *ids]):
        repeats, _, rank, _, best = min(map(unlikeliness, choices))
        name = None if repeats and rank >= UNKNOWN_RANK - 1 else best
    roles = dict.fromkeys([*ids, *table.given_as(ID)], ID)
    return roles if name is None else roles | {name: table.given.get(name, NAME)}


def labels_in(table: Table, roles: dict[int, str]) -> list[str] | None:
    """A row without a name gets its number."""
    column = next((column for wanted in (NAME, ID) for column, role in roles.items() if role == wanted), None)
    return None if column is None else [name or str(number) for number, name in enumerate(table.names(column), 1)]


def doubts_about_ids(table: Table, roles: dict[int, str], way_out: str) -> list[str]:
    """Numbers that no heading calls ids, and that do not plainly count the rows."""
    headed = ids_by_heading(table)
    return [
        f"Column {table.title(column)} is taken as ids, by its values. If it is data, say --columns {way_out}."
        for column, role in roles.items()
        if role in (NAME, ID) and column in table.number_columns and column not in headed
        if len(table) < 5 or not counts_up(table.body.values[:, column])
    ][:1]


def check_no_stray_number(table: Table) -> None:
    """Without a header, a row that is longer than the others may have slipped."""
    for column in () if any(table.headings) else set(table.free(table.other_columns)) - set(table.number_columns):
        if len(rows := np.flatnonzero(table.body.is_number[:, column])):
            found = quoted(table.body.text(rows[0], column))
            raise table.body.error(rows[0], f"{found} is one number more than the other rows have.")
