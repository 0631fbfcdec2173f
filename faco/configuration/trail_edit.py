"""Trails that are set by hand, as a part of a configuration."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from faco.configuration.budget import is_finite
from faco.configuration.declaration import whole_number
from faco.configuration.instance_values import LARGEST_ENTRY, Matrix
from faco.errors import FacoError, quoted


@dataclass(frozen=True)
class TrailEdit:
    """Trails that are set by hand. `Config.with_edit` makes one.

    Attributes:
        at: The first iteration whose ants meet the new trails.
        trail: The new τ: one number, or a matrix of all trails.
        cells: The pairs of a row and a column that get the number.
        rows: Or else these rows do,
        columns: in these columns. Without any cells, rows or columns, that means all of them.
    """

    at: int
    trail: float | Matrix
    cells: tuple[tuple[int, int], ...] = ()
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()

    @classmethod
    def of(
        cls, at: Any, trail: Any, cells: Any = None, rows: Any = None, columns: Any = None, first: int = 0
    ) -> "TrailEdit":
        """Check the parts. Rows and columns count from `first`, which is 1 in files."""
        at = whole_number("An edit's 'at'", at, 1)
        if cells is not None and (rows is not None or columns is not None):
            raise FacoError("An edit has either cells, or rows and columns.")
        if not (isinstance(trail, Matrix | str) or hasattr(trail, "__len__")):
            if not (is_finite(trail) and 0 <= trail <= LARGEST_ENTRY):
                raise FacoError(f"A trail must be a number from 0 to {LARGEST_ENTRY:g}, not {quoted(trail)}.")
            pairs = [_indices(pair, "cell", first) for pair in _listed(cells, "cells")]
            if any(len(pair) != 2 for pair in pairs):
                raise FacoError("Each of an edit's cells must be a pair of a row and a column.")
            lines = _indices(rows, "row", first), _indices(columns, "column", first)
            return cls(at, float(trail), tuple((row, column) for row, column in pairs), *lines)
        if not (cells is None and rows is None and columns is None):
            raise FacoError("A matrix sets all trails, so it takes no cells, rows or columns.")
        return cls(at, Matrix.of(trail, "The matrix of trails"))

    def places(self, first: int = 0) -> dict[str, list[Any]]:
        """The keywords for `of` that say where."""
        places: dict[str, list[Any]] = {"cells": [[row + first, column + first] for row, column in self.cells]}
        places |= {"rows": [row + first for row in self.rows], "columns": [column + first for column in self.columns]}
        return {name: indices for name, indices in places.items() if indices}


def _listed(values: Any, what: str) -> list[Any]:
    if values is None:
        return []
    if isinstance(values, str) or not isinstance(values, Iterable) or not (items := list(values)):
        raise FacoError(f"An edit's {what} must be a list that is not empty, not {quoted(values)}.")
    return items


def _indices(values: Any, what: str, first: int) -> tuple[int, ...]:
    subject = f"The number of an edit's {what}"
    return tuple(whole_number(subject, value, first) - first for value in _listed(values, f"{what}s"))
