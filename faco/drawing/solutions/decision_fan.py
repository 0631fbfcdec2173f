"""An ant's choices on the map: a line to each, as wide as it is likely, with its chance."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from faco.debugger.stepped_construction import Decision
from faco.drawing import style

_MOST_LINES = 40
_MOST_LABELS = 6
_LEAST_LABELLED = 0.005
#: Labels nearer than this share of the map would overlap.
_LABEL_ROOM = np.array([0.1, 0.055])


class DecisionFan:
    def __init__(self, plot: Any, places: np.ndarray, aspect: float) -> None:
        self._places = places
        self._label_room = _LABEL_ROOM / (aspect, 1) * np.nanmax(np.abs(places - np.nanmean(places, axis=0))) * 2
        self._lines = ColumnDataSource({column: [] for column in ("x0", "y0", "x1", "y1", "width", "alpha")})
        self._labels = ColumnDataSource({"x": [], "y": [], "chance": []})
        self._ant = ColumnDataSource({"x": [], "y": []})
        self._renderers = [
            plot.segment(
                "x0", "y0", "x1", "y1", source=self._lines, color=style.PICKED, line_width="width", line_alpha="alpha",
                line_cap="round", name="fan",
            ),
            plot.scatter("x", "y", source=self._ant, size=13, color=style.PICKED, line_color="white"),
            plot.text(
                "x", "y", "chance", source=self._labels, text_align="center", text_baseline="middle", padding=1,
                text_font=style.GLYPH_FONT, text_font_size="11px", text_font_style="bold", text_color="#8E1560",
                background_fill_color="white", background_fill_alpha=0.85, level="annotation",
            ),
        ]  # fmt: skip
        self.draw(None)

    def draw(self, decision: Decision | None) -> None:
        """An ant that decides by position, or at the start, stands nowhere. Pass None for it."""
        for renderer in self._renderers:
            renderer.visible = decision is not None
        if decision is None:
            return
        count = min(int(np.count_nonzero(decision.probability)), _MOST_LINES)
        start, ends, chances = (
            self._places[decision.row],
            self._places[decision.columns[:count]],
            decision.probability[:count],
        )
        x0, y0 = np.tile(start, (count, 1)).T
        widths, alphas = 1 + 9 * chances, 0.3 + 0.5 * np.sqrt(chances)
        self._lines.data = {"x0": x0, "y0": y0, "x1": ends[:, 0], "y1": ends[:, 1], "width": widths, "alpha": alphas}
        self._ant.data = {"x": start[:1], "y": start[1:]}
        spots, labelled = start + 0.62 * (ends - start), list[int]()
        for index in np.flatnonzero(chances[:_MOST_LABELS] >= _LEAST_LABELLED).tolist():
            if (np.abs(spots[labelled] - spots[index]) > self._label_room).any(axis=1).all():
                labelled.append(index)
        texts = [style.percent_text(chance) for chance in chances[labelled]]
        self._labels.data = {"x": spots[labelled, 0], "y": spots[labelled, 1], "chance": texts}
