"""HoloViews plots for notebooks, and the HTML report. `import faco` alone loads neither HoloViews nor Bokeh."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models.annotations import Title

from faco.bridge.double_bridge import DoubleBridge
from faco.configuration.declaration import whole_number
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.bokeh_element import Drawing
from faco.drawing.downsampling import Window, pool_full
from faco.drawing.many_runs import gap_boxes, quantile_bands, run_time_curves, share_bars
from faco.drawing.map_view import BEHAVIOUR_KEY, MEASURE_TITLES, MapView
from faco.drawing.run_report import run_report
from faco.drawing.scales import TRAIL_COLOURS
from faco.drawing.solutions.view import picture_of
from faco.drawing.view_options import ViewOptions
from faco.engine.colony import Colony
from faco.errors import FacoError, quoted
from faco.experiments.comparison import Comparison
from faco.experiments.parameter_map import BEHAVIOUR, GAP, ParameterMap
from faco.experiments.run_times import target_text
from faco.guarded_problem import trusted
from faco.problem import as_permutation
from faco.registry import kind_of

__all__ = ["bands", "bridge", "gaps", "matrix", "parameter_map", "report", "run_times", "shares", "solution", "trace"]

_WIDE = {"width": 620, "height": 300, "backend": "bokeh"}


def matrix(values: np.ndarray | Colony, name: str = "τ") -> Any:
    """Draw a matrix as a HoloViews heat map. Above 256 rows, a cell shows the largest of several entries.

    Args:
        values: A `Colony` or `Run` for its trails, or any matrix, such as one from `Run.layer`.
        name: The label of the colour bar.
    """
    cells = values.pheromone if isinstance(values, Colony) else np.asarray(values, dtype=float)
    if cells.ndim != 2 or not cells.size:
        raise FacoError("matrix needs a colony, or an array with rows and columns.")
    rows, columns = (Window(0, length) for length in cells.shape)
    image = pool_full(cells, np.arange(rows.stop), np.arange(columns.stop), rows, columns)
    x, y = (window.block * (np.arange(window.cells) + 0.5) - 0.5 for window in (columns, rows))
    return hv.Image((x, y, image), ["column", "row"], name).opts(
        cmap=list(TRAIL_COLOURS), colorbar=True, clabel=name, invert_yaxis=True, tools=["hover"],
        frame_width=340, frame_height=340, backend="bokeh",
    )  # fmt: skip


def solution(source: Any, items: Any = None) -> Any:
    """Draw a solution as the Colony page does: as a tour, an assignment, a schedule, an ordering, or your own picture.

    Args:
        source: A `Colony` or a `Run`, for its best solution. A `Run` also shows its trails. Or a problem.
        items: The solution to draw, numbered from 0, or a `Result`. A problem needs it.

    Returns:
        A HoloViews element, which you can put beside others with +.
    """
    problem = source.problem if isinstance(source, Colony) else trusted(source)
    if items is None and (items := source.best if isinstance(source, Colony) else None) is None:
        raise FacoError("There is no solution to draw. Step the colony first, or give a solution.")
    order = np.asarray(getattr(items, "solution", items))
    if order.shape == (problem.presented_size,):  # an open route's lacks the dummy city, which is the last
        order = np.append(order, np.arange(len(order), problem.size))
    order = as_permutation(order, problem.size, "The solution")
    snapshot = Snapshot.of(source) if isinstance(source, Run) else None

    def draw() -> Any:
        picture = picture_of(problem)
        picture.draw_solution(order, style.BEST)
        if snapshot:
            picture.draw_trails(snapshot, None)
        if picture.failure:
            raise picture.failure
        picture.plot.title = f"{kind_of(problem).objective_word} {style.number_text(problem.objective(order))}"
        return picture.plot

    if problem.has_own_picture:
        draw()  # so that a fault shows in this call
    return Drawing(draw).opts(width=520, height=420, backend="bokeh")


def trace(colony: Colony, *columns: str) -> Any:
    """Draw columns of a trace over the iterations, as HoloViews curves.

    Args:
        colony: A `Colony` or a `Run`.
        *columns: Names from `colony.trace.columns`. By default they are "best", "iteration_best" and "mean".
    """
    names = columns or ("best", "iteration_best", "mean")
    title = names[0] if len(names) == 1 else "value" if columns else kind_of(colony.problem).objective_word
    iterations = colony.trace["iteration"]
    curves = [hv.Curve((iterations, colony.trace[name]), "iteration", title, label=name) for name in names]
    return hv.Overlay(curves).opts(legend_position="right", **_WIDE)


def bands(comparison: Comparison, by: str = "iterations") -> Any:
    """Draw each configuration's median best so far, as a HoloViews plot with bands for the middle 50% and 80% of seeds.

    Args:
        comparison: What `faco.compare` returns.
        by: The horizontal axis: "iterations", "solutions" or "time".
    """
    return quantile_bands(comparison.bands(by), by, kind_of(comparison.problem).objective_word).opts(**_WIDE)


def gaps(rows: pd.DataFrame) -> Any:
    """Draw a HoloViews boxplot of each configuration's gaps to the best known values.

    Args:
        rows: What `faco.batch` returns. Runs on instances without a best known value are left out.
    """
    return gap_boxes(rows, "gap_percent").opts(**_WIDE)


def run_times(rows: pd.DataFrame) -> Any:
    """Draw run-time distributions as HoloViews curves: the share of runs that have reached a target so far.

    Args:
        rows: What `faco.run_times` or `Comparison.run_times` returns.
    """
    if not isinstance(rows, pd.DataFrame) or not {"config", "share"} <= set(rows):
        raise FacoError("run_times draws what faco.run_times or a comparison's run_times() returns.")
    return run_time_curves(rows).opts(title=f"Time to reach {target_text(rows)}", legend_position="right", **_WIDE)


def parameter_map(found: ParameterMap, show: str = GAP, *, at: int | None = None) -> Any:
    """Draw a map as the Explore page does. It is a HoloViews element, which you can put beside others with +.

    Args:
        found: What `faco.explore` returns.
        show: What a cell shows of its median run: "gap", "behaviour", "trails", "branching" or "stagnation".
        at: After so many iterations, or solutions if the map counts those. The nearest of its `moments` is taken.
            By default it is the end.
    """
    if not isinstance(found, ParameterMap):
        raise FacoError("parameter_map draws what faco.explore returns.")
    if show not in list(MEASURE_TITLES):
        raise FacoError(f"show must be one of {', '.join(MEASURE_TITLES)}, not {quoted(show)}.")
    moment = found.index_of(None if at is None else whole_number("at", at, 0))

    def draw() -> Any:
        view = MapView(found)
        view.draw(show, moment)
        plot = view.picture.plot
        plot.title = f"{MEASURE_TITLES[show]} after {found.moments[moment]:,} {found.unit}"
        if show == BEHAVIOUR:
            plot.add_layout(Title(text=BEHAVIOUR_KEY, text_font_style="normal"), "below")
        return plot

    return Drawing(draw).opts(width=520, height=480 if found.down else 220, backend="bokeh")


def bridge(model: DoubleBridge, *, seed: int = 1) -> Any:
    """Draw the pheromone at the nest in one run and in the delay equations, as HoloViews curves.

    Args:
        model: A `DoubleBridge`.
        seed: The seed of the run.
    """
    run = model.run(seed=seed)
    curves = [
        hv.Curve(
            (frame["second"], frame[f"nest_{branch}"]), "second", "pheromone at the nest", label=f"{branch}, {source}"
        ).opts(color=colour, line_dash=dash, backend="bokeh")
        for source, frame, dash in (("one run", run, "solid"), ("equations", model.equations(len(run)), "dashed"))
        for branch, colour in (("short", style.TRAIL), ("long", style.INDICATOR))
    ]
    return hv.Overlay(curves).opts(legend_position="top_left", **_WIDE)


def shares(values: np.ndarray) -> Any:
    """Draw a HoloViews histogram of how many colonies had which share of their ants on the short branch.

    Args:
        values: What `DoubleBridge.short_shares` returns.
    """
    return share_bars(values, "ants on the short branch (%)").opts(**_WIDE)


def report(run: Run) -> str:
    """Return the text of an HTML page with a run's plots, diagnosis and configuration. The page needs no network.

    Args:
        run: A `Run`. A plain `Colony` will not do.
    """
    if not isinstance(run, Run):
        raise FacoError("A report needs a faco.Run.")
    return run_report(run, ViewOptions())
