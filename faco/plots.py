"""HoloViews plots for notebooks, and the HTML report. `import faco` alone loads neither HoloViews nor Bokeh."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from faco.bridge.double_bridge import DoubleBridge
from faco.debugger.run import Run
from faco.drawing import style
from faco.drawing.many_runs import gap_boxes, quantile_bands, share_bars
from faco.drawing.pooling import Window, pool_full
from faco.drawing.run_report import run_report
from faco.drawing.view_options import ViewOptions
from faco.engine.colony import Colony
from faco.errors import FacoError
from faco.experiments.comparison import Comparison
from faco.registry import kind_of

__all__ = ["bands", "bridge", "gaps", "matrix", "report", "shares", "trace"]

_WIDE = {"width": 620, "height": 300, "backend": "bokeh"}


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
    title = names[0] if len(names) == 1 else "value" if columns else kind_of(colony.problem).objective_word
    iterations = colony.trace["iteration"]
    curves = [hv.Curve((iterations, colony.trace[name]), "iteration", title, label=name) for name in names]
    return hv.Overlay(curves).opts(legend_position="right", **_WIDE)


def bands(comparison: Comparison, by: str = "iterations") -> Any:
    """Each configuration's median best so far, within its middle half and its middle 80% of seeds."""
    return quantile_bands(comparison.bands(by), by, kind_of(comparison.problem).objective_word).opts(**_WIDE)


def gaps(rows: pd.DataFrame) -> Any:
    """A box for each configuration, from the rows of a batch on instances with best known values."""
    return gap_boxes(rows, "gap_percent").opts(**_WIDE)


def bridge(model: DoubleBridge, *, seed: int = 1) -> Any:
    """The pheromone at the nest in one run, under the solution of the delay equations."""
    run = model.run(seed=seed)
    curves = [
        hv.Curve(
            (frame["second"], frame[f"nest_{branch}"]), "second", "pheromone at the nest", label=f"{branch}, {source}"
        ).opts(color=colour, line_dash=dash, backend="bokeh")
        for source, frame, dash in (("one run", run, "solid"), ("equations", model.equations(len(run)), "dashed"))
        for branch, colour in (("short", style.TRAIL), ("long", style.INDICATOR))
    ]
    return hv.Overlay(curves).opts(legend_position="top_left", **_WIDE)


def shares(values: np.ndarray) -> Any:
    """The histogram of `DoubleBridge.short_shares`."""
    return share_bars(values, "ants on the short branch (%)").opts(**_WIDE)


def report(run: Run) -> str:
    """The run's plots, diagnosis and configuration as an HTML page that needs no network."""
    if not isinstance(run, Run):
        raise FacoError("A report needs a faco.Run.")
    return run_report(run, ViewOptions())
