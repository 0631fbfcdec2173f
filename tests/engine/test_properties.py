"""What holds for every valid configuration on every problem."""

import random

import numba
import numpy as np
import pytest

import faco
from faco.configuration.presets import PRESETS
from faco.engine.trail_updates import deposit
from faco.problems.tsp.problem import TSP
from tests.support.problems import (
    KINDS,
    Displacement,
    Recorded,
    brute_force,
    random_config,
    random_problem,
    run,
    slow_objective,
)


def test_kernels_check_their_bounds_in_these_tests():
    assert numba.config.BOUNDSCHECK
    trails = faco.Colony(random_problem("qap", 4)).engine.pheromone.trails
    with pytest.raises(IndexError):
        deposit(trails, np.array([[0, 1, 2, 4]], dtype=np.int32), np.ones(1), 1.0)


def some_problem(chance, seed, sizes):
    size, kind = chance.choice(sizes), (*KINDS, "own")[seed % (len(KINDS) + 1)]
    if kind == "own":
        return Displacement(size, offset=chance.choice([0, 5, -20, -1e6]))
    return random_problem(
        kind, size, seed, chance.choice([1, 1, 0, 1e-9]), chance.random() < 0.5, chance.choice([0, -20])
    )


@pytest.mark.parametrize("seed", range(700))
def test_random_runs_are_sound(seed):
    chance = random.Random(seed)
    problem = some_problem(chance, seed, [1, 2, 3, 4, 5, 6, 13])
    recorded = Recorded(problem)
    colony = faco.Colony(recorded, random_config(chance, problem), seed=seed)
    exists = colony.pheromone > 0
    for _ in range(12):
        colony.step()
        assert (np.sort(recorded.solutions) == np.arange(problem.size)).all()
        trails, low, high = colony.pheromone[exists], colony.trace["tau_min"][-1], colony.trace["tau_max"][-1]
        assert (np.isfinite(trails) & (trails > 0)).all()
        assert not (trails < low).any()
        assert not (trails > high).any()
        assert np.isfinite(colony.engine.pheromone.trails.weights).all()
    for name in ("branching", "convergence", "entropy", "distance", "trail_mean"):
        assert np.isfinite(colony.trace[name]).all()
    for ant in (colony.best, colony.iteration_best):
        assert ant.cost == pytest.approx(slow_objective(problem, ant.solution), rel=1e-9, abs=1e-18)
    sign = -1 if colony.problem.maximise else 1
    assert (np.diff(sign * colony.trace["best"]) <= 0).all()
    if problem.size <= 6:
        optimum = brute_force(problem)
        assert sign * (colony.best.cost - optimum) >= -1e-9 * abs(optimum) - 1e-18


@pytest.mark.parametrize("seed", range(70))
def test_a_run_is_the_same_threaded_solved_or_rewound(seed):
    chance = random.Random(seed)
    problem = some_problem(chance, seed, [9])
    config = random_config(chance, problem).with_change(4, beta=1, rho=0.2).with_change(6, until=12, alpha=2)
    colony = faco.Run(problem, config, seed=seed)
    colony.go_to(7)
    outcomes = []
    for _ in range(2):
        for _ in range(8):
            colony.step()
        outcomes.append((colony.pheromone, colony.trace.to_frame().to_numpy(), list(colony.trace.events)))
        colony.go_to(7)
    threaded = run(problem, config, 15, seed=seed, threads=3)
    for outcome in outcomes:
        np.testing.assert_equal(
            outcome, (threaded.pheromone, threaded.trace.to_frame().to_numpy(), threaded.trace.events)
        )
    solved = faco.solve(problem, config, seed=seed, iterations=15)
    assert (solved.cost, solved.solution.tolist()) == (threaded.best.cost, threaded.best.solution.tolist())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("search", ["none", "specific"])
def test_the_unit_of_cost_changes_nothing(kind, preset, search):
    config = faco.preset(preset, local_search=search, ants=5)
    plain, *scaled = (run(random_problem(kind, 12, scale=scale), config, 25) for scale in (1, 1e-9, 1e9))
    for scale, colony in zip((1e-9, 1e9), scaled, strict=True):
        np.testing.assert_allclose(colony.trace["mean"], scale * plain.trace["mean"], rtol=1e-9)
        np.testing.assert_allclose(colony.pheromone, plain.pheromone / scale, rtol=1e-7)


def test_trails_do_not_underflow_in_a_long_run():
    colony = run(random_problem("tsp", 8), faco.preset("as", rho=0.9, ants=2, alpha=4), 1500)
    assert 0 < colony.trace["trail_smallest"][-1] < 1e-140


@pytest.mark.parametrize("size", [6, 600])
@pytest.mark.parametrize("spread", [0, 1e-12])
def test_coinciding_cities_give_a_normal_run(size, spread):
    points = spread * np.random.default_rng(0).random((size, 2))
    points[1] = points[0]
    colony = run(TSP.from_points(points), faco.preset("mmas", local_search="3-opt", ants=3), 3)
    assert sorted(colony.best.solution) == list(range(size))
    assert np.isfinite(colony.pheromone).all()


@pytest.mark.parametrize("name", ["uniform30", "tai20a", "ta011", "economy30"])
def test_the_colony_learns(name):
    problem = faco.load(name)
    sign = -1 if problem.maximise else 1
    learning, blind = (
        [sign * faco.solve(problem, faco.preset("mmas", alpha=alpha), seed=s, iterations=1000).cost for s in range(8)]
        for alpha in (1, 0)
    )
    assert np.mean(learning) < np.mean(blind) - 2 * np.std(blind)


def test_an_open_sequence_can_converge_and_restart():
    config = faco.preset("mmas", representation="successor", schedule="best", rho=0.3, restart_after=30)
    assert any(event.kind == "restart" for event in run(faco.load("ta001"), config, 300).trace.events)


def test_a_large_map_gets_no_full_matrix():
    problem = TSP.from_points(np.random.default_rng(0).random((30_000, 2)))
    colony = run(problem, faco.preset("mmas", ants=1), 1)
    arrays = [part for part in (*colony.engine.pheromone.trails, problem.metric.table) if isinstance(part, np.ndarray)]
    assert max(array.size for array in arrays) == 30_000 * 20
    with pytest.raises(faco.FacoError, match="more than the limit"):
        faco.Colony(problem, faco.preset("mmas", decision_rule="random"))
