"""Draws a frozen card: its frame, its glyphs, and the title, legend and colour bar around them."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import offset_copy

from faco.drawing.figures.appearance import rgba
from faco.drawing.figures.canvas import printable
from faco.drawing.figures.freezing import FrozenAxis, FrozenCard
from faco.drawing.figures.glyphs import draw_layer
from faco.drawing.figures.layers import unsupported
from faco.drawing.figures.legends import ColourBar, LegendEntry
from faco.drawing.figures.ticks import draw_axis

#: The frame of a long and thin map is at most so many times as long as it is wide.
_MOST_ELONGATION = 2.5
_SYMBOLS: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.5},
    "thin": {"linewidth": 0.75},
    "dashed": {"linewidth": 1.1, "linestyle": (0, (3.5, 2))},
    "mark": {"linestyle": "none", "marker": "|", "markersize": 8, "markeredgewidth": 1.5},
    "dot": {"linestyle": "none", "marker": "o", "markersize": 4},
    "": {"linestyle": "none"},
}
_LEGEND_POINTS = 8


class Box(NamedTuple):
    """A part of a figure, in inches from its bottom left corner."""

    left: float
    bottom: float
    width: float
    height: float


def draw_card(figure: Figure, card: FrozenCard, room: Box) -> None:
    """Draw the card's frame as large as fits into `room`. Labels, legend and colour bar lie outside of the frame."""
    frame = _frame(card, room)
    axes = _add_axes(figure, frame)
    axes.set_facecolor(rgba(card.background))  # type: ignore[arg-type]
    axes.set_xscale("log" if card.x.is_logarithmic else "linear")
    axes.set_yscale("log" if card.y.is_logarithmic else "linear")
    x_stretch, y_stretch = _stretches(card, frame)
    axes.set(xlim=_stretched(card.x, x_stretch), ylim=_stretched(card.y, y_stretch))
    draw_axis(axes.xaxis, card.x, frame.width)
    draw_axis(axes.yaxis, card.y, frame.height)
    for index, layer in enumerate(card.layers):
        # Matplotlib has the grid at 0.5 and the frame at 2.5.
        draw_layer(axes, layer, (layer.level != "image") + 0.4 * index / len(card.layers))
    # Without a height, matplotlib measures the axes to find one, which takes long.
    height = None if card.x.side == "top" else 1.0
    axes.set_title(printable(card.title, int(12 * room.width)), loc="left", y=height, size=10, weight="bold")
    if card.legend:
        _draw_legend(axes, card, room.width)
    if card.colour_bar:
        _draw_colour_bar(figure, card.colour_bar, frame)


def _add_axes(figure: Figure, box: Box) -> Axes:
    width, height = figure.get_size_inches()
    return figure.add_axes((box.left / width, box.bottom / height, box.width / width, box.height / height))


def _true_shape(card: FrozenCard) -> float | None:
    """The width over the height at which a map is not distorted."""
    return card.aspect and card.aspect * abs((card.x.end - card.x.start) / (card.y.end - card.y.start))


def _frame(card: FrozenCard, room: Box) -> Box:
    shape = 1.0 if card.is_square else _true_shape(card)
    if shape is None:
        return room
    shape = min(max(shape, 1 / _MOST_ELONGATION), _MOST_ELONGATION)
    width, height = min(room.width, room.height * shape), min(room.height, room.width / shape)
    return Box(room.left + (room.width - width) / 2, room.bottom + room.height - height, width, height)


def _stretches(card: FrozenCard, frame: Box) -> tuple[float, float]:
    """By how much each range must grow for a map to fill the frame."""
    shape = _true_shape(card)
    wider = 1.0 if shape is None else frame.width / frame.height / shape
    return max(wider, 1), max(1 / wider, 1)


def _stretched(axis: FrozenAxis, factor: float) -> tuple[float, float]:
    margin = (factor - 1) * (axis.end - axis.start) / 2
    return axis.start - margin, axis.end + margin


def _draw_legend(axes: Axes, card: FrozenCard, inches: float) -> None:
    """Below the axis's title, where it hides no data, in as many columns as fit."""
    labels = [printable(entry.label, int(14 * inches)) for entry in card.legend]
    widths = np.array([_LEGEND_POINTS * (0.55 * len(label) + 3) / 72 for label in labels])
    fits = (
        count for count in range(len(labels), 1, -1)
        if sum(column.max() for column in np.array_split(widths, count)) <= inches + 0.5
    )  # fmt: skip
    figure: Any = axes.figure
    lowest = axes.xaxis.get_tightbbox() if card.x.side == "bottom" else None
    drop = 0 if lowest is None else (axes.bbox.y0 - lowest.y0) / figure.dpi
    axes.legend(
        [_symbol(entry) for entry in card.legend], labels, ncols=next(fits, 1), loc="upper center", frameon=False,
        bbox_to_anchor=(0.5, 0), bbox_transform=offset_copy(axes.transAxes, figure, y=-drop), borderaxespad=0.2,
        fontsize=_LEGEND_POINTS, handlelength=1.6, handletextpad=0.5, columnspacing=1.1, labelspacing=0.3,
    )  # fmt: skip


def _symbol(entry: LegendEntry) -> Artist:
    colour: Any = rgba(entry.colour or None)
    if entry.shape == "area":
        return Patch(facecolor=colour, alpha=0.3, linewidth=0)
    if entry.shape not in _SYMBOLS:
        raise unsupported(f"the symbol {entry.shape!r} in its legend")
    return Line2D([], [], color=colour, **_SYMBOLS[entry.shape])


def _draw_colour_bar(figure: Figure, bar: ColourBar, frame: Box) -> None:
    axes = _add_axes(figure, Box(frame.left + frame.width + 0.1, frame.bottom, 0.13, frame.height))
    stops = np.array([rgba(colour) for colour in bar.colours])
    shades = [np.interp(np.linspace(0, 1, 256), np.linspace(0, 1, len(stops)), channel) for channel in stops.T]
    axes.imshow(np.transpose(shades)[:, None], origin="lower", extent=(0, 1, 0, 1), aspect="auto")
    axes.set_xticks([])
    axes.set_yticks(np.linspace(0, 1, len(bar.labels)), [printable(label) for label in bar.labels])
    axes.yaxis.tick_right()
