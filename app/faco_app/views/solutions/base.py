"""What the pictures of solutions have in common."""

from typing import Any

import numpy as np

from faco.engine.snapshot import Snapshot


class Picture:
    plot: Any
    caption: str

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        """Called only when the solution or its colour has changed. There is none before the first iteration."""
        raise NotImplementedError

    def draw_trails(self, snapshot: Snapshot) -> None:
        """Called for every frame."""
