"""The solution card: picks the picture for the problem, and the solution for the picture."""

from html import escape
from pkgutil import resolve_name
from typing import Any

import numpy as np

from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.drawing import style
from faco.drawing.solutions.base import Pick, Picture
from faco.drawing.solutions.own_picture import OwnPicture
from faco.drawing.view_options import ITERATION_BEST, KNOWN, ViewOptions
from faco.problem import TrustedProblem
from faco.registry import kind_of


class SolutionView:
    """`pick` gets the edge that was clicked. Without it the picture needs no server."""

    def __init__(self, pick: Pick = None) -> None:
        #: Another one for each problem.
        self.plot: Any = None
        self._pick = pick
        self._problem: TrustedProblem | None = None
        self._drawn: object = None

    def draw(self, snapshot: Snapshot, view: ViewOptions) -> dict[str, str]:
        if snapshot.problem is not self._problem:
            self._problem, self._drawn = snapshot.problem, None
            self._picture = picture_of(snapshot.problem, self._pick)
            self.plot = style.without_spare_glyphs(self._picture.plot)
        solution, colour, subtitle = _chosen(snapshot, view)
        if self._drawn != (drawn := (solution is not None and solution.tobytes(), colour)):
            self._drawn = drawn
            self._picture.draw_solution(solution, colour)
        step = snapshot.step
        self._picture.draw_trails(snapshot, (step.row, step.taken) if isinstance(step, Decision) else view.cell)
        flaw = "" if solution is None or colour == style.PICKED else snapshot.problem.flaw(solution)
        caption = f"<b>{escape(flaw)}</b>" if flaw else self._picture.caption
        return {"solution-caption": caption, "solution-cost": subtitle}


def picture_of(problem: TrustedProblem, pick: Pick = None) -> Picture:
    return (OwnPicture if problem.has_own_picture else resolve_name(kind_of(problem).picture))(problem, pick)


def _chosen(snapshot: Snapshot, view: ViewOptions) -> tuple[np.ndarray | None, str, str]:
    problem, step = snapshot.problem, snapshot.step
    if isinstance(step, Decision):
        return step.partial, style.PICKED, f"of ant {step.ant + 1}, so far"
    if view.partial is not None:
        return view.partial, style.PICKED, "of ant 1, so far"
    if view.solution == KNOWN and (known := view.known_solution(problem)) is not None:
        return known, style.KNOWN, style.number_text(problem.objective(known))
    is_latest = view.solution == ITERATION_BEST
    ant, colour = (snapshot.iteration_best, style.ITERATION_BEST) if is_latest else (snapshot.best, style.BEST)
    return (None, colour, "") if ant is None else (ant.solution, colour, style.number_text(ant.cost))
