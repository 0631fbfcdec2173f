"""Values in a configuration that fit only one instance: a matrix, and a solution."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from faco.configuration.budget import is_finite
from faco.errors import FacoError, quoted

if TYPE_CHECKING:
    import numpy as np

#: Leaves room to sum and to square.
LARGEST_ENTRY = 1e100


@dataclass(frozen=True, eq=False, repr=False)
class Matrix:
    """Numbers of 0 or more that cannot be modified. As text, / parts the rows and a comma the numbers."""

    array: "np.ndarray"

    @classmethod
    def of(cls, value: Any, subject: str) -> "Matrix":
        """From an array, nested lists, that text, or a list with the text of each row."""
        import numpy as np

        if isinstance(value, Matrix):
            return value
        rows = value.split("/") if isinstance(value, str) else value
        try:
            if isinstance(rows, list) and all(isinstance(row, str) for row in rows):
                rows = [list(map(float, row.replace(",", " ").split())) for row in rows]
            given = np.asarray(rows)
            array = given.astype(np.float64) if given.dtype.kind in "biufO" else np.empty(0)
        except (TypeError, ValueError, OverflowError):
            array = np.empty(0)
        if array.ndim != 2 or not array.size:
            raise FacoError(f"{subject} must be a matrix of numbers with rows of one length, not {quoted(value)}.")
        # Such as 1/distance, which is infinite where no trail lies.
        np.fill_diagonal(array, np.where(np.isfinite(array.diagonal()), array.diagonal(), 0))
        if not (usable := (array >= 0) & (array <= LARGEST_ENTRY)).all():
            row, column = np.argwhere(~usable)[0]
            raise FacoError(
                f"{subject} has {array[row, column]:g} in row {row + 1}, column {column + 1}, counting from 1. "
                f"Its numbers must be from 0 to {LARGEST_ENTRY:g}."
            )
        array.setflags(write=False)
        return cls(array)

    def row_texts(self, separator: str = " ") -> list[str]:
        return [separator.join(repr(number).removesuffix(".0") for number in row) for row in self.array.tolist()]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> "np.ndarray":
        return self.array.astype(dtype or float)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix) or self.array.shape != other.array.shape:
            return False
        return self is other or bool((self.array == other.array).all())

    def __hash__(self) -> int:
        return hash(self.array.shape)

    def __str__(self) -> str:
        return "/".join(self.row_texts(","))

    def __repr__(self) -> str:
        return "<a {} × {} matrix>".format(*self.array.shape)


class Permutation(tuple[int, ...]):
    """Items from 0. As text they count from 1."""

    @classmethod
    def of(cls, value: Any, subject: str) -> "Permutation":
        """Whether the items count from 0 or from 1 shows in the smallest."""
        try:
            words = re.split(r"[\s,]+", value.strip()) if isinstance(value, str) else getattr(value, "solution", value)
            items = [float(word) for word in words]
        except (TypeError, ValueError, OverflowError):
            items = []
        if not items or (lowest := min(items)) not in (0, 1) or sorted(items) != _counted(int(lowest), len(items)):
            raise FacoError(f"{subject} must list every item exactly once, such as 3,1,2, not {quoted(value)}.")
        return cls(int(item - lowest) for item in items)

    def __str__(self) -> str:
        return ",".join(str(item + 1) for item in self)


def _counted(first: int, count: int) -> list[int]:
    return list(range(first, first + count))


def objective_value(value: Any, subject: str) -> float:
    try:
        number = float(value) if isinstance(value, str) else value
        if is_finite(number) and abs(number) <= LARGEST_ENTRY:
            return float(number)
    except (ValueError, OverflowError):
        pass
    raise FacoError(f"{subject} must be a finite number, not {quoted(value)}.")
