"""The viewer's choices of what to draw. They change nothing in the run."""

from dataclasses import dataclass

import numpy as np

from faco.debugger.layers import TRAIL
from faco.problem import TrustedProblem

NOTHING, BEST, ITERATION_BEST, KNOWN = "none", "best", "iteration best", "known"

#: The plots of a run, by their names.
PLOT_TITLES = {
    "solution": "Solution",
    "matrix": "Pheromone matrix",
    "costs": "Convergence",
    "every-trail": "Trails over time",
    "trails": "Trails and bounds",
    "indicator": "Indicators",
}

Cell = tuple[int, int]


@dataclass(frozen=True, eq=False)
class ViewOptions:
    layer: str = TRAIL
    is_ordered: bool = True
    is_logarithmic: bool = False
    #: Whose components the matrix outlines: NOTHING, BEST or KNOWN.
    overlay: str = NOTHING
    #: BEST, ITERATION_BEST or KNOWN.
    solution: str = BEST
    indicator: str = "branching"
    #: The trail whose history is on show.
    cell: Cell | None = None
    #: An unfinished solution to draw in place of the chosen one.
    partial: np.ndarray | None = None
    #: A solution of the viewer's, in place of the problem's best known one.
    known: np.ndarray | None = None

    def known_solution(self, problem: TrustedProblem) -> np.ndarray | None:
        fits = self.known is not None and len(self.known) == problem.size
        known = self.known if fits else problem.best_known_solution
        return None if known is None else np.asarray(known, dtype=np.int32)
