"""The Graph page: ants get trapped in loops, until they are given the artificial ant's skills."""

from functools import lru_cache
from typing import ClassVar

import numpy as np

from faco.bridge.graph import COLUMNS, PLACES, LoopGraph, best_path, edge_costs, path_cost, record_graph
from faco.bridge.graph_simulation import MOST_MOVES
from faco.bridge.parameters import GRAPH
from faco.drawing import style
from faco.drawing.style import legend_entry, new_figure
from faco_app.teaching.model_page import ModelPage, Simulation

_RUNS = 100
_SHARES = {"looped": style.INDICATOR, "lost": style.REFERENCE, "on_best_path": style.BEST}


@lru_cache(maxsize=64)
def shares_on_best_path(model: LoopGraph, seed: int) -> np.ndarray:
    """Of many colonies. They take a second, and a whole class asks for the same ones."""
    return model.last_rounds(_RUNS, seed=seed)["on_best_path"].to_numpy()


class GraphPage(ModelPage):
    name, title = "graph", "Graph"
    template_variables: ClassVar = {"graph_parameters": GRAPH, "most_moves": MOST_MOVES}
    _default_model = LoopGraph()
    _parameters = GRAPH
    _plot_names = ("shares", "cost", "histogram")

    def _simulate(self, model: LoopGraph, seed: int) -> Simulation:
        from faco.drawing.many_runs import share_histogram

        one, on_best = record_graph(model, seed), shares_on_best_path(model, seed)
        starts, ends = np.nonzero(np.triu(edge_costs()))
        trails = one.trails[:, starts, ends]
        scene = {
            "length": model.rounds,
            "places": list(PLACES.values()),
            "edges": np.column_stack([starts, ends, edge_costs()[starts, ends]]).astype(int).tolist(),
            "best": best_path(model),
            "trails": (trails / trails.max(axis=1, keepdims=True)).round(2).tolist(),
            "walks": [[[way[way >= 0].tolist() for way in ant] for ant in walks] for walks in one.walks],
        }
        rounds, best = np.arange(1, model.rounds + 1), best_path(model)
        tally = dict(zip(COLUMNS, one.tally.T, strict=True))
        shares = new_figure("graph_shares", "round", "ants (%)", x_range=(0, model.rounds), y_range=(-2, 102))
        for column, colour in _SHARES.items():
            shares.line(rounds, 100 * tally[column], color=colour, line_width=2)
        top = 1.05 * max(tally["mean_cost"].max(), path_cost(best))
        cost = new_figure("graph_cost", "round", "mean cost", x_range=(0, model.rounds), y_range=(0, top))
        cost.line(rounds, tally["mean_cost"], color=style.ITERATION_BEST, line_width=2)
        for plot in (shares, cost):
            self._hide_later_points(plot, model.rounds)
        cost.hspan([path_cost(best)], color=style.REFERENCE, line_dash="dashed")
        html = {
            "shares-legend": "".join(
                legend_entry(column.replace("_", " "), colour) for column, colour in _SHARES.items()
            ),
            "shares-caption": "An ant has looped if it came to a place twice.",
            "cost-legend": legend_entry(f"the {model.goal} path: {path_cost(best):g}", style.REFERENCE, "dashed"),
            "cost-caption": "On the way out, so loops count even if erased later.",
            "histogram-legend": legend_entry(f"this colony: {on_best[0]:.0%}", style.BEST, "mark"),
            "histogram-caption": f'<b id="graph-wins">{(on_best > 0.5).mean():.0%}</b> settle on the best path.',
        }
        histogram = share_histogram(on_best, on_best[0], "ants on the best path at the end (%)")
        return Simulation(scene, (shares, cost, histogram), html)
