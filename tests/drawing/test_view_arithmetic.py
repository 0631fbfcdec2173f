import numpy as np
import pytest

import faco
from faco.debugger.snapshot import Snapshot
from faco.drawing.downsampling import MOST_CELLS, Window, pool_cells, pool_full
from faco.drawing.run_plots import without_early_branching
from faco.drawing.solutions.assignment import contributions
from faco.drawing.solutions.gantt import critical_path
from faco.drawing.solutions.map_layout import layout_from
from faco.drawing.solutions.tour import strongest_edges
from faco.drawing.thinning import Thinner, thinned_positions
from faco.problems.fsp.insertion import finishing_times
from faco.problems.tsp.problem import TSP
from tests.support.problems import random_problem

RANDOM = np.random.default_rng(0)


def test_thinning_keeps_every_spike_as_the_series_grows():
    series, thinner = RANDOM.random(20_000), Thinner()
    series[[700, 9_001]] = 5, -5
    for length in (0, 1, 256, 257, 701, 702, 9_002, 9_100, 20_000):
        thinned, positions = thinner.thin(series[:length]), thinned_positions(length)
        assert np.array_equal(thinned, Thinner().thin(series[:length]))
        assert len(thinned) == len(positions) <= 512
        assert (5 in thinned, -5 in thinned) == (length > 700, length > 9_001)
    assert abs(positions[thinned.argmin()] - 9_001) < 128


@pytest.mark.parametrize(("rows", "columns"), [(Window(0, 700), Window(0, 700)), (Window(100, 140), Window(5, 400))])
def test_pooling_shows_each_blocks_largest(rows, columns):
    listed = np.array([RANDOM.choice(700, 5, replace=False) for _ in range(700)])
    values, matrix, order = RANDOM.random((700, 5)), np.zeros((700, 700)), RANDOM.permutation(700)
    np.put_along_axis(matrix, listed, values, axis=1)
    part = matrix[np.ix_(order, order)][rows.start : rows.stop, columns.start : columns.stop]
    expected = [
        [part[i : i + rows.block, j : j + columns.block].max() for j in range(0, part.shape[1], columns.block)]
        for i in range(0, part.shape[0], rows.block)
    ]
    assert max(np.shape(expected)) <= MOST_CELLS
    assert np.array_equal(pool_full(matrix, order, order, rows, columns), expected)
    cells = (np.repeat(np.arange(700), 5), listed.ravel())
    assert np.array_equal(pool_cells(values.ravel(), cells, order, order, rows, columns), expected)


def test_the_parts_of_a_solution_add_up_to_its_cost():
    order = RANDOM.permutation(9).astype(np.int32)
    qap, shop = random_problem("qap", 9), random_problem("fsp", 9)
    assert contributions(qap, order).sum() == qap.objective(order)
    assert shop.times[order][critical_path(finishing_times(shop.times, order))].sum() == shop.objective(order)


@pytest.mark.parametrize("size", [12, 450])
def test_a_layout_from_distances_recovers_the_map(size):
    distances = TSP.from_points(RANDOM.random((size, 2))).distances()
    np.testing.assert_allclose(TSP.from_points(layout_from(distances)).distances(), distances, atol=1e-6)


@pytest.mark.parametrize("evaporation", ["symmetric", "neighbour"])
def test_a_converged_colony_shows_just_its_tour(evaporation):
    colony = faco.Run(faco.load("circle24"), faco.preset("mmas", rho=0.3, evaporation=evaporation, schedule="best"))
    colony.go_to(120)
    starts, ends, strength = strongest_edges(Snapshot.of(colony))
    tour = colony.best.solution
    assert sorted(map(sorted, zip(starts, ends, strict=True))) == sorted(
        map(sorted, zip(tour, np.roll(tour, 1), strict=True))
    )
    assert strength == pytest.approx(1)


def test_the_branching_factor_is_drawn_without_its_first_spike_and_plunge():
    run = faco.Run(faco.load("europe50"))
    run.go_to(60)
    shown = without_early_branching(Snapshot.of(run).trace)["branching"]
    assert (run.trace["branching"].max() > 9, run.trace["branching"].min() < 1.1) == (True, True)
    assert 3 < np.nanmin(shown) < np.nanmax(shown) < 8
    assert np.array_equal(shown[20:], run.trace["branching"][20:])
