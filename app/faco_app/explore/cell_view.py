"""The cards beside the map, on the run of one cell."""

from html import escape
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from faco.drawing import style
from faco.drawing.map_picture import gap_text, trail_mapper
from faco.drawing.solutions.view import picture_of
from faco.experiments.parameter_map import Cell, ParameterMap, behaviour_of, gaps_of
from faco.experiments.watched_run import WatchedRun
from faco.registry import kind_of

_LEGEND = style.legend_entry("the run on show", style.BEST) + style.legend_entry("other seeds", style.MUTED, "thin")


class CellView:
    def __init__(self, found: ParameterMap) -> None:
        self._map, self._picture = found, picture_of(found.problem)
        self._solution: np.ndarray | None = None
        trails = style.new_figure("cell-trails", "", "", x_range=(0, 1), y_range=(1, 0))
        trails.axis.visible = trails.grid.visible = False
        self._image = ColumnDataSource({"image": []})
        trails.image("image", x=0, y=0, dw=1, dh=1, source=self._image, color_mapper=trail_mapper())
        style.keep_square(trails)
        costs = style.new_figure(
            "cell-costs", found.unit, kind_of(found.problem).objective_word, x_range=(0, int(found.moments[-1])),
            y_range=(0, 1),
        )  # fmt: skip
        self._others, self._shown = (ColumnDataSource({"x": [], "y": []}) for _ in range(2))
        self._now = ColumnDataSource({"x": []})
        costs.line("x", "y", source=self._others, color=style.MUTED)
        costs.line("x", "y", source=self._shown, color=style.BEST, line_width=2)
        costs.vspan("x", source=self._now, color=style.REFERENCE)
        if found.problem.best_known is not None:
            costs.hspan([found.problem.best_known], color=style.REFERENCE, line_dash="dashed")
        #: By the names of their cards.
        self.plots = {"cell-trails": trails, "cell-solution": self._picture.plot, "cell-costs": costs}

    def draw(self, cell: Cell, run: WatchedRun | None, moment: int) -> dict[str, Any]:
        found, runs = self._map, self._map.runs[cell]
        style.replace_data(self._image, image=[run.thumbnails[moment]] if run else [])
        if (solution := run.solutions[moment] if run and run.solutions else None) is not self._solution:
            self._solution = solution
            self._picture.draw_solution(solution, style.BEST)
        x = np.append(found.moments, np.nan)
        for source, drawn in (
            (self._others, [one for one in runs if one is not run]),
            (self._shown, [run] * bool(run)),
        ):
            y = np.concatenate([[], *(np.append(one.cost, np.nan) for one in drawn if one)])
            style.replace_data(source, x=np.tile(x, len(drawn)), y=y)
        style.replace_data(self._now, x=[float(found.moments[moment])])
        if runs:
            self._keep_in_view(np.array([one.cost for one in runs]))
        known = style.legend_entry("best known", style.REFERENCE, "dashed") * (found.problem.best_known is not None)
        return {
            "cell-facts": self._facts(run, moment) if run else escape(found.errors.get(cell, "No run has ended yet.")),
            "cell-open.disabled": run is None,
            "cell-solution-caption": "Open it in Colony to see one so large." if run and not run.solutions else "",
            "cell-costs-legend": _LEGEND + known,
        }

    def _keep_in_view(self, costs: np.ndarray) -> None:
        known = self._map.problem.best_known
        values = np.append(costs, [] if known is None else [known])
        style.keep_in_view(self.plots["cell-costs"].y_range, float(values.min()), float(values.max()))

    def _facts(self, run: WatchedRun, moment: int) -> str:
        gap = gap_text(float(gaps_of(self._map, run.cost[moment])))
        parts = [
            f'best <b id="cell-cost">{style.number_text(run.cost[moment])}</b>', f"gap {gap}",
            f"branching {run.branching[moment]:.2f}", behaviour_of(run, moment),
        ]  # fmt: skip
        return f"Seed {run.seed}: {' · '.join(filter(None, parts))}"
