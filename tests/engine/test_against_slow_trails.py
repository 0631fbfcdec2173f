"""The kernels agree with plain NumPy on trails, restarts and indicators, for any mix of components."""

import random

import numpy as np
import pytest

import faco
from tests.support.problems import Recorded, random_config, random_problem
from tests.support.slow_trails import SlowTrails


def side_by_side(problem, config, iterations, seed=1):
    recorded = Recorded(problem)
    colony = faco.Colony(recorded, config, seed=seed)
    exists = choices = colony.pheromone > 0
    candidates = colony.engine.pheromone.trails.candidates
    if candidates.size:
        choices = np.zeros_like(exists)
        np.put_along_axis(choices, candidates.astype(int), True, axis=1)
    slow = SlowTrails(problem, colony.settings, exists, choices, random_costs=recorded.costs[1:])
    np.testing.assert_allclose(colony.pheromone[exists], slow.tau[exists], rtol=1e-9)
    for _ in range(iterations):
        slow.o = colony.settings
        colony.step()
        slow.step(recorded.solutions, recorded.costs)
        np.testing.assert_allclose(colony.pheromone[exists], slow.tau[exists], rtol=1e-9)
        yield colony, slow, recorded
    assert [event.iteration for event in colony.trace.events if event.kind == "restart"] == slow.restarts


@pytest.mark.parametrize("seed", range(240))
def test_random_configurations(seed):
    chance = random.Random(seed)
    problem = random_problem(("tsp", "atsp", "fsp")[seed % 3], 8 + seed % 2 * 5, seed, low=1)
    # These hide from the slow version which moves were made or which solution deposits, or draw numbers of their own.
    fixed = {"local_search": "none", "recombine": False, "mutation": 0, "best_probability": seed % 2}
    while (config := random_config(chance, problem, **fixed)).preset.startswith("auto") or config.options.get(
        "first_decision"
    ) in ("destroy", "segment", "focused"):
        pass
    for colony, slow, recorded in side_by_side(problem, config, 30, seed):
        trace, trails = colony.trace, slow.tau[slow.exists]
        assert trace["distance"][-1] == pytest.approx(slow.distance(recorded.solutions))
        assert (trace["mean"][-1], trace["worst"][-1]) == pytest.approx((recorded.costs.mean(), recorded.costs.max()))
        assert trace["spread"][-1] == pytest.approx(recorded.costs.std())
        assert trace["best"][-1] == slow.bs.cost
        extremes = [trace[f"trail_{which}"][-1] for which in ("smallest", "mean", "largest")]
        np.testing.assert_allclose(extremes, [trails.min(), trails.mean(), trails.max()], rtol=1e-9)


@pytest.mark.parametrize("schedule", ["static", "adaptive", "aggressive", "interpolation"])
@pytest.mark.parametrize("kind", ["tsp", "fsp"])
def test_schedules_through_all_their_levels(schedule, kind):
    config = faco.preset("mmas", schedule=schedule, schedule_value=12, rho=0.05, restart_after=90, ants=4)
    config = config.with_options(restart="never" if schedule == "interpolation" else "stagnation")
    *_, (colony, slow, _) = side_by_side(random_problem(kind, 14, low=1), config, 500)
    used = {who for who in ("ib", "rb", "bs") if colony.trace[f"deposit_{who}"].any()}
    assert used == ({"ib", "rb"} if schedule == "static" else {"ib", "rb", "bs"})
    assert slow.restarts


@pytest.mark.parametrize("kind", ["tsp", "atsp", "fsp"])
@pytest.mark.parametrize("preset", ["as", "mmas", "acs"])
@pytest.mark.parametrize("rule", ["random", "neighbour-random"])
def test_indicators(kind, preset, rule):
    problem = random_problem(kind, 9, low=1)
    config = faco.preset(preset, decision_rule=rule, candidates=5, rho=0.3, alpha=1.5)
    for colony, slow, _ in side_by_side(problem, config, 25):
        last = {name: colony.trace[name][-1] for name in colony.trace.columns}
        eta = problem.heuristic(slow.o.representation)
        weights = slow.choices * slow.tau**1.5 * (1 if eta is None else eta**2)
        odds = weights / weights.sum(axis=1, keepdims=True)
        assert last["entropy"] == pytest.approx(
            -(odds * np.log2(np.where(odds > 0, odds, 1))).sum(axis=1).mean(), abs=1e-6
        )
        assert last["convergence"] == pytest.approx(slow.convergence())
        if preset != "acs":  # whose untouched trails differ by rounding alone
            assert last["branching"] == pytest.approx(slow.branching())
        if preset == "mmas":
            (low, high), trails = slow.limits(), slow.tau[slow.exists]
            assert (last["tau_min"], last["tau_max"]) == pytest.approx((low, high))
            assert last["share_at_min"] == pytest.approx(np.mean(trails <= 1.01 * low))
            assert last["share_at_max"] == pytest.approx(np.mean(trails >= 0.99 * high))
        else:
            assert np.isnan([last["tau_min"], last["tau_max"], last["share_at_min"]]).all()


def test_changed_and_ramped_options_take_effect():
    config = faco.preset("mmas").with_change(5, rho=0.4, limits=False).with_change(9, until=15, rho=0.1, ants=3)
    *_, (colony, _, recorded) = side_by_side(random_problem("tsp", 8, low=1), config, 20)
    assert len(recorded.solutions) == 3
    assert [event.iteration for event in colony.trace.events if event.kind == "change"] == [5, 9]


def test_mutation_nudges_one_trail_in_its_share_of_rows():
    problem, nudges, rows = random_problem("fsp", 30, low=1), [], 0
    for seed in range(40):
        plain, mutated = (faco.Colony(problem, faco.preset("bwas", mutation=rate), seed=seed) for rate in (0, 0.3))
        plain.step()
        mutated.step()
        change = mutated.pheromone - plain.pheromone
        assert np.count_nonzero(change, axis=1).max() == 1
        on_best = plain.pheromone[np.arange(30), plain.best.solution].mean()
        nudges.extend(change[change != 0] / on_best)
        rows += 30
    assert len(nudges) / rows == pytest.approx(0.3, abs=0.04)
    assert -0.5 <= min(nudges) < -0.35
    assert 0.45 < max(nudges) <= 0.5
