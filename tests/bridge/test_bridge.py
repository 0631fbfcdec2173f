import numpy as np
import pytest

from faco import DoubleBridge, FacoError, LoopGraph
from faco.bridge.double_bridge import percent_by_fifth, record_bridge
from faco.bridge.graph import edge_costs, graph_inputs, path_cost, record_graph

#: From an independent simulation of 20,000 runs: percent of runs in each fifth of the short share, and of wins.
REFERENCE = [
    ({"ratio": 1}, [37.2, 9.3, 7.2, 9.3, 37.0, 49.8]),
    ({"ratio": 1.4}, [26.3, 8.8, 7.2, 9.5, 48.2, 61.2]),
    ({}, [15.5, 7.1, 6.4, 9.8, 61.2, 74.2]),
    ({"marking": "outward"}, [33.9, 11.5, 8.5, 11.4, 34.6, 50.3]),
    ({"marking": "homeward"}, [33.7, 11.6, 8.7, 11.3, 34.7, 50.3]),
    ({"opens_after": 300}, [100, 0, 0, 0, 0, 0]),
]


@pytest.mark.parametrize(("parameters", "expected"), REFERENCE)
def test_the_distribution_of_outcomes(parameters, expected):
    shares = DoubleBridge(**parameters).short_shares(5000)
    assert [*percent_by_fifth(shares), 100 * (shares > 0.5).mean()] == pytest.approx(expected, abs=3)


def test_ants_that_ignore_the_pheromone_toss_a_coin():
    shares = DoubleBridge(alpha=0).short_shares(2000)
    assert (shares.mean(), shares.std()) == pytest.approx((0.5, np.sqrt(0.25 / 500)), abs=0.002)


def test_one_colony_follows_equation_1_1_and_is_the_first_of_many():
    one = DoubleBridge().run(seed=4)
    short, long = ((20 + one[f"food_{branch}"]) ** 2 for branch in ("short", "long"))
    np.testing.assert_allclose(one["food_probability"], short / (short + long))
    walks = record_bridge(DoubleBridge(), 4).walks
    assert 1 - walks[500:, 2].mean() == pytest.approx(DoubleBridge().short_shares(3, seed=4)[0])
    assert 1900 < one.filter(regex="short|long").iloc[-1].sum() < 2000  # two marks an ant, less those still walking


def test_opening_the_branch_changes_nothing_before_it():
    closed, opened = (record_bridge(DoubleBridge(opens_after=ants, evaporation=0.05), 1).walks for ants in (1000, 200))
    assert np.array_equal(closed[:200], opened[:200])
    assert (closed[:, 2].all(), opened[200:, 2].all()) == (True, False)


def by_euler(model, seconds, steps=500):
    """The delay equations as the page shows them, in tiny steps."""
    marks = [model.marking != "homeward", model.marking != "outward"]
    delays = [steps * model.short_time, steps * round(model.ratio * model.short_time)]
    phi, chosen, rows = [[0.0, 0.0], [0.0, 0.0]], [], []
    for now in range(seconds * steps):
        weights = [[(model.short_time + amount) ** model.alpha for amount in end] for end in phi]
        is_open = now / steps >= model.opens_after / (2 * model.flow)
        chosen.append([[p, 1 - p] for p in (is_open * short / (short + long) for short, long in weights)])
        if now % steps == 0:
            rows.append([*phi[0], chosen[now][0][0], *phi[1], chosen[now][1][0]])
        for i, j in ((0, 1), (1, 0)):
            for branch, delay in enumerate(delays):
                arriving = chosen[now - delay][j][branch] if now >= delay else 0
                inflow = model.flow * (marks[j] * arriving + marks[i] * chosen[now][i][branch])
                phi[i][branch] += (inflow - model.evaporation * phi[i][branch]) / steps
    return rows


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"ratio": 1.4, "alpha": 3, "flow": 2.5, "short_time": 5, "evaporation": 0.05},
        {"marking": "outward", "opens_after": 30, "evaporation": 0.03},
        {"marking": "homeward", "short_time": 1},
    ],
)
def test_the_delay_equations_agree_with_a_fine_integration(parameters):
    model = DoubleBridge(**parameters)
    np.testing.assert_allclose(model.equations(120).drop(columns="second"), by_euler(model, 120), rtol=2e-3, atol=2e-3)


def test_the_equations_stay_at_one_half_on_equal_branches():
    assert (DoubleBridge(ratio=1, alpha=5, evaporation=0.01).equations(5000).filter(like="prob") == 0.5).all().all()


def test_many_ants_follow_the_equations():
    model = DoubleBridge(alpha=1, flow=7.5, short_time=50, evaporation=0.01, ants=6000)
    mean = np.mean([model.run(seed=seed)["nest_short"][[100, 300]] for seed in range(60)], axis=0)
    np.testing.assert_allclose(mean, model.equations()["nest_short"][[100, 300]], rtol=0.04)


SKILLS = dict.fromkeys(["memory", "loop_erasure", "marking_on_return", "quality_deposit"], True)


def without_loops(path):
    kept = []
    for node in path:
        kept = kept[: kept.index(node) + 1] if node in kept else [*kept, node]
    return kept


@pytest.mark.parametrize("count", range(5))
def test_a_round_on_the_graph_lays_what_the_skills_say(count):
    model = LoopGraph(**dict(list(SKILLS.items())[:count]), ants=6, rounds=1, alpha=0)
    history, tau = record_graph(model, 3), (edge_costs() > 0) * 1.0
    for out, home in ([way[way >= 0].tolist() for way in ant] for ant in history.walks[0]):
        assert home == ((without_loops(out) if model.loop_erasure else out) if model.memory and out[-1] == 9 else [])
        quality = (graph_inputs(model).usual_cost / path_cost(home)) ** 3 if model.quality_deposit and home else 1
        for path, amount in ((out, not model.marking_on_return), (home, quality)):
            for ends in ((path[:-1], path[1:]), (path[1:], path[:-1])):
                np.add.at(tau, tuple(np.array(ends, dtype=int)), amount / 6)
    np.testing.assert_allclose(history.trails[0], 0.8 * tau)
    assert history.tally[0, 1] > 0


def test_real_ants_are_trapped_and_artificial_ones_find_the_best_path():
    from scipy.sparse.csgraph import shortest_path

    assert LoopGraph().last_rounds(30)["lost"].min() > 0.9
    cheapest = LoopGraph(**SKILLS).last_rounds(30)
    assert cheapest["mean_cost"].median() == shortest_path(edge_costs())[0, -1]
    assert (LoopGraph(**SKILLS, goal="dearest").last_rounds(50)["on_best_path"] > 0.5).mean() > 0.6
    with pytest.raises(FacoError, match="loop-erasure needs memory"):
        LoopGraph(loop_erasure=True)
