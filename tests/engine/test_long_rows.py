"""Rows of eight candidates or more take a shortcut through their first few. The odds must stay the same."""

import numpy as np
import pytest
from scipy.stats import chisquare

import faco
from faco.engine.construction import construct
from faco.engine.trails import full_matrix
from tests.support.problems import Recorded, random_problem, run

SIZE, CANDIDATES = 16, 12


@pytest.mark.parametrize("first", ["first-random", "first-dummy"])
@pytest.mark.parametrize("evaporation", ["symmetric", "neighbour"])
@pytest.mark.parametrize(("beta", "q0"), [(0.3, 0), (3, 0.5)])
def test_each_decision_has_its_odds(first, evaporation, beta, q0):
    """Counts of each candidate rank, against the sum of its exact probabilities over all decisions made."""
    problem = random_problem("tsp", SIZE, real=True)
    options = {"first_decision": first, "evaporation": evaporation, "beta": beta, "q0": q0, "candidates": CANDIDATES}
    recorded = Recorded(problem)
    colony = run(recorded, faco.preset("as", **options), 2)
    weights = colony.pheromone[:SIZE] * problem.heuristic("successor") ** beta
    colony.change(ants=20_000)
    colony.step()
    tours, lists = recorded.solutions, problem.candidates("successor", CANDIDATES)
    place_of = np.argsort(tours, axis=1)
    for place in range(1, SIZE - 1):
        columns = lists[tours[:, place - 1]].astype(int)
        odds = weights[tours[:, place - 1, None], columns] * (np.take_along_axis(place_of, columns, axis=1) >= place)
        has_choice = odds.any(axis=1)
        odds, taken = odds[has_choice], (columns == tours[:, place, None])[has_choice]
        expected = (1 - q0) * odds / odds.sum(axis=1, keepdims=True) + q0 * (odds == odds.max(axis=1, keepdims=True))
        assert taken.any(axis=1).all()
        assert chisquare(taken.sum(axis=0), expected.sum(axis=0)).pvalue > 1e-5


@pytest.mark.parametrize("preset", ["acs", "ant-quantity"])
@pytest.mark.parametrize("evaporation", ["symmetric", "asymmetric", "neighbour"])
def test_weights_keep_up_with_trails_that_change_at_each_move(preset, evaporation):
    problem = random_problem("tsp", SIZE, real=True)
    colony = run(problem, faco.preset(preset, evaporation=evaporation, candidates=CANDIDATES, alpha=1.5, q0=0.3), 5)
    trails, before = colony.engine.pheromone.trails, colony.pheromone
    construct(trails, colony.engine.pheromone.rule, colony.best.solution, 1, 1, 0, np.empty((9, SIZE), dtype=np.int32))
    assert not np.array_equal(full_matrix(trails), before)
    exact = np.take_along_axis(
        full_matrix(trails) ** 1.5 * problem.heuristic("successor") ** 2, trails.candidates.astype(int), 1
    )
    np.testing.assert_allclose(trails.weights / trails.weights[:, :1], exact / exact[:, :1], rtol=1e-9)
    assert (trails.tail_sums >= trails.weights[:, 8:].sum(axis=1) * (1 - 1e-12)).all()
