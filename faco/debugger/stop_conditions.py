"""What a run can be told to wait for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from faco.configuration.budget import is_finite
from faco.engine.trace_log import COLUMNS, NEW_BEST, RESTART
from faco.errors import FacoError, quoted, suggestion
from faco.problem import plain_number

if TYPE_CHECKING:
    from faco.debugger.run import Run

TARGET = "target"


@dataclass
class Goal:
    """Call `begin`, and then `is_met` after each iteration."""

    what: str
    value: float | None = None
    falls: bool = True
    _previous: float = math.nan

    @classmethod
    def of(
        cls, what: str | None = None, target: float | None = None, below: float | None = None,
        above: float | None = None, columns: Sequence[str] = COLUMNS,
    ) -> "Goal":  # fmt: skip
        given = {name: v for name, v in {TARGET: target, "below": below, "above": above}.items() if v is not None}
        for name, value in given.items():
            if not is_finite(value):
                raise FacoError(f"{name} must be a finite number, not {quoted(value)}.")
        if what is None and list(given) == [TARGET]:
            return cls(TARGET, target)
        if what in (NEW_BEST, RESTART) and not given:
            return cls(what)
        if what is not None and what in columns and list(given) in (["below"], ["above"]):
            return cls(what, below if above is None else above, falls=above is None)
        known = (NEW_BEST, RESTART, *columns)
        raise FacoError(
            f'A run can wait for "{NEW_BEST}", for "{RESTART}", for a target, or for a column of the trace to go '
            "below or above a value." + ("" if what is None or what in known else suggestion(str(what), known))
        )

    def __str__(self) -> str:
        if self.value is None:
            return f"a {self.what}"
        value = plain_number(self.value)
        if self.what == TARGET:
            return f"a best of {value} or better"
        return f"{self.what} {'falling below' if self.falls else 'rising above'} {value}"

    def begin(self, run: "Run") -> bool:
        """Whether it is met already, as only a target can be. Refuses what this run can never meet."""
        settings = run.settings
        never_restarts = not settings.can_restart
        if self.what == RESTART and never_restarts and all(c.at <= run.iteration + 1 for c in run.config.changes):
            raise FacoError("This run never restarts. Set restart to another value first.")
        if self.what in run.trace.columns:
            self._previous = self._reading(run)
        return self.what == TARGET and self.is_met(run)

    def is_met(self, run: "Run") -> bool:
        if self.what == RESTART:
            return run.engine.state.restarted_at == run.iteration
        if self.value is None:
            return run.best is not None and run.best.iteration == run.iteration
        if self.what == TARGET:
            return run.best is not None and not run.engine.cost_order.is_better(self.value, run.best.cost)
        before, now = self._previous, self._reading(run)
        self._previous = now
        return now < self.value <= before if self.falls else before <= self.value < now

    def _reading(self, run: "Run") -> float:
        recorded = run.engine.log.row_of(run.iteration).get(self.what, math.nan)
        return run.timeline.present_row(in_full=True).get(self.what, math.nan) if math.isnan(recorded) else recorded
