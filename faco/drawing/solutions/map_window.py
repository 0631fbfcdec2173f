"""What to draw of a map that has more cities than a browser can paint in a frame."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.events import RangesUpdate

#: Up to so many cities in view are all drawn, with their trails.
MOST_DRAWN = 4000


class MapWindow:
    """Follows the zoom of a large map, and then calls `redraw`. Without that there is no server to tell it."""

    def __init__(self, plot: Any, places: np.ndarray, redraw: Callable[[], None] | None) -> None:
        self._places, self._redraw = places, redraw
        self._is_inside = np.ones(len(places), dtype=bool)
        self.is_large = len(places) > MOST_DRAWN
        if self.is_large and redraw:
            plot.on_event(RangesUpdate, self._zoomed)

    @property
    def stride(self) -> int:
        """One in so many cities is drawn."""
        return max(-(-int(np.count_nonzero(self._is_inside)) // MOST_DRAWN), 1)

    @property
    def cities(self) -> np.ndarray:
        """Those in view, or none while they are too many."""
        return np.flatnonzero(self._is_inside & (self.stride == 1))

    def part_of(self, path: np.ndarray) -> np.ndarray:
        """The cities of a path that are drawn, with −1 wherever it leaves the view or is still open."""
        if not (self.is_large and len(path)):
            return path
        path = np.append(path[: -1 : self.stride], path[-1])
        is_inside = self._is_inside[path] & (path >= 0)
        is_drawn = is_inside | np.append(is_inside[1:], False) | np.append(False, is_inside[:-1])
        return np.where(is_drawn, path, -1)[is_drawn | np.append(False, is_drawn[:-1])]

    def _zoomed(self, event: Any) -> None:
        if None in (corners := (event.x0, event.y0, event.x1, event.y1)) or not self._redraw:
            return
        low, high = np.sort(np.reshape(corners, (2, 2)), axis=0)
        self._is_inside = ((self._places >= low) & (self._places <= high)).all(axis=1)
        self._redraw()
