"""A TSP that starts or ends at a given city, or does not return."""

from dataclasses import replace
from typing import Any

import numpy as np

from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError, quoted, suggestion
from faco.limits import check_items
from faco.problem import TrustedProblem, as_permutation
from faco.problems.tsp.metric import LOOKED_UP, Metric
from faco.problems.tsp.problem import TSP

_DUMMY_LABEL = "(ends)"


def routed(problem: TrustedProblem, ends: RouteEnds) -> TrustedProblem:
    """New ends replace any that it had."""
    if not ends:
        return problem
    if not isinstance(problem, TSP):
        raise FacoError(f"start, end and open are for tours, and {problem.name or 'this'} is {problem.key}.")
    base = problem.base if isinstance(problem, Route) else problem
    start = None if ends.start is None else _city(base, "start", ends.start)
    end = None if ends.end is None else _city(base, "end", ends.end)
    is_round_trip = start is not None and start == end
    if is_round_trip and ends.open:
        raise FacoError("An open route cannot end where it starts.")
    route = Route(base, start, None if is_round_trip else end, not is_round_trip and (ends.open or end is not None))
    route.origin = replace(problem.origin, ends=route.ends)
    return route


def _city(problem: TSP, side: str, city: int | str) -> int:
    """Text is a name, or else a number counting from 1."""
    names = [name.casefold() for name in problem.labels or ()]
    if isinstance(city, str) and names.count(key := city.strip().casefold()) == 1:
        return names.index(key)
    if isinstance(city, str) and key in names:
        raise FacoError(f"{side}: several cities are called {quoted(city)}. Give its number instead.")
    number = city if isinstance(city, int) else int(key) if key.isdecimal() and len(key) < 10 else 0
    if not 1 <= number <= problem.size:
        hint = suggestion(str(city), problem.labels or ())
        raise FacoError(f"{side} must be a city's name or a number from 1 to {problem.size}, not {quoted(city)}.{hint}")
    return number - 1


class Route(TSP):
    """An open route is a tour through one more item, a dummy city between its ends.

    Any permutation stands for a valid route: it is cut at the dummy, and fixed ends move to their places.
    """

    def __init__(self, base: TSP, start: int | None, end: int | None, is_open: bool) -> None:
        self.base, self.is_open = base, is_open
        self._start, self._end = ([] if city is None else [city] for city in (start, end))
        self.ends = RouteEnds(None if start is None else start + 1, None if end is None else end + 1, is_open)
        super().__init__(self._with_dummy() if is_open else base.metric, base.name, base.coordinates, base.formula)
        self.no_road, self.labels, self.is_never_negative = base.no_road, base.labels, base.is_never_negative
        self.notes = base.notes
        if is_open:
            self.labels = [*(base.labels or map(str, range(1, base.size + 1))), _DUMMY_LABEL]
        else:
            self.best_known, self.best_known_solution = base.best_known, base.best_known_solution

    @property
    def presented_size(self) -> int:
        return self.base.size

    def presented(self, solution: np.ndarray) -> np.ndarray:
        if self.is_open:
            return self._routes(solution[None])[0]
        return np.roll(solution, -int(np.argmax(solution == self._start[0])))

    def objective(self, solution: Any) -> float:
        """Also takes a route as it is presented."""
        if self.is_open and np.size(solution) == self.base.size:
            route = as_permutation(solution, self.base.size, "The route")
            if [*route[: len(self._start)], *route[len(route) - len(self._end) :]] != self._start + self._end:
                raise FacoError("That route does not start and end where it must.")
            return float(self._lengths(route[None])[0])
        return super().objective(solution)

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        return self._lengths(self._routes(solutions)) if self.is_open else super().evaluate(solutions)

    def legs(self, solution: np.ndarray) -> np.ndarray:
        if not self.is_open:
            return super().legs(solution)
        route = self.presented(solution)
        return np.column_stack([route[:-1], route[1:]])

    def heuristic(self, representation: str) -> np.ndarray | None:
        """Where any city may be an end, the dummy is as near as a city's nearest neighbour usually is."""
        if not (self.is_open and self.has_heuristic(representation)):
            return super().heuristic(representation)
        distances, roads = self.metric.table.copy(), self.base.distances()
        usual = np.median(np.partition(roads, 1)[:, 1]) if self.base.size > 1 else 0
        for side, fixed in ((distances[-1], self._start), (distances[:, -1], self._end)):
            if not fixed or (self.base.symmetric and not (self._start and self._end)):
                side[:-1] = usual
                side[self._start + self._end if self.base.symmetric else []] = 0
        return self._eta(distances)

    def heuristic_of_row(self, representation: str, row: int) -> np.ndarray | None:
        if self.is_open:
            return TrustedProblem.heuristic_of_row(self, representation, row)
        return super().heuristic_of_row(representation, row)

    def _with_dummy(self) -> Metric:
        """To a local search, a wrong city next to the dummy costs more than any route."""
        check_items(self.base.size, needs_matrix=True)
        roads = self.base.distances()
        matrix, penalty = np.pad(roads, (0, 1)), 2 * np.abs(roads).max(axis=1).sum()
        both = self._start + self._end
        for side, fixed in ((matrix[-1], self._start), (matrix[:, -1], self._end)):
            if free := both if self.base.symmetric else fixed:
                side[:-1] = penalty
                side[free] = 0
        return Metric(LOOKED_UP, matrix)

    def _routes(self, solutions: np.ndarray) -> np.ndarray:
        count, dummy = len(solutions), self.base.size
        places = (np.argmax(solutions == dummy, axis=1)[:, None] + np.arange(1, dummy + 1)) % (dummy + 1)
        cities = np.take_along_axis(solutions, places, axis=1)
        between = cities[~np.isin(cities, self._start + self._end)].reshape(count, dummy - len(self._start + self._end))
        first, last = (np.tile(np.array(end, dtype=solutions.dtype), (count, 1)) for end in (self._start, self._end))
        forward, backward = (np.hstack([first, way, last]) for way in (between, between[:, ::-1]))
        if not (self.base.symmetric and self._start + self._end):
            return forward
        return np.where((self._lengths(backward) < self._lengths(forward))[:, None], backward, forward)

    def _lengths(self, routes: np.ndarray) -> np.ndarray:
        return self.metric.table[routes[:, :-1], routes[:, 1:]].sum(axis=1)

    def _improve(self, search: int, source: np.ndarray, solution: np.ndarray, seed: int) -> None:
        if self.is_open:
            solution[:] = np.append(self.presented(solution), self.base.size)
        super()._improve(search, source, solution, seed)
