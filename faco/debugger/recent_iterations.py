"""The stretch of a run that a diagnosis goes by."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from faco.configuration.options import FROM_A_SOURCE
from faco.engine.trace_log import NEW_BEST, RESTART

if TYPE_CHECKING:
    from faco.debugger.run import Run

#: Older rows would only cost time.
_MOST_ROWS = 5000
_LEAST_ROWS = 3


class RecentIterations:
    """The iterations since the options or the trails were last changed: what came before says nothing about them."""

    def __init__(self, run: "Run") -> None:
        self.run, self.settings, self.now = run, run.settings, run.iteration
        self.trails = run.engine.pheromone.trails
        changed = [change.at for change in run.config.changes] + [edit.at for edit in run.config.edits]
        self.start = max((at - 1 for at in changed if at <= self.now + 1), default=0)
        self.length = self.now - self.start
        self._iterations = run.trace["iteration"][-_MOST_ROWS:]

    def values(self, column: str, after: float | None = None, until: float = np.inf) -> np.ndarray:
        """Those that were measured, in the stretch or a part of it."""
        after = self.start if after is None else max(after, self.start)
        first, stop = np.searchsorted(self._iterations, [after, until], side="right")
        values = self.run.trace[column][-_MOST_ROWS:][first:stop]
        return values[~np.isnan(values)]

    def recent_mean(self, column: str, rows: int = 50) -> float:
        """The mean of the last so many rows, or NaN, with which no comparison holds."""
        values = self.values(column, self.now - rows * self.run.engine.log.stride)
        return float(values.mean()) if len(values) else np.nan

    def at_first(self, column: str) -> float:
        """In the run's first iterations, before the trails could have taught much."""
        values = self.run.trace[column][:_LEAST_ROWS]
        values = values[~np.isnan(values)]
        return float(values.mean()) if len(values) else np.nan

    @cached_property
    def restarts(self) -> np.ndarray:
        return self._events(RESTART)

    @cached_property
    def since_new_best(self) -> int:
        return self.now - int(self._events(NEW_BEST).max(initial=self.start))

    @property
    def since_restart(self) -> int:
        return self.now - max(self.run.engine.state.restarted_at, self.start)

    @property
    def since_restart_best(self) -> int:
        ant = self.run.restart_best
        return 0 if ant is None else self.now - max(ant.iteration, self.start)

    @property
    def can_restart(self) -> bool:
        return self.settings.can_restart

    @property
    def ants_start_afresh(self) -> bool:
        """Otherwise they copy most of one solution, and how much they differ says little about the trails."""
        return self.settings.first_decision not in FROM_A_SOURCE

    @property
    def are_ants_alike(self) -> bool:
        return self.settings.ants > 1 and self.recent_mean("distance") < max(0.02 * self.trails.size, 0.5)

    @property
    def is_stuck_short_of_stagnation(self) -> bool:
        """Whether the ants are nearly alike, in a run that the rule on stagnation passes over."""
        is_close = self.settings.ants > 1 and self.recent_mean("distance") < 0.1 * self.trails.size
        return is_close and self.ants_start_afresh and (self.can_restart or not self.are_ants_alike)

    @property
    def apart_text(self) -> str:
        return f"Two ants still differ in {self.recent_mean('distance'):.0f} of {self.trails.size} components."

    def is_scattered(self, share: float) -> bool:
        """Whether the ants differ by more than this share of what they did at first, and no local search tidies up."""
        is_plain = self.ants_start_afresh and self.settings.local_search == "none"
        return is_plain and self.recent_mean("distance") > share * self.at_first("distance")

    def _events(self, kind: str) -> np.ndarray:
        iterations = self.run.engine.log.iterations_of(kind)
        return iterations[(iterations > self.start) & (iterations <= self.now)]
