"""A row for each trail that ever mattered, with the iterations across."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from bokeh.events import Tap
from bokeh.models import ColumnDataSource, LinearColorMapper, Range1d

from faco.debugger.snapshot import Snapshot
from faco.debugger.trail_samples import MOST_ROWS, TOP_LEVEL, TrailSample
from faco.drawing import style
from faco.drawing.scales import TRAIL_COLOURS
from faco.drawing.series_plot import FutureShade, iterations_in_view
from faco.drawing.view_options import Cell

_COLUMNS = 256
_MOST_IMAGE_ROWS = 300


def levels_over_time(samples: Sequence[TrailSample]) -> tuple[np.ndarray, np.ndarray]:
    """The cells in the order in which they came to matter, and the level of each in each sample."""
    in_turn = np.concatenate([sample.that_matter for sample in samples])
    cells, first = np.unique(in_turn, return_index=True)
    order = np.argsort(first)
    levels = np.tile(np.array([sample.usual_level for sample in samples], np.uint8), (len(cells) + 1, 1))
    listed = np.concatenate([sample.cells for sample in samples])
    # All other cells go to a spare last row, which is written 0 here. Pages of zeros cost nothing until they are used.
    row_after = np.zeros(max(listed.max(initial=0), cells.max(initial=0)) + 1, np.int32)
    row_after[cells[order]] = np.arange(len(cells)) + 1
    columns = np.repeat(np.arange(len(samples)), [len(sample.cells) for sample in samples])
    levels[row_after[listed] - 1, columns] = np.concatenate([sample.levels for sample in samples])
    return cells[order], levels[:-1]


class TrailsOverTime:
    """`pick` gets the trail that was clicked."""

    def __init__(self, pick: Callable[[Cell], None] | None = None) -> None:
        ranges = {"x_range": Range1d(start=0, end=20), "y_range": Range1d(start=1, end=0)}
        plot = self.plot = style.new_figure("every-trail", "iteration", "trail, oldest first", **ranges)
        plot.grid.visible = False
        plot.xaxis.ticker.min_interval = plot.yaxis.ticker.min_interval = 1
        self._image = ColumnDataSource({"level": [], "dw": [], "dh": []})
        mapper = LinearColorMapper(palette=list(TRAIL_COLOURS), low=-0.5, high=TOP_LEVEL + 0.5)
        plot.image("level", x=0, y=0, dw="dw", dh="dh", source=self._image, color_mapper=mapper)
        self._future = FutureShade(plot)
        self._drawn: tuple[object, ...] = ()
        self._cells, self._size = np.empty(0, dtype=np.int32), 1
        if pick:
            plot.on_event(Tap, partial(self._tapped, pick))

    def draw(self, snapshot: Snapshot, samples: Sequence[TrailSample]) -> dict[str, str]:
        end = snapshot.last_iteration
        style.set_range(self.plot.x_range, 0, iterations_in_view(end))
        self._future.draw(snapshot)
        if self._drawn != (drawn := (len(samples), *samples[-1:])):
            self._drawn, self._size = drawn, snapshot.trails.size
            self._draw_image(samples)
        part = f" Only the first {MOST_ROWS} rows of the matrix are followed." * (len(snapshot.trails.tau) > MOST_ROWS)
        return {"every-trail-caption": f"A row for each trail that ever mattered: dark while it is strong.{part}"}

    def _draw_image(self, samples: Sequence[TrailSample]) -> None:
        if not samples:
            self._image.data, self._cells = {"level": [], "dw": [], "dh": []}, self._cells[:0]
            return
        self._cells, levels = levels_over_time(samples)
        iterations = [sample.iteration for sample in samples]
        count = min(iterations[-1], _COLUMNS)
        levels = levels[:, np.searchsorted(iterations, (np.arange(count) + 0.5) * iterations[-1] / count)]
        if (block := -(-len(levels) // _MOST_IMAGE_ROWS)) > 1:
            levels = np.maximum.reduceat(levels, np.arange(0, len(levels), block))
        self._image.data = {
            "level": [np.ascontiguousarray(levels)],
            "dw": [iterations[-1]],
            "dh": [len(levels) * block],
        }
        if not 0.7 * self.plot.y_range.start < len(self._cells) <= self.plot.y_range.start:
            style.set_range(self.plot.y_range, 1.15 * len(self._cells) or 1, 0)

    def _tapped(self, pick: Callable[[Cell], None], event: Tap) -> None:
        if event.y is not None and 0 <= event.y < len(self._cells):
            pick(divmod(int(self._cells[int(event.y)]), self._size))
