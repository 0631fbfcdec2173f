"""A grid of cells, each with its text and its number."""

import itertools
import math
import numbers
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from faco.errors import FacoError, quoted
from faco.formats.sheets.cell_values import decimal_sign, value_of
from faco.formats.text import TIDY
from faco.limits import check_limit, limits

Cell = str | float
#: Row or column indices.
Indices = Sequence[int] | np.ndarray | slice

#: The text of a workbook's formula whose value was not saved begins so. It can be no one's own text.
UNSAVED = "\0"


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of one width. Empty rows and columns are gone, but the others remember their numbers."""

    name: str
    #: None where there is only a number, which spares a large array its texts.
    texts: np.ndarray
    #: Infinite for a cell without a value, and NaN for other text.
    values: np.ndarray
    filled: np.ndarray
    row_numbers: np.ndarray
    #: What `--columns` calls each column: its number from 1, with a letter for a part of a cell.
    column_keys: np.ndarray
    #: What messages call a row: "line", or in a workbook "sheet Flows, row".
    row_word: str = "row"
    #: None where the format does not say.
    has_header: bool | None = None
    #: Of a text file.
    separator: str | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of_cells(
        cls, name: str, rows: Sequence[Sequence[Cell]], row_numbers: Sequence[int] | None = None, **about: Any
    ) -> "Sheet":
        """Each different cell is parsed once. `about` sets the other fields."""
        height, width = len(rows), max(map(len, rows), default=0)
        check_limit(height * width, limits().cells, f"cells in {name}")
        cells = list(itertools.chain.from_iterable([*row, *[""] * (width - len(row))] for row in rows))
        text_of = {cell: _tidied(cell) for cell in dict.fromkeys(cells)}
        sign, doubtful = decimal_sign(text for cell, text in text_of.items() if isinstance(cell, str))
        sign = "," if doubtful else sign
        number_of = {cell: value_of(text, sign) if isinstance(cell, str) else cell for cell, text in text_of.items()}
        texts = np.fromiter(map(text_of.__getitem__, cells), object, len(cells)).reshape(height, width)
        values = np.fromiter(map(number_of.__getitem__, cells), float, len(cells)).reshape(height, width)
        counted = np.array(row_numbers or range(1, height + 1), dtype=int)
        sheet = cls(name, texts, values, texts != "", counted, _counted(width), **about)
        if doubtful and sheet.separator != ";":  # semicolons speak for decimal commas
            raise sheet.error(
                np.argwhere(texts == doubtful)[0, 0],
                f"{quoted(doubtful)} could have a decimal comma or a thousands separator. "
                "Write the numbers with a decimal point and without separators.",
            )
        return sheet.without_gaps()

    @classmethod
    def of_numbers(cls, name: str, array: np.ndarray) -> "Sheet":
        """NaN counts as a cell without a value."""
        check_limit(array.size, max(limits().cells, limits().matrix_items ** 2), f"numbers in {name}")
        values = np.array(array, dtype=np.float64)
        filled = ~np.isnan(values)
        values[~filled] = np.inf
        texts = np.broadcast_to(np.array(None), values.shape)
        return cls(name, texts, values, filled, np.arange(1, len(values) + 1), _counted(values.shape[1]), "row", False)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def width(self) -> int:
        return self.values.shape[1]

    @cached_property
    def is_number(self) -> np.ndarray:
        """A formula without a stored value counts as a number, so that it is missed if it is needed."""
        found = np.isfinite(self.values)
        if self.row_word.startswith("sheet"):
            is_text = np.isnan(self.values)
            found[is_text] = [text.startswith(UNSAVED) for text in self.texts[is_text]]
        return found

    @cached_property
    def has_numbers(self) -> np.ndarray:
        """For each row."""
        return np.asarray(self.is_number.any(axis=1))

    @cached_property
    def lengths(self) -> np.ndarray:
        """How many cells of each row are filled."""
        return self.filled.sum(axis=1)

    def take(self, rows: Indices = slice(None), columns: Indices = slice(None)) -> "Sheet":
        rows, columns = _slice_if_possible(rows), _slice_if_possible(columns)
        grids = {name: getattr(self, name)[rows][:, columns] for name in ("texts", "values", "filled")}
        return replace(self, **grids, row_numbers=self.row_numbers[rows], column_keys=self.column_keys[columns])

    def within(self, row_numbers: range) -> "Sheet":
        return self.take(slice(*np.searchsorted(self.row_numbers, (row_numbers.start, row_numbers.stop))))

    def without_gaps(self) -> "Sheet":
        return self.take(np.flatnonzero(self.filled.any(axis=1)), np.flatnonzero(self.filled.any(axis=0)))

    def without_values(self, texts: Sequence[str]) -> "Sheet":
        """Cells with one of these texts say that they have no value."""
        if not texts:
            return self
        values, is_text, marks = self.values.copy(), np.isnan(self.values), {text.casefold() for text in texts}
        values[is_text] = [np.inf if text.casefold() in marks else np.nan for text in self.texts[is_text]]
        return replace(self, values=values)

    def with_names(self, names: Sequence[str]) -> "Sheet":
        """As a new first column, which has the key 0."""
        firsts = {
            "texts": np.array(names, dtype=object),
            "values": np.full(len(self), np.nan),
            "filled": np.ones(len(self), bool),
        }
        grids: dict[str, Any] = {name: np.column_stack([first, getattr(self, name)]) for name, first in firsts.items()}
        return replace(self, **grids, column_keys=np.array(["0", *self.column_keys], dtype=object))

    def with_notes(self, *notes: str) -> "Sheet":
        return replace(self, notes=(*self.notes, *notes))

    def row_texts(self, row: int) -> list[str]:
        return list(map(_text, self.texts[row], self.values[row], self.filled[row]))

    def column_texts(self, column: int) -> list[str]:
        if None not in (texts := self.texts[:, column].tolist()):
            return cast(list[str], texts)
        return list(map(_text, texts, self.values[:, column], self.filled[:, column]))

    def text(self, row: int, column: int) -> str:
        return _text(self.texts[row, column], self.values[row, column], self.filled[row, column])

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.row_numbers[row]}"

    def error(self, row: int | None, cause: str) -> FacoError:
        return FacoError(f"{self.name}: {cause}" if row is None else f"{self.name}, {self.place(row)}: {cause}")


def as_cell(value: Any) -> Cell:
    """Any Python value. What is no number becomes text."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and -1e308 < cast(float, value) < 1e308:
        return float(value)
    is_missing = value is None or (isinstance(value, numbers.Real) and value != value)
    return "" if is_missing else str(value)[:10_000].replace(UNSAVED, "")


def as_cells(rows: Iterable[Iterable[Any]]) -> list[list[Cell]]:
    return [[as_cell(value) for value in row] for row in rows]


def _tidied(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}" if math.isfinite(cell) else "?"
    return " ".join((cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(TIDY)).split())


def _text(text: str | None, value: float, is_filled: bool) -> str:
    return text if text is not None else f"{value:.15g}" if is_filled else ""


def _counted(width: int) -> np.ndarray:
    return np.array(list(map(str, range(1, width + 1))), dtype=object)


def _slice_if_possible(indices: Indices) -> np.ndarray | slice:
    """A slice copies nothing."""
    if isinstance(indices, slice):
        return indices
    array = np.asarray(indices, dtype=np.intp)
    return slice(array[0], array[-1] + 1) if len(array) and (np.diff(array) == 1).all() else array
