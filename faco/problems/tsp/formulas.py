"""Distances from coordinates: TSPLIB's formulas (Reinelt, 1995) and three without rounding."""

from collections.abc import Callable

import numpy as np

#: Takes two arrays of points, coordinates last, that broadcast against each other.
Formula = Callable[[np.ndarray, np.ndarray], np.ndarray]

EARTH_RADIUS_KM = 6371.0088


def _nearest_whole(values: np.ndarray) -> np.ndarray:
    """TSPLIB rounds halves up, where numpy rounds them to even."""
    return np.floor(values + 0.5)


def _squared(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return ((a - b) ** 2).sum(axis=-1)


def geo_degrees(coordinates: np.ndarray) -> np.ndarray:
    """From TSPLIB's DDD.MM."""
    degrees = np.trunc(coordinates)
    return degrees + 5 * (coordinates - degrees) / 3


def _geo(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    # The published optima depend on this π and this radius.
    a, b = 3.141592 * geo_degrees(a) / 180, 3.141592 * geo_degrees(b) / 180
    across = np.cos(a[..., 1] - b[..., 1])
    cosine = 0.5 * ((1 + across) * np.cos(a[..., 0] - b[..., 0]) - (1 - across) * np.cos(a[..., 0] + b[..., 0]))
    return np.floor(6378.388 * np.arccos(np.clip(cosine, -1, 1)) + 1)


def _great_circle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    a, b = np.radians(a), np.radians(b)
    halves = np.sin(np.abs(a - b) / 2) ** 2
    haversine = halves[..., 0] + np.cos(a[..., 0]) * np.cos(b[..., 0]) * halves[..., 1]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def _xray(*motor_speeds: float) -> Formula:
    """The time that the slowest of a diffractometer's three motors needs; the first can turn either way."""

    def formula(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        turns = np.abs(a - b)
        turns[..., 0] = np.minimum(turns[..., 0], np.abs(turns[..., 0] - 360))
        return _nearest_whole(100 * (turns / motor_speeds).max(axis=-1))

    return formula


def _exact(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.sqrt(_squared(a, b))


def _euclidean(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return _nearest_whole(_exact(a, b))


def _manhattan(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return _nearest_whole(np.abs(a - b).sum(axis=-1))


def _maximum(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return _nearest_whole(np.abs(a - b).max(axis=-1))


#: Each with the number of coordinates that it takes.
TSPLIB_FORMULAS: dict[str, tuple[Formula, int]] = {
    "EUC_2D": (_euclidean, 2),
    "EUC_3D": (_euclidean, 3),
    "MAN_2D": (_manhattan, 2),
    "MAN_3D": (_manhattan, 3),
    "MAX_2D": (_maximum, 2),
    "MAX_3D": (_maximum, 3),
    "CEIL_2D": (lambda a, b: np.ceil(_exact(a, b)), 2),
    "ATT": (lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)), 2),
    "GEO": (_geo, 2),
    "XRAY1": (_xray(1, 1, 1), 3),
    "XRAY2": (_xray(1.25, 1.5, 1.15), 3),
}
FORMULAS = TSPLIB_FORMULAS | {"EXACT_2D": (_exact, 2), "EXACT_3D": (_exact, 3), "GREAT_CIRCLE": (_great_circle, 2)}


def on_unit_sphere(degrees: np.ndarray) -> np.ndarray:
    """From latitude and longitude to x, y and z. Places that are nearer on the sphere are nearer in space too."""
    latitude, longitude = np.radians(degrees).T
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )


def distance_matrix(formula: str, coordinates: np.ndarray) -> np.ndarray:
    size = len(coordinates)
    matrix = np.empty((size, size))
    rows_at_once = max(1, 500_000 // size)
    for start in range(0, size, rows_at_once):
        rows = slice(start, start + rows_at_once)
        matrix[rows] = FORMULAS[formula][0](coordinates[rows, None], coordinates[None])
    np.fill_diagonal(matrix, 0)
    return matrix
