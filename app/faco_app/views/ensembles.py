"""Plots of many runs. They are not redrawn per frame, so HoloViews is quick enough."""

from typing import Any

import numpy as np

from faco_app.views import style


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
