"""The parts of a sheet: a title, which is dropped, a header, the rows' names, and the numbers."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from faco.errors import FacoError, quoted
from faco.formats.cells import Row, Sheet

#: What heads a column of names, the most telling first.
NAME_WORDS = (
    "name", "city", "town", "place", "label", "location", "address", "stop", "site", "customer", "job", "task",
    "machine", "from", "item", "sector", "node", "point", "id", "index", "no", "nr", "number", "",
)  # fmt: skip
_TOTALS = {"total", "totals", "sum", "grand total", "subtotal"}
_LONGEST_TITLE = 10


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def name_rank(heading: str) -> int:
    """The lower, the likelier that it heads the names."""
    ranks = (NAME_WORDS.index(word) for word in words_of(heading) or [""] if word in NAME_WORDS)
    return min(ranks, default=len(NAME_WORDS))


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    header: Row | None
    body: list[Row]
    #: Where its columns were, if they have been rearranged.
    places: Sequence[int] | None = None

    @classmethod
    def of(cls, sheet: Sheet, rows: Sequence[Row]) -> "Table":
        start = next((index for index, row in enumerate(rows) if row.has_numbers), None)
        if start is None:
            raise sheet.error(None, "this table holds no numbers.")
        # A title may hold a number, but is narrower than the header below it.
        for index, row in enumerate(rows[start:_LONGEST_TITLE], start):
            if index and _is_heading(row) and row.filled > max(above.filled for above in rows[:index]):
                start = index + 1
        headings = [index for index, row in enumerate(rows[:start]) if _is_heading(row)]
        header, body = None, list(rows[start:])
        if headings and rows[headings[-1]].filled >= max(row.filled for row in body or rows) - 1:
            header, body = rows[headings[-1]], list(rows[headings[-1] + 1 :])
        elif len(body) > 1 and _is_numbered_header(body[0], body[1:]):
            header, *body = body
        elif start and rows[start - 1].filled == 1 and [row.filled for row in body] == list(range(2, len(body) + 2)):
            body.insert(0, rows[start - 1])  # the first name of a triangle without its diagonal
        kept = _without_margins([*([header] if header else []), *body])
        header, body = (kept[0], kept[1:]) if header else (None, kept)
        for row in (*body[-1:], *([header] if header else [])):
            if (total := row.texts[-1 if row is header else 0]).lower().rstrip(":") in _TOTALS:
                raise sheet.error(row, f"{quoted(total)} would be taken for an item. Remove the totals.")
        if not body:
            raise sheet.error(header, "there are no rows below this header.")
        return cls(sheet, header, body).with_names_first()

    def with_names_first(self) -> "Table":
        """Of the columns that hold only text, the likeliest gives the names, and the others are notes."""
        columns, headings = range(len(self.body[0].texts)), self.headings
        texts = [c for c in columns if all(math.isnan(row.values[c]) for row in self.body)]
        if len(self.body) < 2 or texts in ([], [0]) or (self.header and self._is_header_short):
            return self

        def unlikeliness(column: int) -> tuple[bool, int]:
            repeats = 2 * len({row.texts[column] for row in self.body}) <= len(self.body)
            return repeats, name_rank(headings[column] if headings else "")

        best = min(texts, key=unlikeliness)
        is_a_note = unlikeliness(best)[0] and unlikeliness(best)[1] == len(NAME_WORDS)
        kept = [best] * (not is_a_note) + [column for column in columns if column not in texts]
        if not kept:
            return self
        body = [_picked(row, kept) for row in self.body]
        return Table(self.sheet, self.header and _picked(self.header, kept), body, kept)

    @property
    def has_names(self) -> bool:
        """Whether the first column holds the rows' names."""
        firsts = [row.values[0] for row in self.body]
        if 2 * sum(map(math.isnan, firsts)) > len(firsts):
            return True
        if self.header is None or self._is_header_short:
            return False
        corner = words_of(self.header.texts[0])
        is_serial = re.search(r"\d", self.header.texts[0]) is not None  # "Job 1" heads numbers, and "Job" names
        return not is_serial and (corner[0] if corner else "") in NAME_WORDS

    @property
    def row_names(self) -> list[str] | None:
        return [row.texts[0] for row in self.body] if self.has_names else None

    @property
    def headings(self) -> list[str]:
        """One for each column, or none at all."""
        if self.header is None:
            return []
        return ["", *self.header.texts[:-1]] if self._is_header_short else list(self.header.texts)

    @property
    def column_names(self) -> list[str] | None:
        return self.headings[self.has_names :] or None

    def numbers(self, columns: Sequence[int] | None = None, may_lack: bool = False) -> np.ndarray:
        """By default, all but the names. With `may_lack`, empty cells are infinite."""
        picked = list(range(self.has_names, len(self.body[0].values)) if columns is None else columns)
        values = np.array([row.values for row in self.body])[:, picked]
        if (faulty := np.isnan(values) if may_lack else ~np.isfinite(values)).any():
            row, column = np.argwhere(faulty)[0]
            raise self.fault(row, picked[column], "expected a number")
        return values

    def fault(self, row: int, column: int, cause: str) -> FacoError:
        text = self.body[row].texts[column]
        found = quoted(text) if text else "an empty cell"
        number = (self.places[column] if self.places else column) + 1
        return self.sheet.error(self.body[row], f"{cause} in column {number}, but found {found}.")

    @property
    def _is_header_short(self) -> bool:
        """R, and text separated by spaces, leave the corner out."""
        header = self.header
        return bool(header and header.texts[0] and not header.texts[-1] and math.isnan(self.body[0].values[0]))


def _without_margins(rows: list[Row]) -> list[Row]:
    """Columns that only a title reached into."""
    used = [index for index in range(len(rows[0].texts)) if any(row.texts[index] for row in rows)] if rows else []
    return [_picked(row, range(used[0], used[-1] + 1)) for row in rows]


def _picked(row: Row, columns: Sequence[int]) -> Row:
    return Row(row.place, [row.texts[column] for column in columns], [row.values[column] for column in columns])


def _is_heading(row: Row) -> bool:
    return not row.has_numbers and sum(map(math.isnan, row.values)) >= 2


def _is_numbered_header(first: Row, rest: Sequence[Row]) -> bool:
    """Columns called 1, 2, 3. A symmetric matrix's first row is its first column too, so that alone is not enough."""
    corner, headings = first.texts[0], list(first.values[1:])
    counts = any(headings == list(range(low, low + len(headings))) for low in (0, 1))
    if math.isnan(first.values[0]):
        names_rows = (words_of(corner) or [""])[0] in NAME_WORDS and not re.search(r"\d", corner)
        return (counts and names_rows) or headings == [row.values[0] for row in rest]
    if not corner:
        has_diagonal = all(row.texts[index] for index, row in enumerate(rest[: len(headings)], 1))
        mirrors = headings == [row.values[0] for row in rest[: len(headings)]]
        return math.isnan(rest[0].values[0]) or (counts and len(headings) > 1) or (mirrors and has_diagonal)
    return len(rest) == len(first.values) > 2 and corner == "0" and headings == list(range(1, len(headings) + 1))
