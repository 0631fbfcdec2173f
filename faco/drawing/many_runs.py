"""Plots of many runs. They are not redrawn per frame, so HoloViews is quick enough. Importing it takes a second."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from holoviews.plotting.bokeh import BokehRenderer

from faco.drawing import style

_AXES = {"iterations": "iteration", "solutions": "solutions built", "time": "seconds"}
_OPTIONS_LOCK = threading.Lock()


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """HoloViews keeps the options of all plots in one store."""
    with _OPTIONS_LOCK:
        yield


def config_colour(index: int) -> str:
    return style.CONFIG_COLOURS[index % len(style.CONFIG_COLOURS)]


@_one_at_a_time()
def share_bars(shares: np.ndarray, title: str) -> Any:
    counts, edges = np.histogram(100 * np.asarray(shares), bins=20, range=(0, 100))
    bars = hv.Histogram((edges, 100 * counts / len(shares))).redim.label(x=title, Frequency="colonies (%)")
    return bars.opts(color=style.COLONY, line_color="white", backend="bokeh")


@_one_at_a_time()
def quantile_bands(frame: pd.DataFrame, by: str, title: str) -> Any:
    """`frame` has the columns of `Comparison.bands`."""
    layers = []
    for index, (name, part) in enumerate(frame.groupby("config", sort=False)):
        appearance = {"color": config_colour(index), "backend": "bokeh"}
        for low, high in (("q10", "q90"), ("q25", "q75")):
            area = hv.Area((part[by], part[low], part[high]), _AXES[by], [title, high])
            layers.append(area.opts(fill_alpha=0.16, line_alpha=0, **appearance))
        median = hv.Curve((part[by], part["median"]), _AXES[by], title, label=str(name))
        layers.append(median.opts(line_width=2, **appearance))
    return hv.Overlay(layers)


@_one_at_a_time()
def run_time_curves(frame: pd.DataFrame) -> Any:
    """`frame` has the columns of `Comparison.run_times`."""
    by, layers = next(axis for axis in _AXES if axis in frame), []
    shares = hv.Dimension("share", label="runs that reached it (%)", range=(-3, 103))
    for index, (name, part) in enumerate(frame.groupby("config", sort=False)):
        steps = (np.repeat(part[by].to_numpy(), 2)[1:], 100 * np.repeat(part["share"].to_numpy(), 2)[:-1])
        curve = hv.Curve(steps, _AXES[by], shares, label=str(name))
        layers.append(curve.opts(line_width=2, color=config_colour(index), backend="bokeh"))
    return hv.Overlay(layers)


@_one_at_a_time()
def gap_boxes(frame: pd.DataFrame, column: str) -> Any:
    """A box for each configuration, the first at the top."""
    data = frame.dropna(subset=column).astype({column: float})
    boxes = hv.BoxWhisker(data, ("config", "configuration"), (column, "gap (%)"))
    appearance = {"box_fill_color": style.COLONY, "outlier_line_width": 3}
    return boxes.opts(invert_axes=True, invert_yaxis=True, backend="bokeh", **appearance)


@_one_at_a_time()
def as_figure(element: Any, name: str) -> Any:
    """In the style of the live plots, whose legends are HTML."""
    # The subclass's get_plot would adopt the current document, which may be any visitor's, and set its theme.
    renderer: Any = super(BokehRenderer, hv.renderer("bokeh"))
    plot = renderer.get_plot(element.opts(show_legend=False, toolbar=None, backend="bokeh")).state
    plot.update(toolbar_location=None, output_backend="canvas", width=None, height=None, title=None)
    plot.toolbar.tools = []
    return style.styled(plot, name)


def share_histogram(shares: np.ndarray, marked: float, title: str) -> Any:
    plot = as_figure(share_bars(shares, title), "histogram")
    plot.vspan([100 * marked], color=style.BEST, line_width=2)
    return plot
