"""The indicators and events of every iteration so far."""

from collections.abc import Mapping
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

NEW_BEST, RESTART, CHANGE = "new best", "restart", "change"


@dataclass(frozen=True)
class Event:
    iteration: int
    kind: str
    #: The best objective value so far.
    cost: float


class Trace:
    """`trace["branching"]` has one value per iteration. NaN stands for what does not apply."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self._rows = np.empty((256, len(COLUMNS)))
        self._length = 0

    @property
    def columns(self) -> list[str]:
        return list(COLUMNS)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in _INDEX:
            raise FacoError(f"The trace has no column {quoted(column)}.{suggestion(str(column), COLUMNS)}")
        values = self._rows[: self._length, _INDEX[column]]
        values.flags.writeable = False
        return values

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame({name: self[name] for name in COLUMNS})
        return frame.astype({"iteration": int, "solutions": int, "deposit_ants": int})

    def _append(self, row: Mapping[str, float]) -> None:
        if self._length == len(self._rows):
            self._rows = np.concatenate([self._rows, np.empty_like(self._rows)])
        self._rows[self._length] = [row.get(name, np.nan) for name in COLUMNS]
        self._length += 1

    def _forget_after(self, iteration: int) -> None:
        # A copy, so that columns already handed out keep their values.
        self._rows = self._rows.copy()
        self._length = min(self._length, iteration)
        self.events = [event for event in self.events if event.iteration <= iteration]
