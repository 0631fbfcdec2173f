"""The history of one trail, and who deposited on it. A second colony replays it, so no run has to record it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from faco.configuration.declaration import whole_number
from faco.debugger.layers import used_cells
from faco.debugger.trail_update import EDIT, TrailUpdate
from faco.engine.main_loop import CONSTRUCT, DEPOSIT, EVAPORATE, RESTART, Engine
from faco.engine.pheromone import Deposit
from faco.engine.state import ColonyState
from faco.errors import FacoError

if TYPE_CHECKING:
    from faco.debugger.run import Run

DEPOSITORS = ("ants", "ib", "rb", "bs")
COLUMNS = ("iteration", "trail", "tau_min", "tau_max", "moves", *DEPOSITORS, "own", "edit")


class NoTrail(FacoError):
    """A cell of the matrix that holds none."""


class TrailHistory:
    """Covers an unbroken stretch of iterations, which grows at both ends."""

    def __init__(self, run: "Run", row: int, column: int) -> None:
        trails = run.engine.pheromone.trails
        self.row = row = whole_number("row", row, 0, len(trails.tau) - 1)
        self.column = self._slot = column = whole_number("column", column, 0, trails.size - 1)
        if trails.successor and row == column:
            raise NoTrail("An item cannot follow itself, so there is no trail there.")
        if trails.sparse:
            if column not in trails.candidates[row]:
                raise NoTrail("There is no trail there: with evaporation = neighbour, only candidates have one.")
            self._slot = int(np.argmax(trails.candidates[row] == column))
        self._run = run
        self._replay = Engine(run.problem, run.config, run.seed, indicators=run.engine.own.indicators)
        self._replay.recorder.keeps_rows = False
        self._replay.executor.should_stop = run.engine.executor.should_stop
        self._rows: list[tuple[float, ...]] = []
        #: The rows are those of the iterations after this one.
        self._start = 0
        #: The state at the end of the last row's iteration.
        self._latest_state: ColonyState | None = None
        self._version = run.engine.log.version
        self._update: TrailUpdate | None = None

    @property
    def last_update(self) -> TrailUpdate | None:
        """That of the latest iteration that is known, unless the run has gone back before it."""
        is_current = self._update and self._version is self._run.engine.log.version
        return self._update if is_current and self._update and self._update.iteration <= self._run.iteration else None

    def columns(self, since: int = 0) -> dict[str, np.ndarray]:
        """What is known so far of the iterations after `since`, up to the run's present one."""
        is_current = self._version is self._run.engine.log.version
        stop = max(self._run.iteration - self._start, 0) if is_current else 0
        rows = np.array(self._rows[max(since - self._start, 0) : stop]).reshape(-1, len(COLUMNS))
        return dict(zip(COLUMNS, rows.T, strict=True))

    def fill(self, since: int = 0) -> Iterator[None]:
        """Replay what `columns` lacks, the latest first. It pauses after each iteration, when the run may move on."""
        run = self._run
        while True:
            now, end = run.iteration, self._start + len(self._rows)
            nearest = run.timeline.checkpoints.at_or_before(max(now - 1, 0))
            has_gap = end < min(since, nearest.iteration if nearest else 0)
            if self._version is not run.engine.log.version or not self._rows or now <= self._start or has_gap:
                self._rows, self._latest_state, self._version = [], nearest, run.engine.log.version
                self._update = None
                self._start = end = nearest.iteration if nearest else 0
            if end < now:
                yield from self._append(now)
            elif now and (self._update is None or self._update.iteration != now):
                yield from self._replay_to(nearest, now)
            elif self._start > since:
                yield from self._prepend()
            else:
                del self._rows[: since - self._start]
                self._start = since
                return

    def _append(self, until: int) -> Iterator[None]:
        self._go_to(self._latest_state)
        # The replaying engine's own state, which the next restore replaces and so leaves as it is.
        self._latest_state = self._replay.state
        while self._replay.log.now < until and self._version is self._run.engine.log.version:
            self._rows.append(self._replay_one())
            yield

    def _replay_to(self, state: ColonyState | None, iteration: int) -> Iterator[None]:
        """For its update alone. Keeping every iteration's would take too much memory."""
        self._go_to(state)
        while self._replay.log.now < iteration == self._run.iteration and self._version is self._run.engine.log.version:
            self._replay_one()
            yield

    def _prepend(self) -> Iterator[None]:
        self._go_to(self._run.timeline.checkpoints.at_or_before(self._start - 1))
        earlier = []
        while self._replay.log.now < self._start:
            if self._version is not self._run.engine.log.version:
                return
            earlier.append(self._replay_one())
            yield
        self._rows[:0] = earlier
        self._start -= len(earlier)

    def _go_to(self, state: ColonyState | None) -> None:
        self._replay.timetable = self._run.engine.timetable
        self._replay.restore(state)
        self._replay.pheromone.on_deposit = self._note_deposit
        # As far as its trace knows, this engine only ever replays. So it keeps no events.
        self._replay.log.end = np.iinfo(np.int64).max

    def _replay_one(self) -> tuple[float, ...]:
        replay, cell = self._replay, (self.row, self._slot)
        self._deposits: list[Deposit] = []
        before = float(replay.state.tau[cell])
        after: dict[str, float] = {}

        def note_end(_: object) -> None:
            after[RESTART] = float(replay.state.tau[cell])

        try:
            for phase, _ in replay.phases(None, note_end):
                after[EDIT if phase == RESTART else phase] = float(replay.state.tau[cell])
        except BaseException:
            self._rows = []
            raise
        now, limits = replay.log.now, replay.pheromone.limits
        if now == self._run.iteration:
            self._update = TrailUpdate(now, replay.settings, before, after, self._deposits, limits)
        deposited = (sum(deposit.amount for deposit in self._deposits if deposit.who == who) for who in DEPOSITORS)
        low, high = (np.nan if limit is None else limit for limit in limits)
        own = after[DEPOSIT] - after[EVAPORATE] if callable(replay.settings.update) else 0.0
        return now, after[EDIT], low, high, after[CONSTRUCT] - before, *deposited, own, after[EDIT] - after[RESTART]

    def _note_deposit(self, deposit: Deposit, solution: np.ndarray) -> None:
        rows, columns = used_cells(self._replay.pheromone.trails, solution[None])
        self._deposits += [deposit] * int(np.count_nonzero((rows == self.row) & (columns == self.column)))
