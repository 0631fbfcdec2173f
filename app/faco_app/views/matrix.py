"""The pheromone matrix."""

from collections.abc import Callable

import numpy as np
import panel as pn
from bokeh.palettes import linear_palette

from faco.engine.snapshot import Snapshot
from faco_app.views.heatmap import Heatmap
from faco_app.views.naming import item_names, words_for
from faco_app.views.pooling import pool_full, pool_sparse
from faco_app.views.style import SMALL_TABS, TRAIL_PALETTE

_ORDERED, _LOGARITHMIC = "Order by best", "Log scale"
_NO_TRAIL = "#16181C"
_LEVELS = 255
#: On the log scale, weaker trails than this share of the strongest look alike.
_LOG_DEPTH = 1e-6
#: Values travel as logarithms, because trails outrun the range of float32.
_DESCRIBE = 'return Number.isFinite(value) ? (10 ** value).toPrecision(4) : "no trail"'


class MatrixView:
    def __init__(self, redraw: Callable[[], None]) -> None:
        palette = [_NO_TRAIL, *linear_palette(TRAIL_PALETTE, _LEVELS)]
        self._heatmap = Heatmap("matrix", palette, "τ", _DESCRIBE, redraw)
        self.plot = self._heatmap.plot
        self.switches = pn.widgets.CheckButtonGroup(
            options=[_ORDERED, _LOGARITHMIC], value=[_ORDERED], width=170, margin=0, stylesheets=[SMALL_TABS]
        )
        self.switches.param.watch(lambda _: redraw(), "value")
        self._layout: object = None

    def draw(self, snapshot: Snapshot) -> dict[str, str]:
        """Returns the HTML of the colour bar and the caption."""
        trails, problem = snapshot.trails, snapshot.problem
        shape = (len(trails.tau), trails.size)
        if self._layout != (problem, shape, trails.successor):
            self._layout = (problem, shape, trails.successor)
            self._heatmap.set_up(shape, item_names(problem), rows_are_positions=not trails.successor)

        best = snapshot.best if _ORDERED in self.switches.value else None
        column_order = np.arange(trails.size) if best is None else _steady(best.solution, snapshot)
        row_order = np.arange(trails.size)
        if trails.successor:
            row_order = np.concatenate([np.arange(trails.size, shape[0]), column_order])
        windows = self._heatmap.windows()
        if trails.sparse:
            image = pool_sparse(trails.tau, trails.candidates, row_order, column_order, *windows)
        else:
            if trails.successor:
                np.fill_diagonal(trails.tau, 0)
            image = pool_full(trails.tau, row_order, column_order, *windows)

        high = snapshot.tau_max or float(trails.tau.max()) or 1.0
        low = snapshot.tau_min or 0.0
        with np.errstate(divide="ignore"):
            logarithm = np.log10(image).astype(np.float32)
        if _LOGARITHMIC in self.switches.value:
            weakest = low or float(trails.tau.min(where=trails.tau > 0, initial=high))
            low = min(max(weakest, high * _LOG_DEPTH), high / 2)
            share = (logarithm - np.log10(low)) / np.log10(high / low)
        else:
            low = low if low < high else 0.0
            share = (image - low) / (high - low)
        level = np.where(image > 0, 1.5 + (_LEVELS - 1) * np.clip(share, 0, 1), 0)
        self._heatmap.draw(level, logarithm, row_order, column_order)
        self._title_axes(snapshot, best is not None)
        return {"colour-bar": self._colour_bar(snapshot, low, high), "matrix-caption": self._caption()}

    def _title_axes(self, snapshot: Snapshot, ordered: bool) -> None:
        words, trails = words_for(snapshot.problem), snapshot.trails
        order = ", in the best solution's order" if ordered else ""
        row = f"from {words.item} i" if trails.successor else f"{words.position} i"
        self.plot.yaxis.axis_label = row + (" (top row: the start)" if len(trails.tau) > trails.size else "")
        self.plot.xaxis.axis_label = (f"to {words.item} j" if trails.successor else f"{words.item} j") + order

    def _colour_bar(self, snapshot: Snapshot, low: float, high: float) -> str:
        middle = np.sqrt(low) * np.sqrt(high) if _LOGARITHMIC in self.switches.value else (low + high) / 2
        top = "τmax" if snapshot.tau_max else "largest"
        bottom = "τmin" if low == snapshot.tau_min else ""
        ticks = "".join(
            f"<span><b>{name}</b>{value:.3g}</span>" for name, value in ((top, high), ("", middle), (bottom, low))
        )
        gradient = ",".join(linear_palette(TRAIL_PALETTE, 9))
        return f'<i style="background:linear-gradient(0deg,{gradient})"></i><div>{ticks}</div>'

    def _caption(self) -> str:
        parts = ["Bright is a strong trail, black is none."]
        if max(window.block for window in self._heatmap.windows()) > 1:
            parts.append("Each cell shows the strongest of several; drag to zoom.")
        elif _ORDERED in self.switches.value:
            parts.append("A lone diagonal means that the colony has converged.")
        return " ".join(parts)


def _steady(solution: np.ndarray, snapshot: Snapshot) -> np.ndarray:
    """A tour from its first city and in a fixed direction, so that the picture does not jump at each new best."""
    trails = snapshot.trails
    if not (trails.successor and trails.cyclic) or len(trails.tau) > trails.size:
        return solution
    tour = np.roll(solution, -int(np.argmin(solution)))
    return np.roll(tour[::-1], 1) if trails.mirrored and len(tour) > 2 and tour[1] > tour[-1] else tour
