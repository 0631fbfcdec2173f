"""The flow shop's schedule."""

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, HoverTool, LinearColorMapper, Range1d
from bokeh.transform import transform

from faco.drawing import style
from faco.drawing.labels import item_names
from faco.drawing.solutions.base import Pick, Picture
from faco.problems.fsp.insertion import finishing_times
from faco.problems.fsp.problem import FlowShop

_ALTERNATING = ["#C3CCD4", "#97A4B0"]
#: A bar narrower than this share of the makespan has no room for its job's name.
_NARROWEST_NAMED = 0.035
_PIXELS_FOR_NAMES = 280


def critical_path(finish: np.ndarray) -> np.ndarray:
    """A mask of operations that follow each other without a gap from the start to the makespan."""
    is_critical = np.zeros(finish.shape, dtype=bool)
    place, machine = finish.shape[0] - 1, finish.shape[1] - 1
    while place >= 0:
        is_critical[place, machine] = True
        if machine > 0 and (place == 0 or finish[place, machine - 1] >= finish[place - 1, machine]):
            machine -= 1
        else:
            place -= 1
    return is_critical


class GanttPicture(Picture):
    caption = "A bar is a job on a machine, a gap is idle time. The coloured chain sets the makespan."

    def __init__(self, problem: FlowShop, pick: Pick) -> None:
        self._times = problem.times
        self._names = np.array(item_names(problem))
        machines = problem.times.shape[1]
        plot = self.plot = style.new_figure(
            "solution", "time", "machine",
            x_range=Range1d(start=0, end=1), y_range=Range1d(start=machines + 0.6, end=0.4),
        )  # fmt: skip
        plot.yaxis.ticker.min_interval = 1
        style.allow_zoom(plot, only_across=True)
        plot.ygrid.visible = False
        self._bars = ColumnDataSource({column: [] for column in ("start", "end", "machine", "shade", "job")})
        self._labels = ColumnDataSource({"x": [], "y": [], "name": []})
        self._shades = LinearColorMapper(palette=[*_ALTERNATING, style.BEST], low=-0.5, high=2.5)
        outline = "white" if problem.size <= 50 else None
        bars = plot.hbar(
            "machine", 0.72, "end", "start", source=self._bars, fill_color=transform("shade", self._shades),
            line_color=outline, line_width=0.5,
        )  # fmt: skip
        names = plot.text(
            "x", "y", "name", source=self._labels, text_align="center", text_baseline="middle",
            text_font=style.GLYPH_FONT, text_font_size="10px", text_color="#111111",
        )  # fmt: skip
        hide_if_cramped = f"names.setv({{visible: cb_obj.inner_width >= {_PIXELS_FOR_NAMES}}}, {{sync: false}})"
        plot.js_on_change("inner_width", CustomJS(args={"names": names}, code=hide_if_cramped))
        tooltips = [("job", "@job"), ("machine", "@machine"), ("from", "@start{0.[00]}"), ("to", "@end{0.[00]}")]
        plot.add_tools(HoverTool(renderers=[bars], tooltips=tooltips, visible=False))

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        if solution is None:
            for source in (self._bars, self._labels):
                source.data = {str(column): [] for column in source.data}
            style.set_range(self.plot.x_range, 0, 1.3 * self._times.sum(axis=0).max() or 1)
            return
        is_whole, solution = (solution >= 0).all(), solution[solution >= 0].astype(np.int32)
        finish = finishing_times(self._times, solution)
        duration = self._times[solution]
        place, machine = np.meshgrid(*(np.arange(count, dtype=np.int32) for count in finish.shape), indexing="ij")
        names = self._names[solution[place]]
        self._bars.data = {
            "start": (finish - duration).ravel(),
            "end": finish.ravel(),
            "machine": machine.ravel() + 1,
            "shade": np.where(critical_path(finish), 2, place % 2).astype(np.uint8).ravel(),
            "job": solution[place].ravel() + 1,
        }
        roomy = duration > _NARROWEST_NAMED * finish[-1, -1]
        middle = finish - duration / 2
        self._labels.data = {"x": middle[roomy], "y": machine[roomy] + 1, "name": names[roomy].tolist()}
        self._shades.palette = [*_ALTERNATING, colour]
        if is_whole or finish[-1, -1] > self.plot.x_range.end:
            style.set_range(self.plot.x_range, 0, (1.01 if is_whole else 1.2) * finish[-1, -1] or 1)
