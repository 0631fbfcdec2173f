"""Two columns that name the same items: the ends of roads, or the teams of matches."""

import itertools
import unicodedata
from typing import NamedTuple

import numpy as np

from faco.errors import quoted
from faco.formats.headings import ENDS, TEAMS, UNKNOWN_RANK, name_rank
from faco.formats.tables.table import FROM, TO, Table
from faco.formats.text import NUMBER
from faco.limits import check_items


class Pairs(NamedTuple):
    names: list[str]
    #: For each row, the indices of its two items.
    starts: np.ndarray
    ends: np.ndarray


def headed_pair(table: Table) -> tuple[int, int] | None:
    """By headings such as from and to, or city1 and city2. Names are preferred to numbers."""
    in_order = [*table.text_columns, *table.number_columns]
    starts, ends = (table.headed(role, ENDS[role], in_order) for role in (FROM, TO))
    for start, end in itertools.product(starts[:3], ends[:3]):
        if start != end and (table.given_as(FROM) or _overlap(table, start, end) or len(table) < 4):
            return start, end
    series = sorted(table.series)
    is_pair = len(series) == 2 and name_rank(table.headings[series[0]]) < UNKNOWN_RANK - 2
    return (series[0], series[1]) if is_pair and not table.given_as(FROM, TO) and _repeats(table, *series) else None


def pair_of_names(table: Table) -> tuple[int, int] | None:
    """The first two columns of text that have names in common."""
    columns = table.free(table.text_columns)[:8]
    columns = [*table.headed(FROM, TEAMS, columns), *columns]
    pairs = (pair for pair in itertools.combinations(dict.fromkeys(columns), 2) if _repeats(table, *pair))
    return next(pairs, None)


def _overlap(table: Table, one: int, other: int) -> float:
    """The share of one column's names that the other has too."""
    first, second = (set(table.body.column_texts(column)) - {""} for column in (one, other))
    return len(first & second) / max(min(len(first), len(second)), 1)


def _repeats(table: Table, one: int, other: int) -> bool:
    """Rather than being a name and the region that it is in, which may be called the same."""
    differ = (table.body.texts[:, one] != table.body.texts[:, other]).mean() >= 0.5
    return bool(differ) and _overlap(table, one, other) >= 0.5


def pairs_in(table: Table, start: int, end: int) -> Pairs:
    """Names keep the order in which they first appear. Numbers are sorted."""
    table.check(table.body.filled[:, [start, end]], [start, end], "expected a name")
    texts = list(itertools.chain.from_iterable(zip(table.names(start), table.names(end), strict=True)))
    spelled: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        spelled.setdefault(text.casefold(), text)
    names = list(spelled.values())
    check_items(len(names), needs_matrix=True)
    names = sorted(names, key=float) if all(map(NUMBER.fullmatch, names)) else names
    place = {name.casefold(): index for index, name in enumerate(names)}
    indices = np.array([place[text.casefold()] for text in texts])
    return Pairs(names, indices[::2], indices[1::2])


def notes_on_spelling(names: list[str]) -> list[str]:
    """A slip of the pen makes one place or team into two."""
    first: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
        if letters and not NUMBER.fullmatch(name) and first.setdefault(letters, name) != name:
            return [f"{quoted(first[letters])} and {quoted(name)} are taken as two. If they are one, spell them alike."]
    return []
