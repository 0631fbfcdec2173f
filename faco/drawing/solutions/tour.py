"""The tour on its map, over the trails."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh.core.properties import expr
from bokeh.events import Tap
from bokeh.models import ColumnDataSource, CustomJSExpr, HoverTool

from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.drawing import style
from faco.drawing.labels import item_names
from faco.drawing.solutions.base import Pick, Picture
from faco.drawing.solutions.coastlines import add_coastlines
from faco.drawing.solutions.decision_fan import DecisionFan
from faco.drawing.solutions.map_layout import ON_EARTH, map_of
from faco.drawing.solutions.map_window import MOST_DRAWN, MapWindow
from faco.drawing.solutions.place_names import add_place_names
from faco.drawing.view_options import Cell
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route

_MOST_EDGES = 600
_WEAKEST_DRAWN = 0.02
_MOST_NAMED_CITIES = 300
_MOST_NUMBERED_CITIES = 30
_FEW_CITIES = 10
#: How near a click must come to an edge, as a share of the map.
_REACH = 0.025
_COLUMN = """
const {rows} = this.data
const values = new Float32Array(rows.length / 6)
for (let row = 0; row < values.length; row++) values[row] = rows[6 * row + column]
return values
"""


class TourPicture(Picture):
    caption = "The tour, over the trails. The wider a green line, the stronger its trail."

    def __init__(self, problem: TSP, pick: Pick) -> None:
        self._places, titles, aspect = map_of(problem)
        self._route = problem if isinstance(problem, Route) and problem.is_open else None
        if self._route:
            self._places = np.vstack([self._places, [np.nan, np.nan]])  # the dummy between its ends has no place
        plot = self.plot = style.new_figure("solution", *titles, match_aspect=True, aspect_scale=aspect)
        self._window, self._names = MapWindow(plot, self._places, pick and self._redraw), item_names(problem)
        self._last_solution: tuple[np.ndarray | None, str] = (None, style.BEST)
        self._last_trails: tuple[Snapshot, Cell | None] | None = None
        style.allow_zoom(plot)
        plot.grid.visible = False
        plot.x_range.range_padding = plot.y_range.range_padding = 0.25 if problem.size <= _FEW_CITIES else 0.1
        if titles == ON_EARTH:
            add_coastlines(plot, self._places)
        scale = float(np.clip(np.sqrt(50 / problem.size), 0.25, 1))
        scale = 0.5 if self._window.is_large else scale  # its cities and trails show only when it is zoomed
        self._edges = ColumnDataSource({"rows": []})
        self._widest = 6 * scale
        # All six columns travel as one array, since each array costs two messages.
        *ends, alpha, width = (expr(CustomJSExpr(code=_COLUMN, args={"column": column})) for column in range(6))
        plot.segment(
            *ends, line_alpha=alpha, line_width=width, line_color=style.TRAIL, source=self._edges, name="trails"
        )
        self._tour = ColumnDataSource({"x": [], "y": []})
        self._line = plot.line("x", "y", source=self._tour, line_width=max(2 * scale, 1), name="tour")
        self._picked = ColumnDataSource({"x": [], "y": []})
        plot.line("x", "y", source=self._picked, color=style.PICKED, line_width=6, alpha=0.8, line_cap="round")
        self._cities = ColumnDataSource(self._cities_in_view())
        dots = plot.scatter(
            "x", "y", source=self._cities, size=6 * scale, color=style.REFERENCE, line_color=None, name="cities"
        )
        if problem.size <= (_MOST_NAMED_CITIES if problem.labels else _MOST_NUMBERED_CITIES):
            count = problem.presented_size
            add_place_names(plot, self._places[:count], self._names[:count], aspect)
        self._fan = DecisionFan(plot, self._places, aspect)
        extent = dots
        if self._window.is_large:
            extent = plot.scatter(*np.transpose([np.nanmin(self._places, 0), np.nanmax(self._places, 0)]), alpha=0)
        plot.x_range.renderers = plot.y_range.renderers = [extent]
        plot.add_tools(HoverTool(renderers=[dots], tooltips=[("city", "@name")], visible=False))
        self._aspect, self._has_trails = aspect, False
        self._tour_edges = self._trail_edges = np.empty((0, 2), dtype=np.intp)
        if pick:
            plot.on_event(Tap, partial(self._tapped, pick))

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        cities = np.empty(0, dtype=np.intp) if solution is None else np.append(solution, solution[0])
        if self._route and solution is not None and solution.min() >= 0:
            cities = self._route.presented(solution)
        had_none, self._last_solution = self._last_solution[0] is None, (solution, colour)
        if self._window.is_large and had_none != (solution is None):
            self._cities.data = self._cities_in_view()
        cities = self._window.part_of(cities)
        path = np.where(cities[:, None] < 0, np.nan, self._places[cities])
        edges = np.column_stack([cities[:-1], cities[1:]])
        self._tour_edges = edges[(edges >= 0).all(axis=1) & (self._window.stride == 1)]
        self._tour.data = {"x": path[:, 0].copy(), "y": path[:, 1].copy()}
        self._line.glyph.line_color = style.REFERENCE if colour == style.PICKED else colour  # its choices are pink

    def draw_trails(self, snapshot: Snapshot, picked: Cell | None) -> None:
        self._last_trails, cities = (snapshot, picked), self._window.cities
        starts, ends, strength = strongest_edges(snapshot, cities if self._window.is_large else None)
        if snapshot.trails_are_equal and len(self._places) > _FEW_CITIES:  # lines would say nothing
            starts, ends, strength = starts[:0], ends[:0], strength[:0]
        # While all trails are strong, opaque lines would hide the map.
        crowding = max(float(strength.sum()) / max(len(cities), 1), 1)
        alpha = (0.08 + 0.67 * strength) / crowding**0.4
        width = np.maximum(self._widest * strength / crowding**0.6, 1)
        rows = np.column_stack([self._places[starts], self._places[ends], alpha, width])
        self._edges.data = {"rows": rows.astype(np.float32)}
        self._trail_edges, self._has_trails = np.column_stack([starts, ends]), snapshot.trails.successor
        is_edge = picked is not None and self._has_trails and picked[0] < len(self._places)
        decision = snapshot.step if is_edge and isinstance(snapshot.step, Decision) else None
        self._fan.draw(decision)
        x, y = self._places[list(picked or ()) if is_edge and not decision else []].T.copy()
        style.replace_data(self._picked, x=x, y=y)
        if decision:
            self.caption = "The ant chose at the dot: the wider a pink line, the likelier. Its way so far is black."
        elif snapshot.trails.successor:
            self.caption = (
                TourPicture.caption if snapshot.iteration else "The cities. The ants will look for a short tour."
            )
            if self._window.is_large:
                self.caption = f"Only some cities are drawn. Drag to zoom in: up to {MOST_DRAWN} show with trails."
        else:
            self.caption = "The tour. Trails by position belong to no edge, so none are drawn."

    def _cities_in_view(self) -> dict[str, Any]:
        """Of too many, a sample shows where they lie until there is a tour."""
        cities = self._window.cities
        if self._window.stride > 1 and self._last_solution[0] is None:
            cities = np.arange(0, len(self._places), -(-len(self._places) // MOST_DRAWN))
        x, y = self._places[cities].T.copy()
        return {"x": x, "y": y, "name": [self._names[city] for city in cities.tolist()]}

    def _redraw(self) -> None:
        self._cities.data = self._cities_in_view()
        self.draw_solution(*self._last_solution)
        if self._last_trails:
            self.draw_trails(*self._last_trails)

    def _tapped(self, pick: Callable[[Cell], None], event: Tap) -> None:
        edges = np.concatenate([self._tour_edges, self._trail_edges])
        if not (self._has_trails and len(edges)) or event.x is None or event.y is None:
            return
        places = (self._places - (event.x, event.y)) * (self._aspect, 1)
        start, along = places[edges[:, 0]], places[edges[:, 1]] - places[edges[:, 0]]
        share = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300), 0, 1)
        distances = np.hypot(*(start + share[:, None] * along).T)
        distances[np.isnan(distances)] = np.inf
        if distances.min() <= _REACH * (np.nanmax(places, axis=0) - np.nanmin(places, axis=0)).max():
            pick(tuple(edges[distances.argmin()].tolist()))


def strongest_edges(snapshot: Snapshot, rows: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Their two ends, and their trails from 0 to 1. Among equal trails, short edges come first.

    `rows` has the cities to start from, if not all.
    """
    trails = snapshot.trails
    size = trails.size if trails.successor else 0
    tau, candidates = trails.tau[:size], trails.candidates[:size]
    ends = candidates if trails.sparse else np.broadcast_to(np.arange(trails.size), tau.shape)
    high = snapshot.tau_max or tau.max(initial=0)
    low = snapshot.tau_min or 0.0
    low = low if low < high else 0.0
    rows = np.arange(size) if rows is None else rows[rows < size]
    starts, slots = np.nonzero((tau if len(rows) == size else tau[rows]) > low + _WEAKEST_DRAWN * (high - low))
    starts = rows[starts]
    strength = np.minimum((tau[starts, slots] - low) / (high - low), 1)
    stops = ends[starts, slots].astype(np.intp)
    keep = starts < stops if trails.mirrored and not trails.sparse and len(rows) == size else starts != stops
    starts, slots, stops, strength = starts[keep], slots[keep], stops[keep], strength[keep]

    most = max(min(_MOST_EDGES, 6 * size), 2 * len(rows))
    if len(starts) > most:
        nearness = trails.log_eta_all[starts, stops] if len(trails.log_eta_all) else trails.log_eta[starts, slots]
        chosen = np.argpartition(-(strength + 1e-6 * nearness), most)[:most]
        starts, stops, strength = starts[chosen], stops[chosen], strength[chosen]
    # An edge that stands for both directions is drawn once, as the stronger.
    order = np.argsort(-strength)
    edge = np.minimum(starts, stops) * size + np.maximum(starts, stops)
    once = order[np.unique(edge[order], return_index=True)[1]]
    return starts[once], stops[once], strength[once]
