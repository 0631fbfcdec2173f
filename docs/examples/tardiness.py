"""Total weighted tardiness on one machine: faco run --problem docs/examples/tardiness.py:Tardiness"""

from typing import Any

import numpy as np

import faco


class Tardiness(faco.Problem):
    name = "weighted tardiness"

    def __init__(self, jobs: int = 30, seed: int = 1) -> None:
        random = np.random.default_rng(seed)
        self.size = jobs
        self.duration = random.integers(1, 100, jobs)
        self.weight = random.integers(1, 10, jobs)
        self.due = random.uniform(0.2, 0.8, jobs) * self.duration.sum() // 1

    def objective(self, solution: np.ndarray) -> float:
        late_by = np.cumsum(self.duration[solution]) - self.due[solution]
        return float(self.weight[solution] @ np.maximum(late_by, 0))

    # Everything below is optional.

    def heuristic(self, representation: str) -> np.ndarray:
        """Urgent jobs first: one value for each job, whatever the row."""
        return 1 / (1 + self.due)

    def first_solution(self) -> np.ndarray:
        return np.argsort(self.due)

    def draw_solution(self, solution: np.ndarray, axes: Any) -> None:
        late_by = np.cumsum(self.duration[solution]) - self.due[solution]
        axes.bar(np.arange(1, self.size + 1), late_by, color=np.where(late_by > 0, "#D55E00", "#56B4E9"))
        axes.set(xlabel="position", ylabel="time after the due date")

    def defaults(self, preset: str) -> dict[str, str]:
        return {"first-decision": "in-order"}
