import numpy as np
import pytest

import faco
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.tsp.metric import COMPUTED, LOOKED_UP
from faco.problems.tsp.problem import TSP
from tests.support.problems import KINDS, random_problem, slow_objective


@pytest.mark.parametrize("kind", KINDS)
def test_objectives_follow_their_definitions(kind):
    problem = random_problem(kind, 9, real=True, low=-5)
    for seed in range(5):
        order = np.random.default_rng(seed).permutation(9)
        assert problem.objective(order) == pytest.approx(slow_objective(problem, order))


@pytest.mark.parametrize("order", [[0, 1], [0, 1, 1], [1, 2, 3], [0, 1.5, 2], "abc"])
def test_only_permutations_are_priced(order):
    with pytest.raises(faco.FacoError, match="each of 0 to 2 exactly once"):
        random_problem("tsp", 3).objective(order)


@pytest.mark.parametrize("formula", COMPUTED)
def test_a_large_map_computes_what_the_matrix_would_hold(formula, monkeypatch):
    monkeypatch.setattr("faco.problems.tsp.problem._MATRIX_PAYS_ON_SPHERE_UP_TO", 100)
    points = np.random.default_rng(1).integers(0, 9000, (700, 3 if formula == "EXACT_3D" else 2)) / 2
    problem = TSP.from_points(points / 51.234 if formula == "GREAT_CIRCLE" else points, formula)
    assert problem.metric.kind != LOOKED_UP
    assert problem.objective(np.arange(700)) == pytest.approx(slow_objective(problem, range(700)), rel=1e-13)
    others = problem.distances() + np.diag(np.full(700, np.inf))
    nearest = np.take_along_axis(others, problem.candidates("successor", 25).astype(int), axis=1)
    assert np.array_equal(nearest, np.sort(others)[:, :25])


def test_the_first_tour_always_goes_to_the_nearest_city():
    problem = faco.load("clustered200")
    tour, distances = problem.first_solution(), problem.distances()
    assert all(distances[tour[k], tour[k + 1]] == distances[tour[k], tour[k + 1 :]].min() for k in range(199))


@pytest.mark.parametrize(("name", "makespan"), [("ta001", 1286), ("ta002", 1365), ("ta011", 1680), ("ta021", 2410)])
def test_neh_gives_its_published_makespans(name, makespan):
    problem = faco.load(name)
    assert problem.objective(problem.first_solution()) == makespan


def test_beckers_greedy_recovers_an_order_that_wins_every_pair():
    hidden = np.random.default_rng(0).permutation(12)
    table = np.zeros((12, 12))
    table[np.ix_(hidden, hidden)] = np.triu(np.random.default_rng(1).integers(5, 9, (12, 12)), 1)
    assert LinearOrdering(table).first_solution().tolist() == hidden.tolist()


def test_great_circle_distances_are_kilometres():
    assert TSP.from_points([(0, 0), (90, 0)], "GREAT_CIRCLE").distances()[0, 1] == pytest.approx(10007.6, abs=0.1)


def test_impossible_numbers_are_refused_with_their_place():
    with pytest.raises(faco.FacoError, match="Job 2 has a negative time, -1, on machine 1"):
        FlowShop([[1, 2], [-1, 2]])
    with pytest.raises(faco.FacoError, match="nan in row 1, column 2"):
        TSP.from_matrix([[0, np.nan], [1, 0]])
