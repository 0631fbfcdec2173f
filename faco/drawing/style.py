"""One style for all plots. Colours are Okabe and Ito's, which are safe for colour-blind readers."""

from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.events import DoubleTap
from bokeh.models import (
    BasicTickFormatter,
    BoxZoomTool,
    ColumnDataSource,
    ContinuousTicker,
    CustomJS,
    CustomJSTickFormatter,
    Range1d,
)
from bokeh.plotting import figure

BEST = "#D55E00"
COLONY = "#56B4E9"
ITERATION_BEST = "#0072B2"
TRAIL = "#00876C"
INDICATOR = "#7B4FA0"
#: Bounds, thresholds and best known values.
REFERENCE = "#222222"
RESTART = "#E69F00"
MUTED = "#8A939B"
#: The ant or the trail that the user follows.
PICKED = "#E0359B"
#: The best known solution, on the dark matrix and on white.
KNOWN = "#9AA3AB"
GHOST = "#6B747C"
GAIN, LOSS = "#00563F", "#8C510A"
#: Configurations side by side, in Paul Tol's colours.
CONFIG_COLOURS = ("#332288", "#CC6677", "#999933", "#44AA99", "#882255", "#88CCEE", "#DDCC77", "#AA4499")

FONT = "system-ui, sans-serif"
#: A glyph would take the bare name for a column.
GLYPH_FONT = value(FONT)
#: 750k or 1.25M, where Bokeh would write 7.500e+5.
_SHORT_TICKS = """
const largest = Math.max(...ticks.map(Math.abs))
const [unit, suffix] = [[1e9, "G"], [1e6, "M"], [1e3, "k"]].find(([size]) => largest >= Math.max(size, 1e4)) ?? [1, ""]
return tick == 0 ? "0" : Number((tick / unit).toPrecision(9)) + suffix
"""
#: What is too much of the frame's width or height goes into the right or the top border.
_KEEP_SQUARE = """
const [plot, least] = [cb_obj, 8]
cancelAnimationFrame(plot.squaring)
plot.squaring = requestAnimationFrame(() => {
    const [right, top] = [plot.min_border_right ?? least, plot.min_border_top ?? least]
    const excess = plot.inner_width + right - plot.inner_height - top
    const borders = {min_border_right: least + Math.max(excess, 0), min_border_top: least + Math.max(-excess, 0)}
    if (plot.outer_width && plot.inner_width != plot.inner_height) plot.setv(borders, {sync: false})
})
"""


def new_figure(name: str, x_title: str, y_title: str, **settings: Any) -> Any:
    settings = {"tools": "", "toolbar_location": None, "x_axis_label": x_title, "y_axis_label": y_title} | settings
    return styled(figure(**settings), name)


def allow_zoom(plot: Any, only_across: bool = False) -> None:
    """Dragging a box zooms in, and a double click zooms out. A toolbar would take room from the picture."""
    plot.add_tools(BoxZoomTool(dimensions="width") if only_across else BoxZoomTool(match_aspect=True))
    plot.js_on_event(DoubleTap, CustomJS(code="cb_obj.origin.reset.emit()"))


def styled(plot: Any, name: str) -> Any:
    plot.update(name=name, sizing_mode="stretch_both", outline_line_color="#D5DADE", min_border=6, min_border_right=14)
    plot.toolbar.logo = None
    plot.grid.grid_line_color = "#EEF1F3"
    for axis in plot.axis:
        if isinstance(axis.formatter, BasicTickFormatter):
            axis.formatter = CustomJSTickFormatter(code=_SHORT_TICKS)
        # Each tick label is measured several times at every paint.
        if isinstance(axis.ticker, ContinuousTicker):
            axis.ticker.update(desired_num_ticks=4, num_minor_ticks=0)
        axis.update(
            axis_label_text_font=FONT, axis_label_text_font_size="12px", axis_label_text_font_style="normal",
            axis_label_standoff=2, major_label_text_font=FONT, major_label_text_font_size="11px",
            axis_line_color=None, minor_tick_line_color=None, major_tick_line_color=MUTED, major_tick_in=0,
            major_tick_out=3,
        )  # fmt: skip
    return plot


def keep_square(plot: Any) -> None:
    """Whatever the shape of its card, the plot's frame is a square."""
    plot.tags = ["square"]
    square = CustomJS(code=_KEEP_SQUARE)
    start_again = CustomJS(code="cb_obj.setv({min_border_right: 8, min_border_top: 8}, {sync: false})")
    for side in ("inner_width", "inner_height"):
        plot.js_on_change(side, square)
    # In a card that has shrunk, the old borders might leave no frame at all.
    for side in ("outer_width", "outer_height"):
        plot.js_on_change(side, start_again)


def without_spare_glyphs(plot: Any) -> Any:
    """Drop the two spare copies of each glyph. Nothing here is selected or muted, and they slow the page's start."""
    for renderer in plot.renderers:
        renderer.update(nonselection_glyph=None, muted_glyph=None)
    return plot


def replace_data(source: ColumnDataSource, **columns: Any) -> None:
    """Sends nothing if nothing has changed."""
    old: Any = source.data
    if any(np.asarray(old[name]).tobytes() != np.asarray(new).tobytes() for name, new in columns.items()):
        source.data = columns


def set_range(axis_range: Range1d, start: float, end: float) -> None:
    axis_range.update(start=start, end=end, reset_start=start, reset_end=end)


def keep_in_view(axis_range: Range1d, low: float, high: float, logarithmic: bool = False) -> None:
    """Keep low .. high in view, but move seldom: a moved axis makes the browser lay the plot out again."""
    start, end = float(axis_range.start), float(axis_range.end)  # type: ignore[arg-type]
    if logarithmic:
        start, end, low, high = np.log10([start, end, low, high]).tolist()
    # Over less than two decades, Bokeh gives a logarithmic axis crowded linear ticks.
    least_span = 2.0 if logarithmic else abs(high) * 0.01 or 1.0
    span = max(high - low, least_span)
    if start <= low and high <= end and span > 0.6 * (end - start):
        return
    limits = (low + high) / 2 + 0.58 * span * np.array([-1, 1])
    set_range(axis_range, *(10**limits if logarithmic else limits).tolist())


def number_text(amount: float) -> str:
    """7 612, with a narrow space; real values to seven digits."""
    whole = float(amount).is_integer() and abs(amount) < 1e15
    return (f"{amount:,.0f}" if whole else f"{amount:,.7g}").replace(",", "\u202f")


def percent_text(share: float) -> str:
    """To two digits, but never 0% or 100% unless it is so."""
    if 0 < share < 1e-4 or 0.9995 < share < 1 - 1e-12:
        return "<0.01%" if share < 0.5 else ">99.9%"
    return f"{100 * share:.{3 if share > 0.99 else 2}g}%"


def legend_entry(label: str, colour: str, shape: str = "line") -> str:
    """An entry of a legend, as HTML. Shapes: line, thin, dashed, area, mark, dot."""
    return f'<span class="key"><i class="{shape}" style="color:{colour}"></i>{label}</span>'
