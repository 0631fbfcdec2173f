"""One trail's history, drawn between the bounds, with a dot wherever it got a deposit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from faco.drawing import style
from faco.drawing.style import legend_entry, replace_data
from faco.drawing.thinning import Thinner, spread_out, thinned_positions

_DEPOSITORS = {
    "moves": ("moves", style.MUTED),
    "ants": ("ranked ants", style.COLONY),
    "ib": ("iteration best", style.ITERATION_BEST),
    "rb": ("restart best", style.RESTART),
    "bs": ("best so far", style.BEST),
}
_DOTS_ACROSS = 120


class TrailHistoryPlot:
    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._line = ColumnDataSource({"x": [], "y": []})
        self._dots = ColumnDataSource({"x": [], "y": [], "colour": []})
        plot.line("x", "y", source=self._line, color=style.PICKED, line_width=2.5)
        plot.scatter("x", "y", source=self._dots, fill_color="colour", line_color=None, size=4.5)

    def draw(self, history: Mapping[str, np.ndarray] | None) -> str:
        """Returns the legend, which counts the iterations in which each has deposited on the trail."""
        if history is None:
            replace_data(self._line, x=[], y=[])
            replace_data(self._dots, x=[], y=[], colour=[])
            return ""
        iterations, trail = history["iteration"], history["trail"]
        replace_data(self._line, x=iterations[thinned_positions(len(trail))], y=Thinner().thin(trail))
        dots, colours, keys = [], [], []
        for who, (title, colour) in _DEPOSITORS.items():
            deposits = np.flatnonzero(history[who] != 0)
            dots.append(spread_out(deposits, self._plot.x_range.end / _DOTS_ACROSS))
            colours += [colour] * len(dots[-1])
            keys.append(legend_entry(f"{title} ×{len(deposits)}", colour, "dot") if len(deposits) else "")
        rows = np.concatenate(dots)
        replace_data(self._dots, x=iterations[rows], y=trail[rows], colour=colours)
        return legend_entry("this trail", style.PICKED) + ("".join(keys) or "<span>no deposits</span>")
