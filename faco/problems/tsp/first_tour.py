"""The nearest-neighbour tour."""

import math

import numpy as np

from faco.jit import lean_kernel
from faco.long_work import watcher
from faco.problems.tsp.metric import LOOKED_UP, Metric, distance, edge_lengths

#: Above this size, a k-d tree finds the nearest unvisited city sooner than a look at all.
_SCAN_UP_TO = 10_000


def nearest_neighbour_tour(metric: Metric, neighbours: np.ndarray) -> np.ndarray:
    """The tour from city 0 that always goes to the nearest unvisited city, and of several to the first.

    That is usually among the sorted `neighbours`, so other cities are searched only when it is not.
    """
    size = len(neighbours)
    tour, visited = np.zeros(size, np.int32), np.zeros(size, np.bool_)
    scans, others = metric.kind == LOOKED_UP or size <= _SCAN_UP_TO, _Unvisited(metric, visited)
    placed = 1
    while (placed := _extend(metric, neighbours, tour, visited, placed, scans)) < size:
        tour[placed] = others.nearest_to(tour[placed - 1], size - placed)
        placed += 1
    return tour


@lean_kernel
def _extend(
    metric: Metric, neighbours: np.ndarray, tour: np.ndarray, visited: np.ndarray, placed: int, scans: bool
) -> int:
    """Returns how many cities are placed. Unless it `scans` all cities, it stops where no neighbour is unvisited."""
    for position in range(placed, len(tour)):
        city, chosen = tour[position - 1], -1
        visited[city] = True
        for other in neighbours[city]:
            if not visited[other]:
                chosen = other
                break
        if chosen < 0 and not scans:
            return position
        if chosen < 0:
            shortest = math.inf
            for other in range(len(tour)):
                if not visited[other] and distance(metric, city, other) < shortest:
                    chosen, shortest = other, distance(metric, city, other)
        tour[position] = chosen
    return len(tour)


class _Unvisited:
    """A k-d tree, which is made anew when half of its cities have been visited."""

    def __init__(self, metric: Metric, visited: np.ndarray) -> None:
        self._metric, self._visited = metric, visited
        self._cities: np.ndarray | None = None

    def nearest_to(self, city: int, left: int) -> int:
        from scipy.spatial import KDTree

        points = self._metric.table
        watcher().report(1 - left / len(points), "making a first tour")
        if self._cities is None or 2 * left < len(self._cities):
            self._cities = np.flatnonzero(~self._visited).astype(np.uint32)
            self._tree = KDTree(points[self._cities], balanced_tree=False)
        count = 64
        while True:
            found = self._cities[np.ravel(self._tree.query(points[city], min(count, len(self._cities)))[1])]
            lengths = edge_lengths(self._metric, np.column_stack([np.full_like(found, city), found]))
            is_free = ~self._visited[found]
            shortest = lengths.min(where=is_free, initial=np.inf)
            if shortest < lengths[-1] or len(found) == len(self._cities):
                return int(found[is_free & (lengths == shortest)].min())
            count *= 4
