"""The debugger's public face."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.declaration import whole_number
from faco.debugger import persistence
from faco.debugger.diagnosis import Finding, diagnose
from faco.debugger.exports import exported
from faco.debugger.goals import Goal
from faco.debugger.layers import layer_of
from faco.debugger.stepper import Stepper
from faco.debugger.timeline import DEFAULT_MEMORY
from faco.debugger.trail_history import TrailHistory
from faco.formats.saved_run import SavedRun
from faco.formats.text import read_bytes
from faco.problem import Origin
from faco.storage import write_atomically

if TYPE_CHECKING:
    import pandas as pd


class Run(Stepper):
    """A colony that can be rewound, stepped inside an iteration, inspected, diagnosed and saved.

    Its history stays within `memory` megabytes, however long it runs.
    """

    @classmethod
    def open(
        cls, path: str | os.PathLike[str], problem: Any = None, *, threads: int = 1, memory: float = DEFAULT_MEMORY
    ) -> "Run":
        """A saved run holds no code, so one on your own problem needs that `problem` again."""
        file = SavedRun(read_bytes(Path(path)), Path(path).name)
        if problem is None:
            problem = file.problem()
            problem.origin = Origin(os.fspath(path))
        return cls._of(file, problem, threads=threads, memory=memory)

    @classmethod
    def _of(cls, file: SavedRun, problem: Any, **keywords: Any) -> "Run":
        run = cls(problem, file.spec.config, seed=1 if file.spec.seed is None else file.spec.seed, **keywords)
        if file.has_history:
            persistence.restore_history(run, file)
        return run

    def save(self, path: str | os.PathLike[str]) -> None:
        write_atomically(Path(path), persistence.saved_run_bytes(self))

    def export(self, kind: str) -> str:
        """The text of "toml", "command", "python", "link", "trace", "matrix" or "solution", for this iteration."""
        return exported(self, kind)

    def run_until(
        self, what: str | None = None, *, target: float | None = None, below: float | None = None,
        above: float | None = None, within: int = 10_000,
    ) -> bool:  # fmt: skip
        """Step until "new best", "restart", a `target`, or a column of the trace crossing `below` or `above` a value.

        Returns False if that has not happened `within` so many iterations.
        """
        goal, within = Goal.of(what, target, below, above), whole_number("within", within, 1)
        if goal.begin(self):
            return True
        for _ in range(within):
            self.step()
            if goal.is_met(self):
                return True
        return False

    def layer(self, name: str) -> np.ndarray:
        """A matrix like `pheromone`: "trail", "heuristic", "probability", the last step's "change", or "use"."""
        return layer_of(self, name).matrix()

    def trail_history(self, row: int, column: int, *, since: int = 0) -> "pd.DataFrame":
        """One trail at the end of each iteration after `since`, with its limits and what each depositor added."""
        import pandas as pd

        log, since = TrailHistory(self, row, column), whole_number("since", since, 0, self.iteration)
        for _ in log.fill(since):
            pass
        return pd.DataFrame(log.columns(since)).astype({"iteration": int})

    def diagnose(self) -> list[Finding]:
        """What looks wrong since the last change of options, the most telling first."""
        return diagnose(self)
