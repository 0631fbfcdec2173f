"""The three plots over the iterations: costs, trails and an indicator."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import Range1d

from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.series_plot import RunSeriesPlot, iterations_in_view
from faco.drawing.style import keep_in_view, legend_entry, set_range
from faco.drawing.view_options import ViewOptions
from faco.registry import kind_of

CURVES = ("costs", "trails", "indicator")
#: While the weakest trail is above this share of the strongest, the branching factor counts mere noise.
_NEARLY_EQUAL = 0.75
#: Unlimited trails fall for ever; the axis follows them down to this share of the largest.
_TRAIL_DEPTH = 1e-8

#: The axis's title, and how to read the curve.
INDICATORS = {
    "branching": ("branching factor", "Strong trails per decision, once they differ. A lasting 1 means converged."),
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

        self.indicator = RunSeriesPlot("indicator", " ", self._iterations, {"value": "value"})
        self.indicator.line("value", style.INDICATOR, leads=True, line_width=2)

    def draw(self, snapshot: Snapshot, view: ViewOptions, names: Collection[str] = CURVES) -> dict[str, str]:
        """Draws the plots with these names, and returns their legends and captions."""
        ends = [ghost.trace["iteration"].max(initial=0) for ghost in snapshot.ghosts]
        set_range(self._iterations, 0, iterations_in_view(max([snapshot.last_iteration, *ends])))
        painters = {
            "costs": partial(self._draw_costs, snapshot),
            "trails": partial(self._draw_trails, snapshot),
            "indicator": partial(self._draw_indicator, snapshot, view.indicator),
        }
        return {key: html for name, paint in painters.items() if name in names for key, html in paint().items()}

    def _draw_costs(self, snapshot: Snapshot) -> dict[str, str]:
        problem, curve = snapshot.problem, self.costs
        data = curve.draw(snapshot, "best", problem.best_known)
        known = [] if problem.best_known is None else [problem.best_known]
        values = np.concatenate([data["best"], data["worst"], data["ghosts"], known])
        if np.isfinite(values).any():
            keep_in_view(curve.plot.y_range, np.nanmin(values), np.nanmax(values))
        else:
            set_range(curve.plot.y_range, 0, 1)
        better = "Higher" if problem.maximise else "Lower"
        curve.plot.yaxis.axis_label = kind_of(problem).objective_word
        keys = [legend_entry("best", style.BEST), legend_entry("iteration best", style.ITERATION_BEST)]
        keys.append(legend_entry("all ants", style.COLONY, "area"))
        keys += [legend_entry("best known", style.REFERENCE, "dashed")] if known else []
        keys += [legend_entry("old future", style.GHOST, "dashed")] if snapshot.ghosts else []
        caption = f"{better} is better."
        return {"costs-legend": "".join(keys), "costs-caption": caption}

    def _draw_trails(self, snapshot: Snapshot) -> dict[str, str]:
        curve = self.trails
        data = curve.draw(snapshot, "trail_mean")
        values = np.concatenate(list(data.values())) if snapshot.last_iteration else snapshot.trails.tau
        values = np.append(values, [snapshot.tau_min or np.nan, snapshot.tau_max or np.nan])
        values = values[values > 0]
        if len(values):
            lowest = max(values.min(), values.max() * _TRAIL_DEPTH)
            keep_in_view(curve.plot.y_range, lowest, values.max(), logarithmic=True)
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
        snapshot = replace(snapshot, trace=without_early_branching(snapshot.trace))
        values = np.concatenate(list(curve.draw(snapshot, column, threshold, value=column).values()))
        caption = fit_indicator(curve.plot, column, values, threshold or 0)
        row = snapshot.row
        if column == "branching" and row and row["trail_smallest"] > _NEARLY_EQUAL * row["trail_largest"]:
            caption = "Strong trails per decision. It is left out while all trails are nearly equal."
        elif column == "branching" and row and row["branching"] < 1.2 and row["distance"] > 0.3 * snapshot.problem.size:
            caption = "Strong trails per decision. One solution's stand out, but the ants still differ widely."
        keys = "" if threshold is None else legend_entry("restart threshold", style.REFERENCE, "dashed")
        return {"indicator-legend": keys + curve.event_keys(), "indicator-caption": caption}


def indicator_titles(own_columns: Sequence[str] = ()) -> dict[str, str]:
    return {name: name for name in own_columns} | {name: title.capitalize() for name, (title, _) in INDICATORS.items()}


def fit_indicator(plot: Any, column: str, values: np.ndarray, threshold: float = 0) -> str:
    """Give the plot of an indicator its range and its axis's title. Returns the caption."""
    if column in INDICATORS or np.isnan(values).all():
        keep_in_view(plot.y_range, 0, float(np.nanmax(values, initial=max(threshold, 1))))
    else:
        keep_in_view(plot.y_range, float(np.nanmin(values)), float(np.nanmax(values)))
    plot.yaxis.axis_label, caption = INDICATORS.get(
        column, ("your indicator", "What your function gave in each iteration.")
    )
    return caption


def without_early_branching(trace: Mapping[str, np.ndarray]) -> Mapping[str, np.ndarray]:
    """Among equal trails the first deposit alone counts as strong, which would look like convergence."""
    is_early = trace["trail_smallest"] > _NEARLY_EQUAL * trace["trail_largest"]
    return {**trace, "branching": np.where(is_early, np.nan, trace["branching"])}
