"""Places that run across the table: a row for each coordinate, or several places on a line."""

from collections.abc import Iterator

import numpy as np

from faco.formats.headings import AXES, mentions
from faco.formats.tables.fit import Certainty, Fit
from faco.formats.tables.layouts.points import EARTH, could_be_degrees
from faco.formats.tables.side_columns import labels_in, side_roles
from faco.formats.tables.table import VALUE, Table
from faco.problems.tsp.problem import TSP


def fits(table: Table) -> Iterator[Fit]:
    columns = table.given_as(VALUE) or table.free(table.other_columns)
    roles = dict.fromkeys(columns, VALUE) | side_roles(table, columns, ids=())
    if len(table) in (2, 3) and len(columns) > 1:
        yield _rows(table, columns, roles)
    if len(columns) > 2 and len(columns) % 2 == 0:
        yield _pairs(table, columns)


def _rows(table: Table, columns: list[int], roles: dict[int, str]) -> Fit:
    names, values = labels_in(table, roles) or [], table.values(columns)
    rows = {axis: row for row, name in enumerate(names) for axis, words in AXES.items() if mentions(name, words)}
    is_on_earth = set(rows) == set(EARTH) and len(table) == len(set(rows.values()))
    if is_on_earth or (set(rows) == set("xyz"[: len(table)]) and len(columns) > len(table)):
        certainty = Certainty.STATED
    elif len(columns) > 4 and len(table) == 2 and ((values < 0).any() or (values != np.rint(values)).mean() > 0.7):
        certainty = Certainty.LIKELY
    else:
        certainty = Certainty.POSSIBLE if len(columns) > 3 and len(table) == 2 else Certainty.ON_REQUEST

    def build(no_road: str | None) -> TSP:
        points, labels = table.numbers(columns).T, [table.headings[column] for column in columns]
        if is_on_earth:
            points = points[:, [rows[axis] for axis in EARTH]]
            is_in_range = (np.abs(table.values(columns)) <= 90) | (np.arange(2) == rows["longitude"])[:, None]
            table.check(is_in_range, columns, "expected a latitude in degrees")
        formula = "GREAT_CIRCLE" if is_on_earth else f"EXACT_{len(table)}D"
        return TSP.from_points(points, formula, labels=labels if all(labels) else None)

    doubt = "These numbers are taken as x and y. If they are degrees, begin their rows with latitude and longitude."
    doubts = [doubt] if certainty < Certainty.STATED and could_be_degrees(values.T) else []
    return Fit("point-rows", "tsp", certainty, roles, build, (len(columns), len(table)), doubts)


def _pairs(table: Table, columns: list[int]) -> Fit:
    """The last line may be shorter."""
    values = table.values(columns)
    count = values.size - int(np.argmin(np.isinf(values[-1])[::-1])) // 2 * 2

    def build(no_road: str | None) -> TSP:
        is_past_the_end = (np.arange(values.size) >= count).reshape(values.shape)
        table.check(np.isfinite(values) | is_past_the_end, columns, "expected a number")
        return TSP.from_points(values.ravel()[:count].reshape(-1, 2))

    could_be = not table.has_words and len(columns) != len(table) and (values != np.rint(values)).any()
    certainty = Certainty.POSSIBLE if could_be and len(columns) == table.width <= 20 else Certainty.ON_REQUEST
    return Fit("point-pairs", "tsp", certainty, dict.fromkeys(columns, VALUE), build, (count // 2, 2))
