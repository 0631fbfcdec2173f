"""What the pictures of solutions have in common."""

from collections.abc import Callable
from typing import Any

import numpy as np

from faco.debugger.snapshot import Snapshot
from faco.drawing.view_options import Cell

#: Gets the trail that was clicked. None in a report, which has no server.
Pick = Callable[[Cell], None] | None


class Picture:
    """Made from a problem and a Pick."""

    plot: Any
    caption: str
    #: Why the user's own code could not draw the last solution.
    failure: Exception | None = None

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        """Called only when the solution or its colour has changed. There is none before the first iteration.

        An ant's unfinished solution has −1 where it is still open.
        """
        raise NotImplementedError

    def draw_trails(self, snapshot: Snapshot, picked: Cell | None) -> None:
        """Called for every frame."""
