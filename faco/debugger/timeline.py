"""A colony that remembers: it can go back to any iteration, and fork there."""

import math
import numbers
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.configuration.timetable import Timetable
from faco.debugger.checkpoints import Checkpoints, bytes_of
from faco.engine.colony import Colony
from faco.engine.indicators import mean_and_spread
from faco.engine.recorder import Outcome
from faco.engine.state import ColonyState
from faco.engine.trace import COLUMNS
from faco.errors import FacoError, quoted

DEFAULT_MEMORY = 200
MOST_GHOSTS = 4
#: Shares of the memory. The trace exists three times for a moment when it is thinned while a page shows it.
_FOR_CHECKPOINTS, _FOR_TRACE, _FOR_GHOSTS = 0.6, 0.1, 0.05
_GHOST_ROWS = 512


@dataclass(frozen=True, eq=False)
class Ghost:
    """A future that a fork has replaced: the trace's columns from the fork on, thinned."""

    fork: int
    trace: dict[str, np.ndarray]


class Timeline(Colony):
    def __init__(
        self, problem: Any, config: Config | str = "mmas", *, seed: int = 1, threads: int = 1,
        memory: float = DEFAULT_MEMORY,
    ) -> None:  # fmt: skip
        if isinstance(memory, bool) or not isinstance(memory, numbers.Real) or not 0.1 <= float(memory) <= 1e9:
            raise FacoError(f"memory must be a number of megabytes from 0.1 up, not {quoted(memory)}.")
        super().__init__(problem, config, seed=seed, threads=threads)
        self.ghosts: list[Ghost] = []
        self._memory: float = 1e6 * memory
        self._checkpoints: Checkpoints = Checkpoints(_FOR_CHECKPOINTS * self._memory, self._state)
        self.trace._limit_to(_FOR_TRACE * self._memory)
        #: The last iteration's ants, and the trails before it. Without them, it is replayed when they are needed.
        self._outcome: Outcome | None = None
        self._tau_before: np.ndarray | None = None
        self._keeps_tau_before: bool = False
        #: The state is not that at the end of `iteration`: the next one has begun, or has failed halfway.
        self._is_under_way: bool = False
        self._diverged_at: int | None = None

    @property
    def last_iteration(self) -> int:
        """The furthest that this future has got."""
        return self.trace._end

    @property
    def _bytes_held(self) -> int:
        """Roughly, with the engine's own arrays."""
        return (len(self._checkpoints.states) + 8) * bytes_of(self._state) + self.trace._rows.rows.nbytes

    def step(self) -> None:
        self._advance(self._keeps_tau_before)

    def go_to(self, iteration: int) -> None:
        """Back or forward, also beyond `last_iteration`."""
        for _ in self._travel(whole_number("iteration", iteration, 0)):
            pass

    def change(self, **options: Any) -> None:
        """After a rewind this forks the run: the old future becomes a ghost, and the changes made in it go."""
        kept = [c for c in self.config.changes if not self.iteration + 1 < c.at <= self.last_iteration + 1]
        config = replace(self.config, changes=tuple(kept)).with_change(self.iteration + 1, **options)
        timetable = Timetable(config, self.problem)
        self._settle()
        self._fork()
        self._timetable = timetable

    def _advance(self, keep_tau_before: bool) -> None:
        self._settle()
        self._tau_before = self._state.tau.copy() if keep_tau_before else None
        self._is_under_way, started = True, search_clock()
        Colony.step(self)
        self._is_under_way = False
        self._checkpoints.offer(self._state, search_clock() - started)

    def _travel(self, target: int) -> Iterator[None]:
        """Pauses after each iteration. The target's own is always run, so that its ants and its change are at hand."""
        nearest = self._checkpoints.at_or_before(max(target - 1, 0))
        if self._is_under_way or not (nearest.iteration if nearest else 0) <= self.iteration < target:
            self._restore(nearest)
            self._outcome, self._tau_before, self._is_under_way = None, None, False
        while self.iteration < target:
            self._advance(keep_tau_before=self.iteration == target - 1)
            yield

    def _settle(self) -> None:
        """Drop an iteration that is under way."""
        if self._is_under_way:
            self.go_to(self.iteration)

    def _state_at_rest(self) -> ColonyState:
        """At the end of `iteration`."""
        self._settle()
        return self._state

    def _record(self, outcome: Outcome) -> None:
        iteration = self._state.iteration
        recorded = self.trace._row_of(iteration) if iteration <= self.last_iteration else None
        if recorded and not math.isclose(recorded["mean"], mean_and_spread(outcome.costs)[0], rel_tol=1e-12):
            self._fork()
            self._diverged_at = iteration
            warnings.warn(divergence(iteration), stacklevel=2)
        self._outcome = outcome
        super()._record(outcome)

    def _fork(self) -> None:
        if self.iteration < self.last_iteration:
            self._add_ghost(self.trace._whole(), self.iteration)
            self.trace._forget_after(self.iteration)
            self._checkpoints.forget_after(self.iteration)

    def _add_ghost(self, trace: Mapping[str, np.ndarray], fork: int) -> None:
        rows = np.column_stack([trace[name][np.searchsorted(trace["iteration"], fork) :] for name in COLUMNS])
        most = min(_GHOST_ROWS, int(_FOR_GHOSTS * self._memory / (MOST_GHOSTS * 8 * len(COLUMNS))))
        # Rows with the costly indicators, and both ends.
        usable = np.flatnonzero(~np.isnan(rows[:, COLUMNS.index("branching")]))
        ends = [0, len(rows) - 1] if len(rows) else []
        picked = np.union1d(usable[:: len(usable) // (most - 2) + 1], ends).astype(np.intp)
        self.ghosts = [*self.ghosts, Ghost(fork, dict(zip(COLUMNS, rows[picked].T, strict=True)))][-MOST_GHOSTS:]


def divergence(iteration: int) -> str:
    return (
        f"Replayed, iteration {iteration} gave other costs than before, so the run has forked there. It was made by "
        "another version of faco or on another kind of machine, or its problem is not deterministic."
    )
