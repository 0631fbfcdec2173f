"""One trail's history between its bounds, over a lane of marks for each kind of deposit."""

from collections.abc import Mapping

import numpy as np
from bokeh.models import ColumnDataSource, Range1d

from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.series_plot import SeriesPlot, iterations_in_view
from faco.drawing.style import legend_entry, replace_data, set_range
from faco.drawing.thinning import spread_out

_DEPOSITORS = {
    "moves": ("moves", style.MUTED),
    "ants": ("ants", style.COLONY),
    "ib": ("iteration best", style.ITERATION_BEST),
    "rb": ("restart best", style.RESTART),
    "bs": ("best so far", style.BEST),
    "own": ("raised by your update", style.TRAIL),
    "edit": ("set by hand", style.REFERENCE),
}
_MARKS_ACROSS = 120
#: As a share of the plot's height.
_LANE = 0.09


class TrailHistoryPlot:
    def __init__(self) -> None:
        titles = {"trail": "τ", "tau_min": "τmin", "tau_max": "τmax"}
        series = self._series = SeriesPlot("history", "trail τ", Range1d(start=0, end=20), titles)
        for bound in ("tau_min", "tau_max"):
            series.line(bound, style.REFERENCE, line_dash="dashed")
        series.line("trail", style.PICKED, leads=True, line_width=2.5)
        self.plot = series.plot
        self._marks = ColumnDataSource({"x": [], "low": [], "high": [], "colour": []})
        self.plot.segment("x", "low", "x", "high", source=self._marks, color="colour", line_width=2)

    def draw(self, snapshot: Snapshot, history: Mapping[str, np.ndarray]) -> dict[str, str]:
        """The legend counts the iterations in which each has deposited on the trail."""
        iterations = history["iteration"]
        drawn = self._series.draw_series(iterations, history, version=object())
        start, end = (iterations[0] - 1 if len(iterations) else 0), iterations_in_view(snapshot.iteration)
        top = float(np.nanmax(np.r_[drawn["trail"], drawn["tau_max"]], initial=0)) or 1.0
        is_marked = {who: history[who] > 0 if who == "own" else history[who] != 0 for who in _DEPOSITORS}
        deposits = {who: iterations[marked] for who, marked in is_marked.items() if marked.any()}
        marks = [spread_out(when, (end - start) / _MARKS_ACROSS) for when in deposits.values()]
        lanes = np.repeat(np.arange(len(marks)), [len(when) for when in marks])
        high = -(lanes + 0.4) * _LANE * top
        colours = [_DEPOSITORS[list(deposits)[lane]][1] for lane in lanes]
        replace_data(
            self._marks, x=np.concatenate([[], *marks]), low=high - 0.8 * _LANE * top, high=high, colour=colours
        )
        set_range(self.plot.x_range, start if start > 0.1 * end else 0, end)
        set_range(self.plot.y_range, -(len(marks) + 0.5) * _LANE * top, 1.08 * top)
        self.plot.yaxis.bounds = (0, 2 * top)
        keys = [
            legend_entry(
                f"{_DEPOSITORS[who][0]} in {len(when)} of {len(iterations)} iterations", _DEPOSITORS[who][1], "mark"
            )
            for who, when in deposits.items()
        ]
        keys += [legend_entry("bounds", style.REFERENCE, "dashed")] if snapshot.tau_max else []
        return {
            "history-legend": "".join(keys),
            "history-caption": "A mark is an iteration with a deposit." if deposits else "Nobody has deposited on it.",
        }
