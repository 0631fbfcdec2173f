"""Lists of nearby cities. scipy is imported late, since small instances never need it."""

import numpy as np

from faco.long_work import watcher
from faco.problems.tsp.metric import IN_SPACE, LOOKED_UP, ON_SPHERE, Metric, distances_to

_ROWS_AT_ONCE, _POINTS_AT_ONCE = 256, 50_000
#: Of a larger map only a sample is, which still finds edges between its clusters.
_MOST_TRIANGULATED = 40_000
#: scipy's defaults, and Q5. That skips a last check, which takes a third of the time and changes no triangle.
_QHULL_OPTIONS = "Qbb Qc Qz Q12 Q5"


def nearest(metric: Metric, count: int) -> np.ndarray:
    """Each city's nearest destinations, nearest first."""
    table, size = metric.table, len(metric.table)
    if metric.kind == LOOKED_UP:
        parts = (table[start : start + _ROWS_AT_ONCE] for start in range(0, size, _ROWS_AT_ONCE))
        others = np.concatenate([np.argsort(part, kind="stable")[:, : count + 1].copy() for part in parts])
    else:
        others = _nearest_points(table, count + 1)
        # Equally near cities go by their numbers, as from a matrix. On gridded maps that keeps greedy tours tidy.
        others = np.take_along_axis(others, np.lexsort((others, distances_to(metric, others))), axis=1)
    # Among coinciding cities, a city need not come first in its own row, or in it at all.
    is_self = others == np.arange(size)[:, None]
    is_self[:, -1] |= ~is_self.any(axis=1)
    return others[~is_self].reshape(size, count).astype(np.uint32)


def _nearest_points(points: np.ndarray, count: int) -> np.ndarray:
    """They are asked for in the tree's own order, which keeps what is read in the processor's cache."""
    from scipy.spatial import KDTree

    tree, found = KDTree(points), np.empty((len(points), count), np.uint32)
    for start in range(0, len(points), _POINTS_AT_ONCE):
        watcher().report(start / len(points), "finding the nearest cities")
        cities = tree.indices[start : start + _POINTS_AT_ONCE]
        found[cities] = np.reshape(tree.query(points[cities], count)[1], (-1, count))
    return found


def with_delaunay_neighbours(metric: Metric, near: np.ndarray) -> np.ndarray:
    """Trade up to half of each list for Delaunay neighbours: on a clustered map, the nearest never leave a cluster."""
    if metric.kind in (LOOKED_UP, IN_SPACE):
        return near
    from scipy.spatial import Delaunay, QhullError

    sample = np.arange(0, len(near), -(-len(near) // _MOST_TRIANGULATED))
    points = _flattened(metric.table[sample]) if metric.kind == ON_SPHERE else metric.table[sample]
    try:
        starts, in_sample = Delaunay(points, qhull_options=_QHULL_OPTIONS).vertex_neighbor_vertices
    except QhullError:  # all on one line
        return near
    cities, ends = np.repeat(sample, np.diff(starts)), sample[in_sample]
    is_new = ~(near[cities] == ends[:, None]).any(axis=1)
    cities, ends = cities[is_new], ends[is_new]
    order = np.lexsort((np.linalg.norm(metric.table[cities] - metric.table[ends], axis=1), cities))
    cities, ends = cities[order], ends[order]
    rank = np.arange(len(cities)) - np.searchsorted(cities, cities)
    fits = rank < near.shape[1] // 2
    lists = near.copy()
    lists[cities[fits], -1 - rank[fits]] = ends[fits]
    return np.take_along_axis(lists, np.argsort(distances_to(metric, lists), kind="stable"), axis=1)


def _flattened(on_sphere: np.ndarray) -> np.ndarray:
    """The stereographic projection around the places' middle. It keeps circles, and so Delaunay neighbours."""
    middle = on_sphere.mean(axis=0)
    across = np.linalg.svd(middle[None])[2][1:]
    pole = np.cross(*across) * (1 if np.cross(*across) @ middle >= 0 else -1)
    return on_sphere @ across.T / np.maximum(1 + on_sphere @ pole, 1e-3)[:, None]
