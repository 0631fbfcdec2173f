"""A colony's history: going back to any iteration, and forking there."""

import math
import numbers
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from faco.compiler_watch import search_clock
from faco.debugger.checkpoints import Checkpoints, bytes_of
from faco.engine.indicators import mean_and_spread
from faco.engine.main_loop import Engine
from faco.engine.recorder import Outcome
from faco.errors import FacoError, quoted

DEFAULT_MEMORY = 200
MOST_GHOSTS = 4
#: Shares of the memory. The trace exists three times for a moment when it is thinned while a page shows it.
_FOR_CHECKPOINTS, _FOR_TRACE, _FOR_GHOSTS = 0.6, 0.1, 0.05
_GHOST_ROWS = 512


@dataclass(frozen=True, eq=False)
class Ghost:
    """The part of a run that a change after going back has replaced.

    Attributes:
        fork: The last iteration that it shares with the run.
        trace: Its trace from there on, as a dict of columns. A long one keeps only some of its rows.
    """

    fork: int
    trace: dict[str, np.ndarray]

    def column(self, name: str) -> np.ndarray:
        """Return the column `name` of its trace, or NaN for an indicator that it did not have."""
        return self.trace[name] if name in self.trace else np.full(len(self.trace["iteration"]), np.nan)


class Timeline:
    """Moves an engine by whole iterations. Going back restores a checkpoint and replays from there."""

    def __init__(self, engine: Engine, megabytes: float) -> None:
        is_number = isinstance(megabytes, numbers.Real) and not isinstance(megabytes, bool)
        if not (is_number and 0.1 <= megabytes <= 1e9):
            raise FacoError(f"memory must be a number of megabytes from 0.1 up, not {quoted(megabytes)}.")
        self._engine, self._log, self.megabytes = engine, engine.log, megabytes
        self.checkpoints = Checkpoints(_FOR_CHECKPOINTS * 1e6 * megabytes, engine.state)
        engine.log.limit_to(_FOR_TRACE * 1e6 * megabytes)
        self.ghosts: list[Ghost] = []
        #: The last iteration's ants, and the trails before it. Without them, it is replayed when they are needed.
        self.outcome: Outcome | None = None
        self.tau_before: np.ndarray | None = None
        self.keeps_tau_before = False
        #: The state is not that at the end of an iteration: the next one has begun, or has failed halfway.
        self.is_under_way = False
        #: Where a replay last gave other costs than the trace had.
        self.diverged_at: int | None = None
        #: Called as each iteration ends, also in a replay.
        self.on_iteration: Callable[[], None] | None = None

    @property
    def bytes_held(self) -> int:
        """Roughly, with the engine's own arrays."""
        return (len(self.checkpoints.states) + 8) * bytes_of(self._engine.state) + self._log.rows.array.nbytes

    def advance(self, keep_tau_before: bool = False) -> None:
        """Run one iteration."""
        self.drop_open_iteration()
        self.tau_before = self._engine.state.tau.copy() if keep_tau_before or self.keeps_tau_before else None
        self.is_under_way, started = not self._engine.undoes_failure, search_clock()
        self._engine.step(self.check_outcome)
        self.is_under_way = False
        self.checkpoints.offer(self._engine.state, search_clock() - started)

    def steps_to(self, target: int) -> Iterator[None]:
        """Pauses after each iteration. The target's own is always run, so that its ants and its change are at hand."""
        nearest = self.checkpoints.at_or_before(max(target - 1, 0))
        if self.is_under_way or not (nearest.iteration if nearest else 0) <= self._log.now < target:
            self._engine.restore(nearest)
            self.outcome, self.tau_before, self.is_under_way = None, None, False
        while self._log.now < target:
            self.advance(keep_tau_before=self._log.now == target - 1)
            yield

    def drop_open_iteration(self) -> None:
        for _ in self.steps_to(self._log.now) if self.is_under_way else ():
            pass

    def present_row(self, in_full: bool) -> dict[str, float]:
        """The present iteration's indicators, measured now. Empty if its ants are not at hand."""
        if self.outcome is None or self.is_under_way:
            return {}
        return self._engine.recorder.row(self._engine.state, self._engine.pheromone, self.outcome, in_full)

    def check_outcome(self, outcome: Outcome) -> None:
        """Keep an iteration's ants. If it is a replay that gave other costs than before, fork the run there."""
        iteration = self._engine.state.iteration
        recorded = self._log.row_of(iteration) if iteration <= self._log.end else None
        if recorded and not math.isclose(recorded["mean"], mean_and_spread(outcome.costs)[0], rel_tol=1e-12):
            self.fork()
            self.diverged_at = iteration
            warnings.warn(divergence(iteration), stacklevel=2)
        self.outcome = outcome
        if self.on_iteration:
            self.on_iteration()

    def fork(self) -> None:
        """Turn all that lies ahead into a ghost."""
        if (now := self._log.now) < self._log.end:
            self.add_ghost(self._log.all_columns(), now)
            self._log.forget_after(now)
            self.checkpoints.forget_after(now)

    def add_ghost(self, trace: Mapping[str, np.ndarray], fork: int) -> None:
        start = np.searchsorted(trace["iteration"], fork)
        rows = np.column_stack([values[start:] for values in trace.values()])
        most = min(_GHOST_ROWS, int(_FOR_GHOSTS * 1e6 * self.megabytes / (MOST_GHOSTS * 8 * len(trace))))
        # Rows with the costly indicators, and both ends.
        usable = np.flatnonzero(~np.isnan(trace["branching"][start:]))
        ends = [0, len(rows) - 1] if len(rows) else []
        picked = np.union1d(usable[:: len(usable) // (most - 2) + 1], ends).astype(np.intp)
        self.ghosts = [*self.ghosts, Ghost(fork, dict(zip(trace, rows[picked].T, strict=True)))][-MOST_GHOSTS:]


def divergence(iteration: int) -> str:
    return (
        f"Replayed, iteration {iteration} gave other costs than before, so the run has forked there. It was made by "
        "another version of faco or on another kind of machine, or its problem is not deterministic."
    )
