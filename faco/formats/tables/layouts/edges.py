"""A row for each road, with its two ends and its length."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from faco.formats.headings import DISTANCES
from faco.formats.tables.fit import Certainty, Fit
from faco.formats.tables.pairs import headed_pair, notes_on_spelling, pair_of_names, pairs_in
from faco.formats.tables.roads import without_missing_roads
from faco.formats.tables.side_columns import id_columns, ids_by_heading
from faco.formats.tables.table import FROM, ID, TO, VALUE, Table
from faco.problems.tsp.problem import TSP


def fits(table: Table) -> Iterator[Fit]:
    if ends := headed_pair(table):
        certainty = Certainty.STATED
    elif ends := pair_of_names(table):
        certainty = Certainty.CLEAR if len(table.number_columns) == 1 and len(table) > 2 else Certainty.LIKELY
    elif len(numbers := [c for c in table.free(table.number_columns) if c not in _row_numbers(table)]) >= 2:
        ends, certainty = (numbers[0], numbers[1]), _certainty_of_numbers(table, numbers)
    else:
        return
    ids = [column for column in (*ids_by_heading(table), *_row_numbers(table)) if column not in ends]
    others = [column for column in table.free(table.other_columns) if column not in (*ends, *ids)]
    lengths = (table.headed(VALUE, DISTANCES, others) or sorted(others, key=lambda column: column < ends[1]))[:1]
    is_one_of_many = len(others) > 1 and certainty < Certainty.STATED and not table.headed(VALUE, DISTANCES, others)
    if not lengths or is_one_of_many:
        certainty = min(certainty, Certainty.POSSIBLE)
    roles = {ends[0]: FROM, ends[1]: TO} | dict.fromkeys(lengths, VALUE) | dict.fromkeys(ids, ID)
    rows = zip(*map(table.body.column_texts, ends), strict=True) if certainty else ()
    roads = {(start.casefold(), end.casefold()) for start, end in rows}
    size = len({end for road in roads for end in road})
    roads = {(start, end) for start, end in roads if start != end}
    both_ways = sum((end, start) in roads for start, end in roads)
    # If every road is listed both ways, or every pair of places once, the list leaves no doubt.
    is_settled = both_ways == len(roads) or (not both_ways and len(roads) == size * (size - 1) // 2)
    certainty = certainty if is_settled else min(certainty, Certainty.LIKELY)
    for layout in ("arcs", "edges") if both_ways else ("edges", "arcs"):
        build = partial(_build, table, ends, lengths, layout == "edges")
        yield Fit(layout, "tsp", certainty, roles, build, (size, len(table)))
        certainty = Certainty.ON_REQUEST if is_settled else min(certainty, Certainty.POSSIBLE)


def _row_numbers(table: Table) -> list[int]:
    return id_columns(table)[:1] if len(table.number_columns) > 3 or table.text_columns else []


def _certainty_of_numbers(table: Table, columns: list[int]) -> Certainty:
    """Numbered places come again and again, but no road does. Times on two machines have no such rule."""
    pairs, lengths = table.values(columns[:2]), table.values(columns[2:3])
    if len(table) < 3 or not (np.isfinite(pairs) & (pairs >= 0) & (pairs == np.rint(pairs))).all():
        return Certainty.ON_REQUEST
    is_loop = pairs[:, 0] == pairs[:, 1]
    places, degrees = np.unique(pairs[~is_loop], return_counts=True)
    is_repeated = len(np.unique(pairs[:, 0] + 1j * pairs[:, 1])) < len(table)
    if len(places) < 3 or len(places) > len(table) or (degrees < 2).mean() > 0.25 or lengths[is_loop].any():
        return Certainty.ON_REQUEST
    is_sorted = any((np.diff(column) >= 0).all() for column in pairs.T)
    is_complete = len(table) >= len(places) * (len(places) - 1) // 2 and len(table) > 5 and not is_repeated
    is_numbered = places[0] <= 1 and places[-1] - places[0] == len(places) - 1
    signs = is_sorted + is_complete + is_numbered + (len(table) > 12) + (len(places) in table.sizes) - is_repeated
    signs += bool(lengths.size) and bool(np.median(lengths) > places[-1])
    if len(columns) != 3 or table.has_words:
        return Certainty.POSSIBLE if signs > 1 else Certainty.ON_REQUEST
    return Certainty.LIKELY if signs > 1 and len(table) > 3 else Certainty.POSSIBLE


def _build(table: Table, ends: tuple[int, int], columns: list[int], is_two_way: bool, no_road: str | None) -> TSP:
    names, starts, stops = pairs_in(table, *ends)
    lengths = table.numbers(columns, may_lack=True)[:, 0] if columns else np.ones(len(table))
    is_road = starts != stops
    starts, stops, (lengths, notes) = starts[is_road], stops[is_road], without_missing_roads(lengths[is_road], no_road)
    if is_two_way:
        starts, stops, lengths = np.r_[starts, stops], np.r_[stops, starts], np.r_[lengths, lengths]
    matrix = np.full((len(names), len(names)), np.inf)
    np.minimum.at(matrix, (starts, stops), lengths)
    if len(longer := np.flatnonzero(lengths > matrix[starts, stops])):
        road = f"{names[starts[longer[0]]]} and {names[stops[longer[0]]]}"
        way_out = " If they are one-way roads, say --layout arcs." * is_two_way
        notes.append(f"Some places have several roads between them, such as {road}. The shortest counts.{way_out}")
    if not columns:
        notes.append("The roads have no lengths, so each has the length 1.")
    problem = TSP.from_roads(matrix)
    problem.labels, problem.notes = names, notes + notes_on_spelling(names)
    return problem
