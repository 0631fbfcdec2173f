"""A table of places as a TSP."""

import math
import re

import numpy as np

from faco.errors import quoted
from faco.formats.table_parts import NAME_WORDS, Table, name_rank, words_of
from faco.problems.tsp.problem import TSP

_AXES = {
    "x": {"x", "xcoord", "easting"},
    "y": {"y", "ycoord", "northing"},
    "z": {"z", "zcoord"},
    "latitude": {"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad"},
    "longitude": {"lon", "long", "lng", "longitude", "longitud", "longitudine", "länge", "längengrad"},
}


def axis_columns(table: Table) -> dict[str, list[int]]:
    """The columns whose headings name each axis."""
    headings = [set(words_of(text)) for text in table.headings]
    found = {axis: [index for index, words in enumerate(headings) if words & names] for axis, names in _AXES.items()}
    return {axis: columns for axis, columns in found.items() if columns}


def points_by_header(table: Table) -> TSP:
    found, sheet = axis_columns(table), table.sheet
    on_earth = "latitude" in found or "longitude" in found
    axes = ("latitude", "longitude") if on_earth else ("x", "y")
    if others := [axis for axis in found if axis not in axes]:
        raise sheet.error(table.header, f"it has {others[0]} besides {' and '.join(axes)}. Keep just two coordinates.")
    for axis in axes:
        if len(found.get(axis, [])) != 1:
            raise sheet.error(table.header, f"expected one column for {axis}, but found {len(found.get(axis, []))}.")
    columns = [found[axis][0] for axis in axes]
    points = table.numbers(columns)
    if on_earth and len(beyond := np.argwhere(np.abs(points) > (90, 360))):
        row, axis = beyond[0]
        raise table.fault(row, columns[axis], f"expected a {axes[axis]} in degrees")
    return TSP.from_points(points, "GREAT_CIRCLE" if on_earth else "EXACT_2D", labels=_names(table, columns))


def points_by_shape(table: Table) -> TSP | None:
    """Two columns of numbers, perhaps with names beside them or ids before them. They are taken for x and y."""
    values = np.array([row.values for row in table.body])
    numeric = np.flatnonzero(2 * np.isfinite(values).sum(axis=0) > len(values)).tolist()
    if len(numeric) == 3 and ((numeric[0] == 0 and table.has_names) or _counts(values[:, numeric[0]])):
        del numeric[0]
    if len(numeric) != 2 or (numeric[0] == 0 and table.has_names):
        return None
    for row in table.body:
        if extra := [i for i, value in enumerate(row.values) if i > numeric[1] and math.isfinite(value)]:
            raise table.sheet.error(row, f"{quoted(row.texts[extra[0]])} is one number more than the other rows have.")
    return TSP.from_points(table.numbers(numeric), labels=_names(table, numeric))


def _counts(values: np.ndarray) -> bool:
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _names(table: Table, coordinates: list[int]) -> list[str] | None:
    headings = table.headings

    def unlikeliness(column: int) -> tuple[bool, int, int]:
        rank = name_rank(headings[column] if headings else "")
        return not any(math.isnan(row.values[column]) for row in table.body), rank, column

    columns = range(len(table.body[0].texts))
    others = [c for c in columns if c not in coordinates and any(row.texts[c] for row in table.body)]
    if not others or (best := min(map(unlikeliness, others)))[:2] == (True, len(NAME_WORDS)):
        return None
    texts = (re.sub(r"^(\d+)\.0$", r"\1", row.texts[best[2]]) for row in table.body)
    return [text or str(number) for number, text in enumerate(texts, 1)]
