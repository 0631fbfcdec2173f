"""The pheromone matrix, and the layers that explain it."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from bokeh.events import Tap
from bokeh.models import ColumnDataSource

from faco.debugger.layers import CHANGE, CHANGE_OF_USE, HEURISTIC, PROBABILITY, TRAIL, USE, Layer, used_cells
from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.debugger.stepper import Phase
from faco.drawing import style
from faco.drawing.downsampling import pool_cells, pool_full
from faco.drawing.heatmap import Heatmap
from faco.drawing.labels import item_names
from faco.drawing.scales import PALETTES, UNTRODDEN, Scale, SignedScale
from faco.drawing.view_options import BEST, KNOWN, Cell, ViewOptions
from faco.engine.trail_order import canonical_order
from faco.registry import kind_of

_MOST_WITH_NUMBERS = 8
#: The symbol in the tooltip, and how to read the picture.
_LAYERS = {
    TRAIL: ("τ", "A cell is a trail: the darker, the stronger."),
    HEURISTIC: ("η", "Dark is what the heuristic favours, whatever the trails say."),
    PROBABILITY: ("p", "The chance of each choice in its row, if all were still free."),
    CHANGE: ("Δτ", "What {step} added to each trail, or took from it."),
    CHANGE_OF_USE: (
        "Δ share of ants",
        "No trail changed. Shown: the components that ants took up or dropped in {step}.",
    ),
    USE: ("share of ants", "Dark is a component that many of the latest ants used."),
}
_DESCRIBE = """
const [symbol, unit] = about.tags
const amount = unit == null ? 10 ** value : value * unit
return amount == 0 && symbol == "τ" ? "no trail" : `${symbol} = ${Number(amount.toPrecision(4))}`
"""


class MatrixView:
    """Without `redraw`, zooming does not refine the picture. `pick` gets the cell that was clicked."""

    def __init__(
        self, redraw: Callable[[], None] | None = None, pick: Callable[[Cell], None] | None = None, name: str = "matrix"
    ) -> None:
        self._heatmap = Heatmap(name, PALETTES[TRAIL], _DESCRIBE, redraw)
        plot = self.plot = self._heatmap.plot
        self._outlines = ColumnDataSource({"x": [], "y": []})
        self._outline = plot.rect("x", "y", 1, 1, source=self._outlines, fill_color=None, line_width=1.5)
        self._focus = ColumnDataSource({"x": [], "y": [], "width": []})
        plot.rect("x", "y", "width", 1, source=self._focus, fill_color=None, line_color=style.PICKED, line_width=2)
        self._numbers = ColumnDataSource({"x": [], "y": [], "text": [], "colour": []})
        self._texts = plot.text(
            "x", "y", "text", source=self._numbers, text_color="colour", text_align="center", text_baseline="middle",
            text_font=style.GLYPH_FONT, text_font_size="10px", visible=False,
        )  # fmt: skip
        if pick:
            plot.on_event(Tap, partial(self._tapped, pick))
        self._layout: object = None
        self._drawn: tuple[Snapshot, np.ndarray, np.ndarray] | None = None

    def draw(self, snapshot: Snapshot, view: ViewOptions) -> dict[str, str]:
        """Returns the HTML of the colour bar and the caption."""
        trails, problem, layer = snapshot.trails, snapshot.problem, snapshot.layer
        if self._layout != (problem, layer.shape, trails.successor):
            self._layout = (problem, layer.shape, trails.successor)
            self._heatmap.set_up(layer.shape, item_names(problem), rows_are_positions=not trails.successor)

        best = snapshot.best if view.is_ordered else None
        columns = np.arange(trails.size) if best is None else canonical_order(trails, best.solution)
        rows = np.arange(trails.size)
        if trails.successor:
            rows = np.concatenate([np.arange(trails.size, len(trails.tau)), columns])
        self._drawn = (snapshot, rows, columns)

        scale: Scale | SignedScale
        pooled = partial(self._pooled, layer, rows, columns)
        if layer.name in (CHANGE, CHANGE_OF_USE):
            gains, losses = pooled(np.maximum(layer.values, 0)), pooled(np.maximum(-layer.values, 0))
            image = np.where(gains >= losses, gains, -losses)
            scale = SignedScale(float(np.abs(layer.values).max(initial=0)), view.is_logarithmic)
        else:
            limits = (snapshot.tau_min, snapshot.tau_max) if layer.name == TRAIL else (None, None)
            image, scale = pooled(layer.values), Scale.fit(layer.values, view.is_logarithmic, limits)
            is_untrodden = layer.name == TRAIL and not snapshot.iteration and snapshot.trails_are_equal
            scale = replace(scale, palette=UNTRODDEN if is_untrodden else PALETTES[layer.name])
        unit = scale.largest if isinstance(scale, SignedScale) else None
        self._heatmap.restyle(scale.palette, [_LAYERS[layer.name][0], unit])
        level, value = scale.encode(image)
        self._heatmap.draw(level, value, rows, columns)
        self._write_numbers(image, level, scale)
        self._mark(snapshot, view, _places_of(rows), _places_of(columns))
        self._title_axes(snapshot, best is not None)
        return {"colour-bar": scale.bar(), "matrix-caption": self._caption(snapshot, view)}

    def _write_numbers(self, image: np.ndarray, level: np.ndarray, scale: Scale | SignedScale) -> None:
        """Into the cells of a small matrix, or of a small part of one."""
        down, across = self._heatmap.windows()
        self._texts.visible = max(image.shape) <= _MOST_WITH_NUMBERS and self.plot.name == "matrix"
        if self._texts.visible:
            y, x = np.nonzero(image)
            is_dark = (level if isinstance(scale, Scale) else np.abs(2 * level - 254))[y, x] > 190
            is_dark &= scale.palette is not UNTRODDEN
            texts = _short_texts(image[y, x])
            colours = np.where(is_dark, "white", style.REFERENCE).tolist()
            self._numbers.data = {"x": x + across.start + 1, "y": y + down.start + 1, "text": texts, "colour": colours}

    def _pooled(self, layer: Layer, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> np.ndarray:
        if layer.cells is None:
            return pool_full(values, rows, columns, *self._heatmap.windows())
        return pool_cells(values, layer.cells, rows, columns, *self._heatmap.windows())

    def _mark(self, snapshot: Snapshot, view: ViewOptions, y_of: np.ndarray, x_of: np.ndarray) -> None:
        step, size, known = snapshot.step, snapshot.trails.size, view.known_solution(snapshot.problem)
        solution, colour = np.full(size, -1), self._outline.glyph.line_color
        if view.overlay == BEST and snapshot.best:
            solution, colour = snapshot.best.solution, style.BEST
        elif view.overlay == KNOWN and known is not None:
            solution, colour = known, style.KNOWN
        rows, columns = used_cells(snapshot.trails, solution[None])
        style.replace_data(self._outlines, x=x_of[columns].astype(np.int32), y=y_of[rows].astype(np.int32))
        self._outline.glyph.line_color = colour

        boxes = []
        if isinstance(step, Decision):
            boxes = [((size + 1) / 2, y_of[step.row], size), (x_of[step.taken], y_of[step.row], 1)]
        elif view.cell:
            boxes = [(x_of[view.cell[1]], y_of[view.cell[0]], 1)]
        x, y, width = np.array(boxes, dtype=float).reshape(-1, 3).T.copy()
        style.replace_data(self._focus, x=x, y=y, width=width)

    def _title_axes(self, snapshot: Snapshot, ordered: bool) -> None:
        item, trails = kind_of(snapshot.problem).item_word, snapshot.trails
        order = ", in the best's order" if ordered and self.plot.name == "matrix" else ""  # others are narrow
        row = f"from {item} i" if trails.successor else "position i"
        self.plot.yaxis.axis_label = row + (" (top row: the start)" if len(trails.tau) > trails.size else "")
        self.plot.xaxis.axis_label = (f"to {item} j" if trails.successor else f"{item} j") + order

    def _caption(self, snapshot: Snapshot, view: ViewOptions) -> str:
        layer, step = snapshot.layer, snapshot.step
        last = "the last iteration" if step is None else "the ants"
        last = f"<b>{step.name}</b>" if isinstance(step, Phase) else last
        if not layer.values.any():
            if layer.name == HEURISTIC:
                return "There is no heuristic here: the ants go by the trails alone."
            return f"Nothing changed in {last}." if step or snapshot.iteration else "No ant has moved yet."
        parts = [_LAYERS[layer.name][1].format(step=last)]
        if are_equal := layer.name == TRAIL and snapshot.trails_are_equal:
            parts = [f"A cell is a trail. They {'are all equal now' if snapshot.iteration else 'all start equal'}."]
        if max(window.block for window in self._heatmap.windows()) > 1:
            parts.append("Each cell shows the strongest of several; drag to zoom.")
        elif view.is_ordered and layer.name == TRAIL and snapshot.best and not are_equal:
            parts.append(
                f"The best solution's trails lie {'next to' if snapshot.trails.successor else 'on'} the diagonal."
            )
        return " ".join(parts)

    def _tapped(self, pick: Callable[[Cell], None], event: Tap) -> None:
        if self._drawn and (block := self._heatmap.block_at(event.x, event.y)):
            snapshot, rows, columns = self._drawn
            pick(_strongest(snapshot, rows[block[0]], columns[block[1]]))


def _places_of(order: np.ndarray) -> np.ndarray:
    """Where each index stands along an axis, counting from 1."""
    places = np.empty(len(order), np.intp)
    places[order] = np.arange(1, len(order) + 1)
    return places


def _short_texts(numbers: np.ndarray) -> list[str]:
    """Two digits of the largest, and as many places of the others as fit their cells."""
    places = 1 - int(np.floor(np.log10(np.abs(numbers).max(initial=0) or 1)))

    def written(number: float) -> str:
        own = places + (places == 1 and abs(number) < 1)
        return "≈0" if not round(number, own) else f"{number:.{max(own, 0)}f}" if -2 <= own <= 3 else f"{number:.0e}"

    texts = map(written, numbers.tolist())
    return [re.sub(r"^(-?)0\.", r"\1.", text).replace("e-0", "e-").replace("e+0", "e") for text in texts]


def _strongest(snapshot: Snapshot, rows: np.ndarray, columns: np.ndarray) -> Cell:
    """The trail that a pooled cell stands for."""
    trails = snapshot.trails
    if trails.sparse:
        block = np.where(trails.candidates[rows][..., None] == columns, trails.tau[rows][..., None], 0).max(axis=1)
    else:
        block = trails.tau[np.ix_(rows, columns)] * ((rows[:, None] != columns) | (not trails.successor))
    row, column = np.unravel_index(block.argmax(), block.shape)
    return int(rows[row]), int(columns[column])
