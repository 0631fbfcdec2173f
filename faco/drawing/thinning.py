"""Thins a growing series to what a plot can show, without losing its extremes."""

import numpy as np

MOST_BUCKETS = 256


def bucket_width(length: int) -> int:
    return 1 << max((length - 1) // MOST_BUCKETS, 0).bit_length()


def thinned_positions(length: int) -> np.ndarray:
    """The indices at which thinned values are drawn: each bucket's first and last."""
    width = bucket_width(length)
    starts = np.arange(0, length, width)
    return starts if width == 1 else np.column_stack([starts, np.minimum(starts + width, length) - 1]).ravel()


def spread_out(iterations: np.ndarray, spacing: float) -> np.ndarray:
    """Of rising iterations, the first in each stretch of `spacing`."""
    return iterations[np.diff(iterations // spacing, prepend=-1) > 0]


class Thinner:
    """Remembers its full buckets, so that a frame costs the same however long the series has grown."""

    def __init__(self) -> None:
        self._width = 1
        self._extremes = np.empty((0, 2))

    def thin(self, series: np.ndarray) -> np.ndarray:
        """Each bucket's smallest and largest, in the order of its trend, ignoring NaN. `series` may only have grown."""
        width = bucket_width(len(series))
        if width == 1:
            return series.copy()
        if width != self._width:
            self._width, self._extremes = width, np.empty((0, 2))
        rest = series[len(self._extremes) * width :]
        starts = np.arange(0, len(rest), width)
        fresh = np.column_stack([np.fmin.reduceat(rest, starts), np.fmax.reduceat(rest, starts)])
        falls = rest[starts] > fresh.mean(axis=1)
        fresh[falls] = fresh[falls, ::-1]
        extremes = np.concatenate([self._extremes, fresh])
        self._extremes = extremes[: len(series) // width]
        return extremes.ravel()
