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

    def cell_of(self, order: np.ndarray) -> np.ndarray:
        """For each index, the cell that shows it, or −1."""
        cells = np.full(len(order), -1, np.int32)
        cells[order[self.start : self.stop]] = np.arange(self.stop - self.start) // self.block
        return cells

    def block_at(self, coordinate: float) -> slice | None:
        """The places that are pooled at a point of the axis."""
        if not self.start + 0.5 <= coordinate < self.stop + 0.5:
            return None
        first = self.start + int(coordinate - 0.5 - self.start) // self.block * self.block
        return slice(first, min(first + self.block, self.stop))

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


def pool_cells(
    values: np.ndarray, cells: tuple[np.ndarray, np.ndarray], row_order: np.ndarray, column_order: np.ndarray,
    rows: Window, columns: Window,
) -> np.ndarray:  # fmt: skip
    """`cells` gives each value's row and column. Blocks without any are 0."""
    y, x = (rows.cell_of(row_order) + 1).take(cells[0]), (columns.cell_of(column_order) + 1).take(cells[1])
    # What is out of view goes to a spare first row and column.
    image = np.zeros((rows.cells + 1, columns.cells + 1))
    np.maximum.at(image.ravel(), y * (columns.cells + 1) + x, values)
    return image[1:, 1:]
