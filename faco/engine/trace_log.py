"""The store behind a trace: a row of indicators for each iteration, and the events."""

import sys
from bisect import bisect_right
from collections.abc import Mapping, Sequence

import numpy as np

COLUMNS = (
    "iteration", "solutions", "best", "restart_best", "iteration_best", "mean", "spread", "worst", "gap_percent",
    "tau_min", "tau_max", "trail_smallest", "trail_mean", "trail_largest", "share_at_min", "share_at_max",
    "branching", "convergence", "entropy", "distance", "deposit_ants", "deposit_ib", "deposit_rb", "deposit_bs",
)  # fmt: skip

KINDS = NEW_BEST, RESTART, CHANGE = "new best", "restart", "change"


class RowTable:
    """Rows that begin with their iteration. Those handed out never change, so another thread can read them."""

    def __init__(self, width: int) -> None:
        self.length = 0
        self._store = np.empty((16, width))

    @property
    def array(self) -> np.ndarray:
        rows = self._store[: self.length]
        rows.flags.writeable = False
        return rows

    def until(self, iteration: int) -> np.ndarray:
        rows = self.array
        return rows[: bisect_right(rows[:, 0], iteration)]

    def append(self, row: Sequence[float], most: int) -> None:
        if self.length == len(self._store):
            self.replace(self.array, spare=max(min(self.length, most - self.length), 16))
        self._store[self.length] = row
        self.length += 1

    def replace(self, rows: np.ndarray, spare: int = 0) -> None:
        self._store = np.empty((len(rows) + spare, rows.shape[1]))
        self._store[: len(rows)] = rows
        self.length = len(rows)


class TraceLog:
    """With a memory limit, it drops every second row, or event, whenever it is full."""

    def __init__(self, own_columns: Sequence[str] = ()) -> None:
        self.start_with(own_columns)
        #: Iteration, index in KINDS, cost.
        self.events = RowTable(3)
        #: Rows are kept for iterations 1, 1 + stride, and so on.
        self.stride = 1
        #: The iteration on show, and the last one recorded. They differ after a rewind.
        self.now = self.end = 0
        #: Another object whenever rows have been dropped.
        self.version = object()
        self._most_rows = self._most_events = sys.maxsize

    def start_with(self, own_columns: Sequence[str]) -> None:
        """Have no rows, and the user's indicators after the usual columns."""
        self.columns = (*COLUMNS, *own_columns)
        self.rows = RowTable(len(self.columns))
        self._index = {name: index for index, name in enumerate(self.columns)}

    def limit_to(self, memory: float) -> None:
        self._most_rows = max(int(0.9 * memory / (8 * len(self.columns))), 64)
        self._most_events = max(int(0.1 * memory / (8 * 3)), 64)

    def all_columns(self) -> dict[str, np.ndarray]:
        """The columns, with the iterations that lie ahead after a rewind."""
        return dict(zip(self.columns, self.rows.array.T, strict=True))

    def iterations_of(self, kind: str) -> np.ndarray:
        """Also those ahead."""
        events = self.events.array
        return events[events[:, 1] == KINDS.index(kind), 0].astype(np.int64)

    def row_of(self, iteration: int) -> dict[str, float]:
        """Empty if there is none."""
        index, skipped = divmod(iteration - 1, self.stride)
        if skipped or not 0 <= index < self.rows.length:
            return {}
        return dict(zip(self.columns, self.rows.array[index].tolist(), strict=True))

    def wants_row(self, iteration: int) -> bool:
        while self.rows.length >= self._most_rows:
            self.rows.replace(self.rows.array[::2])
            self.stride, self.version = 2 * self.stride, object()
        return (iteration - 1) % self.stride == 0

    def add_row(self, row: Mapping[str, float]) -> None:
        """A column that `row` lacks does not apply, or was not measured."""
        values = [np.nan] * len(self.columns)
        for name, value in row.items():
            values[self._index[name]] = value
        self.rows.append(values, self._most_rows)

    def add_event(self, iteration: int, kind: str, cost: float) -> None:
        if self.events.length >= self._most_events:
            events = self.events.array
            is_kept = np.ones(len(events), dtype=bool)
            for frequent in (NEW_BEST, RESTART):
                is_kept[np.flatnonzero(events[:, 1] == KINDS.index(frequent))[-2::-2]] = False
            self.events.replace(events[is_kept])
        self.events.append((iteration, KINDS.index(kind), cost), self._most_events)

    def forget_after(self, iteration: int) -> None:
        for table in (self.rows, self.events):
            table.replace(table.until(iteration))
        self.end, self.version = iteration, object()
