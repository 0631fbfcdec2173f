"""The solution card: picks the picture for the problem, and the solution for the picture."""

from collections.abc import Callable

import panel as pn

from faco.engine.snapshot import Snapshot
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP
from faco.problems.tsp.problem import TSP
from faco_app.views import style
from faco_app.views.solutions.assignment import AssignmentPicture
from faco_app.views.solutions.base import Picture
from faco_app.views.solutions.gantt import GanttPicture
from faco_app.views.solutions.generic import PermutationPicture
from faco_app.views.solutions.ordering import OrderingPicture
from faco_app.views.solutions.tour import TourPicture

_BEST, _ITERATION_BEST = "Best so far", "Iteration best"


def _picture_for(problem: TrustedProblem) -> Picture:
    match problem:
        case TSP():
            return TourPicture(problem)
        case QAP():
            return AssignmentPicture(problem)
        case FlowShop():
            return GanttPicture(problem)
        case LinearOrdering():
            return OrderingPicture(problem)
    return PermutationPicture(problem)


class SolutionView:
    def __init__(self, redraw: Callable[[], None]) -> None:
        self.pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self.choice = pn.widgets.RadioButtonGroup(
            options=[_BEST, _ITERATION_BEST], width=170, margin=0, stylesheets=[style.SMALL_TABS]
        )
        self.choice.param.watch(lambda _: redraw(), "value")
        self._problem: TrustedProblem | None = None
        self._drawn: object = None

    def draw(self, snapshot: Snapshot) -> dict[str, str]:
        is_new = snapshot.problem is not self._problem
        if is_new:
            self._problem, self._picture = snapshot.problem, _picture_for(snapshot.problem)
        if self.choice.value == _BEST:
            ant, colour = snapshot.best, style.BEST
        else:
            ant, colour = snapshot.iteration_best, style.ITERATION_BEST
        if is_new or self._drawn != (ant, colour):
            self._drawn = (ant, colour)
            self._picture.draw_solution(None if ant is None else ant.solution, colour)
        self._picture.draw_trails(snapshot)
        if is_new:
            self.pane.object = style.slimmed(self._picture.plot)
        return {
            "solution-caption": self._picture.caption,
            "solution-cost": "" if ant is None else style.number(ant.cost),
        }
