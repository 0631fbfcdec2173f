"""A row for each place, with its x and y, or its latitude and longitude."""

from collections.abc import Iterator

import numpy as np

from faco.formats.headings import AXES
from faco.formats.tables.fit import Certainty, Fit, roles_as_text
from faco.formats.tables.joined_cells import split_columns
from faco.formats.tables.side_columns import (
    check_no_stray_number,
    doubts_about_ids,
    id_columns,
    labels_in,
    side_roles,
)
from faco.formats.tables.table import Table
from faco.problems.tsp.problem import TSP

PLANE, EARTH = ("x", "y", "z"), ("latitude", "longitude")
_LARGEST_DEGREES = (90, 360)


def fits(table: Table) -> Iterator[Fit]:
    headed = {axis: found[0] for axis, words in AXES.items() if (found := table.headed(axis, words, _usable(table)))}
    plane, earth = ([headed[axis] for axis in axes if axis in headed] for axes in (PLANE, EARTH))
    has_plane, has_earth = "x" in headed and "y" in headed and len({*plane}) == len(plane), len({*earth}) == 2
    if has_earth:
        yield _degrees(table, earth, Certainty.STATED)
        yield _points(
            table, plane if has_plane else earth[::-1], Certainty.STATED if has_plane else Certainty.ON_REQUEST
        )
    elif has_plane:
        values = table.values(plane)
        is_doubtful = not table.given and could_be_degrees(values) and _are_far_from_zero(values)
        yield _points(table, plane, Certainty.LIKELY if is_doubtful else Certainty.STATED)
        yield from _degrees_by_range(table, plane[1::-1], Certainty.POSSIBLE if is_doubtful else Certainty.ON_REQUEST)
    else:
        yield from _by_values(table)


def _usable(table: Table) -> list[int]:
    """In a matrix, X and Y may be cities."""
    is_matrix = len(table) > 2 and set(table.body.column_texts(0)[:3]) <= set(table.headings)
    return [] if is_matrix else table.other_columns


def _by_values(table: Table) -> Iterator[Fit]:
    ids, parts = id_columns(table), split_columns(table)
    columns = parts or [column for column in table.free(table.number_columns) if column not in ids]
    if len(columns) < 2:
        return
    values = table.values(columns[:3])
    as_degrees = len(columns) == 2 and could_be_degrees(values)
    if len(columns) > 3:
        certainty = Certainty.ON_REQUEST
    elif parts or (len(columns) == 2 and (not table.has_words or _mostly_fractions(values))):
        is_plain_array = table.body.has_header is False and not (as_degrees or ids)
        certainty = Certainty.CLEAR if is_plain_array else Certainty.LIKELY
    else:
        is_measured = _mostly_fractions(values) and bool(ids or table.body.has_header is False)
        # A flow shop would give the number of its machines too.
        is_no_shop = (values < 0).any() or is_measured or len(table.sizes) == 1
        certainty = Certainty.LIKELY if is_no_shop and not table.has_words else Certainty.POSSIBLE
    if len(columns) == len(table) == 3 and not values.diagonal().any():
        certainty = Certainty.ON_REQUEST
    # People join coordinates in one cell when they copy them from a map.
    is_on_earth = as_degrees and bool(parts or any(table.headed(axis, AXES[axis], columns) for axis in EARTH))
    if is_on_earth:
        yield from _degrees_by_range(table, columns, Certainty.LIKELY)
    yield _points(table, columns[: 2 + (len(columns) == 3)], certainty)
    if not is_on_earth:
        yield from _degrees_by_range(table, columns[:2], Certainty.POSSIBLE if as_degrees else Certainty.ON_REQUEST)


def could_be_degrees(values: np.ndarray) -> bool:
    largest = np.sort(np.abs(np.nan_to_num(values, posinf=0)).max(axis=0))
    return len(largest) == 2 and largest[0] <= 90 and 1 < largest[1] <= 180 and _mostly_fractions(values, 0.4)


def _mostly_fractions(values: np.ndarray, share: float = 0.7) -> bool:
    return bool((values != np.rint(values)).mean() > share)


def _are_far_from_zero(values: np.ndarray) -> bool:
    """As the towns of one country are, and made-up points are not."""
    return len(values) > 3 and bool(
        np.isfinite(values).all()
        and (2 * np.abs(values).min(axis=0) > np.ptp(values, axis=0)).all()
        and np.abs(values).min() > 5
    )


def _degrees_by_range(table: Table, columns: list[int], certainty: Certainty) -> Iterator[Fit]:
    """Latitude comes first, unless a heading says otherwise or only the second column is within ±90."""
    is_latitude = np.abs(np.nan_to_num(table.values(columns), posinf=0)).max(axis=0) <= 90
    is_headed = any(
        table.headed(axis, AXES[axis], columns) == [column] for axis, column in zip(EARTH, columns[::-1], strict=True)
    )
    columns = columns[::-1] if is_headed or is_latitude.tolist() == [False, True] else columns
    swapped = roles_as_text(table, zip(columns[::-1], EARTH, strict=True))
    doubt = (
        f"Column {table.title(columns[0])} is taken as the latitude. If it is the longitude, say --columns {swapped}."
    )
    yield _degrees(table, columns, certainty, [doubt] * bool(is_latitude.all() and not table.picked))


def _degrees(table: Table, columns: list[int], certainty: Certainty, doubts: list[str] | None = None) -> Fit:
    roles = dict(zip(columns, EARTH, strict=True)) | side_roles(table, columns)

    def build(no_road: str | None) -> TSP:
        check_no_stray_number(table)
        points = table.numbers(columns)
        for column, axis, values, largest in zip(columns, EARTH, points.T, _LARGEST_DEGREES, strict=True):
            table.check(np.abs(values[:, None]) <= largest, [column], f"expected a {axis} in degrees")
        return TSP.from_points(points, "GREAT_CIRCLE", labels=labels_in(table, roles))

    return Fit("degrees", "tsp", certainty, roles, build, (len(table), 2), doubts or ())


def _points(table: Table, columns: list[int], certainty: Certainty) -> Fit:
    roles = dict(zip(columns, PLANE, strict=False)) | side_roles(table, columns)

    def build(no_road: str | None) -> TSP:
        check_no_stray_number(table)
        return TSP.from_points(table.numbers(columns), f"EXACT_{len(columns)}D", labels=labels_in(table, roles))

    all_three = roles_as_text(table, zip(table.number_columns, PLANE, strict=False))
    is_doubtful = certainty < Certainty.STATED and len(table.number_columns) == 3
    doubts = doubts_about_ids(table, roles, all_three) if is_doubtful else []
    return Fit("points", "tsp", certainty, roles, build, (len(table), len(columns), table.width), doubts)
