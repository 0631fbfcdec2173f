"""The Experiments page's way in. All that it needs loads when it is first opened, since that takes seconds."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any

import panel as pn
from bokeh.document import Document

from faco_app.pages.compare import ComparePage
from faco_app.pages.page import Page, error_html
from faco_app.state.desk import explained
from faco_app.state.house import House
from faco_app.state.workbench import Workbench

if TYPE_CHECKING:
    from faco_app.pages.lab_bench import LabBench


class ExperimentsPage(Page):
    name = "experiments"

    def __init__(self, house: House, workbench: Workbench, compare: ComparePage, document: Document) -> None:
        super().__init__(document)
        self._parts = (house, workbench, compare)
        self._bench: LabBench | None = None
        self._worker = ThreadPoolExecutor(1, "faco-experiments")
        self._panes = {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in ("gaps", "courses")}
        self.roots = {**self._panes, "experiments_readouts": self._readouts.attach(document)}

    def close(self) -> None:
        super().close()
        self._worker.shutdown(wait=False, cancel_futures=True)
        if self._bench:
            self._bench.close()

    def on_problem(self, value: str) -> None:
        self._order(lambda bench: bench.offer(value))

    def on_order(
        self, action: str, kind: str, amount: str, unit: str, seeds: str, sweep: str, start: str, space: str, only: str,
        experiments: str, instances: str = "", test: str = "", configs: str = "",
    ) -> None:  # fmt: skip
        exports = action == "export"
        if kind == "batch":
            self._order(lambda bench: bench.order_batch(exports, instances, configs, sweep, seeds, amount, unit))
        else:
            self._order(lambda b: b.order_race(exports, instances, test, start, space, only, experiments, amount, unit))

    def on_cancel(self) -> None:
        if self._bench:
            self._bench.lab.cancel()

    def on_show(self, value: str) -> None:
        self._order(lambda bench: bench.show(value))

    def on_round(self, value: str) -> None:
        self._order(lambda bench: bench.turn_to_round(value))

    def on_rows(self, value: str) -> None:
        self._order(lambda bench: bench.turn_to_rows(value))

    def on_get(self, value: str) -> None:
        self._order(lambda bench: bench.download(value))

    def on_replay(self, value: str) -> None:
        self._order(lambda bench: bench.replay(value))

    on_replay_cell = on_replay

    def _show_again(self) -> None:
        self._order(lambda bench: bench.offer(None))

    def _order(self, command: Callable[["LabBench"], None]) -> None:
        self._readouts.write({"experiments-message": '<p class="if-slow">One moment.</p>'})

        def carry_out(bench: "LabBench") -> None:
            command(bench)
            self._present({"experiments-message": ""})

        self._submit(carry_out)

    def _submit(self, command: Callable[["LabBench"], None]) -> None:
        """From any thread."""

        def carry_out() -> None:
            from faco_app.pages.lab_bench import LabBench

            try:
                self._bench = self._bench or LabBench(*self._parts, self._submit, self._present, self._deliver)
                command(self._bench)
            except Exception as error:
                self._present({"experiments-message": error_html(explained(error))})

        if not self._is_closed:
            self._worker.submit(carry_out)

    def _present(self, html: dict[str, Any], plots: Any = None) -> None:
        self._soon(partial(self._write, html, plots))

    def _write(self, html: dict[str, Any], plots: Any) -> None:
        with pn.io.hold(self._document, freeze=True):
            self._readouts.write(html)
            for pane, plot in zip(self._panes.values(), plots or (), strict=False):
                pane.object = plot
