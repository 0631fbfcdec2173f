"""The Experiments page's way in. All that it needs loads when it is first opened, since that takes seconds."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any

import panel as pn

from faco_app.colony.page import ColonyPage
from faco_app.compare.page import ComparePage
from faco_app.core.failures import error_html, explained
from faco_app.core.form_values import one_of
from faco_app.core.page import Page
from faco_app.core.tab import Tab

if TYPE_CHECKING:
    from faco_app.experiments.controller import ExperimentsController


class ExperimentsPage(Page):
    name, title = "experiments", "Experiments"

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._parts = (tab.context, tab.page(ColonyPage).controller, tab.page(ComparePage))
        self._controller: ExperimentsController | None = None
        self._worker = ThreadPoolExecutor(1, "faco-experiments")
        self._panes = {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in ("gaps", "convergence")}
        self.roots |= self._panes

    def close(self) -> None:
        super().close()
        self._worker.shutdown(wait=False, cancel_futures=True)
        if self._controller:
            self._controller.close()

    def on_problem(self, value: str) -> None:
        self._run_command(lambda controller: controller.fill_form(value))

    def on_submit(
        self, action: str, kind: str, amount: str, unit: str, seeds: str, sweep: str, start: str, space: str, only: str,
        experiments: str, instances: str = "", test: str = "", configs: str = "",
    ) -> None:  # fmt: skip
        exports = action == "export"
        if one_of(kind, ("batch", "race")) == "batch":
            batch = (exports, instances, configs, sweep, seeds, amount, unit)
            self._run_command(lambda controller: controller.submit_batch(*batch))
        else:
            race = (exports, instances, test, start, space, only, experiments, amount, unit)
            self._run_command(lambda controller: controller.submit_race(*race))

    def on_cancel(self) -> None:
        if self._controller:
            self._controller.runner.cancel()

    def on_show(self, value: str) -> None:
        self._run_command(lambda controller: controller.show(value))

    def on_round(self, value: str) -> None:
        self._run_command(lambda controller: controller.show_round(value))

    def on_rows(self, value: str) -> None:
        self._run_command(lambda controller: controller.show_rows(value))

    def on_get(self, value: str) -> None:
        self._run_command(lambda controller: controller.download(value))

    def on_replay(self, value: str) -> None:
        self._run_command(lambda controller: controller.replay(value))

    on_replay_cell = on_replay

    def _show_again(self) -> None:
        self._run_command(lambda controller: controller.fill_form(None))

    def _run_command(self, command: Callable[["ExperimentsController"], None]) -> None:
        self._channel.write({"experiments-message": '<p class="if-slow">One moment.</p>'})

        def run_command(controller: "ExperimentsController") -> None:
            command(controller)
            self._present({"experiments-message": ""})

        self._submit(run_command)

    def _submit(self, command: Callable[["ExperimentsController"], None]) -> None:
        """From any thread."""

        def run_command() -> None:
            from faco_app.experiments.controller import ExperimentsController

            try:
                self._controller = self._controller or ExperimentsController(
                    *self._parts, self._submit, self._present, self._deliver
                )
                command(self._controller)
            except Exception as error:
                self._present({"experiments-message": error_html(explained(error))})

        if not self._is_closed:
            self._worker.submit(run_command)

    def _present(self, html: dict[str, Any], plots: Any = None) -> None:
        self._call_soon(partial(self._write, html, plots))

    def _write(self, html: dict[str, Any], plots: Any) -> None:
        with pn.io.hold(self._document, freeze=True):
            self._channel.write(html)
            for pane, plot in zip(self._panes.values(), plots or (), strict=False):
                pane.object = plot
