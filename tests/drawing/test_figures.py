"""Figures for papers, read back as SVG or as pixels and compared with the numbers that they show."""

import base64
import io
import logging
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, FixedTicker, Label, LinearColorMapper, Range1d
from bokeh.transform import transform
from PIL import Image

import faco
from faco.debugger.snapshot import Snapshot
from faco.drawing import style
from faco.drawing.figures.freezing import frozen
from faco.drawing.figures.saving import figure_bytes
from faco.drawing.many_runs import as_figure, gap_boxes
from faco.drawing.matrix import MatrixView
from faco.drawing.report import Card
from faco.drawing.run_plots import RunPlots
from faco.drawing.solutions.view import SolutionView
from faco.drawing.view_options import ViewOptions
from faco.errors import FacoError
from faco.registry import PROBLEM_KINDS

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SVG = "{http://www.w3.org/2000/svg}"
RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


def snapshot_of(instance, iterations=8):
    run = faco.Run(faco.load(instance), faco.preset("mmas", rho=0.2))
    run.go_to(iterations)
    return run, Snapshot.of(run)


def unit_plot(**settings):
    plot = style.new_figure("test", "across", "up", **{"x_range": (0, 10), "y_range": (0, 10)} | settings)
    plot.grid.visible = False
    return plot


def svg_of(plot, title="Title", **html):
    return ElementTree.fromstring(figure_bytes(Card(title, "third", plot, **html), "svg"))


def texts_of(svg):
    return [text.text for text in svg.iter(f"{SVG}text")]


def paths_of(svg, paint):
    paths = [path for path in svg.iter(f"{SVG}path") if paint.lower() in path.get("style", "")]
    return [np.array(re.findall(r"-?[\d.]+", path.get("d")), dtype=float).reshape(-1, 2) for path in paths]


def tick_places(svg, axis):
    ticks = [group for group in svg.iter(f"{SVG}g") if group.get("id", "").startswith(f"{axis}tick")]
    return {texts_of(tick)[0]: float(next(tick.iter(f"{SVG}use")).get(axis)) for tick in ticks if texts_of(tick)}


def frame_pixels(plot, **html):
    """What lies inside the frame, which the first two long lines of each direction enclose."""
    png = Image.open(io.BytesIO(figure_bytes(Card("Title", "third", plot, **html), "png")))
    pixels = np.array(png.convert("RGB")).astype(int)
    is_line = (pixels == (0x56, 0x61, 0x6B)).all(axis=2)
    ends = []
    for counts in (is_line.sum(axis=1), is_line.sum(axis=0)):
        lines = np.flatnonzero(counts > 0.5 * counts.max())
        ends.append(slice(lines[0], lines[lines > lines[0] + 10][0]))
    return pixels[tuple(ends)]


def colour_at(pixels, x, y):
    return tuple(pixels[round((1 - y / 10) * len(pixels)), round(x / 10 * pixels.shape[1])])


def test_a_tour_passes_its_cities_in_order_and_undistorted():
    run, snapshot = snapshot_of("circle24")
    view = SolutionView()
    view.draw(snapshot, ViewOptions())
    [drawn] = paths_of(svg_of(view.plot), f"stroke: {style.BEST}")
    places = run.problem.coordinates[[*run.best.solution, run.best.solution[0]]] * (1, -1)
    scale = np.ptp(drawn[:, 0]) / np.ptp(places[:, 0])
    assert drawn - drawn[0] == pytest.approx(scale * (places - places[0]), abs=0.01)


def test_a_map_has_degrees_in_proportion_its_names_and_trails_between_its_cities():
    run, snapshot = snapshot_of("europe50")
    view = SolutionView()
    view.draw(snapshot, ViewOptions())
    svg = svg_of(view.plot)
    x, y = tick_places(svg, "x"), tick_places(svg, "y")
    latitudes = run.problem.coordinates[:, 0]
    squeeze = np.cos(np.radians((latitudes.min() + latitudes.max()) / 2))
    assert (x["20"] - x["10"]) / (y["40"] - y["50"]) == pytest.approx(squeeze, rel=0.02)
    assert len(set(texts_of(svg)) & set(run.problem.labels)) > 40
    [tour], trails = (paths_of(svg, f"stroke: {colour}") for colour in (style.BEST, style.TRAIL))
    assert len(trails) >= 50
    assert np.linalg.norm(np.concatenate(trails)[:, None] - tour, axis=2).min(axis=1).max() < 0.01


def test_a_matrix_is_square_and_each_cell_has_the_shade_of_its_trail():
    run, snapshot = snapshot_of("ta001")
    view = MatrixView()
    bar = view.draw(snapshot, ViewOptions(is_ordered=False))["colour-bar"]
    view.plot.tags = ["square"]
    pixels = frame_pixels(view.plot, colour_bar=bar)
    assert pixels.shape[0] == pytest.approx(pixels.shape[1], abs=1)
    middles = ((np.arange(20) + 0.5) / 20 * len(pixels)).astype(int)
    brightness = pixels[np.ix_(middles, middles)].sum(axis=2)
    assert abs(np.corrcoef(brightness.ravel(), run.pheromone.ravel())[0, 1]) > 0.99

    svg = svg_of(view.plot, colour_bar=bar)
    top, bottom = (texts_of(svg).index(name) for name in ("τmax", "τmin"))
    assert top > bottom, "ticks are written from the bottom up"
    assert float(texts_of(svg)[top + 1]) == pytest.approx(snapshot.tau_max, rel=0.01)
    link = next(svg.iter(f"{SVG}image")).get("{http://www.w3.org/1999/xlink}href")
    image = np.array(Image.open(io.BytesIO(base64.b64decode(link.partition(",")[2]))))
    cells = image.reshape(20, len(image) // 20, 20, -1, 4)
    assert cells.shape[1] > 10
    assert (cells == cells[:, :1, :, :1]).all()


def test_curves_lie_where_their_axes_say_also_on_a_logarithmic_one():
    run, snapshot = snapshot_of("circle24", 15)
    plots = RunPlots()
    legend = plots.draw(snapshot, ViewOptions())["trails-legend"]
    svg = svg_of(plots.trails.plot, legend=legend)
    assert {"iteration", "trail τ", "mean", "τmin, τmax"} <= set(texts_of(svg))
    x, y = tick_places(svg, "x"), tick_places(svg, "y")
    powers = [int(label[2:].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))) for label in y]
    curve = max(paths_of(svg, f"stroke: {style.TRAIL}"), key=len)
    assert 20 * (curve[:, 0] - x["0"]) / (x["20"] - x["0"]) == pytest.approx(run.trace["iteration"], abs=0.001)
    drawn = 10 ** np.polyval(np.polyfit(list(y.values()), powers, 1), curve[:, 1])
    assert drawn == pytest.approx(run.trace["trail_mean"], rel=0.001)


@pytest.mark.parametrize("kind", sorted(PROBLEM_KINDS.keys() - {"tsp"}))
def test_each_problem_has_a_figure_with_its_solution_in_colour(kind):
    view = SolutionView()
    view.draw(snapshot_of(PROBLEM_KINDS[kind].default_instance, 1)[1], ViewOptions())
    red, green, blue = frame_pixels(view.plot).T
    assert ((red > green + 40) & (green > blue + 30)).mean() > 0.005


#: Each of these covers the point (2, 7), and neither (7, 2) nor (7, 9).
GLYPHS = {
    "line": lambda plot: plot.line([1, 3, np.nan, 7, 7], [7, 7, np.nan, 4, 6], color="red", line_width=6),
    "multi_line": lambda plot: plot.multi_line([[5, 6], [1, 3]], [[5, 5], [7, 7]], color=["blue", "red"], line_width=6),
    "segment": lambda plot: plot.segment([1, 6], [7, 2], [3, 8], [7, 2], color="red", line_width=6, alpha=[1, 0]),
    "patch": lambda plot: plot.patch([1, 3, 2], [6, 6, 9], color=(255, 0, 0)),
    "patches": lambda plot: plot.patches([[9, 9, 9.5, np.nan, 1, 3, 2]], [[0, 1, 0, np.nan, 6, 6, 9]], color="red"),
    "varea": lambda plot: plot.varea([1, 3, 5, 8, 9], [6, 6, np.nan, 0, 0], [8, 8, np.nan, 9, 9], color="red"),
    "rect": lambda plot: plot.rect([4], [7], 5, 1, color="red"),
    "quad": lambda plot: plot.quad([1], [8], [8], [6], color="red"),
    "vbar": lambda plot: plot.vbar([2, 7], 1, [8, 1], color="red"),
    "hbar": lambda plot: plot.hbar([7, 2], 1, [3, 6], color="red"),
    "hspan": lambda plot: plot.hspan([7], color="red", line_width=6),
    "vspan": lambda plot: plot.vspan([2], color="red", line_width=6),
    "vstrip": lambda plot: plot.vstrip([1], [3], color="red"),
    "scatter": lambda plot: plot.scatter([2.3, 7.3], [7, 2], size=[30, 4], color="red", marker="square"),
    "circle": lambda plot: plot.circle([3], [7], radius=1.2, color="red"),
    "text": lambda plot: plot.text(
        [1], [9], ["███"], x_offset=[10], y_offset=[30], text_baseline=["top"], text_font_size="20px", color="red"
    ),
    "image": lambda plot: plot.image([np.array([[0, 0], [1, 0]])], 0, 0, 10, 10, palette=["white", "red"]),
}


@pytest.mark.parametrize("glyph", GLYPHS)
def test_a_glyph_covers_what_its_numbers_say(glyph):
    plot = unit_plot()
    GLYPHS[glyph](plot)
    pixels = frame_pixels(plot)
    assert [colour_at(pixels, *point) for point in ((2, 7), (7, 2), (7, 9))] == [RED, WHITE, WHITE]


def test_levels_outrank_the_order_and_hidden_glyphs_are_left_out():
    plot = unit_plot(x_range=Range1d(start=10, end=0))
    plot.rect([8], [5], 2, 2, color="red", level="overlay")
    shades = transform("shade", LinearColorMapper(palette=["white", "blue"], low=0, high=1))
    plot.rect("x", 5, 5, 4, color=shades, source=ColumnDataSource({"x": [7.5, 2.5], "shade": [0.6, 0.4]}))
    plot.rect([5], [5], 10, 10, color="green", visible=False)
    pixels = frame_pixels(plot)
    assert [colour_at(pixels, x, 5) for x in (2, 4, 8)] == [RED, BLUE, WHITE]


def test_a_teaching_curve_is_shown_whole_although_the_page_covers_it():
    plot = unit_plot()
    GLYPHS["line"](plot)
    plot.vstrip("start", "end", source=ColumnDataSource({"start": [0], "end": [20]}, syncable=False), color="white")
    assert colour_at(frame_pixels(plot), 2, 7) == RED


def test_a_range_fits_its_own_renderers_until_a_browser_has_set_it():
    plot = style.new_figure("test", "across", "up")
    plot.x_range.renderers = [plot.scatter([100, 200], [0, 1])]
    plot.line([0, 5000], [0, 1])
    plot.yaxis.visible = False
    svg = svg_of(plot)
    assert list(tick_places(svg, "x")) == ["100", "120", "140", "160", "180", "200"]
    assert tick_places(svg, "y") == {}
    assert "up" not in texts_of(svg)
    plot.x_range.update(start=1, end=3)
    plot.xaxis[0].update(ticker=FixedTicker(ticks=[0, 1, 2.5, 3]), major_label_overrides={1: "one"}, bounds=(0, 2.6))
    assert list(tick_places(svg_of(plot), "x")) == ["one", "2.5"]


def test_boxes_span_the_quartiles_beside_their_names():
    gaps = {"first": [0, 1, 2, 3, 4], "second": [4, 6, 7, 9, 10]}
    frame = pd.DataFrame([(name, gap) for name in gaps for gap in gaps[name]], columns=["config", "gap"])
    svg = svg_of(as_figure(gap_boxes(frame, "gap"), "boxes"))
    x, y = tick_places(svg, "x"), tick_places(svg, "y")
    assert y["first"] < y["second"]
    corners = np.concatenate(paths_of(svg, f"fill: {style.COLONY}"))
    for name, values in gaps.items():
        own = corners[abs(corners[:, 1] - y[name]) < (y["second"] - y["first"]) / 2, 0]
        ends = 10 * (np.array([own.min(), own.max()]) - x["0"]) / (x["10"] - x["0"])
        assert ends == pytest.approx(np.percentile(values, [25, 75]), abs=0.001)


@pytest.mark.parametrize(
    ("name", "shown"), [("$$\\x^$$ <b>&amp;", None), ("_東京 القاهرة 🐜 \U0010fffd", None), ("a\x00b\ud800c", "a b c")]
)
def test_names_stay_text_wherever_they_stand(name, shown, caplog):
    plot = unit_plot()
    plot.text([5], [5], value(name))
    plot.xaxis[0].update(axis_label=name, ticker=FixedTicker(ticks=[5]), major_label_overrides={5: name})
    legend = style.legend_entry(name.replace("&", "&amp;").replace("<", "&lt;"), style.BEST)
    with caplog.at_level(logging.WARNING):
        assert texts_of(svg_of(plot, name, legend=legend)).count(shown or name) == 5
        png = Image.open(io.BytesIO(figure_bytes(Card(name, "third", plot, legend=legend), "png")))
    assert png.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert not caplog.records


@pytest.mark.parametrize(
    ("add", "named"),
    [
        (lambda plot: plot.wedge([], [], 1, 0, 1), "a Wedge"),
        (lambda plot: plot.add_layout(Label(x=1, y=1, text="note")), "a Label"),
        (lambda plot: plot.rect([1], [1], 5, 5, width_units="screen"), "a width in screen units"),
    ],
)
def test_what_cannot_be_drawn_is_an_error(add, named):
    plot = unit_plot()
    add(plot)
    with pytest.raises(FacoError, match=f"cannot be saved as a figure, because it has {named}"):
        svg_of(plot)


def test_another_kind_of_file_is_an_error():
    with pytest.raises(FacoError, match="png or svg, not as 'pdf'"):
        figure_bytes(Card("Title", "third", unit_plot()), "pdf")


def test_a_frozen_card_gives_the_same_file_on_any_thread_whatever_changes_meanwhile():
    plot = unit_plot()
    line = plot.line(np.array([1.0, 9.0]), np.array([1.0, 9.0]))
    card = Card("Title", "third", plot)
    before, copy = figure_bytes(card, "svg"), frozen(card)
    line.data_source.data["y"][:] = 5
    plot.x_range.end = 50
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}), ThreadPoolExecutor(3) as threads:
        settings = matplotlib.rcParams.copy()
        assert set(threads.map(figure_bytes, [copy] * 3, ["svg"] * 3)) == {before}
        assert dict.__eq__(matplotlib.rcParams, settings)
    assert figure_bytes(card, "svg") != before


def test_matplotlib_is_loaded_only_to_draw():
    code = "import sys, faco.drawing.figures.saving; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
