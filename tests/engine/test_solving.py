import itertools

import numpy as np
import pytest

import faco
from faco.engine import solving
from faco.engine.cost_scale import CostScale
from tests.support import fidelity
from tests.support.problems import run


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("tsplib/berlin52.tsp", 7542),
        ("tsplib/kroA100.tsp", 21282),
        ("atsp/ftv33.atsp", 1286),
        ("qaplib/nug12.dat", 578),
        ("flowshop/layouts/timefold/Ta001.txt", 1278),
        ("lolib/IO/N-be75eec", 236464),
    ],
)
def test_mmas_with_local_search_finds_published_optima(data, file, optimum):
    problem, config = faco.load(data / file), faco.preset("mmas", local_search="specific")
    for seed in (1, 2, 3):
        result = faco.solve(problem, config, seed=seed, target=optimum, iterations=1000)
        assert (result.cost, result.gap_percent, result.stopped_by) == (optimum, 0, "target")


@pytest.mark.parametrize("row", [fidelity.ROWS[index] for index in (0, 2, 3, 4, 14)], ids=lambda row: row.preset)
@pytest.mark.lengthy
def test_gaps_match_the_c_reference(data, row):
    assert fidelity.verdict(row, fidelity.our_gaps(row, data).mean()) != "OUTSIDE"


@pytest.mark.parametrize(
    ("budget", "iterations", "stopped_by"),
    [
        ({}, 1000, "iterations"),
        ({"solutions": 51}, 3, "solutions"),
        ({"solutions": 50, "iterations": 9}, 2, "solutions"),
        ({"target": 1e9}, 1, "target"),
    ],
)
def test_the_first_limit_ends_a_run(budget, iterations, stopped_by):
    result = faco.solve(faco.load("circle24"), **budget)
    assert (result.iterations, result.solutions, result.stopped_by) == (iterations, 25 * iterations, stopped_by)


def test_a_target_is_a_floor_when_maximising():
    assert faco.solve(faco.load("planted25"), target=1, iterations=5).iterations == 1
    assert faco.solve(faco.load("planted25"), target=1e9, iterations=5).iterations == 5


@pytest.mark.parametrize("budget", [{"time": 60}, {"target": 0}])
def test_a_timed_run_can_be_repeated_by_its_iterations(monkeypatch, budget):
    ticks = itertools.count()
    monkeypatch.setattr(solving, "search_clock", lambda: next(ticks))
    problem, config = faco.load("uniform200"), faco.preset("mmas", local_search="2-opt", ants=9)
    timed = faco.solve(problem, config, **budget)
    assert timed.stopped_by == "time"
    assert timed.cost == run(problem, config, timed.iterations).best.cost


@pytest.mark.parametrize(
    "budget", [{"iterations": 0}, {"solutions": 2.5}, {"time": -1}, {"target": np.nan}, {"seed": -1}]
)
def test_a_bad_budget_is_refused_by_name(budget):
    with pytest.raises(faco.FacoError, match=f"{next(iter(budget))} must be"):
        faco.solve(faco.load("circle24"), **budget)


@pytest.mark.parametrize("sample", [[5, 9], [-5, -9], [0, 0], [-3, 4]])
@pytest.mark.parametrize("maximise", [False, True])
def test_the_cost_behind_deposits_is_positive_and_keeps_the_order(sample, maximise):
    scale = CostScale.fit(np.array(sample, dtype=float), maximise)
    costs = np.array([scale(value) for value in (-1e30, -9, -1e-7, 0, 1e-7, 5, 9, 1e30)])
    assert (np.isfinite(costs) & (costs > 0)).all()
    assert (np.diff(-costs if maximise else costs) > 0).all()


def test_that_cost_is_the_objective_itself_or_inverse_to_a_profit():
    assert CostScale.fit(np.array([7542.0, 9000]), False)(7001.5) == 7001.5
    profit = CostScale.fit(np.array([200.0, 100]), True)
    assert profit(400) / profit(200) == pytest.approx(0.5, rel=1e-5)


def test_what_a_colony_hands_out_cannot_spoil_it():
    colony = run(faco.load("circle24"), "mmas", 2)
    colony.pheromone[:] = 0
    assert colony.pheromone.any()
    for array in (colony.best.solution, colony.trace["best"]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 99
    with pytest.raises(faco.FacoError, match="Did you mean branching"):
        colony.trace["branchng"]


def test_a_deadline_can_fall_between_the_ants_of_the_first_iteration(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(solving, "search_clock", lambda: next(ticks))
    problem = faco.load("uniform1000")
    result = faco.solve(problem, faco.preset("as", ants=5000), time=3)
    assert (result.iterations, result.cost) == (1, problem.objective(result.solution))
    assert result.solutions < 500
