"""A run that a notebook's cells and a page take turns with."""

import sys
import threading
from collections.abc import Callable
from typing import Any

from faco.debugger.run import Run
from faco.engine.colony import Colony
from faco.errors import FacoError
from faco_app.colony.colony_thread import ColonyThread
from faco_app.colony.controller import ColonyController
from faco_app.core.instance_list import InstanceChoice
from faco_app.core.run_start import RunStart


class SharedRun:
    """Whoever holds `turn` may touch the run. The kernel holds it for as long as any cell runs."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.turn = threading.Lock()
        self._controller: NotebookController | None = None
        self._kernel_has_turn = False
        if shell := sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None:
            shell.events.register("pre_run_cell", self._before_cell)
            shell.events.register("post_run_cell", self._after_cell)
            self._before_cell()

    def new_controller(self, start: RunStart, on_update: Callable[[], None]) -> ColonyController:
        """For the page that was opened last. Two cannot move one run."""
        if old := self._controller:
            old.give_up()
        self._controller = NotebookController(self, start, on_update)
        return self._controller

    def _before_cell(self, *_: Any) -> None:
        if not self._kernel_has_turn:
            if self._controller and self._controller.is_playing:
                self._controller.pause()
            self._kernel_has_turn = self.turn.acquire()

    def _after_cell(self, *_: Any) -> None:
        if self._kernel_has_turn:
            if self._controller:
                self._controller.catch_up()
            self._kernel_has_turn = False
            self.turn.release()


class _NotebookThread(ColonyThread):
    def _stop_with_thread(self, colony: Colony) -> None:
        """The run outlives the page."""


class NotebookController(ColonyController):
    """A new run takes the old one's place inside the same object, so that the user's variable follows the page."""

    def __init__(self, shared: SharedRun, start: RunStart, on_update: Callable[[], None]) -> None:
        super().__init__(start, on_update)
        self._shared = shared

    def begin(self, query: list[tuple[str, str]] | None = None) -> None:
        self.submit(lambda: self._show(self._shared.run, self._first_start.instance, playing=False))

    def continue_from(self, old: ColonyController) -> None:
        """The run is the same already."""

    def give_up(self) -> None:
        self.error = "This run is now shown in another view. To show it here, run this cell again."
        self.on_update()
        self.close()

    def catch_up(self) -> None:
        if self._run_thread:
            self._run_thread.catch_up()

    def _new_run(self, start: RunStart) -> Run:
        old = self._shared.run
        if start.instance.load() is not old.problem:
            raise FacoError("This view shows the notebook's run, so its problem cannot change here.")
        threads, memory = old.engine.executor.threads, old.timeline.megabytes
        return Run(
            old.problem, start.config, seed=start.seed, threads=threads, memory=memory, indicators=start.indicators
        )

    def _show(self, run: Run, instance: InstanceChoice, playing: bool) -> None:
        with self._shared.turn:
            vars(self._shared.run).update(vars(run))
            thread = _NotebookThread(self._shared.run, instance, self.view.layer)
            thread.turn = self._shared.turn
            self._replace_thread(thread, playing)
