"""Plots of many runs. They are not redrawn per frame, so HoloViews is quick enough."""

from typing import Any

import numpy as np

from faco.drawing import style
from faco.experiments.comparison import Comparison


def share_histogram(shares: np.ndarray, marked: float) -> Any:
    # Imported here, since it would add a second to every start.
    import holoviews as hv
    import holoviews.plotting.bokeh

    counts, edges = np.histogram(100 * shares, bins=20, range=(0, 100))
    bars = hv.Histogram((edges, 100 * counts / len(shares)))
    bars = bars.redim.label(x="ants 501 to 1000 on the short branch (%)", Frequency="colonies (%)")
    bars = bars.opts(color=style.COLONY, line_color="white", toolbar=None, default_tools=[], backend="bokeh")
    plot = hv.render(bars, backend="bokeh")
    plot.vspan([100 * marked], color=style.BEST, line_width=2)
    plot.update(toolbar_location=None, output_backend="canvas")
    return style.styled(plot, "bridge_histogram")


def study_bands(comparison: Comparison, by: str) -> Any:
    from faco import plots

    return as_figure(plots.bands(comparison, by), "bands")


def as_figure(element: Any, name: str) -> Any:
    """In the look of the live plots, whose legends are HTML."""
    import holoviews as hv

    plot = hv.render(element.opts(show_legend=False, toolbar=None, backend="bokeh"), backend="bokeh")
    plot.update(toolbar_location=None, output_backend="canvas", width=None, height=None, title=None)
    plot.toolbar.tools = []
    return style.styled(plot, name)
