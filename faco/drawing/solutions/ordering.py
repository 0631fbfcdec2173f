"""The linear-ordering table in the solution's order."""

import numpy as np
from bokeh.palettes import interp_palette

from faco.drawing import style
from faco.drawing.downsampling import pool_full
from faco.drawing.heatmap import Heatmap
from faco.drawing.labels import item_names
from faco.drawing.solutions.base import Pick, Picture
from faco.problems.lop.problem import LinearOrdering

_SHADES = 50
_LOST = "#39434C"
_COLOURS = (_LOST, style.BEST, style.ITERATION_BEST, style.PICKED, style.KNOWN)


class OrderingPicture(Picture):
    caption = "The table in the solution's order. Coloured entries count, grey ones are lost; darker is larger."

    def __init__(self, problem: LinearOrdering, pick: Pick) -> None:
        self._table = problem.table
        self._drawn: tuple[np.ndarray | None, str] = (None, style.BEST)
        palette = [shade for colour in _COLOURS for shade in interp_palette(("#FFFFFF", colour), _SHADES)]
        describe = "return String(Number(value.toPrecision(7)))"
        self._heatmap = Heatmap("solution", palette, describe, self._redraw if pick else None)
        self._heatmap.set_up(problem.table.shape, item_names(problem), rows_are_positions=False)
        plot = self.plot = self._heatmap.plot
        plot.xaxis.axis_label, plot.yaxis.axis_label = "position of the column's item", "position of the row's item"
        plot.line([0.5, problem.size + 0.5], [0.5, problem.size + 0.5], color=style.MUTED)
        # A few huge entries would leave all others white.
        positive = problem.table[problem.table > 0]
        self._darkest = float(np.quantile(positive, 0.97)) if positive.size else 1.0

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        self._drawn = (solution, colour)
        order = np.arange(len(self._table)) if solution is None else solution.copy()
        is_open = order < 0
        order[is_open] = np.setdiff1d(np.arange(len(order)), order)
        rows, columns = self._heatmap.windows()
        image = pool_full(self._table, order, order, rows, columns)
        shade = np.rint((_SHADES - 1) * np.sqrt(np.clip(image / self._darkest, 0, 1)))
        row_place, column_place = (w.start + w.block * np.arange(w.cells) for w in (rows, columns))
        counts = (row_place[:, None] < column_place) & (solution is not None)
        shade[is_open[row_place]] = shade[:, is_open[column_place]] = 0
        self._heatmap.draw(shade + counts * _SHADES * _COLOURS.index(colour), image, order, order)

    def _redraw(self) -> None:
        self.draw_solution(*self._drawn)
