import numpy as np
import pytest

import faco
from faco.problems.tsp.problem import TSP
from tests.support.problems import Recorded, run


def arcs(order):
    return {frozenset(arc) for arc in zip(order, np.roll(order, 1), strict=True)}


@pytest.mark.parametrize("name", ["uniform200", "ta061"])
@pytest.mark.parametrize("count", [1, 5])
def test_ants_leave_their_source_for_only_a_few_arcs(name, count):
    problem = faco.load(name)
    recorded = Recorded(problem)
    run(recorded, faco.preset("as", representation="successor", first_decision="focused", new_arcs=count, ants=200), 1)
    new = [arcs(order) - arcs(problem.first_solution()) for order in recorded.solutions]
    # Each chosen arc leaves one gap to close, and the walk's two ends one each.
    assert count < np.median([len(some) for some in new]) <= max(map(len, new)) <= 2 * count + 3
    assert len(set().union(*(arc for some in new for arc in some))) > 0.8 * problem.size


def test_an_ant_that_passes_dead_ends_makes_all_its_new_arcs():
    problem, changed = faco.load("uniform1000"), {}
    for dead_end in ("finish", "go-on"):
        colony = run(
            problem, faco.preset("as", first_decision="focused", new_arcs=100, candidates=4, dead_end=dead_end), 1
        )
        changed[dead_end] = [len(arcs(order) - arcs(problem.first_solution())) for order in colony.solutions]
    assert np.median(changed["finish"]) < 50 < 95 < min(changed["go-on"]) <= max(changed["go-on"]) <= 203


def test_the_search_looks_only_where_the_tour_has_changed():
    angles = 2 * np.pi * np.arange(60) / 60
    problem = TSP.from_points(np.column_stack([np.cos(angles), np.sin(angles)]))
    source = np.arange(60, dtype=np.int32)
    source[[10, 11]] = 11, 10
    tour = source.copy()
    tour[[40, 41]] = 41, 40
    problem.searches_near(source)["3-opt"](tour, 1)
    assert arcs(tour) == arcs(source)
    problem.local_searches()["3-opt"](tour, 1)
    assert arcs(tour) == arcs(range(60))


@pytest.mark.parametrize(
    ("file", "iterations", "gap"),
    [
        ("tsplib/pcb442.tsp", 50, 0.1),
        ("tsplib/fl1577.tsp", 300, 2),  # clustered: 15% with the nearest neighbours alone
        ("atsp/ftv170.atsp", 3000, 1),
        ("qaplib/tai30a.dat", 100, 1),
        ("qaplib/tai30b.dat", 200, 0.1),
        ("flowshop/layouts/timefold/Ta051.txt", 1000, 1.5),
        ("lolib/xLOLIB/N-be75eec_150", 1000, 0.5),
    ],
)
@pytest.mark.lengthy
def test_auto_comes_close_to_the_best_known_values(data, file, iterations, gap):
    assert 0 <= faco.solve(faco.load(data / file), "auto", iterations=iterations).gap_percent < gap


@pytest.mark.parametrize(
    "points", [np.arange(400)[:, None] * [1, 2], np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], 100, axis=0)]
)
def test_maps_without_a_proper_triangulation(points):
    shortest = 2 * 399 * np.sqrt(5) if points.max() > 1 else 4
    assert faco.solve(TSP.from_points(points), "auto", iterations=3).cost == pytest.approx(shortest)
