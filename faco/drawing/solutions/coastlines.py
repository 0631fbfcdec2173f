"""Land and sea behind a map by latitude and longitude."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

_STEPS_A_DEGREE = 20
#: The outline is too coarse for a smaller map, whose harbours would lie out at sea.
_LEAST_DEGREES = 2.0
_POINTS_ACROSS = 300
_SEA, _LAND, _SHORE = "#E3EEF6", "#FFFFFF", "#A9BFCE"


def add_coastlines(plot: Any, places: np.ndarray) -> None:
    """`places` has a row of longitude and latitude for each city. Only what lies around them is sent."""
    low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
    if (extent := float((high - low).max())) < _LEAST_DEGREES:
        return
    parts = [
        (is_land, part)
        for is_land, shore in shores()
        for turn in (-360, 0, 360)
        if len(part := _within(shore + np.array([turn, 0]), low - extent, high + extent, extent / _POINTS_ACROSS)) > 2
    ]
    plot.background_fill_color = _SEA
    xs, ys = ([part[:, axis].astype(np.float32).tolist() for _, part in parts] for axis in (0, 1))
    colours = [_LAND if is_land else _SEA for is_land, _ in parts]
    plot.patches(xs, ys, fill_color=colours, line_color=_SHORE, line_width=0.7, level="image")


@cache
def shores() -> list[tuple[bool, np.ndarray]]:
    """For each closed shore, whether land lies inside it, and its longitudes and latitudes."""
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    return [
        (row[0] == "land", np.array(row[1:], float).reshape(-1, 2).cumsum(axis=0) / _STEPS_A_DEGREE) for row in rows
    ]


def _within(shore: np.ndarray, low: np.ndarray, high: np.ndarray, detail: float) -> np.ndarray:
    """Points outside the box move onto its edge. Points that add no detail are dropped."""
    if (shore.max(axis=0) < low).any() or (shore.min(axis=0) > high).any():
        return shore[:0]
    points = np.clip(shore, low, high)
    is_on_edge = (points == low) | (points == high)
    is_straight = (points == np.roll(points, 1, axis=0)) & (points == np.roll(points, -1, axis=0))
    points = points[~(is_on_edge & is_straight).any(axis=1) | is_on_edge.all(axis=1)]
    cells = np.floor(points / detail)
    return points[(cells != np.roll(cells, 1, axis=0)).any(axis=1)]
