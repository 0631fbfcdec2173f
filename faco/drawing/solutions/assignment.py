"""The QAP's assignment: things in places, with their heaviest flows as lines."""

import numpy as np
from bokeh.models import ColumnDataSource, FixedTicker, HoverTool

from faco.drawing import style
from faco.drawing.labels import item_names
from faco.drawing.solutions.base import Pick, Picture
from faco.drawing.solutions.map_layout import layout_from, on_a_circle
from faco.problems.qap.problem import QAP

_MOST_LABELS = 64
_MOST_FLOWS = 60
#: How well the drawn distances must correlate with the true ones.
_FAITHFUL = 0.8


def contributions(problem: QAP, solution: np.ndarray) -> np.ndarray:
    """Each pair's cost is split between its two positions, so that these add up to the objective."""
    filled = np.flatnonzero(solution >= 0)
    pairs = problem.a[np.ix_(filled, filled)] * problem.b[np.ix_(solution[filled], solution[filled])]
    return (pairs.sum(axis=0) + pairs.sum(axis=1)) / 2


class AssignmentPicture(Picture):
    """Files do not say which matrix holds the distances. The one that is more like a map gives the places."""

    def __init__(self, problem: QAP, pick: Pick) -> None:
        self._problem = problem
        (of_a, fit_of_a), (of_b, fit_of_b) = _as_map(problem.a), _as_map(problem.b)
        self._items_are_places = fit_of_b > max(fit_of_a, _FAITHFUL)
        is_faithful = max(fit_of_a, fit_of_b) > _FAITHFUL
        self._places = (of_b if self._items_are_places else of_a) if is_faithful else on_a_circle(problem.size)
        flows = problem.a if self._items_are_places else problem.b
        self._pairs, self._weights = _heaviest(flows + flows.T, min(problem.size * 3 // 2, _MOST_FLOWS))
        numbers = [str(number) for number in range(1, problem.size + 1)]
        self._names = np.array(numbers if self._items_are_places else item_names(problem))
        self.caption = "A tile is a place, and a line a heavy flow between the things in two places. " + (
            "Short thick lines are cheap."
            if is_faithful
            else "These distances fit no map, so the places are in a ring."
        )

        titles = ("x (laid out from the distances)", "y") if is_faithful else ("places in a ring", " ")
        plot = self.plot = style.new_figure("solution", *titles, match_aspect=True)
        plot.grid.visible = False
        plot.axis.ticker = FixedTicker(ticks=[])
        self._tiles = ColumnDataSource()
        self._fill_tiles(np.full(problem.size, -1), np.zeros(problem.size))
        side = _tile_side(self._places)
        tiles = plot.rect("x", "y", side, side, source=self._tiles, fill_color="#F1F3F5", line_color="#B8C0C7")
        self._flows = ColumnDataSource({column: [] for column in ("x0", "y0", "x1", "y1", "width")})
        self._lines = plot.segment(
            "x0", "y0", "x1", "y1", source=self._flows, line_width="width", line_alpha=0.5, line_cap="round"
        )
        if problem.size <= _MOST_LABELS:
            plot.text(
                "x", "y", "name", source=self._tiles, text_align="center", text_baseline="middle",
                text_font=style.GLYPH_FONT, text_font_size="13px" if problem.size <= 30 else "10px",
                text_font_style="bold", text_color=style.REFERENCE,
            )  # fmt: skip
        plot.x_range.renderers = plot.y_range.renderers = [tiles]
        tooltips = [("holds", "@name"), ("its share of the cost", "@cost{0,0.[00]}")]
        plot.add_tools(HoverTool(renderers=[tiles], tooltips=tooltips, visible=False))

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        size = self._problem.size
        solution = np.full(size, -1) if solution is None else solution
        positions = np.flatnonzero(solution >= 0)
        things, places = (
            (positions, solution[positions]) if self._items_are_places else (solution[positions], positions)
        )
        thing_in, place_of, costs = np.full(size, -1), np.full(size, -1), np.zeros(size)
        thing_in[places], place_of[things], costs[places] = things, places, contributions(self._problem, solution)
        self._fill_tiles(thing_in, costs)
        is_placed = (place_of[self._pairs] >= 0).all(axis=1)
        x0, y0, x1, y1 = self._places[place_of[self._pairs[is_placed]]].reshape(-1, 4).T.copy()
        self._flows.data = {"x0": x0, "y0": y0, "x1": x1, "y1": y1, "width": 0.5 + 8 * self._weights[is_placed]}
        self._lines.glyph.line_color = colour

    def _fill_tiles(self, thing_in: np.ndarray, costs: np.ndarray) -> None:
        x, y = self._places.T.copy()
        names = np.where(thing_in < 0, "", self._names[thing_in]).tolist()
        self._tiles.data = {"x": x, "y": y, "name": names, "cost": costs}


def _as_map(matrix: np.ndarray) -> tuple[np.ndarray, float]:
    """Places whose distances are like the matrix's entries, and the correlation of the two."""
    places, pairs = layout_from(matrix), np.triu_indices(len(matrix), 1)
    drawn, true = np.hypot(*(places[pairs[0]] - places[pairs[1]]).T), (matrix + matrix.T)[pairs]
    if len(matrix) < 3 or not (np.ptp(drawn) and np.ptp(true)) or (true <= 0).mean() > 0.1:
        return places, 0.0
    # Keys and rooms are numbered like text, so the second place lies to the right of the first, and the last below.
    turned = (places @ [1, 1j]) * np.exp(-1j * np.angle((places[1] - places[0]) @ [1, 1j]))
    turned = turned.conj() if turned[-1].imag > turned[0].imag else turned
    return np.column_stack([turned.real, turned.imag]), float(np.corrcoef(drawn, true)[0, 1])


def _heaviest(flows: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of things, and their flows as shares of the heaviest."""
    pairs = np.argwhere(np.triu(flows, 1) > 0)
    pairs = pairs[np.argsort(-flows[*pairs.T], kind="stable")[:count]]
    return pairs, flows[*pairs.T] / flows[*pairs.T].max(initial=0)


def _tile_side(places: np.ndarray) -> float:
    """Most tiles then keep clear of their neighbours."""
    gaps = np.abs(places[:200, None] - places).max(axis=2)
    nearest = np.where(gaps > 0, gaps, np.inf).min(axis=1)
    extent = float(np.ptp(places, axis=0).max()) or 1.0
    return float(np.clip(0.88 * np.median(nearest), extent / 40, extent / 4))
