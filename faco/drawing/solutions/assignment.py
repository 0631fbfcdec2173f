"""The QAP's assignment, with what each position costs."""

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, Range1d

from faco.drawing import style
from faco.drawing.labels import item_names
from faco.drawing.solutions.base import Pick, Picture
from faco.problems.qap.problem import QAP

_MOST_LABELS = 36


def contributions(problem: QAP, solution: np.ndarray) -> np.ndarray:
    """Each pair's cost is split between its two positions, so that these add up to the objective."""
    filled = np.flatnonzero(solution >= 0)
    pairs = problem.a[np.ix_(filled, filled)] * problem.b[np.ix_(solution[filled], solution[filled])]
    return (pairs.sum(axis=0) + pairs.sum(axis=1)) / 2


class AssignmentPicture(Picture):
    def __init__(self, problem: QAP, pick: Pick) -> None:
        self._problem = problem
        self._names = np.array(item_names(problem))
        labelled = problem.size <= _MOST_LABELS
        naming = ", named by its item" if labelled else ""
        self.caption = f"A bar is a position's cost{naming}. Black lines: a random assignment's."
        plot = self.plot = style.new_figure(
            "solution",
            "position i",
            "contribution to the cost",
            x_range=Range1d(start=0.3, end=problem.size + 0.7),
            y_range=Range1d(start=0, end=1),
        )
        plot.xaxis.ticker.min_interval = 1
        plot.xgrid.visible = False
        self._source = ColumnDataSource({"position": [], "cost": [], "item": []})
        self._bars = plot.vbar("position", top="cost", width=0.8, source=self._source, line_color=None, alpha=0.85)
        if labelled:
            plot.text(
                "position", "cost", "item", source=self._source, y_offset=14, text_align="center",
                text_font=style.GLYPH_FONT, text_font_size="10px", text_font_style="bold", text_color=style.REFERENCE,
            )  # fmt: skip
        self._expected = _expected_contributions(problem)
        positions = np.arange(1, problem.size + 1)
        plot.segment(positions - 0.4, self._expected, positions + 0.4, self._expected, color=style.REFERENCE)
        tooltips = [("position", "@position"), ("item", "@item"), ("contribution", "@cost{0,0.[00]}")]
        plot.add_tools(HoverTool(renderers=[self._bars], tooltips=tooltips))

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        items = np.empty(0, dtype=int) if solution is None else solution
        costs = contributions(self._problem, items)
        names = self._names[items[items >= 0]].tolist()
        self._source.data = {"position": np.flatnonzero(items >= 0) + 1, "cost": costs, "item": names}
        self._bars.glyph.fill_color = colour
        heights = np.concatenate([costs, self._expected, [0]])
        style.set_range(self.plot.y_range, 1.08 * heights.min(), 1.08 * heights.max() or 1)


def _expected_contributions(problem: QAP) -> np.ndarray:
    a, b, size = problem.a, problem.b, problem.size
    mean_apart = (b.sum() - b.trace()) / max(size * (size - 1), 1)
    return ((a.sum(axis=0) + a.sum(axis=1)) / 2 - a.diagonal()) * mean_apart + a.diagonal() * b.trace() / size
