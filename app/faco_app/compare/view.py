"""Several colonies at once: their pictures side by side, their curves overlaid, and how they differ."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Range1d

from faco.configuration.compatibility import spelled
from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.text_codec import change_as_text
from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.matrix import MatrixView
from faco.drawing.run_plots import fit_indicator, without_early_branching
from faco.drawing.series_plot import SeriesPlot, iterations_in_view
from faco.drawing.solutions.view import SolutionView
from faco.drawing.style import keep_in_view, legend_entry, number_text, replace_data, set_range
from faco.drawing.view_options import ViewOptions
from faco.experiments.comparison import differences
from faco.registry import kind_of
from faco_app.colony.status import gap_text
from faco_app.compare.compare_thread import LETTERS, ComparedRuns, CompareFrame
from faco_app.compare.controller import MATRICES


class ComparePictures:
    """The solutions or the matrices of a fixed number of colonies."""

    def __init__(self, count: int, kind: str, redraw: Callable[[], None]) -> None:
        self.count, self.kind = count, kind
        self._views: list[MatrixView | SolutionView] = [
            MatrixView(redraw, name=f"matrix-{letter}") if kind == MATRICES else SolutionView()
            for letter in LETTERS[:count]
        ]
        for view in self._views if kind == MATRICES else ():
            style.without_spare_glyphs(view.plot)

    @property
    def plots(self) -> list[Any]:
        """After `draw`, since each problem has its own kind of picture."""
        return [view.plot for view in self._views]

    def draw(self, frame: CompareFrame, options: ViewOptions) -> dict[str, Any]:
        html: dict[str, Any] = {f"config-{letter}.hidden": letter not in LETTERS[: self.count] for letter in LETTERS}
        captions = []
        for index, (view, snapshot) in enumerate(zip(self._views, frame.snapshots, strict=True)):
            drawn, card = view.draw(snapshot, options), f"config-{LETTERS[index]}"
            captions.append(drawn["matrix-caption" if self.kind == MATRICES else "solution-caption"])
            html[f"{card}-title"] = _title(index, frame.compared.configs)
            html[f"{card}-best"] = _best(snapshot)
            html[f"{card}-bar"] = drawn["colour-bar"] if self.kind == MATRICES else ""
        html |= {f"config-{letter}-{part}": "" for letter in LETTERS[self.count :] for part in ("title", "best", "bar")}
        return html | {"pictures-caption": _one_caption(captions)}


def _one_caption(captions: list[str]) -> str:
    """Said once for all the colonies of which it is true."""
    letters: dict[str, list[str]] = {}
    for letter, caption in zip(LETTERS, captions, strict=False):
        letters.setdefault(caption, []).append(letter)
    if len(letters) == 1:
        return captions[0]
    return " ".join(f"<b>{', '.join(whose)}:</b> {caption}" for caption, whose in letters.items())


class CompareCurves:
    """For a fixed number of colonies. After going back, what lies ahead is faded."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._iterations = Range1d(start=0, end=20)
        self._future = ColumnDataSource({"start": [], "end": []})
        titles = {letter: letter for letter in LETTERS[:count]}
        self.costs = SeriesPlot("bests", " ", self._iterations, titles)
        self.indicator = SeriesPlot("indicators", " ", self._iterations, titles)
        for curve in (self.costs, self.indicator):
            for letter, colour in zip(titles, style.CONFIG_COLOURS, strict=False):
                curve.line(letter, colour, leads=letter == LETTERS[0], line_width=2)
            curve.plot.vstrip(
                "start", "end", source=self._future, fill_color="white", fill_alpha=0.72, line_color=style.REFERENCE,
                level="annotation",
            )  # fmt: skip

    def draw(self, frame: CompareFrame, view: ViewOptions) -> dict[str, Any]:
        snapshots, problem = frame.snapshots, frame.compared.problem
        set_range(self._iterations, 0, end := iterations_in_view(frame.last_iteration))
        is_rewound = frame.iteration < frame.last_iteration
        replace_data(self._future, start=[frame.iteration] * is_rewound, end=[2 * end] * is_rewound)
        known = [] if problem.best_known is None else [problem.best_known]
        if len(costs := np.append(_overlay(self.costs, snapshots, "best", problem.best_known), known)):
            keep_in_view(self.costs.plot.y_range, costs.min(), costs.max())
        values = _overlay(self.indicator, snapshots, view.indicator)
        caption = fit_indicator(self.indicator.plot, view.indicator, values)
        self.costs.plot.yaxis.axis_label = kind_of(problem).objective_word
        # More names would not fit beside the title, and the cards above have them.
        names = keys(frame.compared.names if self.count == 2 else LETTERS[: self.count])
        return {
            "compare-costs-legend": names + legend_entry("best known", style.REFERENCE, "dashed") * len(known),
            "compare-costs-caption": f"{'Higher' if problem.maximise else 'Lower'} is better.",
            "compare-indicator-legend": names,
            "compare-indicator-caption": caption,
        }


def _overlay(curve: SeriesPlot, snapshots: Sequence[Snapshot], column: str, level: float | None = None) -> np.ndarray:
    iterations = min((snapshot.trace["iteration"] for snapshot in snapshots), key=len)
    traces = (without_early_branching(snapshot.trace) for snapshot in snapshots)
    series = {letter: trace[column][: len(iterations)] for letter, trace in zip(LETTERS, traces, strict=False)}
    version = (column, [snapshot.version for snapshot in snapshots])
    return np.concatenate(list(curve.draw_series(iterations, series, version, level).values()))


def _title(index: int, configs: Sequence[Config]) -> str:
    """With the options that the user has set, unless all have them alike."""
    config = configs[index]
    own = ", ".join(
        f"{dashed(name)} {_cell(value)}"
        for name, value in config.options.items()
        if any(other.options.get(name) != value for other in configs)
    )
    return f'{badge(index)} {config.preset} <small title="{own}">{own}</small>'


def _best(snapshot: Snapshot) -> str:
    if snapshot.best is None:
        return "no solution yet"
    return f'best <b class="config-best">{number_text(snapshot.best.cost)}</b>{gap_text(snapshot)}'


def badge(index: int) -> str:
    ink = "black" if index else "white"  # only the first colour is dark
    return f'<span class="badge" style="color:{ink};background:{style.CONFIG_COLOURS[index]}">{LETTERS[index]}</span>'


def keys(names: Sequence[str]) -> str:
    return "".join(map(legend_entry, map(escape, names), style.CONFIG_COLOURS))


def differences_html(compared: ComparedRuns) -> str:
    table = {dashed(name): values for name, values in differences(compared.configs, compared.problem).items()}
    changes = ["; ".join(map(change_as_text, config.changes)) or None for config in compared.configs]
    table |= {"changes": changes} if len(set(changes)) > 1 else {}
    edits = [config.edits for config in compared.configs]
    table |= {"trails set by hand": list(map(len, edits))} if len(set(edits)) > 1 else {}
    if not table:
        return "None: these configurations are the same."
    heading = "".join(f"<th>{badge(index)}</th>" for index in range(len(compared.configs)))
    cells = {name: "".join(f"<td>{_cell(value)}</td>" for value in values) for name, values in table.items()}
    rows = (f"<tr><th>{name}</th>{row}</tr>" for name, row in cells.items())
    return f"<table><tr><td></td>{heading}</tr>{''.join(rows)}</table>"


def _cell(value: Any) -> str:
    return "–" if value is None else escape(spelled(value))
