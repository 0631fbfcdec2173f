"""Checks that the built-in problems share."""

from typing import Any

import numpy as np

from faco.errors import FacoError, quoted
from faco.limits import check_items, check_limit, limits

#: Products of two such values, summed over an instance, stay far from overflow.
LARGEST_ENTRY = 1e40
#: A move must gain this share of the largest term in its sums, or rounding could make a search cycle.
NOISE = 1e-12


def as_floats(values: Any, subject: str) -> np.ndarray:
    """Always a copy."""
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise FacoError(
            f"{subject} must be rows of numbers, all of one length, not {quoted(values)}. "
            "For a file, or a table with names, use faco.load."
        ) from None


def as_table(values: Any, subject: str) -> np.ndarray:
    table = as_floats(values, subject)
    if table.ndim != 2 or table.size == 0:
        raise FacoError(f"{subject} must be a table with at least one row and one column.")
    check_items(len(table))
    check_limit(table.size, limits().matrix_items ** 2, "numbers")
    if not (usable := np.abs(table) <= LARGEST_ENTRY).all():
        row, column = np.argwhere(~usable)[0]
        raise FacoError(
            f"{subject} holds {table[row, column]} in row {row + 1}, column {column + 1}. "
            f"Values must be finite and within ±{LARGEST_ENTRY:g}."
        )
    return table


def as_square(values: Any, subject: str, ignore_diagonal: bool = False) -> np.ndarray:
    table = as_floats(values, subject)
    if table.ndim == 2 and table.shape[0] != table.shape[1]:
        raise FacoError(f"{subject} must be square, not {table.shape[0]} × {table.shape[1]}.")
    if table.ndim == 2 and ignore_diagonal:
        np.fill_diagonal(table, 0)
    return as_table(table, subject)


def sums_exactly(largest_sum: float, *tables: np.ndarray) -> bool:
    """Whether float64 arithmetic on these tables is exact."""
    return largest_sum < 2**53 and all(bool((table == np.rint(table)).all()) for table in tables)


def search_tolerance(largest_term: float, exact: bool) -> float:
    return 0.0 if exact else NOISE * largest_term
