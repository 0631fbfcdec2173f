"""One map on the page, with the viewer's choices."""

from dataclasses import dataclass
from html import escape
from typing import Any

from faco.drawing.map_view import MapView
from faco.drawing.style import number_text, without_spare_glyphs
from faco.errors import FacoError, quoted
from faco.experiments.parameter_map import Cell, best_cell, typical_run
from faco_app.core.run_start import RunStart
from faco_app.explore.cell_view import CellView
from faco_app.explore.map_jobs import MapJob
from faco_app.explore.map_request import MapRequest


@dataclass
class Viewing:
    measure: str
    #: An index into the map's moments.
    moment: int
    #: None follows the best cell.
    cell: Cell | None = None


class MapDisplay:
    def __init__(self, request: MapRequest, job: MapJob, viewing: Viewing) -> None:
        self.request, self.job, self.viewing = request, job, viewing
        self._map_view, self._cell_view = MapView(job.map), CellView(job.map)
        plots = {"map": self._map_view.picture.plot, **self._cell_view.plots}
        #: By the names of their cards.
        self.plots = {name: without_spare_glyphs(plot) for name, plot in plots.items()}

    @property
    def chosen(self) -> Cell:
        return self.viewing.cell or best_cell(self.job.map) or (0, 0)

    def choose(self, text: str) -> None:
        cells = {_as_text(cell): cell for cell in self.job.map.runs}
        if text not in cells:
            raise FacoError(f"The map has no cell {quoted(text)}.")
        self.viewing.cell = cells[text]

    def start_of_chosen(self) -> RunStart:
        """The run whose value the cell shows, at the moment on show."""
        found, moment = self.job.map, self.viewing.moment
        if (run := typical_run(found, self.chosen, self.viewing.measure, moment)) is None:
            raise FacoError(found.errors.get(self.chosen, "No run of that cell has ended yet."))
        config, iteration = found.config_of(self.chosen), int(run.iteration[moment])
        return RunStart(self.request.instance, config, run.seed, iteration, float(run.cost[moment]))

    def draw(self, is_stopped: bool) -> dict[str, Any]:
        found, job, measure, moment = self.job.map, self.job, self.viewing.measure, self.viewing.moment
        chosen, is_running = self.chosen, job.is_running and not is_stopped
        parts = self._map_view.draw(measure, moment, chosen)
        options = "".join(
            f'<option value="{_as_text(cell)}"{" data-has-run" * bool(runs)}>{escape(found.title_of(cell))}</option>'
            for cell, runs in found.runs.items()
        )
        return self._cell_view.draw(chosen, typical_run(found, chosen, measure, moment), moment) | {
            "map-bar": parts["bar"],
            "map-legend": parts["legend"],
            "map-caption": f"{parts['caption']} Click a cell to open its run.",
            "map-measure.value": measure,
            "cell-choice": options,
            "cell-choice.value": _as_text(chosen),
            "explore-moment.max": len(found.moments) - 1,
            "explore-moment.value": moment,
            "explore-time": f"after <b>{number_text(found.moments[moment])}</b> {found.unit}",
            "explore-stop.hidden": not is_running,
            "explore-progress.hidden": not is_running,
            "explore-progress.value": job.done / found.total,
            "explore-status": self._status(is_running),
            "explore-transport.disabled": False,
            "explore-menus.disabled": False,
        }

    def _status(self, is_running: bool) -> str:
        job, count = self.job, f"{self.job.done:,} of {self.job.map.total:,} runs"
        if is_running:
            return "Somebody else's experiment is running. This map is next." if job.is_waiting else f"{count} so far."
        return f"{job.done:,} runs." if job.done == job.map.total else f"Stopped after {count}."


def _as_text(cell: Cell) -> str:
    return f"{cell[0]} {cell[1]}"
