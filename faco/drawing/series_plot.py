"""One plot over the iterations."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, Range1d

from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.style import legend_entry, new_figure, replace_data
from faco.drawing.thinning import Thinner, spread_out, thinned_positions
from faco.engine.trace_log import CHANGE, RESTART

_MARKS_ACROSS = 100
_MARK_COLOURS = {RESTART: style.RESTART, CHANGE: style.MUTED}


class SeriesPlot:
    """Some series, named by `titles`, and perhaps one level to compare with."""

    def __init__(self, name: str, y_title: str, iterations: Range1d, titles: dict[str, str], log: bool = False) -> None:
        ranges = {"x_range": iterations, "y_range": Range1d(start=1, end=10)}
        self.plot = new_figure(name, "iteration", y_title, y_axis_type="log" if log else "linear", **ranges)
        self.plot.xaxis.ticker.min_interval = 1
        self._titles = titles
        self._source = ColumnDataSource({column: [] for column in ("x", *titles)})
        self._level = ColumnDataSource({"y": []})
        self.plot.hspan("y", source=self._level, color=style.REFERENCE, line_dash="dashed", level="overlay")
        self._version: object = None
        self._thinners: dict[str, Thinner] = defaultdict(Thinner)

    def band(self, low: str, high: str, colour: str) -> None:
        self.plot.varea("x", low, high, source=self._source, color=colour, alpha=0.25)

    def line(self, column: str, colour: str, leads: bool = False, **appearance: Any) -> None:
        """The leading line carries the tooltip."""
        renderer = self.plot.line("x", column, source=self._source, color=colour, **appearance)
        if leads:
            tooltips = [("iteration", "@x{0}")] + [(title, f"@{name}{{%.7g}}") for name, title in self._titles.items()]
            formats: Any = {f"@{name}": "printf" for name in self._titles}
            self.plot.add_tools(HoverTool(renderers=[renderer], tooltips=tooltips, formatters=formats, mode="vline"))

    def draw_series(
        self, iterations: np.ndarray, series: Mapping[str, np.ndarray], version: object, level: float | None = None
    ) -> dict[str, np.ndarray]:
        """Returns what is drawn. The series may only grow for as long as `version` stays equal."""
        if version != self._version:
            self._version = version
            self._thinners.clear()
        data = {column: self._thinners[column].thin(series[column]) for column in self._titles}
        x = iterations[thinned_positions(len(iterations))]
        if len(x) == 1:
            # One point makes no line.
            data, x = {column: np.repeat(values, 2) for column, values in data.items()}, np.array([0.0, 1.0])
        self._source.data = {"x": x, **data}
        replace_data(self._level, y=[] if level is None else [level])
        return data


class FutureShade:
    """After a rewind, it fades what lies ahead."""

    def __init__(self, plot: Any) -> None:
        self._iterations, self._strip = plot.x_range, ColumnDataSource({"start": [], "end": []})
        plot.vstrip(
            "start", "end", source=self._strip, fill_color="white", fill_alpha=0.72, line_color=style.REFERENCE,
            level="annotation",
        )  # fmt: skip

    def draw(self, snapshot: Snapshot) -> None:
        is_rewound = snapshot.iteration < snapshot.last_iteration
        replace_data(self._strip, start=[snapshot.iteration] * is_rewound, end=[2 * self._iterations.end] * is_rewound)


class RunSeriesPlot(SeriesPlot):
    """Also shows a run's events, its ghosts, and after a rewind the present."""

    def __init__(self, name: str, y_title: str, iterations: Range1d, titles: dict[str, str], log: bool = False) -> None:
        super().__init__(name, y_title, iterations, titles, log)
        self._marks = {kind: ColumnDataSource({"x": []}) for kind in _MARK_COLOURS}
        self.plot.vspan("x", source=self._marks[RESTART], color=style.RESTART, line_width=1.5)
        self.plot.vspan("x", source=self._marks[CHANGE], color=style.MUTED, line_dash="dotted")
        self._ghosts = ColumnDataSource({"x": [], "y": []})
        self.plot.line(
            "x", "y", source=self._ghosts, color=style.GHOST, line_width=2, line_dash=[5, 2], level="overlay"
        )
        self._future = FutureShade(self.plot)

    def draw(
        self, snapshot: Snapshot, ghost_column: str, level: float | None = None, **substitutes: str
    ) -> dict[str, np.ndarray]:
        """Ghosts show their `ghost_column`. `substitutes` maps a column of the plot to another one of the trace."""
        series = {column: snapshot.trace[substitutes.get(column, column)] for column in self._titles}
        data = self.draw_series(snapshot.trace["iteration"], series, (snapshot.version, substitutes), level)
        end = self.plot.x_range.end
        for kind, source in self._marks.items():
            replace_data(source, x=spread_out(snapshot.events[kind], end / _MARKS_ACROSS).astype(float))
        x, y = (
            np.concatenate([[], *(np.append(ghost.column(column), np.nan) for ghost in snapshot.ghosts)])
            for column in ("iteration", ghost_column)
        )
        replace_data(self._ghosts, x=x, y=y)
        self._future.draw(snapshot)
        return data | {"ghosts": y}

    def event_keys(self) -> str:
        shown = (kind for kind, source in self._marks.items() if len(source.data["x"]))
        return "".join(legend_entry(kind, _MARK_COLOURS[kind], "mark") for kind in shown)


def iterations_in_view(iteration: float) -> int:
    """The axis grows in steps, so that the curves move and the axis mostly stands."""
    power = 10 ** max(len(str(int(iteration))) - 1, 1)
    return next(int(step * power) for step in (1, 1.5, 2, 3, 5, 7, 10) if step * power >= max(iteration, 20))
