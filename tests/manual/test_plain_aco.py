"""docs/examples/plain_aco.py computes what the engine computes."""

import runpy
from types import SimpleNamespace

import numpy as np
import pytest

import faco
from faco.problems.tsp.problem import TSP
from tests.support.processes import ROOT

EXAMPLE = str(ROOT / "docs/examples/plain_aco.py")
plain = SimpleNamespace(**runpy.run_path(EXAMPLE))

CITIES = np.random.default_rng(5).uniform(0, 1000, (20, 2))
DISTANCES = np.linalg.norm(CITIES[:, None] - CITIES, axis=2)
IS_EDGE = ~np.eye(len(CITIES), dtype=bool)
ANTS, RHO = 5, 0.3
#: The example has no candidate lists, no restarts and no schedule.
CONFIGS = {
    False: faco.preset("as", ants=ANTS, rho=RHO, decision_rule="random"),
    True: faco.preset(
        "mmas", ants=ANTS, rho=RHO, decision_rule="random", schedule="iteration-best", bound_lower="half-n",
        restart="never",
    ),
}  # fmt: skip
both_variants = pytest.mark.parametrize("max_min", [False, True], ids=["as", "mmas"])


@both_variants
@pytest.mark.parametrize(("alpha", "beta"), [(1, 2), (2.5, 0.5)])
def test_choice_probabilities_are_the_engines(max_min, alpha, beta):
    run = faco.Run(TSP.from_matrix(DISTANCES), CONFIGS[max_min].with_options(alpha=alpha, beta=beta))
    run.go_to(4)
    epsilon = np.sort(DISTANCES)[:, 1].mean() / 1000  # the engine's η is 1/(d + ε)
    weights = plain.choice_weights(run.pheromone, DISTANCES + epsilon, alpha, beta)
    for placed in range(1, len(CITIES)):
        decision = run.step_decision()
        expected = np.zeros(len(CITIES))
        expected[decision.columns] = decision.probability
        np.testing.assert_allclose(plain.choice_probabilities(weights, decision.partial[:placed].tolist()), expected)


@both_variants
def test_the_same_tours_leave_the_same_trails(max_min):
    run = faco.Run(TSP.from_matrix(DISTANCES), CONFIGS[max_min])
    tau, best = run.pheromone, np.inf
    for _ in range(20):
        tours = [[run.step_decision(ant) for _ in CITIES[1:]][-1].partial for ant in range(ANTS)]
        tours.sort(key=lambda tour: plain.tour_length(DISTANCES, tour))
        best = min(best, plain.tour_length(DISTANCES, tours[0]))
        tau = plain.update_trails(tau, DISTANCES, tours[:1] if max_min else tours, RHO)
        if max_min:
            tau = plain.clamp(tau, best, RHO)
        run.step()
        np.testing.assert_allclose(tau[IS_EDGE], run.pheromone[IS_EDGE], rtol=1e-12)
    assert not max_min or run.trace["share_at_min"][-1] > 0.5, "the lower bound was never put to the test"


@both_variants
def test_final_tours_are_as_good_as_the_engines_and_better_than_without_trails(max_min):
    problem, seeds, iterations = TSP.from_matrix(DISTANCES), range(1, 21), 25
    tours = [plain.solve(DISTANCES, max_min=max_min, rho=RHO, ants=ANTS, iterations=iterations, seed=s) for s in seeds]
    ours = np.array([problem.objective(tour) for tour in tours])

    def standard_errors_behind(config):
        costs = np.array([faco.solve(problem, config, seed=seed, iterations=iterations).cost for seed in seeds])
        return (costs.mean() - ours.mean()) / np.sqrt((costs.var(ddof=1) + ours.var(ddof=1)) / len(seeds))

    assert abs(standard_errors_behind(CONFIGS[max_min])) < 3
    assert standard_errors_behind(CONFIGS[max_min].with_options(alpha=0)) > 3


def test_it_runs_as_a_script(capsys):
    runpy.run_path(EXAMPLE, run_name="__main__")
    lengths = dict(line.split(": ") for line in capsys.readouterr().out.splitlines())
    assert list(lengths) == ["Ant System", "MAX-MIN Ant System"]
    # A random tour of 30 such cities is about 15,600 long.
    assert all(3000 < float(length) < 5000 for length in lengths.values())
