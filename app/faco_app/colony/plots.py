"""The Colony page's plots. Only those on show are drawn."""

from collections.abc import Callable, Collection
from typing import Any

import panel as pn

from faco.drawing.matrix import MatrixView
from faco.drawing.run_plots import CURVES, RunPlots
from faco.drawing.solutions.view import SolutionView
from faco.drawing.trail_history_plot import TrailHistoryPlot
from faco.drawing.trails_over_time import TrailsOverTime
from faco.drawing.view_options import Cell, ViewOptions
from faco_app.colony.colony_thread import ColonyFrame
from faco_app.colony.equation_card import equation_card

PICTURES = ("solution", "matrix")
_OVER_TIME = (*CURVES, "every-trail", "history")
_FRAMES_FOR_ONE_OVER_TIME = 3


class ColonyPlots:
    """`pick` gets the trail that was clicked."""

    def __init__(self, redraw: Callable[[], None], pick: Callable[[Cell], None]) -> None:
        self._matrix, self._solution = MatrixView(redraw, pick), SolutionView(pick)
        self._solution_pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self._curves, self._every_trail, self._history = RunPlots(), TrailsOverTime(pick), TrailHistoryPlot()
        self._turn = 0
        self.roots: dict[str, Any] = {
            "matrix": self._matrix.plot,
            "solution": self._solution_pane,
            "every_trail": self._every_trail.plot,
            "history": self._history.plot,
            **{name: getattr(self._curves, name).plot for name in CURVES},
        }

    def in_turn(self, names: Collection[str], is_flat_out: bool) -> list[str]:
        """The plots over time change slowly, so they take turns. Flat out, the pictures do too, to spare the ants."""
        self._turn += 1
        pictures, others = ([name for name in group if name in names] for group in (PICTURES, _OVER_TIME))
        if is_flat_out and pictures:
            pictures = [pictures[self._turn % len(pictures)]]
        apart = _FRAMES_FOR_ONE_OVER_TIME if pictures and not is_flat_out else 1
        is_due = others and self._turn % apart == 0
        return [*pictures, others[self._turn // apart % len(others)]] if is_due else pictures

    def draw(self, frame: ColonyFrame, view: ViewOptions, names: Collection[str]) -> dict[str, Any]:
        """Returns their legends and captions."""
        snapshot = frame.snapshot
        html: dict[str, Any] = {**self._curves.draw(snapshot, view, names)}
        if "matrix" in names:
            html |= self._matrix.draw(snapshot, view)
        if "solution" in names:
            html |= self._solution.draw(snapshot, view)
            if self._solution_pane.object is not self._solution.plot:
                self._solution_pane.object = self._solution.plot
        if "every-trail" in names:
            html |= self._every_trail.draw(snapshot, frame.samples)
        if "history" in names and frame.trail:
            html |= self._history.draw(snapshot, frame.trail.history)
        return html | equation_card(snapshot, frame.trail)
