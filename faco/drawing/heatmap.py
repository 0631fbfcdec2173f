"""An image of a reordered matrix, with named rows and columns under the pointer, and finer when zoomed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh.events import RangesUpdate
from bokeh.models import ColumnDataSource, CustomJSHover, HoverTool, LinearColorMapper, PlainText, Range1d

from faco.drawing.downsampling import Window
from faco.drawing.style import allow_zoom, keep_square, new_figure, set_range

_MOST_NAMED, _MOST_LETTERED = 12, 30
_LONGEST_TICK, _LETTERS_ACROSS = 10, 30
_NAME_AT_POINTER = """
const {order} = axis.data
const index = order[Math.min(Math.max(Math.round(special_vars[coordinate]) - 1, 0), order.length - 1)]
const name = by_position.data[coordinate][0] ? String(index + 1) : labels.data.name[index] ?? "start"
return axis.tags[0] > 1 ? `${name} and nearby` : name
"""


class Heatmap:
    """`palette[level]` colours a cell, and `describe` is JavaScript that turns its `value` into text.

    That code can read the last `restyle`'s details as `about.tags`.
    """

    def __init__(self, name: str, palette: Sequence[str], describe: str, redraw: Callable[[], None] | None) -> None:
        self._shape = (0, 0)
        self._zoom: RangesUpdate | None = None
        self._redraw = redraw
        self._palette = palette
        self._image = ColumnDataSource({column: [] for column in ("level", "value", "x", "y", "dw", "dh")})
        self._labels = ColumnDataSource({"name": []})
        self._by_position = ColumnDataSource({"x": [False], "y": [False]})
        self._axes = {coordinate: ColumnDataSource({"order": []}, name=f"{name}-{coordinate}") for coordinate in "xy"}
        self._sent: dict[str, bytes] = {}
        self._named_axes = ""

        plot = self.plot = new_figure(
            name, " ", " ", x_range=Range1d(start=0, end=1), y_range=Range1d(start=1, end=0),
        )  # fmt: skip
        keep_square(plot)
        allow_zoom(plot)
        plot.grid.visible = False
        plot.xaxis.ticker.min_interval = plot.yaxis.ticker.min_interval = 1
        mapper = self._mapper = LinearColorMapper(palette=list(palette), low=-0.5, high=len(palette) - 0.5)
        image = plot.image("level", x="x", y="y", dw="dw", dh="dh", source=self._image, color_mapper=mapper)
        shared = {"labels": self._labels, "by_position": self._by_position}
        formatters: dict[str, Any] = {
            f"${coordinate}": CustomJSHover(
                args={"axis": axis, "coordinate": coordinate, **shared}, code=_NAME_AT_POINTER
            )
            for coordinate, axis in self._axes.items()
        }
        formatters["@value"] = CustomJSHover(args={"about": mapper}, code=describe)
        tooltips = [("row", "$y{name}"), ("column", "$x{name}"), ("value", "@value{text}")]
        plot.add_tools(HoverTool(renderers=[image], tooltips=tooltips, formatters=formatters, visible=False))
        if redraw:
            plot.on_event(RangesUpdate, self._zoomed)

    def restyle(self, palette: Sequence[str], details: list[Any]) -> None:
        if self._palette is not palette:
            self._palette = palette
            self._mapper.update(palette=list(palette), high=len(palette) - 0.5)
        self._mapper.tags = details

    def block_at(self, x: float | None, y: float | None) -> tuple[slice, slice] | None:
        """The places of the rows and of the columns that one cell shows."""
        if x is None or y is None:
            return None
        rows, columns = (window.block_at(at) for window, at in zip(self.windows(), (y, x), strict=True))
        return (rows, columns) if rows and columns else None

    def set_up(self, shape: tuple[int, int], labels: list[str], rows_are_positions: bool) -> None:
        self._shape, self._zoom = shape, None
        self._labels.data = {"name": labels}
        is_roomy = shape[1] <= _MOST_NAMED or (shape[1] <= _MOST_LETTERED and max(map(len, labels)) == 1)
        self._named_axes = ("x" + "y" * (not rows_are_positions)) if is_roomy else ""
        for coordinate in "xy":
            self._name_ticks(coordinate, None)
        self._sent.clear()
        self._by_position.data = {"x": [False], "y": [rows_are_positions]}
        set_range(self.plot.x_range, 0.5, shape[1] + 0.5)
        set_range(self.plot.y_range, shape[0] + 0.5, 0.5)

    def windows(self) -> tuple[Window, Window]:
        """The rows and the columns in view."""
        (rows, columns), zoom = self._shape, self._zoom
        if zoom is None or zoom.x0 is None or zoom.x1 is None or zoom.y0 is None or zoom.y1 is None:
            return Window(0, rows), Window(0, columns)
        top, bottom = sorted((zoom.y0, zoom.y1))
        return Window.around(top, bottom, rows), Window.around(zoom.x0, zoom.x1, columns)

    def draw(self, level: np.ndarray, value: np.ndarray, row_order: np.ndarray, column_order: np.ndarray) -> None:
        rows, columns = self.windows()
        self._image.data = {
            "level": [level.astype(np.uint8)],
            "value": [value.astype(np.float32)],
            "x": [columns.start + 0.5],
            "y": [rows.start + 0.5],
            "dw": [columns.cells * columns.block],
            "dh": [rows.cells * rows.block],
        }
        for coordinate, order, window in (("y", row_order, rows), ("x", column_order, columns)):
            self._axes[coordinate].tags = [window.block]
            if self._sent.get(coordinate) != order.tobytes():
                self._sent[coordinate] = order.tobytes()
                self._axes[coordinate].data = {"order": order.astype(np.int32)}
                if coordinate in self._named_axes:
                    self._name_ticks(coordinate, order)

    def _name_ticks(self, coordinate: str, order: np.ndarray | None) -> None:
        """A small matrix has a tick with a name for each row and column."""
        axis, names = getattr(self.plot, f"{coordinate}axis")[0], [*self._labels.data["name"], "start"]
        items = [] if order is None else order.tolist()
        # The browser keeps an override until it is replaced, so old names give way to numbers.
        texts = {at: str(at) for at in axis.major_label_overrides}
        texts |= {at: names[item][:_LONGEST_TICK] for at, item in enumerate(items, 1)}
        # Bokeh would take text between dollar signs for a formula.
        axis.major_label_overrides = {at: PlainText(text=text) for at, text in texts.items()}
        axis.ticker.update(desired_num_ticks=2 * len(items) or 4)
        is_wide = coordinate == "x" and sum(len(names[item]) for item in items) > _LETTERS_ACROSS
        axis.major_label_orientation = 0.7 if is_wide else "horizontal"

    def _zoomed(self, event: Any) -> None:
        before = self.windows()
        self._zoom = event
        if self._redraw and self.windows() != before:
            self._redraw()
