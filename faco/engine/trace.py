"""The indicators and events of every iteration so far."""

import sys
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faco.errors import FacoError, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    "iteration", "solutions", "best", "restart_best", "iteration_best", "mean", "spread", "worst", "gap_percent",
    "tau_min", "tau_max", "trail_smallest", "trail_mean", "trail_largest", "share_at_min", "share_at_max",
    "branching", "convergence", "entropy", "distance", "deposit_ants", "deposit_ib", "deposit_rb", "deposit_bs",
)  # fmt: skip
_INDEX = {name: index for index, name in enumerate(COLUMNS)}

KINDS = NEW_BEST, RESTART, CHANGE = "new best", "restart", "change"


@dataclass(frozen=True)
class Event:
    iteration: int
    kind: str
    #: The best objective value so far.
    cost: float


class _Table:
    """Rows that begin with their iteration. Those handed out never change, so another thread can read them."""

    def __init__(self, width: int) -> None:
        self.length = 0
        self._store = np.empty((16, width))

    @property
    def rows(self) -> np.ndarray:
        rows = self._store[: self.length]
        rows.flags.writeable = False
        return rows

    def until(self, iteration: int) -> np.ndarray:
        rows = self.rows
        return rows[: bisect_right(rows[:, 0], iteration)]

    def append(self, row: Sequence[float], most: int) -> None:
        if self.length == len(self._store):
            self.replace(self.rows, spare=max(min(self.length, most - self.length), 16))
        self._store[self.length] = row
        self.length += 1

    def replace(self, rows: np.ndarray, spare: int = 0) -> None:
        self._store = np.empty((len(rows) + spare, rows.shape[1]))
        self._store[: len(rows)] = rows
        self.length = len(rows)


class Trace:
    """`trace["branching"]` has one value per iteration. NaN stands for what does not apply.

    A trace with a memory limit drops every second row, or event, whenever it is full.
    """

    def __init__(self) -> None:
        self._rows = _Table(len(COLUMNS))
        #: Iteration, index in KINDS, cost.
        self._events = _Table(3)
        self._most_rows = self._most_events = sys.maxsize
        #: Rows are kept for iterations 1, 1 + stride, and so on.
        self._stride = 1
        #: The iteration on show, and the last one recorded. They differ after a rewind.
        self._now = self._end = 0
        #: Another object whenever rows have been dropped.
        self._version = object()

    @property
    def columns(self) -> list[str]:
        return list(COLUMNS)

    @property
    def events(self) -> list[Event]:
        return [Event(int(at), KINDS[int(kind)], cost) for at, kind, cost in self._events.until(self._now).tolist()]

    def __len__(self) -> int:
        return len(self._rows.until(self._now))

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in _INDEX:
            raise FacoError(f"The trace has no column {quoted(column)}.{suggestion(str(column), COLUMNS)}")
        return self._rows.until(self._now)[:, _INDEX[column]]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame({name: self[name] for name in COLUMNS})
        return frame.astype({"iteration": int, "solutions": int, "deposit_ants": int})

    def _limit_to(self, memory: float) -> None:
        self._most_rows = max(int(0.9 * memory / (8 * len(COLUMNS))), 64)
        self._most_events = max(int(0.1 * memory / (8 * 3)), 64)

    def _whole(self) -> dict[str, np.ndarray]:
        """The columns, with the iterations that lie ahead after a rewind."""
        return dict(zip(COLUMNS, self._rows.rows.T, strict=True))

    def _iterations_of(self, kind: str) -> np.ndarray:
        """Also those ahead."""
        events = self._events.rows
        return events[events[:, 1] == KINDS.index(kind), 0].astype(np.int64)

    def _row_of(self, iteration: int) -> dict[str, float]:
        """Empty if there is none."""
        index, skipped = divmod(iteration - 1, self._stride)
        if skipped or not 0 <= index < self._rows.length:
            return {}
        return dict(zip(COLUMNS, self._rows.rows[index].tolist(), strict=True))

    def _wants_row(self, iteration: int) -> bool:
        while self._rows.length >= self._most_rows:
            self._rows.replace(self._rows.rows[::2])
            self._stride, self._version = 2 * self._stride, object()
        return (iteration - 1) % self._stride == 0

    def _add_row(self, row: Mapping[str, float]) -> None:
        self._rows.append([row.get(name, np.nan) for name in COLUMNS], self._most_rows)

    def _add_event(self, iteration: int, kind: str, cost: float) -> None:
        if self._events.length >= self._most_events:
            events = self._events.rows
            is_kept = np.ones(len(events), dtype=bool)
            for frequent in (NEW_BEST, RESTART):
                is_kept[np.flatnonzero(events[:, 1] == KINDS.index(frequent))[-2::-2]] = False
            self._events.replace(events[is_kept])
        self._events.append((iteration, KINDS.index(kind), cost), self._most_events)

    def _forget_after(self, iteration: int) -> None:
        for table in (self._rows, self._events):
            table.replace(table.until(iteration))
        self._end, self._version = iteration, object()
