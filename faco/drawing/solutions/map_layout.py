"""Where to draw places: by their coordinates, or else so that their distances are kept as well as can be."""

import numpy as np

from faco.problems.tsp.formulas import geo_degrees
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route

_LANDMARKS = 400
ON_EARTH = ("longitude", "latitude")


def map_of(problem: TSP) -> tuple[np.ndarray, tuple[str, str], float]:
    """Where to draw each city, the axes' titles, and the width of an x unit against a y unit."""
    if isinstance(problem, Route):
        return map_of(problem.base)
    if problem.coordinates is None:
        return layout_from(_with_detours(problem)), ("x (laid out from the distances)", "y"), 1.0
    if problem.formula not in ("GEO", "GREAT_CIRCLE"):
        return problem.coordinates[:, :2], ("x", "y"), 1.0
    degrees = geo_degrees(problem.coordinates) if problem.formula == "GEO" else problem.coordinates
    middle = np.radians(degrees[:, 0].min() + degrees[:, 0].max()) / 2
    return degrees[:, ::-1], ON_EARTH, max(float(np.cos(middle)), 0.1)


def _with_detours(problem: TSP) -> np.ndarray:
    """A missing road is drawn as long as the way round."""
    if problem.no_road is None:
        return problem.distances()
    from scipy.sparse.csgraph import shortest_path

    roads = np.abs(problem.roads())
    ways = shortest_path(roads, directed=False) if problem.size <= _LANDMARKS else roads
    return np.where(np.isfinite(ways), ways, 1.5 * ways[np.isfinite(ways)].max())


def layout_from(distances: np.ndarray) -> np.ndarray:
    """Classical multidimensional scaling, from a few landmarks where there are many cities."""
    landmarks = np.unique(np.linspace(0, len(distances) - 1, _LANDMARKS).astype(int))
    squared = np.minimum(distances[:, landmarks], distances[landmarks].T) ** 2
    offsets = squared - squared[landmarks].mean(axis=0)
    values, vectors = np.linalg.eigh(-0.5 * (offsets[landmarks] - offsets[landmarks].mean(axis=1, keepdims=True)))
    if len(values) < 3 or values[-2] <= 1e-9 * values[-1]:
        return on_a_circle(len(distances))
    return -0.5 * offsets @ (vectors[:, [-1, -2]] / np.sqrt(values[[-1, -2]]))


def on_a_circle(count: int) -> np.ndarray:
    turns = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(turns), np.sin(turns)])
