"""The nearest-neighbour tour."""

import math

import numpy as np

from faco.jit import lean_kernel, signed
from faco.long_work import watcher
from faco.point_tree import list_nearest_free, point_tree
from faco.problems.tsp.metric import LOOKED_UP, PSEUDO_EUCLIDEAN, ROUNDED, ROUNDED_UP, Metric, distance

#: Straight lines that differ by more than this cannot be rounded to the same distance.
_ROUNDING = {ROUNDED: 1.0, ROUNDED_UP: 1.0, PSEUDO_EUCLIDEAN: math.sqrt(10)}
#: Between two looks at the clock.
_CITIES_AT_ONCE = 20_000


def nearest_neighbour_tour(metric: Metric, neighbours: np.ndarray) -> np.ndarray:
    """The tour from city 0 that always goes to the nearest unvisited city, and of several to the first.

    That is usually among the sorted `neighbours`, so other cities are searched only when it is not.
    """
    size, margin = len(neighbours), _ROUNDING.get(metric.kind, 0.0)
    leaves, boxes = point_tree(np.empty((0, 0)) if metric.kind == LOOKED_UP else metric.table)
    tree = (leaves, boxes) if len(leaves) else None  # so numba leaves the tree's search out for small maps
    tour, is_free, found = np.zeros(size, np.int32), np.ones(size, np.float32), np.empty(size)
    for placed in range(1, size, _CITIES_AT_ONCE):
        watcher().report(placed / size, "making a first tour")
        _extend(metric, neighbours, tree, margin, tour[placed - 1 : placed + _CITIES_AT_ONCE], is_free, found)
    return tour


@lean_kernel
def _extend(
    metric: Metric, neighbours: np.ndarray, tree: tuple[np.ndarray, np.ndarray] | None, margin: float,
    path: np.ndarray, is_free: np.ndarray, found: np.ndarray,
) -> None:  # fmt: skip
    """Fill `path` from its first city on. `found` is scratch."""
    for place in range(1, len(path)):
        city, chosen = signed(path[place - 1]), -1
        is_free[city] = 0
        for other in neighbours[city]:
            if is_free[other]:
                chosen = other
                break
        if chosen < 0:
            count, shortest = 0, math.inf
            if tree is not None:
                count = list_nearest_free(metric.table, tree[0], tree[1], city, is_free, margin, found)
            for slot in range(count if count else len(is_free)):
                other = signed(found[slot]) if count else slot
                length = distance(metric, city, other) if is_free[other] else math.inf
                if length < shortest or (length == shortest and other < chosen):
                    chosen, shortest = other, length
        path[place] = chosen
