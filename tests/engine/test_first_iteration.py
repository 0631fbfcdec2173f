"""One iteration of each preset on five cities, against the thesis's equations with the numbers written out."""

import numpy as np
import pytest

import faco
from faco.problems.tsp.problem import TSP
from tests.support.problems import Recorded

DISTANCES = np.array([[0, 3, 9, 8, 4], [3, 0, 5, 11, 7], [9, 5, 0, 6, 13], [8, 11, 6, 0, 2], [4, 7, 13, 2, 0]])
NEAREST_NEIGHBOUR = 3 + 5 + 6 + 2 + 4
OFF_DIAGONAL = 1 - np.eye(5)


def first_iteration(preset, **options):
    """The trails, and each ant's length and edges, shortest first."""
    problem = Recorded(TSP.from_matrix(DISTANCES))
    colony = faco.Colony(problem, faco.preset(preset, **options), seed=3)
    colony.step()
    ants = []
    for tour in problem.solutions:
        edges = np.zeros((5, 5))
        edges[tour, np.roll(tour, -1)] = edges[np.roll(tour, -1), tour] = 1
        ants.append(((edges * DISTANCES).sum() / 2, edges))
    assert len({length for length, _ in ants}) > 1
    return colony.pheromone, sorted(ants, key=lambda ant: ant[0])


def evaporated(rho):
    return (1 - rho) * OFF_DIAGONAL / (rho * NEAREST_NEIGHBOUR)


def test_ant_system():
    trails, ants = first_iteration("as")
    assert len(ants) == 25
    assert trails == pytest.approx(evaporated(0.5) + sum(edges / length for length, edges in ants))


def test_elitist_ant_system():
    trails, ants = first_iteration("eas")
    elitist = 25 * ants[0][1] / ants[0][0]
    assert trails == pytest.approx(evaporated(0.5) + sum(edges / length for length, edges in ants) + elitist)


def test_rank_based_ant_system():
    trails, ants = first_iteration("ras", beta=0)
    assert ants[0][0] < ants[4][0]
    ranked = sum((6 - rank) * edges / length for rank, (length, edges) in enumerate(ants[:5], start=1))
    assert trails == pytest.approx(evaporated(0.1) + ranked + 6 * ants[0][1] / ants[0][0])


def test_max_min_ant_system():
    trails, [(length, edges), *_] = first_iteration("mmas")
    high = 1 / (0.02 * length)
    low = high * (1 - 0.05**0.2) / (0.05**0.2 * 2)
    assert trails == pytest.approx(OFF_DIAGONAL * np.clip(evaporated(0.02) + edges / length, low, high))


def test_ant_colony_system():
    trails, ants = first_iteration("acs", q0=0.5)
    (length, edges), start = ants[0], 1 / (5 * NEAREST_NEIGHBOUR)
    assert len(ants) == 10
    assert trails == pytest.approx(np.where(edges, 0.9 * start + 0.1 / length, start * OFF_DIAGONAL))


def test_best_worst_ant_system():
    trails, ants = first_iteration("bwas", mutation=0)
    (length, best), (_, worst) = ants[0], ants[-1]
    assert trails == pytest.approx((evaporated(0.1) + best / length) * np.where(worst > best, 0.9, 1))


def test_ant_density():
    trails, ants = first_iteration("ant-density")
    assert trails == pytest.approx(evaporated(0.5) + 0.5 * sum(edges for _, edges in ants) / NEAREST_NEIGHBOUR)


def test_ant_quantity():
    trails, ants = first_iteration("ant-quantity")
    laid = sum(edges for _, edges in ants) / (5 * DISTANCES + np.eye(5))
    assert trails == pytest.approx(evaporated(0.5) + 0.5 * laid, rel=2e-3)  # ε in η
