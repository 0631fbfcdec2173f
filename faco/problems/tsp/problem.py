"""Minimise the length of a closed tour."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from faco.configuration.declaration import Derived
from faco.configuration.presets import FORMER_AUTO
from faco.errors import FacoError, quoted, suggestion
from faco.limits import check_items, limits
from faco.problem import LocalSearch, TrustedProblem
from faco.problems.checks import as_floats, as_square, as_table, search_tolerance, sums_exactly
from faco.problems.tsp import partition_crossover
from faco.problems.tsp.first_tour import nearest_neighbour_tour
from faco.problems.tsp.formulas import EARTH_RADIUS_KM, FORMULAS, TSPLIB_FORMULAS, distance_matrix, on_unit_sphere
from faco.problems.tsp.likely_edges import LikelyEdges
from faco.problems.tsp.lin_kernighan import LinKernighan
from faco.problems.tsp.metric import (
    COMPUTED,
    LOOKED_UP,
    ON_SPHERE,
    Metric,
    distances_from,
    distances_to,
    tour_lengths,
)
from faco.problems.tsp.neighbours import nearest, with_delaunay_neighbours
from faco.problems.tsp.search import LIN_KERNIGHAN, SEARCHES, THREE_OPT, SearchInput, improve_tour

#: Beyond this, plane distances are quicker to compute than to fetch from memory.
_MATRIX_PAYS_UP_TO = 350
#: Distances on the sphere take longer to compute.
_MATRIX_PAYS_ON_SPHERE_UP_TO = 2000
_SEARCH_NEIGHBOURS = 20
#: Below this size, 3-opt does as well.
_LEAST_FOR_CHAINS = 6
#: ε in η = 1/(d + ε), as a share of the mean distance to the nearest other place.
_EPSILON = 1e-3

_FORMER_AUTO = {
    "first_decision": Derived(
        "focused by successor, else destroy",
        lambda known: "focused" if known.representation == "successor" else "destroy",
    ),
    # More ants make a step for the worse rarer, and a larger tour takes longer to recover from one.
    "ants": Derived("√n / 5, at least 6", lambda known: max(round(known.problem.size**0.5 / 5), 6)),
    "beta": 1,
    "rho": 0.3,
    "candidates": 16,
    "new_arcs": 8,
    "wander": 0.99,
    "schedule": "iteration-best",
    "bound_lower": "ratio",
    "bound_ratio": 0.01,
    "restart": "never",
}
#: For symmetric instances. The others keep the former values.
_AUTO = _FORMER_AUTO | {
    "ants": Derived("4, or 1 above 1000 cities", lambda known: 4 if known.problem.size <= 1000 else 1),
    "beta": 0,
    "candidates": 5,
    "candidate_lists": "likely",
    "new_arcs": Derived(
        "180; above 2000 cities n / 300, at least 300",
        lambda known: 180 if known.problem.size <= 2000 else max(known.problem.size // 300, 300),
    ),
    "dead_end": "go-on",
    "bound_ratio": 0.015,
    "local_search": "lin-kernighan",
    "recombine": True,
    # A run on a large map is still improving when it ends, so accepting a longer tour helps less there.
    "slack": Derived("0.2, or 0.1 above 10,000 cities", lambda known: 0.2 if known.problem.size <= 10_000 else 0.1),
}


class TSP(TrustedProblem):
    """The travelling salesman problem: find the shortest closed tour through all cities.

    Make one with `faco.load`, `from_matrix`, `from_points` or `from_roads`.

    Args:
        metric: The distances in the form that kernels read.
        name: The name that results show.
        coordinates: A row for each city, or None.
        formula: The name of the distance formula, or "EXPLICIT" for a matrix.
    """

    key = "tsp"
    cyclic = True
    #: The distance that stands for a missing road: more than any tour without one.
    no_road: float | None = None

    def __init__(self, metric: Metric, name: str, coordinates: np.ndarray | None, formula: str) -> None:
        self.metric = metric
        self.name = name
        self.size = len(metric.table)
        #: As the formula takes them; for a matrix, where to draw the cities, if that is known.
        self.coordinates = coordinates
        self.formula = formula
        table = metric.table
        self.is_never_negative = metric.kind != LOOKED_UP or bool(table.min() >= 0)
        if metric.kind == LOOKED_UP:
            self.symmetric = bool(np.array_equal(table, table.T))
            self._longest = float(np.abs(table).max())
            self.integral = sums_exactly(self._longest * self.size, table)
        else:
            self.symmetric = True
            extent = float(np.ptp(table, axis=0).max())
            self._longest = (3 * EARTH_RADIUS_KM if metric.kind == ON_SPHERE else 0.75 * table.shape[1]) * extent
            self.integral = formula in TSPLIB_FORMULAS and sums_exactly(self._longest * self.size)
            self.points = table
        self.can_recombine = self.has_likely_candidates = self.symmetric and self.size >= _LEAST_FOR_CHAINS

    @classmethod
    def from_matrix(cls, distances: Any, name: str = "", coordinates: Any = None) -> "TSP":
        """Make a TSP from a table of distances.

        Args:
            distances: A square matrix. Entry [i, j] is the distance from city i to city j. The diagonal is ignored.
            name: The name that results show.
            coordinates: A row of x and y for each city, used only for drawing.

        >>> TSP.from_matrix([[0, 3, 4], [3, 0, 5], [4, 5, 0]]).objective([0, 1, 2])
        12.0
        """
        matrix = as_square(distances, "The distance matrix", ignore_diagonal=True)
        drawn_at = None if coordinates is None else as_table(coordinates, "The list of coordinates")
        return cls(Metric(LOOKED_UP, matrix), name, drawn_at, "EXPLICIT")

    @classmethod
    def from_roads(cls, distances: Any, coordinates: Any = None) -> "TSP":
        """Make a TSP in which some roads are missing. A missing road costs more than any tour without one.

        Args:
            distances: A square matrix, with infinity where there is no road.
            coordinates: A row of x and y for each city, used only for drawing.
        """
        distances = as_floats(distances, "The distance matrix")
        is_missing = np.isposinf(distances)
        if distances.ndim == 2 and len(distances) == distances.shape[1]:
            np.fill_diagonal(is_missing, False)
        if not is_missing.any():
            return cls.from_matrix(distances, coordinates=coordinates)
        roads = as_square(np.where(is_missing, 0, distances), "The distance matrix", ignore_diagonal=True)
        penalty = 2 * float(np.abs(roads).max(axis=1).sum()) or 1.0
        problem = cls.from_matrix(np.where(is_missing, penalty, roads), coordinates=coordinates)
        problem.no_road = penalty
        return problem

    @classmethod
    def from_points(
        cls, coordinates: Any, formula: str = "EXACT_2D", name: str = "", labels: Sequence[str] | None = None
    ) -> "TSP":
        """Make a TSP from the places of its cities.

        Args:
            coordinates: A row for each city.
            formula: "EXACT_2D" or "EXACT_3D" for straight lines, "GREAT_CIRCLE" for kilometres from latitude and
                longitude in degrees, or one of TSPLIB's, such as the rounded "EUC_2D".
            name: The name that results show.
            labels: A name for each city.
        """
        points = as_table(coordinates, "The list of coordinates")
        if not isinstance(formula, str) or formula not in FORMULAS:
            hint = suggestion(str(formula), FORMULAS) or ' To give a name, write TSP.from_points(points, name="mine").'
            raise FacoError(f"formula must be one of {', '.join(FORMULAS)}, not {quoted(formula)}.{hint}")
        is_on_sphere, needed = formula == "GREAT_CIRCLE", FORMULAS[formula][1]
        if points.shape[1] < needed and formula not in ("EXACT_2D", "EUC_2D", "MAN_2D", "MAX_2D"):
            raise FacoError(f"{formula} needs {needed} coordinates for each city, not {points.shape[1]}.")
        matrix_pays_up_to = (
            min(_MATRIX_PAYS_ON_SPHERE_UP_TO, limits().matrix_items) if is_on_sphere else _MATRIX_PAYS_UP_TO
        )
        if formula in COMPUTED and len(points) > matrix_pays_up_to and points.shape[1] == needed:
            metric = Metric(COMPUTED[formula], on_unit_sphere(points) if is_on_sphere else points)
        else:
            check_items(len(points), needs_matrix=True)
            metric = Metric(LOOKED_UP, distance_matrix(formula, points))
        problem = cls(metric, name, points, formula)
        problem.labels = labels
        return problem

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        return tour_lengths(self.metric, solutions)

    def distances(self) -> np.ndarray:
        """Return the matrix whose entry [i, j] is the distance from city i to city j. Do not modify it."""
        if self.metric.kind == LOOKED_UP:
            return self.metric.table
        assert self.coordinates is not None
        return distance_matrix(self.formula, self.coordinates)

    def roads(self) -> np.ndarray:
        """Return a copy of the distances, with infinity where there is no road."""
        return np.where(self.distances() == self.no_road, np.inf, self.distances())

    def legs(self, solution: np.ndarray) -> np.ndarray:
        """Return the arcs of `solution`, each as a row of the city that it leaves and the city that it reaches."""
        return np.column_stack([solution, np.roll(solution, -1)])

    def flaw(self, solution: np.ndarray) -> str:
        legs = self.legs(solution) if self.no_road else np.empty((0, 2), dtype=int)
        if not len(missing := legs[self.metric.table[tuple(legs.T)] == self.no_road] if len(legs) else legs):
            return ""
        start, stop = (self.labels[city] if self.labels else city + 1 for city in missing[0])
        return (
            f"No tour that avoids the missing roads was found. The best uses {len(missing)}, such as {start} → {stop}, "
            f"and its cost counts {self.no_road:g} for each. If there is one, a local search may find it."
        )

    def has_heuristic(self, representation: str) -> bool:
        return representation == "successor"

    def heuristic(self, representation: str) -> np.ndarray | None:
        return self._eta(self.distances()) if self.has_heuristic(representation) else None

    def heuristic_at(self, representation: str, columns: np.ndarray) -> np.ndarray:
        return self._eta(distances_to(self.metric, columns.astype(np.uint32)))

    def heuristic_of_row(self, representation: str, row: int) -> np.ndarray | None:
        has_row = self.has_heuristic(representation) and row < self.size
        return self._eta(distances_from(self.metric, row)) if has_row else None

    def candidates(self, representation: str, count: int) -> np.ndarray | None:
        if representation != "successor":
            return None
        return self._nearest[:, :count] if count <= _SEARCH_NEIGHBOURS else nearest(self.metric, count)

    def likely_candidates(self, count: int) -> np.ndarray:
        lists = self._likely_edges.lists
        return lists[:, :count] if count <= lists.shape[1] else self._likely_edges.ranked(nearest(self.metric, count))

    def recombined(self, base: np.ndarray, other: np.ndarray, slack: float, seed: int) -> np.ndarray:
        tolerance = search_tolerance(self._longest, self.integral)
        return partition_crossover.recombined(self.metric, base, other, slack * self._usual_detour, tolerance, seed)

    def first_solution(self) -> np.ndarray:
        return self._first_tour.copy()

    def local_searches(self) -> Mapping[str, LocalSearch]:
        return self.searches_near(np.empty(0, dtype=np.int32))

    def searches_near(self, source: np.ndarray) -> Mapping[str, LocalSearch]:
        source = source.view()
        source.flags.writeable = False  # one array type, and so one compiled kernel
        return {name: partial(self._improve, code, source) for code, name in enumerate(SEARCHES)}

    def defaults(self, preset: str) -> Mapping[str, Any]:
        return {"auto": _AUTO if self.can_recombine else _FORMER_AUTO, FORMER_AUTO: _FORMER_AUTO}.get(preset, {})

    def _improve(self, search: int, source: np.ndarray, solution: np.ndarray, seed: int) -> None:
        if search == LIN_KERNIGHAN and self.has_likely_candidates:
            self._lin_kernighan.shorten(source, solution)
        else:
            improve_tour(self._search_input, THREE_OPT if search == LIN_KERNIGHAN else search, source, solution, seed)

    @cached_property
    def _nearest(self) -> np.ndarray:
        return nearest(self.metric, min(_SEARCH_NEIGHBOURS, self.size - 1))

    @cached_property
    def _near(self) -> np.ndarray:
        return with_delaunay_neighbours(self.metric, self._nearest)

    @cached_property
    def _first_tour(self) -> np.ndarray:
        return nearest_neighbour_tour(self.metric, self._nearest)

    @cached_property
    def _likely_edges(self) -> LikelyEdges:
        return LikelyEdges(self.metric, self._near, self._first_tour)

    @cached_property
    def _lin_kernighan(self) -> LinKernighan:
        """Penalties make all costs real numbers."""
        likely = self._likely_edges
        tolerance = search_tolerance(self._longest + 2 * float(np.abs(likely.penalties).max()), exact=False)
        return LinKernighan(self.metric, likely, self._first_tour, tolerance)

    @cached_property
    def _usual_detour(self) -> float:
        """By how much a city's fifth road is longer than its shortest. On an even map it is about one arc of a tour."""
        lengths = distances_to(self.metric, self._nearest[:, :5].copy())
        longest = lengths.max(axis=1, where=lengths != self.no_road, initial=lengths.min())
        return float(np.median(np.maximum(longest - lengths[:, 0], 0)))

    @cached_property
    def _search_input(self) -> SearchInput:
        near, tolerance = self._near, search_tolerance(self._longest, self.integral)
        return SearchInput(self.metric, near, distances_to(self.metric, near), self.symmetric, tolerance)

    def _eta(self, distances: np.ndarray) -> np.ndarray:
        near_distances = distances_to(self.metric, self._nearest)
        shift = min(float(near_distances.min(initial=0)), 0.0)
        nearest_apart = np.where(near_distances > shift, near_distances - shift, np.inf).min(axis=1, initial=np.inf)
        apart = nearest_apart[np.isfinite(nearest_apart)]
        typical = float(apart.mean()) if apart.size else self._longest or 1.0
        return 1 / (distances - shift + _EPSILON * typical)
