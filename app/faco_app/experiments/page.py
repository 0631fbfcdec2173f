"""The Experiments page's way in. All that it needs loads when it is first opened, since that takes seconds."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import panel as pn

from faco_app.colony.page import ColonyPage
from faco_app.compare.page import ComparePage
from faco_app.core.failures import error_html, explained
from faco_app.core.page import Page
from faco_app.core.tab import Tab
from faco_app.experiments.form import EXAMPLES, MOST_SWEEPS

if TYPE_CHECKING:
    from faco_app.experiments.controller import ExperimentsController

_PLOTS = ("sweep-map", "gaps", "convergence", "run-times", "effects")


class ExperimentsPage(Page):
    name, title = "experiments", "Experiments"
    template_variables: ClassVar[dict[str, Any]] = {"experiment_examples": EXAMPLES, "most_sweeps": MOST_SWEEPS}

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._parts = (tab.context, tab.page(ColonyPage).controller, tab.page(ComparePage).configs)
        self._controller: ExperimentsController | None = None
        self._worker = ThreadPoolExecutor(1, "faco-experiments")
        self._panes = {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in _PLOTS}
        self.roots |= {name.replace("-", "_"): pane for name, pane in self._panes.items()}
        self._last_edit: dict[str, str] = {}

    def close(self) -> None:
        super().close()
        self._worker.shutdown(wait=False, cancel_futures=True)
        if self._controller:
            self._controller.close()

    def on_edit(self, **fields: str) -> None:
        """Of several edits that wait, only the last counts."""
        self._last_edit = fields
        self._submit(lambda controller: controller.edit(fields) if self._last_edit is fields else None)

    def on_example(self, value: str) -> None:
        self._run_command(lambda controller: controller.take_example(value))

    def on_submit(self, action: str, **fields: str) -> None:
        self._run_command(lambda controller: controller.submit(fields, exports=action == "export"))

    def on_ablate(self) -> None:
        self._run_command(lambda controller: controller.ablate())

    def on_watch(self) -> None:
        self._run_command(lambda controller: controller.show_running())

    def on_gap(self, value: str) -> None:
        self._run_command(lambda controller: controller.show_gap(value))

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
        self._run_command(lambda controller: controller.show_again())

    def _run_command(self, command: Callable[["ExperimentsController"], None]) -> None:
        self._channel.write({"experiments-message": '<p class="if-slow">One moment.</p>'})

        def run_command(controller: "ExperimentsController") -> None:
            command(controller)
            self._present({"experiments-message": ""})

        self._submit(run_command)

    def _submit(self, command: Callable[["ExperimentsController"], None]) -> None:
        """From any thread."""

        def run_command() -> None:
            from faco_app.experiments.controller import ExperimentsController, PageLink

            try:
                link = PageLink(self._submit, self._present, self._deliver, lambda: self.is_on_show)
                self._controller = self._controller or ExperimentsController(*self._parts, link)
                command(self._controller)
            except Exception as error:
                self._present({"experiments-message": error_html(explained(error))})

        if not self._is_closed:
            self._worker.submit(run_command)

    def _present(self, html: dict[str, Any], plots: dict[str, Any] | None = None) -> None:
        self._call_soon(partial(self._write, html, plots or {}))

    def _write(self, html: dict[str, Any], plots: dict[str, Any]) -> None:
        with pn.io.hold(self._document, freeze=True):
            self._channel.write(html)
            for name, plot in plots.items():
                self._panes[name].object = plot
