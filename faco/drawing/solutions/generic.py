"""Any permutation: which item stands where."""

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, Range1d

from faco.drawing import style
from faco.drawing.labels import item_names
from faco.drawing.solutions.base import Pick, Picture
from faco.problem import TrustedProblem
from faco.registry import kind_of

_MOST_LABELS = 40


class PermutationPicture(Picture):
    caption = "Read from left to right: each dot is the item at that position."

    def __init__(self, problem: TrustedProblem, pick: Pick) -> None:
        self._names = np.array(item_names(problem))
        margin = 0.5 + 0.04 * problem.size
        ranges = {axis: Range1d(start=1 - margin, end=problem.size + margin) for axis in ("x_range", "y_range")}
        plot = self.plot = style.new_figure("solution", "position", kind_of(problem).item_word, **ranges)
        plot.xaxis.ticker.min_interval = plot.yaxis.ticker.min_interval = 1
        self._source = ColumnDataSource({"position": [], "item": [], "name": []})
        plot.line("position", "item", source=self._source, color=style.MUTED, alpha=0.35)
        size = np.clip(300 / problem.size, 3, 10)
        self._dots = plot.scatter("position", "item", source=self._source, size=size, line_color=None)
        if problem.size <= _MOST_LABELS:
            plot.text(
                "position", "item", "name", source=self._source, y_offset=-6, text_align="center",
                text_font=style.GLYPH_FONT, text_font_size="10px",
            )  # fmt: skip
        plot.add_tools(HoverTool(renderers=[self._dots], tooltips=[("position", "@position"), ("item", "@name")]))

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        items = np.empty(0, dtype=int) if solution is None else solution
        filled = np.flatnonzero(items >= 0)
        names = self._names[items[filled]].tolist()
        self._source.data = {"position": filled + 1, "item": items[filled] + 1, "name": names}
        self._dots.glyph.fill_color = colour
