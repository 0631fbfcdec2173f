"""From Bokeh's colours, lines and sizes to matplotlib's."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba

from faco.drawing.figures.canvas import POINTS_A_PIXEL
from faco.drawing.figures.layers import Layer, MappedColours, unsupported

_DASHES = {"solid": [], "dashed": [6], "dotted": [2, 4], "dotdash": [2, 4, 6, 4], "dashdot": [6, 4, 2, 4]}
_POINTS_A_UNIT = {"px": POINTS_A_PIXEL, "pt": 1.0}


@lru_cache(maxsize=4096)
def rgba(colour: str | None) -> tuple[float, ...]:
    """A CSS colour as four numbers from 0 to 1. None is transparent."""
    if colour is None or colour == "transparent":
        return (0.0, 0.0, 0.0, 0.0)
    if colour.startswith("rgb"):
        red, green, blue, *alpha = map(float, re.findall(r"[\d.]+", colour))
        return (red / 255, green / 255, blue / 255, *(alpha or [1.0]))
    return to_rgba(colour)


def mapped_rgba(colours: MappedColours) -> np.ndarray:
    """The four numbers of each entry, along a new last axis."""
    return np.array([rgba(colour) for colour in colours.palette])[colours.index]


def colours_of(layer: Layer, part: str) -> np.ndarray:
    """Each row's RGBA for a part of the glyph, such as "line" or "fill"."""
    colour = layer.properties[f"{part}_color"]
    if isinstance(colour, MappedColours):
        found = mapped_rgba(colour)
    else:
        found = np.array([rgba(each) for each in colour] if isinstance(colour, np.ndarray) else rgba(colour))
    colours = np.broadcast_to(found, (layer.rows, 4)).copy()
    colours[:, 3] *= np.clip(np.nan_to_num(layer.numbers(f"{part}_alpha")), 0, 1)
    return colours


def stroke_of(layer: Layer, rows: np.ndarray) -> dict[str, Any]:
    """The keywords that give a matplotlib collection the lines of these rows."""
    dashes, cap = layer.properties["line_dash"], layer.each("line_cap")[0]
    return {
        "edgecolors": colours_of(layer, "line")[rows],
        "linewidths": POINTS_A_PIXEL * np.nan_to_num(layer.numbers("line_width")[rows]),
        "linestyles": [_dash(dash) for dash in (dashes[rows] if isinstance(dashes, np.ndarray) else [dashes])],
        "capstyle": "projecting" if cap == "square" else cap,
        "joinstyle": layer.each("line_join")[0],
    }


def _dash(pattern: Any) -> Any:
    lengths = [POINTS_A_PIXEL * length for length in (_DASHES[pattern] if isinstance(pattern, str) else pattern)]
    return (0, lengths * (1 + len(lengths) % 2)) if lengths else "solid"


def font_points(size: str) -> float:
    """A CSS font size, such as "10px", in points."""
    if size[-2:] not in _POINTS_A_UNIT:
        raise unsupported(f"a font size of {size}")
    return float(size[:-2]) * _POINTS_A_UNIT[size[-2:]]
