"""Distances as kernels see them: looked up, or computed where a matrix would be too large."""

import math
from typing import NamedTuple

import numpy as np

from faco.jit import inline_helper, kernel, unsigned
from faco.problems.tsp.formulas import EARTH_RADIUS_KM

LOOKED_UP, ROUNDED, ROUNDED_UP, PSEUDO_EUCLIDEAN, UNROUNDED, IN_SPACE, ON_SPHERE = range(7)
COMPUTED = {
    "EUC_2D": ROUNDED, "CEIL_2D": ROUNDED_UP, "ATT": PSEUDO_EUCLIDEAN, "EXACT_2D": UNROUNDED, "EXACT_3D": IN_SPACE,
    "GREAT_CIRCLE": ON_SPHERE,
}  # fmt: skip


class Metric(NamedTuple):
    kind: int
    #: The matrix if LOOKED_UP, else the coordinates. ON_SPHERE has them as x, y and z on a sphere of radius 1.
    table: np.ndarray


@inline_helper
def distance(metric: Metric, a: int, b: int) -> float:
    """d(a, b), from the matrix or from the length of the straight line between a and b."""
    table, i, j = metric.table, unsigned(a), unsigned(b)
    if metric.kind == LOOKED_UP:
        return table[i, j]
    squared = (table[i, 0] - table[j, 0]) ** 2 + (table[i, 1] - table[j, 1]) ** 2
    if metric.kind == ROUNDED:
        return np.floor(math.sqrt(squared) + 0.5)
    if metric.kind == UNROUNDED:
        return math.sqrt(squared)
    if metric.kind >= IN_SPACE:
        chord = math.sqrt(squared + (table[i, 2] - table[j, 2]) ** 2)
        return chord if metric.kind == IN_SPACE else 2 * EARTH_RADIUS_KM * math.asin(min(chord / 2, 1.0))
    return np.ceil(math.sqrt(squared / 10 if metric.kind == PSEUDO_EUCLIDEAN else squared))


@kernel
def tour_lengths(metric: Metric, tours: np.ndarray) -> np.ndarray:
    """The length of each tour: Σᵢ d(p(i), p(i + 1)), including the arc from the last city to the first."""
    lengths = np.empty(len(tours))
    for index in range(len(tours)):
        tour = tours[index]
        length = distance(metric, tour[-1], tour[0])
        for place in range(1, len(tour)):
            length += distance(metric, tour[place - 1], tour[place])
        lengths[index] = length
    return lengths


@kernel
def distances_to(metric: Metric, columns: np.ndarray) -> np.ndarray:
    """From each city to the cities in its row of `columns`."""
    result = np.empty(columns.shape)
    for city in range(len(columns)):
        for slot in range(columns.shape[1]):
            result[city, slot] = distance(metric, city, columns[city, slot])
    return result


@kernel
def distances_from(metric: Metric, city: int) -> np.ndarray:
    result = np.empty(len(metric.table))
    for other in range(len(result)):
        result[other] = distance(metric, city, other)
    return result


@kernel
def edge_lengths(metric: Metric, ends: np.ndarray) -> np.ndarray:
    """`ends` has a row for each edge."""
    lengths = np.empty(len(ends))
    for edge in range(len(ends)):
        lengths[edge] = distance(metric, ends[edge, 0], ends[edge, 1])
    return lengths
