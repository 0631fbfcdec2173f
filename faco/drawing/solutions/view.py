"""The solution card: picks the picture for the problem, and the solution for the picture."""

from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np

from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.drawing import style
from faco.drawing.solutions.assignment import AssignmentPicture
from faco.drawing.solutions.base import Picture
from faco.drawing.solutions.gantt import GanttPicture
from faco.drawing.solutions.generic import PermutationPicture
from faco.drawing.solutions.ordering import OrderingPicture
from faco.drawing.solutions.tour import TourPicture
from faco.drawing.view_options import ITERATION_BEST, KNOWN, Cell, ViewOptions
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP
from faco.problems.tsp.problem import TSP


class SolutionView:
    """`pick` gets the edge that was clicked. Without it the picture needs no server."""

    def __init__(self, pick: Callable[[Cell], None] | None = None) -> None:
        #: Another one for each problem.
        self.plot: Any = None
        self._pick = pick
        self._problem: TrustedProblem | None = None
        self._drawn: object = None

    def draw(self, snapshot: Snapshot, view: ViewOptions) -> dict[str, str]:
        if snapshot.problem is not self._problem:
            self._problem, self._picture, self._drawn = snapshot.problem, self._picture_for(snapshot.problem), None
            self.plot = style.without_spare_glyphs(self._picture.plot)
        solution, colour, subtitle = _chosen(snapshot, view)
        if self._drawn != (drawn := (solution is not None and solution.tobytes(), colour)):
            self._drawn = drawn
            self._picture.draw_solution(solution, colour)
        step = snapshot.step
        self._picture.draw_trails(snapshot, (step.row, step.taken) if isinstance(step, Decision) else view.cell)
        flaw = "" if solution is None or isinstance(step, Decision) else snapshot.problem.flaw(solution)
        return {
            "solution-caption": f"<b>{escape(flaw)}</b>" if flaw else self._picture.caption,
            "solution-cost": subtitle,
        }

    def _picture_for(self, problem: TrustedProblem) -> Picture:
        match problem:
            case TSP():
                return TourPicture(problem, self._pick)
            case QAP():
                return AssignmentPicture(problem)
            case FlowShop():
                return GanttPicture(problem)
            case LinearOrdering():
                return OrderingPicture(problem, is_live=self._pick is not None)
        return PermutationPicture(problem)


def _chosen(snapshot: Snapshot, view: ViewOptions) -> tuple[np.ndarray | None, str, str]:
    problem, step = snapshot.problem, snapshot.step
    if isinstance(step, Decision):
        return step.partial, style.PICKED, f"of ant {step.ant + 1}, so far"
    if view.solution == KNOWN and (known := view.known_solution(problem)) is not None:
        return known, style.KNOWN, style.number_text(problem.objective(known))
    is_latest = view.solution == ITERATION_BEST
    ant, colour = (snapshot.iteration_best, style.ITERATION_BEST) if is_latest else (snapshot.best, style.BEST)
    return (None, colour, "") if ant is None else (ant.solution, colour, style.number_text(ant.cost))
