"""What the advice panel's controls do."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from faco.configuration.config import Config
from faco.errors import FacoError
from faco_app.colony.advice_card import advice_card
from faco_app.colony.advice_job import CONTROL, QUESTIONS, AdviceJob
from faco_app.colony.controller import ColonyController
from faco_app.core.form_values import one_of, typed_budget
from faco_app.core.run_start import RunStart
from faco_app.core.tab import Tab

if TYPE_CHECKING:
    from faco_app.compare.page import ComparePage

#: Trials are about as long as the run on show, within these bounds. Before it starts, they have the usual length.
_LEAST_ITERATIONS, _USUAL_ITERATIONS, _MOST_ITERATIONS = 100, 500, 2000


class AdviceCommands:
    """`call_soon` gets from any thread to where `write` may be called."""

    def __init__(
        self, tab: Tab, controller: ColonyController, write: Callable[[dict[str, Any]], None],
        call_soon: Callable[[Callable[[], None]], None],
    ) -> None:  # fmt: skip
        self._tab, self._controller, self._write, self._call_soon = tab, controller, write, call_soon
        self.job: AdviceJob | None = None

    def on_ask(self, value: str) -> None:
        latest = self._controller.latest
        reached = 50 * math.ceil(latest.snapshot.iteration / 50) if latest else 0
        iterations = min(max(reached, _LEAST_ITERATIONS), _MOST_ITERATIONS) if reached else _USUAL_ITERATIONS
        self._begin(one_of(value, QUESTIONS), str(iterations))

    def on_ask_again(self, iterations: str) -> None:
        if self.job:
            self._begin(self.job.question, iterations)

    def on_cancel_advice(self) -> None:
        if self.job:
            self.job.stop()

    def on_close_advice(self) -> None:
        self.on_cancel_advice()
        self._write({"advice.hidden": True})

    def on_apply_advice(self, value: str) -> None:
        start, config = self._offered(value)
        self._controller.play_anew(replace(start, config=config))
        self.on_close_advice()

    def on_compare_advice(self, value: str) -> None:
        if "compare" not in self._tab.pages:
            raise FacoError("There is no Compare page here.")
        cast("ComparePage", self._tab.pages["compare"]).set_against(*self._offered(value))

    def _offered(self, value: str) -> tuple[RunStart, Config]:
        """The run that the trials were about, whatever the page shows by now, and the other configuration."""
        if (job := self.job) and (start := job.start):
            if value == CONTROL and job.control:
                return start, job.control.control
            for index, suggestion in enumerate(job.suggestions or ()):
                if value == str(index):
                    return start, start.config.with_options(**suggestion.remedy)
        raise FacoError("That advice is no longer on offer. Ask again.")

    def _begin(self, question: str, iterations: str) -> None:
        budget, earlier = typed_budget(iterations, "iterations"), self.job
        self.job = AdviceJob(question, budget, self._tab.context.workers, lambda: self._call_soon(self._show))
        self.job.begin(self._controller.wait_for_current_start, earlier)
        self._write({"advice.hidden": False} | advice_card(self.job))

    def _show(self) -> None:
        if self.job:
            self._write(advice_card(self.job))
