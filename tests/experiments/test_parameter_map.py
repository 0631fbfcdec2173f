"""A map's cells against plain runs of their configurations."""

from urllib.parse import parse_qsl

import holoviews as hv
import numpy as np
import pytest

import faco
from faco import plots
from faco.configuration.budget import Budget
from faco.drawing.map_view import MapView
from faco.experiments.parameter_map import MEASURES, ParameterMap, typical_run
from faco.experiments.watched_run import thumbnail
from faco.formats.link import read_link
from faco.formats.map_link import MapSpec, read_map_link, write_map_link
from faco.formats.run_file import RunSpec
from tests.support.inline_workers import InlineWorkers
from tests.support.problems import run


def filled(instance, config, sweep, seeds=3, **budget):
    found = ParameterMap(faco.load(instance), config, sweep, range(1, seeds + 1), Budget(**budget))
    found.fill(InlineWorkers(), lambda done: None)
    return found


def texts(view):
    return view.picture.plot.select_one({"name": "cells"}).data_source.data["text"]


@pytest.mark.parametrize("instance", ["circle24", "tai12a", "ta001", "economy30"])
def test_a_cell_shows_the_median_of_plain_runs_at_every_moment(instance):
    found = filled(instance, faco.preset("ras"), {"rho": [0.1, 0.5], "alpha": [1, 3, 0]}, iterations=25)
    view, problem = MapView(found), found.problem
    plain = [
        [run(problem, faco.preset("ras", rho=rho, alpha=alpha), 25, seed=seed).trace for seed in (1, 2, 3)]
        for alpha in (1, 3, 0)
        for rho in (0.1, 0.5)
    ]
    for index, iteration in enumerate(found.moments):
        for measure, column, places in (("gap", "gap_percent", 1), ("branching", "branching", 2)):
            view.draw(measure, index)
            expected = [np.median([trace[column][iteration - 1] for trace in traces]) for traces in plain]
            shown = [float(text.rstrip("%")) for text in texts(view)]
            assert shown == pytest.approx(expected, abs=0.51 if max(expected) > 99 else 0.51 * 10**-places)


def test_a_budget_in_solutions_gives_more_ants_fewer_iterations():
    rows = filled("circle24", faco.preset("mmas"), {"ants": [5, 20]}, seeds=1, solutions=200).to_frame()
    assert rows.query("moment == 200")["iteration"].tolist() == [40, 10]


def test_a_thumbnail_has_the_best_tour_beside_its_diagonal():
    colony = run(faco.load("circle24"), faco.preset("mmas", rho=0.5), 60)
    beside = np.roll(np.eye(24, dtype=bool), 1, axis=1)
    assert ((thumbnail(colony) > 128) == (beside | beside.T)).all()


def test_a_cell_whose_options_do_not_fit_stays_empty_and_says_why():
    found = filled("tai12a", faco.preset("mmas"), {"local_search": ["none", "2-opt"]}, seeds=1, iterations=3)
    view = MapView(found)
    assert "2-opt" in view.draw("gap", -1)["caption"]
    assert [text.endswith("%") for text in texts(view)] == [True, False]
    assert typical_run(found, (0, 1), "gap", -1) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sweep": {}}, "one or two options"),
        ({"sweep": {"rho": 0.1}}, "rho needs a list of 1 to 12 values"),
        ({"sweep": {"rhoo": [0.1]}}, "Did you mean rho"),
        ({"sweep": {"rho": [0.1, 7]}}, "rho must be"),
        ({"sweep": {"q0": [0], "Q0": [1]}}, "Both sides of the map have q0"),
        ({"sweep": {"rho": [0.1]}, "iterations": 5, "solutions": 5}, "not in both"),
        ({"sweep": {"rho": [0.1]}, "seeds": 5000}, "make a batch"),
        ({"sweep": {"local_search": ["tabu"]}}, "tabu"),
    ],
)
def test_a_bad_map_is_refused_before_it_runs(arguments, message):
    with pytest.raises(faco.FacoError, match=message):
        faco.explore("circle24", **arguments)


def test_every_measure_is_drawn_in_a_notebook():
    found = filled("circle24", faco.preset("as"), {"alpha": [0, 5]}, seeds=1, iterations=30)
    drawn = {show: hv.render(plots.parameter_map(found, show, at=29), backend="bokeh") for show in MEASURES}
    cells = {show: plot.select_one({"name": "cells"}).data_source.data for show, plot in drawn.items()}
    assert drawn["gap"].title.text == "Gap after 28 iterations"
    assert cells["stagnation"]["text"][0] == "not yet"
    assert 1 < int(cells["stagnation"]["text"][1]) < 28
    assert cells["behaviour"]["colour"] == ["#C9E4F6", "#E69F00"]
    with pytest.raises(faco.FacoError, match="show must be one of gap"):
        plots.parameter_map(found, "colour")


def test_a_link_holds_the_whole_map_and_no_run_for_the_colony_page():
    spec = MapSpec(
        RunSpec(faco.preset("acs", q0=0.5), "tai12a", seed=4, budget=Budget(solutions=900)),
        {"local_search": ["none", "specific"], "rho": [0.1, 1e-5]}, 7, "trails", 450,
    )  # fmt: skip
    pairs = parse_qsl(write_map_link(spec))
    again = read_map_link(pairs)
    assert (again.run, again.seeds, again.measure, again.moment) == (spec.run, 7, "trails", 450)
    assert again.sweep == {"local-search": ["none", "specific"], "rho": ["0.1", "1e-05"]}
    assert read_link(pairs) is None
    with pytest.raises(faco.FacoError, match="cut short"):
        read_map_link(pairs[:3])
