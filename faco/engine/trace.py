"""The indicators and events of a run, as users read them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faco.engine.trace_log import KINDS, TraceLog
from faco.errors import FacoError, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Event:
    """Something that happened in a run.

    Attributes:
        iteration: When it happened.
        kind: "new best", "restart" or "change".
        cost: The best objective value at that time.
    """

    iteration: int
    kind: str
    cost: float


class Trace:
    """The indicators of a run, up to its present iteration. Get it as `colony.trace`.

    `trace[column]` is a read-only array with a value for each iteration, and NaN where the column does not apply.
    docs/algorithm.md defines the columns, and your own indicators follow them.
    A `Run` that has filled its memory keeps only every second row, then every
    fourth, and so on; `trace["iteration"]` says which.

    >>> colony = faco.Colony(faco.load("circle24"))
    >>> colony.step()
    >>> colony.trace["solutions"].tolist()
    [25.0]
    """

    def __init__(self, log: TraceLog) -> None:
        self._log = log

    @property
    def columns(self) -> list[str]:
        """The names that `trace[column]` accepts."""
        return list(self._log.columns)

    @property
    def events(self) -> list[Event]:
        """The new bests, restarts, and changes of options or trails so far, the earliest first."""
        events = self._log.events.until(self._log.now)
        return [Event(int(at), KINDS[int(kind)], cost) for at, kind, cost in events.tolist()]

    def __repr__(self) -> str:
        return f"<Trace of {self._log.now} iterations, with the columns {', '.join(self.columns)}>"

    def __len__(self) -> int:
        return len(self["iteration"])

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in self._log.columns:
            raise FacoError(f"The trace has no column {quoted(column)}.{suggestion(str(column), self._log.columns)}")
        return self._log.rows.until(self._log.now)[:, self._log.columns.index(column)]

    def to_frame(self) -> "pd.DataFrame":
        """Return a pandas data frame with all columns, and a row for each iteration."""
        import pandas as pd

        frame = pd.DataFrame({name: self[name] for name in self._log.columns})
        return frame.astype({"iteration": int, "solutions": int, "deposit_ants": int})
