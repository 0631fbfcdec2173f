"""The three plots over the iterations: costs, trails and an indicator."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource, HoverTool, Range1d

from faco.engine.snapshot import Snapshot
from faco.engine.trace import CHANGE, RESTART
from faco_app.state.thinning import Thinner, thinned_positions
from faco_app.views import style
from faco_app.views.naming import words_for
from faco_app.views.style import follow, key, new_figure, set_range

#: Unlimited trails fall for ever; the axis follows them down to this share of the largest.
_TRAIL_DEPTH = 1e-8
_MARKS_ACROSS = 100

INDICATORS = {
    "branching": ("Branching", "branching factor", "Strong trails per decision; a lasting 1 means converged."),
    "convergence": (
        "Convergence",
        "convergence factor",
        "1 when all trails sit at the bounds, so also at a start from τmax.",
    ),
    "entropy": ("Entropy", "entropy (bits)", "How open a decision still is; 0 means certain."),
    "distance": ("Distance", "distance between ants", "Components in which two ants differ; 0 means all alike."),
}


class Curve:
    """A plot of some trace columns, with restarts and changes marked, and perhaps one level to compare with."""

    def __init__(
        self, name: str, y_title: str, iterations: Range1d, columns: dict[str, str], log: bool = False
    ) -> None:
        self.plot = new_figure(
            name,
            "iteration",
            y_title,
            x_range=iterations,
            y_range=Range1d(start=1, end=10),
            y_axis_type="log" if log else "linear",
        )
        self.plot.xaxis.ticker.min_interval = 1
        self._titles = columns
        self._source = ColumnDataSource({column: [] for column in ("x", *columns)})
        self._marks = {kind: ColumnDataSource({"x": []}) for kind in (RESTART, CHANGE)}
        self._level = ColumnDataSource({"y": []})
        self.plot.vspan("x", source=self._marks[RESTART], color=style.RESTART, line_width=1.5)
        self.plot.vspan("x", source=self._marks[CHANGE], color=style.MUTED, line_dash="dotted")
        self.plot.hspan("y", source=self._level, color=style.REFERENCE, line_dash="dashed", level="overlay")
        self._run: object = None
        self._thinners: dict[str, Thinner] = defaultdict(Thinner)

    def band(self, low: str, high: str, colour: str) -> None:
        self.plot.varea("x", low, high, source=self._source, color=colour, alpha=0.25)

    def line(self, column: str, colour: str, leads: bool = False, **look: Any) -> None:
        """The leading line carries the tooltip."""
        renderer = self.plot.line("x", column, source=self._source, color=colour, **look)
        if leads:
            tooltips = [("iteration", "@x{0}")] + [(title, f"@{name}{{%.7g}}") for name, title in self._titles.items()]
            formats: Any = {f"@{name}": "printf" for name in self._titles}
            self.plot.add_tools(HoverTool(renderers=[renderer], tooltips=tooltips, formatters=formats, mode="vline"))

    def update(self, snapshot: Snapshot, level: float | None = None, **stand_ins: str) -> dict[str, np.ndarray]:
        """Returns what is drawn. `stand_ins` gives a column of the plot another column of the trace."""
        if snapshot.run is not self._run:
            self._run = snapshot.run
            self._thinners.clear()
        data = {"x": (thinned_positions(snapshot.iteration) + 1).astype(np.int32)}
        for column in self._titles:
            traced = stand_ins.get(column, column)
            data[column] = self._thinners[traced].thin(snapshot.trace[traced])
        if snapshot.iteration == 1:
            # One point makes no line.
            data = {column: np.repeat(values, 2) for column, values in data.items()} | {"x": np.array([0, 1])}
        self._source.data = dict(data)
        _replace(self._level, "y", [] if level is None else [level])
        spacing = self.plot.x_range.end / _MARKS_ACROSS
        for kind, source in self._marks.items():
            apart = {
                event.iteration // spacing: event.iteration for event in reversed(snapshot.events) if event.kind == kind
            }
            _replace(source, "x", sorted(apart.values()))
        return data

    def event_keys(self) -> str:
        looks = ((RESTART, style.RESTART), (CHANGE, style.MUTED))
        return "".join(key(kind, colour, "mark") for kind, colour in looks if len(self._marks[kind].data["x"]))


def _replace(source: ColumnDataSource, column: str, values: list[Any]) -> None:
    if source.data[column] != values:
        source.data = {column: values}


class Curves:
    def __init__(self, redraw: Callable[[], None]) -> None:
        self._iterations = Range1d(start=0, end=100)
        titles = {
            "best": "best so far",
            "iteration_best": "iteration best",
            "mean": "colony mean",
            "worst": "worst ant",
        }
        costs = self.costs = Curve("costs", " ", self._iterations, titles)
        costs.band("iteration_best", "worst", style.COLONY)
        costs.line("mean", style.COLONY)
        costs.line("iteration_best", style.ITERATION_BEST)
        costs.line("best", style.BEST, leads=True, line_width=2.5)

        titles = {"tau_max": "τmax", "trail_largest": "largest", "trail_mean": "mean"}
        titles |= {"trail_smallest": "smallest", "tau_min": "τmin"}
        trails = self.trails = Curve("trails", "trail τ", self._iterations, titles, log=True)
        trails.band("trail_smallest", "trail_largest", style.TRAIL)
        trails.line("trail_mean", style.TRAIL, leads=True, line_width=2)
        for bound in ("tau_min", "tau_max"):
            trails.line(bound, style.REFERENCE, line_dash="dashed")

        self.indicator = Curve("indicator", " ", self._iterations, {"value": "value"})
        self.indicator.line("value", style.INDICATOR, leads=True, line_width=2)
        self.choice = pn.widgets.RadioButtonGroup(
            options={title: column for column, (title, *_) in INDICATORS.items()},
            sizing_mode="stretch_width", margin=0, stylesheets=[style.SMALL_TABS],
        )  # fmt: skip
        self.choice.param.watch(lambda _: redraw(), "value")
        self._turn = 0

    def draw(self, snapshot: Snapshot, in_turn: bool) -> dict[str, str]:
        """Returns legends and captions. `in_turn` draws one plot a frame, which spares the browser."""
        set_range(self._iterations, 0, _round_up(snapshot.iteration))
        painters = [self._draw_costs, self._draw_trails, self._draw_indicator]
        self._turn = (self._turn + 1) % len(painters)
        html: dict[str, str] = {}
        for painter in [painters[self._turn]] if in_turn else painters:
            html |= painter(snapshot)
        return html

    def _draw_costs(self, snapshot: Snapshot) -> dict[str, str]:
        problem, curve = snapshot.problem, self.costs
        data = curve.update(snapshot, problem.best_known)
        known = [] if problem.best_known is None else [problem.best_known]
        values = np.concatenate([data["best"], data["worst"], known])
        if len(values):
            follow(curve.plot.y_range, values.min(), values.max())
        better = "Higher" if problem.maximise else "Lower"
        curve.plot.yaxis.axis_label = words_for(problem).objective
        keys = (
            key("best", style.BEST) + key("iteration best", style.ITERATION_BEST) + key("colony", style.COLONY, "area")
        )
        return {
            "costs-legend": keys + (key("best known", style.REFERENCE, "dashed") if known else ""),
            "costs-caption": f"{better} is better. The band narrows as the ants agree.",
        }

    def _draw_trails(self, snapshot: Snapshot) -> dict[str, str]:
        curve = self.trails
        data = curve.update(snapshot)
        values = (
            np.concatenate([data[name] for name in data if name != "x"]) if snapshot.iteration else snapshot.trails.tau
        )
        values = np.append(values, [snapshot.tau_min or np.nan, snapshot.tau_max or np.nan])
        values = values[values > 0]
        if len(values):
            follow(curve.plot.y_range, max(values.min(), values.max() * _TRAIL_DEPTH), values.max(), logarithmic=True)
        limited = snapshot.tau_max is not None
        keys = key("mean", style.TRAIL) + key("smallest to largest", style.TRAIL, "area")
        return {
            "trails-legend": keys + (key("τmin, τmax", style.REFERENCE, "dashed") if limited else ""),
            "trails-caption": "Unused trails sink to τmin; used ones stay near τmax."
            if snapshot.tau_min
            else "With no lower bound, unused trails can fade for good.",
        }

    def _draw_indicator(self, snapshot: Snapshot) -> dict[str, str]:
        column, settings, curve = self.choice.value, snapshot.settings, self.indicator
        thresholds = {
            "branching": settings.restart_branching,
            "convergence": settings.restart_convergence,
            "distance": settings.restart_distance * snapshot.problem.size,
        }
        threshold = thresholds.get(column) if settings.restart == column else None
        largest = np.nanmax(curve.update(snapshot, threshold, value=column)["value"], initial=max(threshold or 0, 1))
        follow(curve.plot.y_range, 0, float(largest))
        _, curve.plot.yaxis.axis_label, caption = INDICATORS[column]
        keys = "" if threshold is None else key("restart threshold", style.REFERENCE, "dashed")
        return {"indicator-legend": keys + curve.event_keys(), "indicator-caption": caption}


def _round_up(iteration: int) -> int:
    """The axis grows in steps, so that the curves move and the axis mostly stands."""
    power = 10 ** max(len(str(iteration)) - 1, 1)
    return next(int(step * power) for step in (1, 1.5, 2, 3, 5, 7, 10) if step * power >= max(iteration, 20))
