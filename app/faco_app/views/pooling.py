"""Reorders a matrix and shrinks it to an image, keeping the largest value of each block."""

from dataclasses import dataclass

import numpy as np

#: Cells a side. More could not be told apart on the screen.
MOST_CELLS = 256


@dataclass(frozen=True)
class Window:
    """The places start .. stop − 1 along one axis."""

    start: int
    stop: int

    @property
    def block(self) -> int:
        return -((self.start - self.stop) // MOST_CELLS)

    @property
    def cells(self) -> int:
        return -((self.start - self.stop) // self.block)

    @classmethod
    def around(cls, low: float, high: float, size: int) -> "Window":
        """What shows of an axis on which place p covers p + ½ to p + 1½."""
        start = min(max(int(np.floor(low - 0.5)), 0), size - 1)
        return cls(start, min(max(int(np.ceil(high - 0.5)), start + 1), size))


def pool_full(
    matrix: np.ndarray, row_order: np.ndarray, column_order: np.ndarray, rows: Window, columns: Window
) -> np.ndarray:
    part = matrix[row_order[rows.start : rows.stop]].take(column_order[columns.start : columns.stop], axis=1)
    for axis, window in enumerate((rows, columns)):
        if window.block > 1:
            part = np.maximum.reduceat(part, np.arange(0, part.shape[axis], window.block), axis=axis)
    return part


def pool_sparse(
    values: np.ndarray,
    columns_of: np.ndarray,
    row_order: np.ndarray,
    column_order: np.ndarray,
    rows: Window,
    columns: Window,
) -> np.ndarray:
    """`values[r, k]` stands in column `columns_of[r, k]`. Blocks without any are 0."""
    shown_rows = row_order[rows.start : rows.stop]
    place = np.argsort(column_order)[columns_of[shown_rows]]
    inside = (columns.start <= place) & (place < columns.stop)
    cell = (np.arange(len(shown_rows)) // rows.block * columns.cells)[:, None] + (
        place - columns.start
    ) // columns.block
    image = np.zeros(rows.cells * columns.cells)
    np.maximum.at(image, cell[inside], values[shown_rows][inside])
    return image.reshape(rows.cells, columns.cells)
