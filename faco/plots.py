"""HoloViews plots for notebooks, and the HTML report. `import faco` alone loads neither HoloViews nor Bokeh."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

from faco.debugger.run import Run
from faco.drawing import style
from faco.drawing.look import Look
from faco.drawing.naming import words_for
from faco.drawing.pooling import Window, pool_full
from faco.drawing.run_report import run_report
from faco.engine.colony import Colony
from faco.errors import FacoError
from faco.experiments.comparison import Comparison

__all__ = ["bands", "matrix", "report", "trace"]

_WIDE = {"width": 620, "height": 300, "backend": "bokeh"}
_AXES = {"iterations": "iteration", "solutions": "solutions built", "time": "seconds"}


def matrix(values: np.ndarray | Colony, name: str = "τ") -> Any:
    """A colony's trails, or any matrix from `Run.layer`. Above 256 rows, a cell shows the largest of several."""
    cells = values.pheromone if isinstance(values, Colony) else np.asarray(values, dtype=float)
    if cells.ndim != 2 or not cells.size:
        raise FacoError("matrix needs a colony, or an array with rows and columns.")
    rows, columns = (Window(0, length) for length in cells.shape)
    image = pool_full(cells, np.arange(rows.stop), np.arange(columns.stop), rows, columns)
    x, y = (window.block * (np.arange(window.cells) + 0.5) - 0.5 for window in (columns, rows))
    return hv.Image((x, y, image), ["column", "row"], name).opts(
        cmap=list(style.TRAIL_PALETTE), colorbar=True, clabel=name, invert_yaxis=True, tools=["hover"],
        frame_width=340, frame_height=340, backend="bokeh",
    )  # fmt: skip


def trace(colony: Colony, *columns: str) -> Any:
    """Columns of the trace over the iterations: by default the costs."""
    names = columns or ("best", "iteration_best", "mean")
    title = names[0] if len(names) == 1 else "value" if columns else words_for(colony.problem).objective
    iterations = colony.trace["iteration"]
    curves = [hv.Curve((iterations, colony.trace[name]), "iteration", title, label=name) for name in names]
    return hv.Overlay(curves).opts(legend_position="right", **_WIDE)


def bands(comparison: Comparison, by: str = "iterations") -> Any:
    """Each configuration's median best so far, within its middle half and its middle 80% of seeds."""
    axes, layers = (_AXES.get(by, by), words_for(comparison._problem).objective), []
    for index, (name, part) in enumerate(comparison.bands(by).groupby("config", sort=False)):
        look = {"color": style.RIVALS[index % len(style.RIVALS)], "backend": "bokeh"}
        for low, high in (("q10", "q90"), ("q25", "q75")):
            area = hv.Area((part[by], part[low], part[high]), axes[0], [axes[1], high])
            layers.append(area.opts(fill_alpha=0.16, line_alpha=0, **look))
        layers.append(hv.Curve((part[by], part["median"]), *axes, label=str(name)).opts(line_width=2, **look))
    return hv.Overlay(layers).opts(**_WIDE)


def report(run: Run) -> str:
    """The run's plots, diagnosis and configuration as an HTML page that needs no network."""
    if not isinstance(run, Run):
        raise FacoError("A report needs a faco.Run.")
    return run_report(run, Look())
