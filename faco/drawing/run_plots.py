"""The three plots over the iterations: costs, trails and an indicator."""

from collections.abc import Mapping
from functools import partial
from html import escape

import numpy as np
from bokeh.models import Range1d

from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.labels import component_name
from faco.drawing.series_plot import RunSeriesPlot, iterations_in_view
from faco.drawing.style import keep_in_view, legend_entry, set_range
from faco.drawing.trail_history_plot import TrailHistoryPlot
from faco.drawing.view_options import ViewOptions
from faco.registry import kind_of

#: Unlimited trails fall for ever; the axis follows them down to this share of the largest.
_TRAIL_DEPTH = 1e-8

#: The axis's title, and how to read the curve.
INDICATORS = {
    "branching": ("branching factor", "Strong trails per decision; a lasting 1 means converged."),
    "convergence": ("convergence factor", "1 when all trails sit at the bounds, so also at a start from τmax."),
    "entropy": ("entropy (bits)", "How open a decision still is; 0 means certain."),
    "distance": ("ant distance", "Components in which two ants differ; 0 means all alike."),
}


class RunPlots:
    def __init__(self) -> None:
        self._iterations = Range1d(start=0, end=100)
        titles = {"best": "best so far", "iteration_best": "iteration best"}
        titles |= {"mean": "colony mean", "worst": "worst ant"}
        costs = self.costs = RunSeriesPlot("costs", " ", self._iterations, titles)
        costs.band("iteration_best", "worst", style.COLONY)
        costs.line("mean", style.COLONY)
        costs.line("iteration_best", style.ITERATION_BEST)
        costs.line("best", style.BEST, leads=True, line_width=2.5)

        titles = {"tau_max": "τmax", "trail_largest": "largest", "trail_mean": "mean"}
        titles |= {"trail_smallest": "smallest", "tau_min": "τmin"}
        trails = self.trails = RunSeriesPlot("trails", "trail τ", self._iterations, titles, log=True)
        trails.band("trail_smallest", "trail_largest", style.TRAIL)
        trails.line("trail_mean", style.TRAIL, leads=True, line_width=2)
        for bound in ("tau_min", "tau_max"):
            trails.line(bound, style.REFERENCE, line_dash="dashed")
        self._history = TrailHistoryPlot(trails.plot)

        self.indicator = RunSeriesPlot("indicator", " ", self._iterations, {"value": "value"})
        self.indicator.line("value", style.INDICATOR, leads=True, line_width=2)
        self._turn = 0

    def draw(
        self, snapshot: Snapshot, view: ViewOptions, history: Mapping[str, np.ndarray] | None = None,
        in_turn: bool = False,
    ) -> dict[str, str]:  # fmt: skip
        """Returns legends and captions. `in_turn` draws one plot a frame, which spares the browser."""
        ends = [ghost.trace["iteration"].max(initial=0) for ghost in snapshot.ghosts]
        set_range(self._iterations, 0, iterations_in_view(max([snapshot.last_iteration, *ends])))
        painters = [
            partial(self._draw_costs, snapshot),
            partial(self._draw_trails, snapshot, view, history),
            partial(self._draw_indicator, snapshot, view.indicator),
        ]
        self._turn = (self._turn + 1) % len(painters)
        html: dict[str, str] = {}
        for painter in [painters[self._turn]] if in_turn else painters:
            html |= painter()
        return html

    def _draw_costs(self, snapshot: Snapshot) -> dict[str, str]:
        problem, curve = snapshot.problem, self.costs
        data = curve.draw(snapshot, "best", problem.best_known)
        known = [] if problem.best_known is None else [problem.best_known]
        values = np.concatenate([data["best"], data["worst"], data["ghosts"], known])
        if np.isfinite(values).any():
            keep_in_view(curve.plot.y_range, np.nanmin(values), np.nanmax(values))
        better = "Higher" if problem.maximise else "Lower"
        curve.plot.yaxis.axis_label = kind_of(problem).objective_word
        keys = [legend_entry("best", style.BEST), legend_entry("iteration best", style.ITERATION_BEST)]
        keys.append(legend_entry("colony", style.COLONY, "area"))
        keys += [legend_entry("best known", style.REFERENCE, "dashed")] if known else []
        keys += [legend_entry("old future", style.GHOST, "dashed")] if snapshot.ghosts else []
        caption = f"{better} is better. The band narrows as the ants agree."
        return {"costs-legend": "".join(keys), "costs-caption": caption}

    def _draw_trails(
        self, snapshot: Snapshot, view: ViewOptions, history: Mapping[str, np.ndarray] | None
    ) -> dict[str, str]:
        curve = self.trails
        data = curve.draw(snapshot, "trail_mean")
        values = np.concatenate(list(data.values())) if snapshot.last_iteration else snapshot.trails.tau
        values = np.append(values, [snapshot.tau_min or np.nan, snapshot.tau_max or np.nan])
        values = values[values > 0]
        if len(values):
            lowest = max(values.min(), values.max() * _TRAIL_DEPTH)
            keep_in_view(curve.plot.y_range, lowest, values.max(), logarithmic=True)
        depositors = self._history.draw(history)
        if history is not None and view.cell is not None:
            name = escape(component_name(snapshot, *view.cell))
            is_current = snapshot.iteration in history["iteration"][-1:]
            now = f" is at τ = {history['trail'][-1]:.4g}" if is_current else ""
            return {"trails-legend": depositors, "trails-caption": f"<b>{name}</b>{now}."}
        keys = legend_entry("mean", style.TRAIL) + legend_entry("smallest to largest", style.TRAIL, "area")
        return {
            "trails-legend": keys + (legend_entry("τmin, τmax", style.REFERENCE, "dashed") if snapshot.tau_max else ""),
            "trails-caption": "Unused trails sink to τmin; used ones stay near τmax."
            if snapshot.tau_min
            else "With no lower bound, unused trails can fade for good.",
        }

    def _draw_indicator(self, snapshot: Snapshot, column: str) -> dict[str, str]:
        settings, curve = snapshot.settings, self.indicator
        thresholds = {
            "branching": settings.restart_branching,
            "convergence": settings.restart_convergence,
            "distance": settings.restart_distance * snapshot.problem.size,
        }
        threshold = thresholds.get(column) if settings.restart == column else None
        values = np.concatenate(list(curve.draw(snapshot, column, threshold, value=column).values()))
        keep_in_view(curve.plot.y_range, 0, float(np.nanmax(values, initial=max(threshold or 0, 1))))
        curve.plot.yaxis.axis_label, caption = INDICATORS[column]
        keys = "" if threshold is None else legend_entry("restart threshold", style.REFERENCE, "dashed")
        return {"indicator-legend": keys + curve.event_keys(), "indicator-caption": caption}
