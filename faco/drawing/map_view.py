"""What a parameter map shows of each cell, by the measure and the moment."""

from html import escape

import numpy as np

from faco.drawing.map_picture import MapCell, MapPicture, Shading, gap_text
from faco.drawing.style import legend_entry, number_text
from faco.experiments.parameter_map import (
    ALIKE,
    BEHAVIOUR,
    BRANCHING,
    GAP,
    LEARNING,
    NOT_LEARNING,
    SCATTERED,
    STAGNANT,
    STAGNATION,
    TRAILS,
    Cell,
    ParameterMap,
    behaviour_of,
    gaps_of,
    stagnant_since,
    typical_run,
)
from faco.experiments.watched_run import WatchedRun

MEASURE_TITLES = {
    GAP: "Gap", BEHAVIOUR: "Behaviour", TRAILS: "Trails", BRANCHING: "Branching factor",
    STAGNATION: "Iteration of stagnation",
}  # fmt: skip
BEHAVIOUR_COLOURS = {NOT_LEARNING: "#C9E4F6", LEARNING: "#00735C", STAGNANT: "#E69F00"}
BEHAVIOUR_KEY = "Light blue is not learning, green is learning, and orange is stagnant."
_NOT_MEASURED = "#E1E5E8"
_CAPTIONS = {
    GAP: "How far the best so far is from {reference}, in the median run. Light is good.",
    BEHAVIOUR: f"Stagnant ants differ in under {ALIKE:.0%} of their choices. Those not learning still differ by "
    f"{SCATTERED:.0%} or more of what they did at first. The number is the gap.",
    TRAILS: "The median run's trails, in the order of its best solution, and its gap. A lone diagonal has converged.",
    BRANCHING: "Strong trails per decision, in the median run. A lasting 1 means converged.",
    STAGNATION: f"By when the ants of the median run first differed in under {ALIKE:.0%} of their choices.",
}


class MapView:
    def __init__(self, found: ParameterMap) -> None:
        self._map = found
        down = (found.down.title, list(found.down.values)) if found.down else None
        self.picture = MapPicture((found.across.title, list(found.across.values)), down)

    def draw(self, measure: str, moment: int, chosen: Cell | None = None) -> dict[str, str]:
        """Returns the HTML of its colour bar, legend and caption. Colours mean the same at every moment."""
        found = self._map
        runs = {cell: typical_run(found, cell, measure, moment) for cell in found.runs}
        shading = self._shading(measure)
        cells = [
            self._cell(run, measure, moment, shading) if run else MapCell("no run" if cell in found.errors else "")
            for cell, run in runs.items()
        ]
        self.picture.draw(cells, chosen)
        keys = (legend_entry(name, colour, "dot") for name, colour in BEHAVIOUR_COLOURS.items())
        caption = _CAPTIONS[measure].format(
            reference="the map's best" if found.problem.best_known is None else "the best known"
        )
        if measure in (BEHAVIOUR, STAGNATION) and any(run and np.isnan(run.distance[0]) for run in runs.values()):
            caption += " Grey ants are alone, or copy one solution."
        if any(run and run.is_cut_short for run in runs.values()):
            caption += f" Runs that were stopped after {found.budget.time:g} s stay as they were then."
        if found.errors:
            caption += f" <b>{escape(next(iter(found.errors.values())))}</b>"
        return {
            "bar": shading.bar() if shading else "",
            "legend": "".join(keys) * (measure == BEHAVIOUR),
            "caption": caption,
        }

    def _shading(self, measure: str) -> Shading | None:
        found = self._map
        runs = [run for cell in found.runs if (run := typical_run(found, cell, GAP, -1))]
        if not runs or measure in (BEHAVIOUR, TRAILS):
            return None
        if measure == GAP:
            gaps = gaps_of(found, np.array([run.cost[-1] for run in runs]))
            return Shading(max(float(gaps.min()), 0), max(float(gaps.max()), 1), "gap %")
        if measure == BRANCHING:
            return Shading(1, max(max(float(run.branching.max()) for run in runs), 2))
        return Shading(1, max(float(run.iteration[-1]) for run in runs), "iteration")

    def _cell(self, run: WatchedRun, measure: str, moment: int, shading: Shading | None) -> MapCell:
        gap = float(gaps_of(self._map, run.cost[moment]))
        if measure == TRAILS:
            return MapCell(gap_text(gap), "#FFFFFF", run.thumbnails[moment])
        if shading is None:
            return MapCell(gap_text(gap), BEHAVIOUR_COLOURS.get(behaviour_of(run, moment), _NOT_MEASURED))
        if measure == GAP:
            return MapCell(gap_text(gap), shading.colour(gap))
        if measure == BRANCHING:
            return MapCell(f"{run.branching[moment]:.2f}", shading.colour(run.branching[moment]))
        if np.isinf(since := stagnant_since(run, moment)):
            return MapCell("–" if np.isnan(run.distance[0]) else "not yet", _NOT_MEASURED)
        return MapCell(number_text(since), shading.colour(since))
