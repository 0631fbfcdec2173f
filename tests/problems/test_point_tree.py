import numpy as np
import pytest

from faco import point_tree
from faco.problems.tsp.problem import TSP

RANDOM = np.random.default_rng(1)
MAPS = {
    "uniform": RANDOM.uniform(0, 10**6, (700, 3)),
    "grid with repeats": RANDOM.integers(0, 25, (700, 3)),
    "clusters": RANDOM.integers(0, 10**6, (7, 3)).repeat(100, axis=0) + RANDOM.normal(0, 30, (700, 3)),
    "line": np.outer(RANDOM.permutation(700), [3, 0, 0]),
    "two places": np.arange(700)[:, None] % 2 * np.ones(3),
}


@pytest.mark.parametrize("formula", ["EUC_2D", "CEIL_2D", "ATT", "EXACT_2D", "EXACT_3D"])
@pytest.mark.parametrize("name", MAPS)
def test_the_tree_gives_the_nearest_neighbour_tour(name, formula, monkeypatch):
    monkeypatch.setattr(point_tree, "MOST_SCANNED", 0)
    monkeypatch.setattr("faco.problems.tsp.first_tour._CITIES_AT_ONCE", 100)
    problem = TSP.from_points(MAPS[name][:, : 3 if formula == "EXACT_3D" else 2], formula)
    distances, tour = problem.distances(), problem.first_solution()
    assert sorted(tour) == list(range(700))
    for place in range(699):
        assert distances[tour[place], tour[place + 1]] <= distances[tour[place], tour[place + 1 :]].min() * (1 + 1e-12)
    monkeypatch.setattr(point_tree, "MOST_SCANNED", 700)
    assert TSP.from_points(problem.coordinates, formula).first_solution().tolist() == tour.tolist()


@pytest.mark.parametrize("size", [1, 32, 33, 700])
def test_each_box_holds_its_points_and_every_point_is_in_a_leaf(size, monkeypatch):
    monkeypatch.setattr(point_tree, "MOST_SCANNED", 0)
    points = MAPS["clusters"][:size]
    leaves, boxes = point_tree.point_tree(points)
    assert set(leaves.ravel()) == set(range(size))
    for leaf, members in enumerate(leaves):
        node = len(leaves) + leaf
        while node:
            assert (boxes[node, 0] <= points[members]).all()
            assert (points[members] <= boxes[node, 1]).all()
            node //= 2
