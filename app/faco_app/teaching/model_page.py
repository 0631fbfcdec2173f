"""A page for a teaching model: the server computes a whole run, and the browser plays it."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

import panel as pn
from bokeh.models import ColumnDataSource

from faco.bridge.parameters import checked
from faco.configuration.declaration import Option, whole_number
from faco.drawing import style
from faco_app.core.failures import error_html, explained
from faco_app.core.lesson_file import SetUpButton
from faco_app.core.page import Page
from faco_app.core.tab import Tab


@dataclass(frozen=True)
class Simulation:
    #: For the player. Its `length` is that of the run.
    scene: dict[str, Any]
    plots: tuple[Any, ...]
    html: dict[str, str]


class ModelPage(Page):
    _default_model: ClassVar[Any]
    _parameters: ClassVar[Mapping[str, Option]]
    _plot_names: ClassVar[tuple[str, ...]]

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._model, self._seed = self._default_model, 1
        #: The player starts from the beginning when this changes, and otherwise keeps its place.
        self._restarts = 0
        self._requests = 0
        self._worker = ThreadPoolExecutor(1, "faco-model")
        self._panes = {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in self._plot_names}
        self.roots |= {f"{self.name}_{name}": pane for name, pane in self._panes.items()}

    def close(self) -> None:
        super().close()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def set_up(self, button: SetUpButton) -> None:
        self._restart(button.model, button.seed)

    def _restart(self, model: Any, seed: int) -> None:
        self._has_opened, self._restarts = True, self._restarts + 1
        self._show(model, seed)

    def on_set(self, name: str, value: str) -> None:
        self._show(replace(self._model, **checked({name: value}, self._parameters)), self._seed)

    def on_seed(self, value: str) -> None:
        self._show(self._model, whole_number("seed", value, 0))

    def on_another(self) -> None:
        self.on_seed(str(self._seed + 1))

    def _simulate(self, model: Any, seed: int) -> Simulation:
        """Runs off the event loop."""
        raise NotImplementedError

    def _open(self) -> None:
        self._show(self._model, self._seed)

    def _show(self, model: Any, seed: int) -> None:
        self._model, self._seed, self._requests = model, seed, self._requests + 1
        html: dict[str, Any] = {
            f"{self.name}-set-{name}.{'checked' if isinstance(value, bool) else 'value'}": value
            for name, value in asdict(model).items()
        }
        html[f"{self.name}-message"] = '<p class="if-slow">Simulating. The first time, this compiles.</p>'
        self._channel.write(html | {f"{self.name}-seed.value": str(seed)})
        self._worker.submit(self._compute, self._requests, model, seed)

    def _compute(self, request: int, model: Any, seed: int) -> None:
        if request != self._requests:
            return
        try:
            simulation = self._simulate(model, seed)
        except Exception as error:
            message = error_html(explained(error))
            self._call_soon(lambda: self._channel.write({f"{self.name}-message": message}))
        else:
            self._call_soon(lambda: self._present(simulation) if request == self._requests else None)

    def _present(self, simulation: Simulation) -> None:
        with pn.io.hold(self._document, freeze=True):
            for pane, plot in zip(self._panes.values(), simulation.plots, strict=True):
                pane.object = style.without_spare_glyphs(plot)
            html: dict[str, Any] = {f"{self.name}-{name}": text for name, text in simulation.html.items()}
            if "error" not in self._channel.html[f"{self.name}-message"]:
                html[f"{self.name}-message"] = ""
            self._channel.write(html | {f"{self.name}-scene.scene": simulation.scene | {"restarts": self._restarts}})

    def _hide_later_points(self, plot: Any, length: int) -> None:
        """Covers what has been drawn so far from the player's present on. The browser moves it."""
        future = ColumnDataSource({"start": [0], "end": [2 * length]}, name=f"{self.name}-future", syncable=False)
        plot.vstrip("start", "end", source=future, fill_color="white", line_color=style.MUTED)
