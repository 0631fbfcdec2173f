"""The rows of a sheet that hold data, under their headings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from faco.errors import FacoError, quoted
from faco.formats.headings import mentions, series_in, words_of
from faco.formats.sheets.sheet import UNSAVED, Sheet

NAME, ID, SKIP, VALUE, MACHINE, FROM, TO = "name", "id", "skip", "value", "machine", "from", "to"
#: What a column can be for.
ROLES = (NAME, ID, "x", "y", "z", "latitude", "longitude", FROM, TO, MACHINE, VALUE, SKIP)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are known by their indices. Messages and flags use `key`, which counts as the file does."""

    body: Sheet
    #: One for each column, and all empty if there is no header.
    headings: Sequence[str]
    #: Where the header is, such as "line 1".
    header_place: str | None = None
    #: The numbers on a line of sizes above the data.
    sizes: tuple[int, ...] = ()
    #: The roles that the user has given, in that order.
    given: Mapping[int, str] = field(default_factory=dict)
    #: Columns that the user has named without a role. They must not be left out.
    picked: frozenset[int] = frozenset()
    #: The other of two sheets that may be the matrices of a QAP.
    second: "Table | None" = None

    def __len__(self) -> int:
        return len(self.body)

    @property
    def width(self) -> int:
        return self.body.width

    @cached_property
    def has_words(self) -> bool:
        """Whether the headings say anything. Those that only count the columns do not."""
        return any(map(words_of, self.headings[1:] or self.headings))

    @cached_property
    def series(self) -> frozenset[int]:
        """The columns with headings such as M1, M2 and M3."""
        return frozenset(series_in(self.headings))

    @cached_property
    def text_columns(self) -> list[int]:
        """Those with more text than numbers."""
        numbers = self.body.is_number
        return np.flatnonzero((np.isnan(self.body.values) & ~numbers).sum(axis=0) > numbers.sum(axis=0)).tolist()

    @cached_property
    def other_columns(self) -> list[int]:
        return sorted(set(range(self.width)) - set(self.text_columns))

    @cached_property
    def number_columns(self) -> list[int]:
        """Those with a number in at least half of the rows."""
        is_full = 2 * self.body.is_number.sum(axis=0) >= len(self)
        return [column for column in self.other_columns if is_full[column]]

    def key(self, column: int) -> str:
        return self.body.column_keys[column]

    def title(self, column: int) -> str:
        heading = self.headings[column]
        return f"{self.key(column)} ({quoted(heading)})" if words_of(heading) else self.key(column)

    def given_as(self, *roles: str) -> list[int]:
        return [column for column, role in self.given.items() if role in roles]

    def free(self, columns: Sequence[int]) -> list[int]:
        """Those to which the user has given no role."""
        return [column for column in columns if column not in self.given]

    def headed(self, role: str, words: frozenset[str], among: Sequence[int]) -> list[int]:
        """The columns that were given this role, or else those whose headings have one of these words."""
        return self.given_as(role) or [column for column in self.free(among) if mentions(self.headings[column], words)]

    def values(self, columns: Sequence[int]) -> np.ndarray:
        """Unchecked: infinite for a cell without a value, and NaN for text."""
        return self.body.take(columns=columns).values

    def numbers(self, columns: Sequence[int], may_lack: bool = False) -> np.ndarray:
        """With `may_lack`, cells without a value are infinite."""
        values = self.values(columns)
        self.check(~np.isnan(values) if may_lack else np.isfinite(values), columns, "expected a number")
        return values

    def names(self, column: int) -> list[str]:
        texts = self.body.column_texts(column)
        self.check(np.array([[not text.startswith(UNSAVED)] for text in texts]), [column], "expected a name")
        return [text[:-2] if text.endswith(".0") and re.fullmatch(r"\d+\.0", text) else text for text in texts]

    def check(self, is_right: np.ndarray, columns: Sequence[int], cause: str) -> None:
        """`is_right` has an entry for each cell of these columns."""
        if not is_right.all():
            row, place = np.unravel_index(np.argmin(is_right), is_right.shape)
            raise self.fault(int(row), columns[int(place)], cause)

    def fault(self, row: int, column: int, cause: str) -> FacoError:
        text = self.body.text(row, column)
        if text.startswith(UNSAVED):
            return self.body.error(
                row,
                f"the formula in cell {text[1:]} has no stored value. Open the workbook in a spreadsheet program and "
                "save it, so that the value is computed.",
            )
        found = quoted(text) if text else "an empty cell"
        return self.body.error(row, f"{cause} in column {self.key(column)}, but found {found}.")

    def of_columns(self, columns: Sequence[int]) -> "Table":
        """Roles and picks follow their columns."""
        place = {column: index for index, column in enumerate(columns)}
        return replace(
            self,
            body=self.body.take(columns=columns),
            headings=[self.headings[column] for column in columns],
            given={place[column]: role for column, role in self.given.items() if column in place},
            picked=frozenset(place[column] for column in self.picked if column in place),
        )

    def with_notes(self, *notes: str) -> "Table":
        return replace(self, body=self.body.with_notes(*notes))
