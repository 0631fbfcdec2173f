"""The Double bridge page: one colony as it walks, the equations, and where a thousand end up."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from faco.bridge.bridge_simulation import FOOD, LONG, NEST, SHORT
from faco.bridge.double_bridge import DoubleBridge, bridge_inputs, record_bridge
from faco.bridge.equations import solve_delay_equations
from faco.bridge.parameters import BRIDGE
from faco.drawing import style
from faco.drawing.style import legend_entry, new_figure
from faco_app.teaching.model_page import ModelPage, Simulation

_RUNS = 1000
_MOST_POINTS = 1200
_PROBABILITY = 2
_ENDS = ((NEST, "solid"), (FOOD, "dashed"))
_BRANCHES = {"short": (SHORT, style.TRAIL), "long": (LONG, style.INDICATOR)}


class BridgePage(ModelPage):
    name, title = "bridge", "Double bridge"
    template_variables: ClassVar = {"bridge_parameters": BRIDGE}
    _default_model = DoubleBridge()
    _parameters = BRIDGE
    _plot_names = ("pheromone", "choice", "histogram")

    def on_open(self, after: str) -> None:
        """Up to that ant the run is the same as before, so it just goes on."""
        if after == "never":
            self._restart(replace(self._model, opens_after=self._model.ants), self._seed)
        else:
            self.on_set("opens_after", after)

    def _simulate(self, model: DoubleBridge, seed: int) -> Simulation:
        from faco.drawing.many_runs import share_histogram

        one, shares = record_bridge(model, seed), model.short_shares(_RUNS, seed=seed)
        length = len(one.log)
        stride = -(-length // _MOST_POINTS)
        log, mean = one.log[::stride], solve_delay_equations(bridge_inputs(model), length)[::stride]
        scene = {
            "length": length,
            "stride": stride,
            "crossing": bridge_inputs(model).crossing_times.tolist(),
            "opens_after": model.opens_after,
            "pheromone": log[..., :_PROBABILITY].round(1).tolist(),
            "walks": one.walks.tolist(),
        }
        counted = f"ants {model.ants // 2 + 1} to {model.ants}"
        histogram = share_histogram(shares, one.short_share, f"{counted} on the short branch (%)")
        lines = legend_entry("nest", style.MUTED) + legend_entry("food", style.MUTED, "dashed")
        lines += legend_entry("equations", style.REFERENCE, "thin")
        html = {
            "pheromone-legend": "".join(legend_entry(name, colour) for name, (_, colour) in _BRANCHES.items()) + lines,
            "pheromone-caption": "An early lead attracts more ants, and so feeds itself.",
            "choice-legend": lines,
            "choice-caption": "Above one half, most ants take the short branch.",
            "histogram-legend": legend_entry(f"this colony: {one.short_share:.0%}", style.BEST, "mark"),
            "histogram-caption": f'The short branch wins in <b id="short-wins">{(shares > 0.5).mean():.1%}</b>.',
        }
        return Simulation(scene, (*self._over_time(np.arange(0, length, stride), log, mean), histogram), html)

    def _over_time(self, seconds: np.ndarray, log: np.ndarray, mean: np.ndarray) -> tuple[Any, Any]:
        length = max(int(seconds[-1]), 1)
        pheromone = new_figure("bridge_pheromone", "time (s)", "pheromone φ", x_range=(0, length))
        choice = new_figure(
            "bridge_choice", "time (s)", "p of the short branch", x_range=(0, length), y_range=(-0.02, 1.02)
        )
        for plot, series in ((pheromone, _BRANCHES.values()), (choice, [(_PROBABILITY, style.TRAIL)])):
            for column, colour in series:
                for end, dash in _ENDS:
                    plot.line(seconds, log[:, end, column], color=colour, line_dash=dash, line_width=2)
            self._hide_later_points(plot, length)
            for column, _ in series:
                for end, dash in _ENDS:
                    plot.line(seconds, mean[:, end, column], color=style.REFERENCE, line_dash=dash)
        choice.hspan([0.5], color=style.MUTED, line_dash="dotted")
        return pheromone, choice
