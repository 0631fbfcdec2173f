"""The indicators and events of every iteration so far."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faco.errors import FacoError, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = {
    "iteration": "1 for the first",
    "solutions": "solutions built so far",
    "best": "objective value of the best so far (bs)",
    "restart_best": "of the best since the last restart (rb)",
    "iteration_best": "of this iteration's best (ib)",
    "mean": "mean of this iteration's ants",
    "spread": "their standard deviation",
    "worst": "their worst",
    "gap_percent": "how much worse bs is than the best known value",
    "tau_min": "τmin in force",
    "tau_max": "τmax in force",
    "trail_smallest": "the smallest actual trail",
    "trail_mean": "the mean trail",
    "trail_largest": "the largest actual trail",
    "share_at_min": "share of trails within 1% of τmin",
    "share_at_max": "share of trails within 1% of τmax",
    "branching": "λ-branching factor, λ = 0.05; 1 means converged",
    "convergence": "convergence factor, from 0 to 1",
    "entropy": "mean entropy of a row's choice probabilities, in bits",
    "distance": "mean number of components in which two ants differ",
    "deposit_ants": "how many ranked ants deposited",
    "deposit_ib": "ib's share of the extra deposit",
    "deposit_rb": "rb's share",
    "deposit_bs": "bs's share",
}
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
