"""Lets one of faco's own Bokeh pictures stand wherever a HoloViews element can."""

from typing import Any

import holoviews as hv
import numpy as np
from holoviews.plotting.bokeh.annotation import DivPlot


class Drawing(hv.Annotation):  # type: ignore[misc]
    """Its data is a function that makes the plot, since a Bokeh plot can be shown only once."""

    def dimension_values(self, dimension: Any, expanded: bool = True, flat: bool = True) -> np.ndarray:
        """HoloViews asks for these to work out the ranges of a layout."""
        return np.zeros(1)


class _DrawingPlot(DivPlot):  # type: ignore[misc]
    def initialize_plot(self, ranges: Any = None, plot: Any = None, plots: Any = None, source: Any = None) -> Any:
        self.current_frame, self.current_key = self.hmap.last, self.keys[-1]
        figure = self.handles["plot"] = self.current_frame.data()
        figure.update(sizing_mode="fixed", width=self.width, height=self.height)
        self.drawn = True
        return figure


hv.Store.register({Drawing: _DrawingPlot}, "bokeh")
