"""The parts of the search on maps, each against a plain and slow way to the same result."""

import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

import faco
from faco.long_work import Watcher, watched_by
from faco.problems.tsp.one_tree import Graph, alpha_nearness, minimum_one_tree
from faco.problems.tsp.problem import TSP
from tests.engine.test_focused import arcs
from tests.support.problems import brute_force, run


def hard_instance(kind, size, seed):
    random = np.random.default_rng(seed)
    if kind in ("negative", "asymmetric", "missing roads"):
        matrix = random.normal(size=(size, size)) + 9 * (kind == "missing roads")
        matrix[random.random(matrix.shape) < 0.4 * (kind == "missing roads")] = np.inf
        return TSP.from_roads(matrix if kind == "asymmetric" else matrix + matrix.T)
    points = {
        "real": random.random((size, 2)) * 1e-7,
        "huge": random.random((size, 2)) * 1e13,
        "coinciding": random.integers(0, 3, (size, 2)),
        "one place": np.ones((size, 2)),
        "line": np.outer(random.integers(0, 99, size), [3, 4]),
        "clusters": random.integers(0, 9, (size, 2)) + 10**6 * random.integers(0, 2, (size, 2)),
    }
    return TSP.from_points(points[kind], "EXACT_2D" if kind == "real" else "EUC_2D")


KINDS = ["real", "huge", "coinciding", "one place", "line", "clusters", "negative", "asymmetric", "missing roads"]


@pytest.mark.parametrize("kind", KINDS)
def test_search_and_recombination_end_with_a_tour_that_is_no_worse(kind):
    for seed, size in enumerate([*range(1, 14), 30, 90, 400]):
        problem, random = hard_instance(kind, size, seed), np.random.default_rng(seed)
        noise = 1e-9 * np.abs(problem.distances()).max()
        source, other = (random.permutation(size).astype(np.int32) for _ in range(2))
        for tour, searches in ((source, problem.local_searches), (other, lambda: problem.searches_near(source))):  # noqa: B023
            before = problem.objective(tour)
            searches()["lin-kernighan"](tour, seed)
            assert problem.objective(tour) <= before + noise
        for pair in itertools.permutations([source, other, np.arange(size, dtype=np.int32)], 2 * problem.can_recombine):
            if pair:
                child = problem.recombined(*pair, 0.0, seed)
                assert problem.objective(child) <= min(map(problem.objective, pair)) + noise
                assert arcs(pair[0]) & arcs(pair[1]) <= arcs(child) <= arcs(pair[0]) | arcs(pair[1])


@pytest.mark.parametrize("kind", KINDS)
def test_auto_reports_true_costs_and_finds_a_small_optimum(kind):
    problem = hard_instance(kind, 8, 1)
    colony = run(problem, faco.preset("auto"), 40)
    tour = colony.best.solution
    assert colony.best.cost == pytest.approx(problem.distances()[tour, np.roll(tour, -1)].sum())
    assert colony.best.cost == pytest.approx(brute_force(problem))
    assert (colony.trace["best"] <= colony.trace["iteration_best"] + 1e-9 * abs(colony.best.cost)).all()


def test_chains_shorten_what_3_opt_cannot():
    problem = faco.load("uniform1000")
    tour = problem.first_solution()
    for _ in range(3):
        problem.local_searches()["3-opt"](tour, 1)
    stuck = problem.objective(tour)
    problem.local_searches()["lin-kernighan"](tour, 1)
    assert problem.objective(tour) < 0.985 * stuck


def test_recombination_takes_the_better_of_each_part_also_of_a_double_bridge():
    problem, best = faco.load("circle24"), np.array(faco.load("circle24").best_known_solution, dtype=np.int32)
    one, other = best.copy(), best.copy()
    one[2:8] = best[[6, 7, 4, 5, 2, 3]]  # neither half of this gives one tour
    other[14:19] = best[14:19][::-1]
    for base, donor in ((one, other), (other, one)):
        assert arcs(problem.recombined(base, donor, 0.0, 1)) == arcs(best)
    assert arcs(problem.recombined(best, other, 1e9, 1)) == arcs(other)


def one_tree_cost(costs):
    """By scipy, for positive costs."""
    return minimum_spanning_tree(np.triu(costs[1:, 1:], 1)).sum() + np.sort(costs[0, 1:])[:2].sum()


@pytest.mark.parametrize("seed", range(4))
def test_alpha_is_the_growth_of_the_minimum_one_tree_that_must_hold_the_edge(seed):
    random, size = np.random.default_rng(seed), 9
    lengths, penalties = np.triu(random.integers(50, 56, (size, size)), 1), random.integers(0, 4, size).astype(float)
    costs = lengths + lengths.T + penalties + penalties[:, None]
    ends = np.column_stack(np.triu_indices(size, 1)).astype(np.uint32)
    tree = ends[minimum_one_tree(Graph(ends, lengths[tuple(ends.T)].astype(float)), penalties)]
    assert costs[tuple(tree.T)].sum() == one_tree_cost(costs)
    tree[2:] = tree[2:][np.argsort(costs[tuple(tree[2:].T)])]
    near = np.array([np.delete(np.arange(size), city) for city in range(size)], dtype=np.uint32)
    alphas = alpha_nearness(tree, costs[tuple(tree.T)], near, np.take_along_axis(costs, near.astype(int), axis=1))
    for (city, slot), alpha in np.ndenumerate(alphas):
        forced, other = costs.copy(), near[city, slot]
        forced[city, other] = forced[other, city] = 1
        assert alpha == one_tree_cost(forced) - 1 + costs[city, other] - one_tree_cost(costs)


def test_five_likely_edges_hold_more_of_a_shortest_tour_than_the_five_nearest(data):
    problem = faco.load(data / "tsplib/pr1002.tsp")
    tour = np.array((data / "tsplib/pr1002.opt.tour").read_text().split("TOUR_SECTION")[1].split()[:1002], int) - 1
    nearest, likely = (
        np.count_nonzero(~(lists[tour] == np.roll(tour, 1)[:, None]).any(axis=1))
        for lists in (problem.candidates("successor", 5), problem.likely_candidates(5))
    )
    assert likely <= 12 < 40 < nearest
    assert problem.likely_candidates(30).shape == (1002, 30)


@pytest.mark.parametrize("side", [40, 10**6])
def test_at_a_dead_end_of_a_large_map_an_ant_goes_to_the_nearest_free_city(side):
    problem = TSP.from_points(np.random.default_rng(2).integers(0, 4 * side, (9000, 2)), "EUC_2D")
    colony = run(problem, faco.preset("mmas", ants=1, candidates=8), 1)
    tour, lists, is_free, dead_ends = colony.solutions[0], problem.candidates("successor", 8), np.ones(9000, bool), 0
    for city, following in itertools.pairwise(tour[:3500]):
        is_free[city] = False
        if not is_free[lists[city]].any():
            squared = ((problem.points - problem.points[city]) ** 2).sum(axis=1)
            assert squared[following] == squared[is_free].min()
            dead_ends += 1
    assert dead_ends > 50


def test_a_long_search_reports_and_returns_a_tour_when_it_is_told_to_stop():
    problem, steps = TSP.from_points(np.random.default_rng(1).random((3000, 2))), []
    tour = problem.first_solution()
    with watched_by(Watcher(lambda share, text: steps.append(text), lambda: "local search" in steps)):
        problem.local_searches()["lin-kernighan"](tour, 1)
    stopped = problem.objective(tour)
    problem.local_searches()["lin-kernighan"](tour, 1)
    assert (steps[0], steps.count("local search")) == ("finding the likely edges", 1)
    assert 1.01 * problem.objective(tour) < stopped < problem.objective(problem.first_solution())


def test_ctrl_c_ends_a_long_set_up():
    from faco.configuration.budget import Budget
    from faco.engine.solving import run_to_end

    problem = TSP.from_points(np.random.default_rng(1).random((400, 2)))
    with pytest.raises(KeyboardInterrupt):
        run_to_end(problem, "auto", Budget(1), 1, interrupted=lambda: True)


def test_the_recombined_best_of_an_iteration_beats_its_ants_and_lays_the_trails():
    colony = run(
        faco.load("uniform200"),
        faco.preset("as", rank=0, rho=1, schedule="iteration-best", local_search="3-opt", recombine=True),
        1,
    )
    best = colony.iteration_best
    assert best.cost == colony.problem.objective(best.solution) < colony.costs.min()
    assert arcs(best.solution) <= set().union(*map(arcs, colony.solutions))
    assert {frozenset(cell) for cell in np.argwhere(colony.pheromone > 0.5 / best.cost).tolist()} == arcs(best.solution)
