"""A grid of cells over one or two options, each with a colour or a thumbnail, and a number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from bokeh.models import ColumnDataSource, FixedTicker, LinearColorMapper, PlainText, Range1d
from bokeh.palettes import Cividis256

from faco.debugger.layers import TRAIL
from faco.drawing import style
from faco.drawing.scales import PALETTES, colour_bar

_WAITING = "#F1F3F5"
#: From light for the lowest to dark for the highest. It is safe for colour-blind readers.
_SHADES = tuple(reversed(Cividis256))
#: Half of a cell's side, less a gap.
_HALF = 0.475
#: A map of one row has a wide frame, about this many times as wide as high.
_USUAL_ASPECT = 1.2


@dataclass(frozen=True, eq=False)
class MapCell:
    text: str = ""
    colour: str = _WAITING
    thumbnail: np.ndarray | None = None


class MapPicture:
    """A cell's centre is at its column and its row. The first row is at the top."""

    def __init__(self, across: tuple[str, Sequence[str]], down: tuple[str, Sequence[str]] | None) -> None:
        """Each axis is its title, and a text for each value."""
        down = down or ("", [""])
        self._shape = rows, columns = len(down[1]), len(across[1])
        ranges = {"x_range": Range1d(start=-0.5, end=columns - 0.5), "y_range": Range1d(start=rows - 0.5, end=-0.5)}
        plot = self.plot = style.new_figure("map", across[0], down[0], **ranges)
        plot.grid.visible, plot.outline_line_color = False, None
        for axis, (_, texts) in ((plot.xaxis, across), (plot.yaxis, down)):
            overrides = {place: PlainText(text=text[:18]) for place, text in enumerate(texts)}
            axis.update(ticker=FixedTicker(ticks=list(overrides)), major_label_overrides=overrides)
            axis.update(major_tick_line_color=None, major_label_text_font_size="13px", axis_label_text_font_size="14px")
        if sum(map(len, across[1])) > 50:
            plot.xaxis.major_label_orientation = 0.6
        self._cells = ColumnDataSource(
            {name: [] for name in ("x", "y", "colour", "text", "ink", "box", "frame", "text_y")}
        )
        self._half_height = _HALF if rows > 1 else min(_HALF, _HALF * _USUAL_ASPECT / columns)
        shape = ("x", "y", 2 * _HALF, 2 * self._half_height)
        plot.rect(*shape, source=self._cells, fill_color="colour", line_color=None, name="cells")
        self._images = ColumnDataSource({"image": [], "x": [], "y": []})
        plot.image(
            "image", x="x", y="y", dw=2 * _HALF, dh=2 * self._half_height, source=self._images,
            color_mapper=trail_mapper(),
        )  # fmt: skip
        plot.text(
            "x", "text_y", "text", source=self._cells, text_color="ink", text_align="center", text_baseline="middle",
            text_font=style.GLYPH_FONT, text_font_size=f"{min(14, 110 // columns)}px", background_fill_color="box",
        )  # fmt: skip
        plot.rect(*shape, source=self._cells, fill_color=None, line_color="frame")
        self._chosen = ColumnDataSource({"x": [], "y": []})
        height = 2 * self._half_height + 0.03
        plot.rect("x", "y", 0.98, height, source=self._chosen, fill_color=None, line_color=style.PICKED, line_width=3)

    def draw(self, cells: Sequence[MapCell], chosen: tuple[int, int] | None = None) -> None:
        """The cells come row by row."""
        y, x = (places.ravel().astype(float) for places in np.indices(self._shape))
        has_image = np.array([cell.thumbnail is not None for cell in cells])
        self._cells.data = {
            "x": x, "y": y, "text_y": y + has_image * 0.72 * self._half_height, "text": [cell.text for cell in cells],
            "colour": [cell.colour for cell in cells], "ink": [_ink_on(cell.colour) for cell in cells],
            "box": np.where(has_image, "#FFFFFFCC", "#FFFFFF00").tolist(),
            "frame": np.where(has_image, "#B8C0C7", "#FFFFFF00").tolist(),
        }  # fmt: skip
        images = [cell.thumbnail for cell in cells if cell.thumbnail is not None]
        style.replace_data(self._images, image=images, x=x[has_image] - _HALF, y=y[has_image] - self._half_height)
        self.choose(chosen)

    def choose(self, cell: tuple[int, int] | None) -> None:
        style.replace_data(self._chosen, x=[cell[1]] if cell else [], y=[cell[0]] if cell else [])


@dataclass(frozen=True)
class Shading:
    """Logarithmic in the value plus 1, so that small values are told apart and 0 has a place."""

    low: float
    high: float
    unit: str = ""

    def colour(self, value: float) -> str:
        low, high, place = np.log1p(np.maximum([self.low, self.high, value], 0))
        return _SHADES[round(255 * float(np.clip((place - low) / ((high - low) or 1), 0, 1)))]

    def bar(self) -> str:
        middle = float(np.expm1(np.log1p(np.maximum([self.low, self.high], 0)).mean()))
        return colour_bar(_SHADES, [(self.unit, self.high), ("", middle), ("", self.low)])


def trail_mapper() -> LinearColorMapper:
    return LinearColorMapper(palette=list(PALETTES[TRAIL]), low=-0.5, high=len(PALETTES[TRAIL]) - 0.5)


def gap_text(gap: float) -> str:
    return f"{gap:.0f}%" if abs(gap) >= 99.95 else f"{gap + 0:.1f}%".replace("-0.0", "0.0")


def _ink_on(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:7])
    return "#FFFFFF" if 0.299 * red + 0.587 * green + 0.114 * blue < 130 else "#111111"
