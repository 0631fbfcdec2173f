"""Each search ends, never worsens, and stops where brute force finds no better neighbour."""

import itertools

import numpy as np
import pytest

import faco
from faco.engine.cost_order import CostOrder
from faco.engine.generic_search import generic_search
from faco.problems.tsp.problem import TSP
from tests.support.problems import KINDS, brute_force, random_problem, slow_objective


def transposed(order):
    return [[*order[:i], order[i + 1], order[i], *order[i + 2 :]] for i in range(len(order) - 1)]


def exchanged(order):
    return [
        [a if item == b else b if item == a else item for item in order] for a, b in itertools.combinations(order, 2)
    ]


def inserted(order):
    rests = {item: [other for other in order if other != item] for item in order}
    return [[*rest[:place], item, *rest[place:]] for item, rest in rests.items() for place in range(len(order))]


def reversed_in_part(order):
    return [order[:i] + order[i:j][::-1] + order[j:] for i, j in itertools.combinations(range(len(order) + 1), 2)]


def rotations(order):
    return [order[turn:] + order[:turn] for turn in range(len(order))]


def two_opt(order, symmetric):
    return [tour[:k][::-1] + tour[k:] for tour in rotations(order) for k in range(len(order))]


def three_opt(order, symmetric, longest=None):
    tours = []
    for tour, (i, j) in itertools.product(rotations(order), itertools.combinations(range(1, len(order)), 2)):
        a, b, c = tour[:i], tour[i:j], tour[j:]
        if len(a) <= (longest or i):
            tours += [b + a + c, b + a[::-1] + c] if symmetric else [b + a + c]
            tours += [a[::-1] + b[::-1] + c, a[::-1] + b + c] if symmetric and not longest else []
    return tours


NEIGHBOURS = {
    "generic-transpose": transposed, "generic-exchange": exchanged, "generic-insert": inserted,
    "generic-2-opt": reversed_in_part, "exchange-first": exchanged, "exchange-best": exchanged, "insert": inserted,
}  # fmt: skip
TOUR_NEIGHBOURS = {"2-opt": two_opt, "3-opt": three_opt, "or-opt": lambda *given: three_opt(*given, longest=3)}
CASES = [
    (kind, name)
    for kind in KINDS
    for name in [*random_problem(kind, 3).local_searches(), *(name for name in NEIGHBOURS if "generic" in name)]
]


def search(problem, name, solution, seed):
    if name.startswith("generic"):
        generic_search(name, problem, solution, CostOrder.of(problem).first_better, lambda: False)
    else:
        problem.local_searches()[name](solution, seed)


@pytest.mark.parametrize(("kind", "name"), CASES)
@pytest.mark.parametrize("real", [False, True])
def test_a_search_reaches_a_local_optimum(kind, name, real):
    for seed in range(24):
        size = 1 + seed % 12
        problem = random_problem(kind, size, seed, real=real, low=-10 * (seed % 2))
        sign = -1 if problem.maximise else 1
        solution = np.random.default_rng(seed).permutation(size).astype(np.int32)
        costs = [sign * slow_objective(problem, solution)]
        # Don't-look bits may overlook a move, but not in a search that moves nothing.
        while len(costs) < 2 or (name in TOUR_NEIGHBOURS and costs[-1] < costs[-2]):
            search(problem, name, solution, seed)
            costs.append(sign * slow_objective(problem, solution))
            assert sorted(solution) == list(range(size))
            assert costs[-1] <= costs[-2] + 1e-9
        if name in TOUR_NEIGHBOURS:
            neighbours = TOUR_NEIGHBOURS[name](solution.tolist(), problem.symmetric)
        else:
            neighbours = NEIGHBOURS.get(name, lambda order: [])(solution.tolist())
        assert all(sign * slow_objective(problem, other) >= costs[-1] - 1e-9 for other in neighbours)


@pytest.mark.parametrize("kind", ["qap", "qap-half-symmetric"])
@pytest.mark.parametrize("scale", [1, 10**7])
def test_best_exchange_takes_the_steepest_path(kind, scale):
    for seed in range(6):
        problem = random_problem(kind, 10, seed, scale)
        path = list(range(10))
        while (best := min([path, *exchanged(path)], key=lambda order: slow_objective(problem, order))) != path:
            path = best
        solution = np.arange(10, dtype=np.int32)
        search(problem, "exchange-best", solution, 1)
        assert solution.tolist() == path


def test_tabu_search_leaves_local_optima():
    problem = faco.load("tai25a")
    gains = []
    for seed in range(10):
        solution = np.random.default_rng(seed).permutation(25).astype(np.int32)
        search(problem, "exchange-best", solution, seed)
        stuck = problem.objective(solution)
        search(problem, "tabu", solution, seed)
        gains.append(stuck - problem.objective(solution))
    assert min(gains) >= 0
    assert np.count_nonzero(gains) >= 8


@pytest.mark.parametrize("kind", KINDS)
def test_mmas_reaches_the_brute_force_optimum(kind):
    problem = random_problem(kind, 7, real=True)
    result = faco.solve(problem, faco.preset("mmas", local_search="specific"), iterations=40)
    assert result.cost == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("name", [*TOUR_NEIGHBOURS, "lin-kernighan"])
def test_rounding_noise_does_not_keep_a_search_going(name):
    problem = TSP.from_points(0.1 * np.array(list(itertools.product(range(8), repeat=2))))
    assert faco.solve(problem, faco.preset("mmas", local_search=name), iterations=60).cost == pytest.approx(6.4)


@pytest.mark.parametrize(("kind", "name"), [("fsp", "insert"), ("lop", "insert"), ("qap", "exchange-best")])
@pytest.mark.parametrize("scale", [1, 1000, 10**8])
def test_sizes_beyond_one_block_of_lanes_in_each_number_type(kind, name, scale):
    problem = random_problem(kind, 37, scale=scale)
    sign = -1 if problem.maximise else 1
    solution = np.arange(37, dtype=np.int32)
    search(problem, name, solution, 1)
    neighbours = np.array(NEIGHBOURS[name](solution.tolist()), dtype=np.int32)
    assert (sign * problem.evaluate(neighbours)).min() >= sign * problem.objective(solution)


def test_iterated_greedy_leaves_local_optima():
    problem, solution = faco.load("ta051"), np.arange(50, dtype=np.int32)
    search(problem, "insert", solution, 1)
    stuck = problem.objective(solution)
    search(problem, "iterated-greedy", solution, 1)
    assert problem.best_known <= problem.objective(solution) < 0.99 * stuck
