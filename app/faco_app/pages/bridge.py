"""The Double bridge page: one colony over time, and where a thousand end up."""

import threading
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import numpy as np
import panel as pn
from bokeh.document import Document

from faco.bridge.parameters import PARAMETERS, Bridge
from faco.bridge.simulation import FOOD, LONG, NEST, SHORT, History, history, short_shares
from faco.drawing import style
from faco.drawing.style import key, new_figure
from faco.errors import FacoError
from faco_app.pages.page import Page
from faco_app.views.controls import help_text
from faco_app.views.ensembles import share_histogram

RUNS = 1000
_ENDS = ((NEST, "solid"), (FOOD, "dashed"))
_BRANCHES = {"short": (SHORT, style.TRAIL), "long": (LONG, style.INDICATOR)}


class BridgePage(Page):
    name = "bridge"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._sidebar = pn.Column(sizing_mode="stretch_width")
        self._panes = [pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for _ in range(3)]
        self._requests = 0
        self.roots = {
            "bridge_readouts": self._readouts.attach(document),
            "bridge_sidebar": self._sidebar,
            **dict(zip(("bridge_pheromone", "bridge_choice", "bridge_histogram"), self._panes, strict=True)),
        }

    def _open(self) -> None:
        self._fill_sidebar()
        self._request()

    def _fill_sidebar(self) -> None:
        look: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (7, 0, 0, 0)}
        self._inputs: dict[str, Any] = {
            name: pn.widgets.FloatInput(
                label=f"{name} ({option.symbol})", value=option.default, step=option.step, **look
            )
            for name, option in PARAMETERS.items()
        }
        self._seed: Any = pn.widgets.IntInput(label="Seed of the colony", value=1, **look)
        another = pn.widgets.Button(label="Another colony", color="primary", **look)
        another.on_click(lambda _: setattr(self._seed, "value", (self._seed.value or 0) + 1))
        for widget in (*self._inputs.values(), self._seed):
            widget.param.watch(lambda _: self._request(), "value")
        fields = [part for name, widget in self._inputs.items() for part in (widget, help_text(PARAMETERS[name].help))]
        self._sidebar.objects = [*fields, self._seed, another]

    def _request(self) -> None:
        self._requests += 1
        self._readouts.write({"bridge-message": '<p class="if-slow">Simulating. The first time, this compiles.</p>'})
        values = {name: widget.value for name, widget in self._inputs.items()}
        threading.Thread(target=self._simulate, args=(self._requests, values, self._seed.value), daemon=True).start()

    def _simulate(self, request: int, values: dict[str, Any], seed: int) -> None:
        show: Callable[[], None]
        try:
            bridge = Bridge(**values)
            show = partial(self._draw, bridge, *_experiment(bridge, seed))
        except FacoError as error:
            show = partial(self._readouts.write, {"bridge-message": f'<p class="error">{escape(str(error))}</p>'})
        self._soon(lambda: show() if request == self._requests else None)

    def _draw(self, bridge: Bridge, one: History, wins: float, histogram: Any) -> None:
        for pane, plot in zip(self._panes, (*_over_time(one), histogram), strict=True):
            pane.object = plot
        ends = key("at the nest", style.MUTED) + key("at the food", style.MUTED, "dashed")
        self._readouts.write(
            {
                "bridge-message": "",
                "bridge-status": f"This colony sent <b>{one.short_share:.0%}</b> of ants 501 to 1000 over the short "
                f'branch. That branch wins in <b id="short-wins">{wins:.1%}</b> of {RUNS} colonies '
                f"at r = {bridge.ratio:g}.",
                "bridge-pheromone-legend": "".join(key(name, colour) for name, (_, colour) in _BRANCHES.items()) + ends,
                "bridge-choice-legend": ends,
                "bridge-histogram-legend": key("this colony", style.BEST, "mark"),
            }
        )


def _experiment(bridge: Bridge, seed: int) -> tuple[History, float, Any]:
    one, shares = history(bridge, seed), short_shares(bridge, RUNS, seed)
    return one, float((shares > 0.5).mean()), share_histogram(shares, one.short_share)


def _over_time(one: History) -> tuple[Any, Any]:
    seconds = np.arange(len(one.pheromone))
    pheromone = new_figure("bridge_pheromone", "time (s)", "pheromone φ")
    choice = new_figure("bridge_choice", "time (s)", "probability of the short branch", y_range=(-0.02, 1.02))
    choice.hspan([0.5], color=style.MUTED, line_dash="dotted")
    for end, dash in _ENDS:
        choice.line(seconds, one.short_probability[:, end], color=style.TRAIL, line_dash=dash, line_width=2)
        for branch, colour in _BRANCHES.values():
            pheromone.line(seconds, one.pheromone[:, end, branch], color=colour, line_dash=dash, line_width=2)
    return pheromone, choice
