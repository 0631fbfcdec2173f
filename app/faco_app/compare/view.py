"""Several colonies at once: their matrices side by side, their curves overlaid, and how they differ."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
from bokeh.models import Range1d, Row

from faco.configuration.compatibility import spelled
from faco.configuration.declaration import dashed
from faco.configuration.text_codec import change_as_text
from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.matrix import MatrixView
from faco.drawing.run_plots import INDICATORS
from faco.drawing.series_plot import SeriesPlot, iterations_in_view
from faco.drawing.style import keep_in_view, legend_entry, number_text, set_range
from faco.drawing.view_options import ViewOptions
from faco.experiments.comparison import differences
from faco.registry import kind_of
from faco_app.colony.status import gap_text
from faco_app.compare.controller import LETTERS, ComparedRuns, CompareFrame


class CompareView:
    """For a fixed number of colonies."""

    def __init__(self, count: int, redraw: Callable[[], None]) -> None:
        self.count = count
        self._matrices = [MatrixView(redraw, name=f"matrix-{letter}") for letter in LETTERS[:count]]
        self.matrices = Row(
            children=[style.without_spare_glyphs(matrix.plot) for matrix in self._matrices], sizing_mode="stretch_both"
        )
        self._iterations = Range1d(start=0, end=20)
        titles = {letter: letter for letter in LETTERS[:count]}
        self.costs = SeriesPlot("bests", " ", self._iterations, titles)
        self.indicator = SeriesPlot("indicators", " ", self._iterations, titles)
        for curve in (self.costs, self.indicator):
            for letter, colour in zip(titles, style.CONFIG_COLOURS, strict=False):
                curve.line(letter, colour, leads=letter == LETTERS[0], line_width=2)

    def draw(self, frame: CompareFrame, view: ViewOptions) -> dict[str, Any]:
        snapshots, problem = frame.snapshots, frame.compared.problem
        for matrix, snapshot in zip(self._matrices, snapshots, strict=True):
            matrix.draw(snapshot, view)
        set_range(self._iterations, 0, iterations_in_view(snapshots[0].iteration))
        known = [] if problem.best_known is None else [problem.best_known]
        if len(costs := np.append(_overlay(self.costs, snapshots, "best", problem.best_known), known)):
            keep_in_view(self.costs.plot.y_range, costs.min(), costs.max())
        values = _overlay(self.indicator, snapshots, view.indicator)
        keep_in_view(self.indicator.plot.y_range, 0, float(np.nanmax(values, initial=1)))
        self.costs.plot.yaxis.axis_label = kind_of(problem).objective_word
        self.indicator.plot.yaxis.axis_label, caption = INDICATORS[view.indicator]
        return {
            "config-heads": "".join(_head(index, snapshot) for index, snapshot in enumerate(snapshots)),
            "compare-costs-legend": keys(frame.compared)
            + legend_entry("best known", style.REFERENCE, "dashed") * len(known),
            "compare-costs-caption": f"{'Higher' if problem.maximise else 'Lower'} is better.",
            "compare-indicator-legend": keys(frame.compared),
            "compare-indicator-caption": caption,
        }


def _overlay(curve: SeriesPlot, snapshots: Sequence[Snapshot], column: str, level: float | None = None) -> np.ndarray:
    iterations = min((snapshot.trace["iteration"] for snapshot in snapshots), key=len)
    series = {letter: one.trace[column][: len(iterations)] for letter, one in zip(LETTERS, snapshots, strict=False)}
    version = (column, [snapshot.version for snapshot in snapshots])
    return np.concatenate(list(curve.draw_series(iterations, series, version, level).values()))


def _head(index: int, snapshot: Snapshot) -> str:
    found = snapshot.best
    best = f' · best <b class="config-best">{number_text(found.cost)}</b>{gap_text(snapshot)}' if found else ""
    return f"<div>{badge(index)} {snapshot.config.preset}{best}</div>"


def badge(index: int) -> str:
    return f'<span class="badge" style="background:{style.CONFIG_COLOURS[index]}">{LETTERS[index]}</span>'


def keys(compared: ComparedRuns) -> str:
    return "".join(map(legend_entry, compared.names, style.CONFIG_COLOURS))


def differences_html(compared: ComparedRuns) -> str:
    table = {dashed(name): values for name, values in differences(compared.configs, compared.problem).items()}
    changes = ["; ".join(map(change_as_text, config.changes)) or None for config in compared.configs]
    table |= {"changes": changes} if len(set(changes)) > 1 else {}
    if not table:
        return "None: these configurations are the same."
    heading = "".join(f"<th>{badge(index)}</th>" for index in range(len(compared.configs)))
    cells = {name: "".join(f"<td>{_cell(value)}</td>" for value in values) for name, values in table.items()}
    rows = (f"<tr><th>{name}</th>{row}</tr>" for name, row in cells.items())
    return f"<table><tr><td></td>{heading}</tr>{''.join(rows)}</table>"


def _cell(value: Any) -> str:
    return "–" if value is None else escape(spelled(value))
