"""Applies the user's `columns` to a table."""

import csv
import re
from dataclasses import replace

from faco.errors import FacoError, listed, quoted, suggestion
from faco.formats.headings import ENDS, mentions
from faco.formats.tables.side_columns import id_columns
from faco.formats.tables.table import FROM, MACHINE, NAME, ROLES, SKIP, TO, VALUE, Table

_OTHER_WORDS = {
    "lat": "latitude", "lon": "longitude", "lng": "longitude", "job": NAME, "label": NAME, "machines": MACHINE,
    "time": VALUE, "distance": VALUE, "score": VALUE, "values": VALUE, "ignore": SKIP, "-": SKIP, "_": SKIP,
}  # fmt: skip
_ROLE_OF = {role: role for role in ROLES} | _OTHER_WORDS


def with_chosen_columns(table: Table, text: str) -> Table:
    """`text` lists columns (`2-4`, `east,north`), gives some a role (`x=3,skip=due`), or lists roles (`name,x,y`)."""
    items = [item.strip() for item in next(csv.reader([" ".join(text.split())], skipinitialspace=True))]
    items = [item for item in items if item]
    finder = _Finder(table)
    if items and all(item.lower() in _ROLE_OF for item in items) and not all(map(finder.is_heading, items)):
        return _applied(table, _roles_in_order(table, [_ROLE_OF[item.lower()] for item in items]), [])
    pairs = [_role_and_column(item, finder) for item in items]
    # With headings such as 0, 1 and 2, a number could mean either. All of them then mean the same.
    finder.prefers_headings = any(finder.is_heading(name) and name not in finder.by_key for _, name in pairs)
    chosen = [(role, column) for role, name in pairs for column in finder.find(name)]
    seen: set[int] = set()
    for _, column in chosen:
        if column in seen:
            raise table.body.error(None, f"--columns names column {table.title(column)} twice.")
        seen.add(column)
    return _applied(table, {c: role for role, c in chosen if role}, [c for role, c in chosen if not role])


def _role_and_column(item: str, finder: "_Finder") -> tuple[str | None, str]:
    word, equals, name = (part.strip() for part in item.partition("="))
    if not equals or finder.is_heading(item):
        return None, item
    if word.lower() not in _ROLE_OF:
        raise FacoError(f"A column's role is one of {', '.join(ROLES)}, not {quoted(word)}.{suggestion(word, ROLES)}")
    return _ROLE_OF[word.lower()], name


def _roles_in_order(table: Table, roles: list[str]) -> dict[int, str]:
    """One role for each column, or for each column of numbers."""
    data = [column for column in table.number_columns if column not in id_columns(table)]
    for columns in (range(table.width), table.number_columns, data):
        if len(columns) == len(roles):
            return dict(zip(columns, roles, strict=True))
    cause = f"--columns lists {len(roles)} roles for {table.width} columns. Say which, as in {roles[0]}={table.key(0)}."
    raise table.body.error(None, cause)


def _applied(table: Table, given: dict[int, str], picks: list[int]) -> Table:
    """Of the columns that were not picked, only those stay that name the rows, unless such a column was picked."""
    table = replace(table, given=given, picked=frozenset(picks))
    others = [column for column in range(table.width) if column not in table.picked and given.get(column) != SKIP]
    if picks:
        ends = [c for c in range(table.width) if mentions(table.headings[c], ENDS[FROM] | ENDS[TO])]
        naming = {*table.text_columns, *id_columns(table)[:1], *ends}
        others = [c for c in others if c in given or (c in naming and not naming & table.picked)]
    if not others and not picks:
        raise table.body.error(None, "--columns leaves no column to read.")
    return table.of_columns([*others, *picks])


class _Finder:
    """Finds columns by heading, by number from 1, by a spreadsheet's letter, or by a range of these."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._by_heading = {table.headings[c].casefold(): c for c in reversed(range(table.width)) if table.headings[c]}
        self.by_key: dict[str, list[int]] = {}
        for column in range(table.width):
            for key in {table.key(column), table.key(column).rstrip("abc")}:
                self.by_key.setdefault(key, []).append(column)
        self.prefers_headings = False

    def is_heading(self, name: str) -> bool:
        return name.casefold() in self._by_heading

    def find(self, name: str) -> list[int]:
        if found := self._one(name):
            return found
        if ends := re.fullmatch(r"(.+?)\s*[-:]\s*(.*)", name):
            first, last = self._one(ends[1]), self._one(ends[2]) if ends[2] else [self._table.width - 1]
            if first and last:
                return list(range(first[0], last[-1] + 1) or range(first[-1], last[0] - 1, -1))
        table = self._table
        known = listed([table.title(column) for column in range(table.width)], most=12)
        hint = suggestion(name, filter(None, table.headings[:100]))
        raise table.body.error(None, f"it has no column {quoted(name)}, only {known}.{hint}")

    def _one(self, name: str) -> list[int]:
        if self.is_heading(name) and (self.prefers_headings or name not in self.by_key):
            return [self._by_heading[name.casefold()]]
        if re.fullmatch(r"[A-Z]{1,2}", name):
            name = str(sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(name))))
        return self.by_key.get(name, [])
