"""Names on a map that never collide, at any size or zoom.

Each name gets a side of its dot, and the least scale from which it is clear of all dots and earlier names. A scale is
the length of one unit of y on the screen, in heights of the type. Whoever draws the map shows the names that fit.
"""

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import CDSView, ColumnDataSource, CustomJS, IndexFilter

from faco.drawing import style

_FONT_PIXELS = 10
#: On a small map the lines are thick enough to hide a name.
_FEW_NAMES = 12
#: These are in heights of the type.
_DOT, _GAP, _LETTER, _LINE = 0.35, 0.45, 0.64, 1.1
#: Where a name lies from its dot, with its alignment and its baseline.
_SIDES = {
    (0, 1): ("center", "bottom"),
    (1, 0): ("left", "middle"),
    (-1, 0): ("right", "middle"),
    (0, -1): ("center", "top"),
}
_SHOW_THOSE_THAT_FIT = """
if (plot.properties.inner_height.is_unset) return
const [{start, end}, {least_scale}] = [plot.y_range, names.data_source.data]
const scale = plot.inner_height / Math.abs(end - start) / parseFloat(names.glyph.text_font_size.value)
const indices = [...least_scale.keys()].filter((index) => least_scale[index] <= scale)
if (String(indices) !== String(names.view.filter.indices)) names.view.filter.setv({indices}, {sync: false})
"""


def add_place_names(plot: Any, places: np.ndarray, names: Sequence[str], aspect: float) -> None:
    """`aspect` is the length of a unit of x against a unit of y."""
    sides, least_scales = laid_out(places * (aspect, 1), names)
    x_offset, y_offset = (np.array(sides) * (1, -1) * _GAP * _FONT_PIXELS).T
    source = ColumnDataSource(
        {
            "x": places[:, 0], "y": places[:, 1], "name": list(names), "least_scale": least_scales,
            "x_offset": x_offset, "y_offset": y_offset,
            "align": [_SIDES[side][0] for side in sides], "baseline": [_SIDES[side][1] for side in sides],
        }
    )  # fmt: skip
    renderer = plot.text(
        "x", "y", "name", source=source, x_offset="x_offset", y_offset="y_offset", text_align="align",
        text_baseline="baseline", text_font=style.GLYPH_FONT, text_font_size=f"{_FONT_PIXELS}px", text_color="#333B42",
        view=CDSView(filter=IndexFilter(indices=[])), name="names",
        background_fill_color="white", background_fill_alpha=0.7 if len(names) <= _FEW_NAMES else 0,
    )  # fmt: skip
    update = CustomJS(args={"plot": plot, "names": renderer}, code=_SHOW_THOSE_THAT_FIT)
    for model, watched in ((plot, "inner_height"), (plot.y_range, "end"), (renderer.glyph, "text_font_size")):
        model.js_on_change(watched, update)


def laid_out(places: np.ndarray, names: Sequence[str]) -> tuple[list[tuple[int, int]], np.ndarray]:
    """Each name's side and least scale. Lonely places come first, since their names cost the others little."""
    count = len(places)
    # A box for each dot, and then for each name: its anchor, its middle from there, and its half sizes.
    anchors, middles, halves = np.tile(places, (2, 1)), np.zeros((2 * count, 2)), np.full((2 * count, 2), _DOT)
    shown_from = np.r_[np.zeros(count), np.full(count, np.inf)]
    sides = [(0, 1)] * count
    distances = np.hypot(*(places[:, None] - places).T) + np.diag(np.full(count, np.inf))
    for index in np.argsort(-distances.min(axis=1), kind="stable").tolist():
        half = np.array([_width(names[index]), _LINE]) / 2

        def least_scale(side: tuple[int, int], index: int = index, half: np.ndarray = half) -> float:
            clear_from = _clear_from(places[index] - anchors, side * (half + _GAP) - middles, half + halves)
            return float(clear_from[clear_from > shown_from].max(initial=0))

        sides[index] = side = min(_sides_inside(places, index, names[index]), key=least_scale)
        shown_from[count + index] = least_scale(side)
        middles[count + index], halves[count + index] = side * (half + _GAP), half
    return sides, np.minimum(shown_from[count:], np.finfo(np.float64).max)


def _width(name: str) -> float:
    return sum(1 if unicodedata.east_asian_width(sign) in "WF" or sign in "mwMW" else _LETTER for sign in name) + 0.2


def _sides_inside(places: np.ndarray, index: int, name: str) -> list[tuple[int, int]]:
    """Near the map's edge, a name must point inwards."""
    across = (places[index, 0] - places[:, 0].min()) / (np.ptp(places, axis=0).max() or 1)
    from_right = (places[:, 0].max() - places[index, 0]) / (np.ptp(places, axis=0).max() or 1)
    room = {1: from_right > 0.15, -1: across > 0.15, 0: min(across, from_right) > 0.03 or len(name) <= 5}
    is_outermost = {1: places[index, 1] == places[:, 1].max(), -1: places[index, 1] == places[:, 1].min(), 0: False}
    return [
        side for side in _SIDES if room[side[0]] and not (is_outermost[side[1]] and len(places) > _FEW_NAMES)
    ] or list(_SIDES)


def _clear_from(apart: np.ndarray, offset: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Two boxes overlap at the scale s while |s · apart + offset| < reach on both axes. This is the largest such s."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = np.sort([(-reach - offset) / apart, (reach - offset) / apart], axis=0)
    first, last = ends[0].max(axis=1), ends[1].min(axis=1)
    return np.where(first < last, last, 0)
