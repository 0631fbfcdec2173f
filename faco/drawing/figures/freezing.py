"""Copies a card into plain data, which another thread can draw while the live plot changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.core.enums import RenderLevel
from bokeh.models import Axis, FactorRange, FixedTicker, Grid, LogScale, Plot, Range1d
from bokeh.models.annotations.labels import Title
from bokeh.models.annotations.legends import Legend
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from faco.drawing.figures.layers import LEAST_SCALE, Layer, layer_of, unsupported
from faco.drawing.figures.legends import ColourBar, LegendEntry, read_colour_bar, read_legend
from faco.drawing.report import Card

_SIDES = {"x": {"below": "bottom", "above": "top"}, "y": {"left": "left", "right": "right"}}
#: Above and below a map with names, as a share of its height.
_ROOM_FOR_NAMES = 0.03


@dataclass(frozen=True)
class FrozenAxis:
    #: At the left or the bottom, and at the other end.
    start: float
    end: float
    is_logarithmic: bool
    grid_colour: str | None
    #: "bottom", "top", "left" or "right"; None if the axis is hidden.
    side: str | None = None
    title: str = ""
    #: None leaves the choice to the figure.
    ticks: tuple[float, ...] | None = None
    has_whole_ticks: bool = False
    #: What some ticks say instead of their number.
    labels: tuple[tuple[float, str], ...] = ()
    label_degrees: float = 0
    #: There are no ticks beyond these.
    bounds: tuple[float, float] = (-np.inf, np.inf)


@dataclass(frozen=True, eq=False)
class FrozenCard:
    title: str
    width: str
    x: FrozenAxis
    y: FrozenAxis
    #: From the lowest to the uppermost.
    layers: tuple[Layer, ...]
    is_square: bool
    #: How long a unit of x must be against a unit of y, if that is fixed.
    aspect: float | None
    background: str | None
    legend: tuple[LegendEntry, ...]
    colour_bar: ColourBar | None

    def texts(self) -> Iterator[str]:
        """All that is written on it, apart from the numbers on the axes."""
        yield from (self.title, self.x.title, self.y.title, *(self.colour_bar.labels if self.colour_bar else ()))
        yield from (label for _, label in self.x.labels + self.y.labels)
        yield from (entry.label for entry in self.legend)
        yield from (str(text) for layer in self.layers if "text" in layer.properties for text in layer.each("text"))


def frozen(card: Card) -> FrozenCard:
    """Copy all that a figure of `card` needs. This is quick, and must be done where the plot may be read.

    Raises:
        FacoError: If the plot has a part that a figure cannot show.
    """
    if not isinstance(card.plot, Plot):
        raise unsupported("nothing drawn" if card.plot is None else "several plots in one")
    plot: Any = card.plot
    for part in (*plot.renderers, *plot.center, *plot.left, *plot.right, *plot.above, *plot.below):
        is_empty = (isinstance(part, Legend) and not part.items) or (isinstance(part, Title) and not part.text)
        if part.visible and not is_empty and not isinstance(part, GlyphRenderer | Axis | Grid):
            raise unsupported(f"a {type(part).__name__}")
    renderers = [part for part in plot.renderers if isinstance(part, GlyphRenderer) and not _hides_the_future(part)]
    layers = {renderer: layer_of(renderer, plot) for renderer in renderers}
    shown = [layer for renderer, layer in layers.items() if renderer.visible]
    return FrozenCard(
        title=card.title,
        width=card.width,
        x=_axis(plot, "x", layers),
        y=_axis(plot, "y", layers),
        layers=tuple(sorted(shown, key=lambda layer: list(RenderLevel).index(layer.level))),
        is_square="square" in plot.tags,
        aspect=plot.aspect_scale if plot.match_aspect else None,
        background=plot.background_fill_color,
        legend=read_legend(card.legend),
        colour_bar=read_colour_bar(card.colour_bar),
    )


def _hides_the_future(renderer: Any) -> bool:
    """The teaching pages cover their curves with a strip that the browser alone moves. A figure shows them whole."""
    return type(renderer.glyph).__name__ == "VStrip" and not renderer.data_source.syncable


def _axis(plot: Any, name: str, layers: Mapping[Any, Layer]) -> FrozenAxis:
    axis_range, is_logarithmic = getattr(plot, f"{name}_range"), isinstance(getattr(plot, f"{name}_scale"), LogScale)
    start, end = _ends(axis_range, name, layers, is_logarithmic)
    grids = [grid for grid in plot.center if isinstance(grid, Grid) and grid.dimension == "xy".index(name)]
    grid_colour: Any = next((grid.grid_line_color for grid in grids if grid.visible), None)
    beside = [(side, part) for place, side in _SIDES[name].items() for part in getattr(plot, place)]
    axes: list[tuple[str, Any]] = [(side, part) for side, part in beside if isinstance(part, Axis) and part.visible]
    if not axes:
        return FrozenAxis(start, end, is_logarithmic, grid_colour)
    side, axis = axes[0]
    ticks, labels = _ticks(axis, axis_range)
    turn = axis.major_label_orientation
    return FrozenAxis(
        start, end, is_logarithmic, grid_colour, side, _plain(axis.axis_label or "").strip(), ticks,
        has_whole_ticks=getattr(axis.ticker, "min_interval", 0) >= 1, labels=labels,
        label_degrees=90 * (turn == "vertical") if isinstance(turn, str) else float(np.degrees(turn)),
        bounds=(-np.inf, np.inf) if axis.bounds == "auto" else (min(axis.bounds), max(axis.bounds)),
    )  # fmt: skip


def _ticks(axis: Any, axis_range: Any) -> tuple[tuple[float, ...] | None, tuple[tuple[float, str], ...]]:
    if axis.major_label_text_font_size in ("0px", "0pt"):
        return (), ()
    overrides = {key: _plain(label) for key, label in axis.major_label_overrides.items()}
    if isinstance(axis_range, FactorRange):
        factors: Any = axis_range.factors
        labels = tuple((index + 0.5, overrides.get(factor, factor)) for index, factor in enumerate(factors))
        return tuple(place for place, _ in labels), labels
    labels = tuple((float(key), label) for key, label in overrides.items())
    ticker: Any = axis.ticker
    if isinstance(ticker, FixedTicker):
        return tuple(map(float, axis.ticker.ticks)), labels
    has_a_tick_for_each = 0 < len(labels) <= ticker.desired_num_ticks
    return tuple(place for place, _ in labels) if has_a_tick_for_each else None, labels


def _plain(label: Any) -> str:
    """Bokeh takes a string or a PlainText."""
    return getattr(label, "text", label)


def _ends(axis_range: Any, name: str, layers: Mapping[Any, Layer], is_logarithmic: bool) -> tuple[float, float]:
    if isinstance(axis_range, FactorRange):
        factors: Any = axis_range.factors
        return 0.0, max(len(factors), 1)
    given = np.array([axis_range.start, axis_range.end], dtype=float)
    if not isinstance(axis_range, Range1d) and np.isnan(given).any():
        chosen = axis_range.renderers if isinstance(axis_range.renderers, list) else []
        counted = [
            layer for renderer, layer in layers.items()
            if (not chosen or renderer in chosen) and (renderer.visible or not axis_range.only_visible)
        ]  # fmt: skip
        fitted = _fitted(axis_range, name, counted, is_logarithmic)
        if name == "y" and any(LEAST_SCALE in layer.properties for layer in layers.values()):
            fitted += _ROOM_FOR_NAMES * (fitted - fitted[::-1])
        given = np.where(np.isnan(given), fitted, given)
    start, end = given.tolist()
    if start != end:
        return start, end
    return (start / 10, end * 10) if is_logarithmic else (start - 1 - abs(start) / 100, end + 1 + abs(end) / 100)


def _fitted(axis_range: Any, name: str, layers: Sequence[Layer], is_logarithmic: bool) -> np.ndarray:
    """The ends that a browser would give a DataRange1d."""
    places = np.concatenate([np.empty(0), *(layer.coordinates(name) for layer in layers)])
    places = np.log10(places[places > 0]) if is_logarithmic else places
    places = places[np.isfinite(places)]
    low, high = (places.min(), places.max()) if len(places) else (0.0, 0.0)
    padding = axis_range.range_padding
    span = (high - low) * (1 + padding) if axis_range.range_padding_units == "percent" else high - low + 2 * padding
    ends = (low + high) / 2 + (span or axis_range.default_span) * np.array([-0.5, 0.5])
    return (10**ends if is_logarithmic else ends)[:: -1 if axis_range.flipped else 1]
