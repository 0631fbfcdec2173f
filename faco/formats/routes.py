"""A tour or a route in visiting order, for spreadsheets and for maps."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from faco.errors import FacoError
from faco.formats.csv_export import csv_text
from faco.problem import TrustedProblem
from faco.problems.tsp.formulas import geo_degrees
from faco.problems.tsp.metric import distances_to
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route


class _Stop(NamedTuple):
    position: int
    #: Counting from 1, as in the instance.
    city: int
    name: str | None
    #: From the stop before. It is None at the start, and where there is no road.
    leg: float | None
    total: float | None


def route_csv(problem: TrustedProblem, order: np.ndarray) -> str:
    """`order` is as results present it. A round trip ends with its first city again."""
    tsp = checked_map(problem)
    degrees = _degrees(tsp)
    places = tsp.coordinates if degrees is None else degrees
    axes = [] if places is None else ["latitude", "longitude"] if degrees is not None else [*"xyz"[: places.shape[1]]]
    rows = (
        [*stop[:3], *([] if places is None else places[stop.city - 1, :3].tolist()), *stop[3:]]
        for stop in _stops(problem, order)
    )
    return csv_text([[*_Stop._fields[:3], *axes, *_Stop._fields[3:]], *rows])


def route_geojson(problem: TrustedProblem, order: np.ndarray) -> str:
    """A line through all stops, and a point for each city."""
    degrees = _degrees(checked_map(problem, needs_degrees=True))
    assert degrees is not None
    longitudes = np.where(np.abs(degrees[:, 1]) > 180, (degrees[:, 1] + 180) % 360 - 180, degrees[:, 1])
    places, stops = np.column_stack([longitudes, degrees[:, 0]]).tolist(), list(_stops(problem, order))
    line = {"type": "LineString", "coordinates": [places[stop.city - 1] for stop in stops] * (1 + (len(stops) == 1))}
    features = [(line, {"name": problem.name, "total": stops[-1].total})]
    features += [({"type": "Point", "coordinates": places[s.city - 1]}, s._asdict()) for s in stops[: len(order)]]
    collection = [{"type": "Feature", "geometry": geometry, "properties": about} for geometry, about in features]
    return json.dumps({"type": "FeatureCollection", "features": collection}) + "\n"


def checked_map(problem: TrustedProblem, needs_degrees: bool = False) -> TSP:
    """The TSP without a route's ends, or else why the problem has no route to export."""
    if not isinstance(problem, TSP):
        raise FacoError(f"Only a TSP has a route, and {problem.name or 'this'} is {problem.key}.")
    if needs_degrees and not is_on_earth(problem):
        raise FacoError(f"GeoJSON needs latitude and longitude, which {problem.name or 'this'} lacks. Export CSV.")
    return problem.base if isinstance(problem, Route) else problem


def is_on_earth(problem: TrustedProblem) -> bool:
    """Whether its cities have a latitude and a longitude."""
    return isinstance(problem, TSP) and problem.formula in ("GEO", "GREAT_CIRCLE")


def _degrees(tsp: TSP) -> np.ndarray | None:
    if tsp.formula == "GEO" and tsp.coordinates is not None:
        return geo_degrees(tsp.coordinates)
    return tsp.coordinates if tsp.formula == "GREAT_CIRCLE" else None


def _stops(problem: TrustedProblem, order: np.ndarray) -> Iterator[_Stop]:
    tsp, following = checked_map(problem), np.empty((len(order), 1), dtype=np.uint32)
    following[order, 0] = np.roll(order, -1)
    leg_from = distances_to(tsp.metric, following)[:, 0].tolist()
    cities = order.tolist() + ([] if isinstance(problem, Route) and problem.is_open else [int(order[0])])
    total: float | None = 0.0
    for position, city in enumerate(cities):
        leg = leg_from[cities[position - 1]] if position else None
        if position:
            leg = None if leg == tsp.no_road else leg
            total = None if leg is None or total is None else total + leg
        yield _Stop(position + 1, city + 1, tsp.labels[city] if tsp.labels else None, leg, total)
