"""What the debugger says of a run agrees with the equations and with the run itself."""

import numpy as np
import pytest
from scipy.stats import chisquare

import faco
from tests.support.problems import Recorded, random_problem

MAP = faco.load("uniform30")


def started(config, iteration=20, problem=MAP, seed=1):
    run = faco.Run(problem, config, seed=seed)
    run.go_to(iteration)
    return run


def arcs(tour):
    used = np.zeros((len(tour), len(tour)))
    used[tour, np.roll(tour, -1)] = 1
    return used + used.T


@pytest.mark.parametrize("q0", [0, 0.7])
def test_a_decision_shows_the_choice_rule_and_builds_the_ants_real_solution(q0):
    problem = Recorded(MAP)
    run = started(faco.preset("as", alpha=1.5, beta=3, q0=q0, decision_rule="random"), problem=problem)
    tau, eta = run.pheromone, MAP.heuristic("successor")
    while decision := run.step_decision(ant=4):
        partial = decision.partial
        free = np.setdiff1d(np.arange(30), partial[: decision.number])
        assert sorted(decision.columns) == free.tolist()
        assert (decision.row, decision.taken) == tuple(partial[decision.number - 1 : decision.number + 1])
        weights = tau[decision.row, decision.columns] ** 1.5 * eta[decision.row, decision.columns] ** 3
        np.testing.assert_allclose(decision.trail, tau[decision.row, decision.columns])
        np.testing.assert_allclose(decision.heuristic, eta[decision.row, decision.columns])
        expected = (1 - q0) * weights / weights.sum() + q0 * (weights == weights.max())
        np.testing.assert_allclose(decision.probability, expected, rtol=1e-4, atol=1e-12)
        assert decision.rule == "roulette" or decision.taken == decision.columns[0]
    run.step()
    assert np.array_equal(problem.solutions[4], partial)


@pytest.mark.parametrize("preset", ["mmas", "acs"])
def test_ants_take_each_choice_as_often_as_the_bars_say(preset):
    run, observed, expected = started(faco.preset(preset, ants=2, q0=0.3, candidates=6), 0), np.zeros(4), np.zeros(4)
    for _ in range(60):
        while decision := run.step_decision():
            rank = np.minimum(np.arange(len(decision.columns)), 3)
            observed[rank[decision.columns == decision.taken]] += 1
            np.add.at(expected, rank, decision.probability)
    assert chisquare(observed, expected).pvalue > 0.001


def test_each_phase_shows_its_own_change():
    run = started(faco.preset("mmas", rho=0.3, schedule="iteration-best", local_search="2-opt"))
    before, changes = run.pheromone, {}
    for _ in range(6):
        name = run.step_phase()
        changes[name] = run.layer("change")
        assert run.iteration == 20 + (name == "restart")
    np.testing.assert_allclose(changes["construct"].sum(axis=1), 2)
    assert changes["local search"].any()
    np.testing.assert_allclose(changes["local search"].sum(axis=1), 0, atol=1e-12)
    np.testing.assert_allclose(changes["evaporate"], -0.3 * before)
    np.testing.assert_allclose(changes["deposit"], arcs(run.iteration_best.solution) / run.iteration_best.cost)
    assert changes["clamp"].max() > 0
    assert not changes["restart"].any()
    np.testing.assert_allclose(before + changes["evaporate"] + changes["deposit"] + changes["clamp"], run.pheromone)


@pytest.mark.parametrize("evaporation", ["symmetric", "neighbour"])
def test_layers(evaporation):
    problem = Recorded(MAP)
    run = started(faco.preset("ras", candidates=5, evaporation=evaporation), 19, problem)
    before = run.pheromone
    run.step()
    np.testing.assert_allclose(run.layer("use"), np.mean([arcs(tour) for tour in problem.solutions], axis=0))
    assert np.array_equal(run.layer("trail"), run.pheromone)
    assert np.array_equal(run.layer("change"), run.pheromone - before)
    distances = MAP.distances() + np.diag([np.inf] * 30)
    np.testing.assert_allclose(run.layer("heuristic"), 1 / (distances + 1e-3 * distances.min(axis=1).mean()))
    weights = run.pheromone * run.layer("heuristic") ** 2 * (distances <= np.sort(distances)[:, [4]])
    np.testing.assert_allclose(run.layer("probability"), weights / weights.sum(axis=1, keepdims=True), rtol=1e-4)
    with pytest.raises(faco.FacoError, match="Did you mean heuristic"):
        run.layer("heuristics")


@pytest.mark.parametrize("problem", [MAP, random_problem("qap", 7)], ids=["tsp", "qap"])
def test_a_trails_history_adds_up(problem):
    run, trails = started(faco.preset("ras"), 0, problem), []
    for _ in range(40):
        run.step()
        trails.append(run.pheromone)
    row, column = (run.best.solution[0] if problem is MAP else 1), run.best.solution[1]
    history = run.trail_history(row, column)
    assert history["trail"].tolist() == [tau[row, column] for tau in trails]
    fed = history[["moves", "ants", "ib", "rb", "bs"]]
    np.testing.assert_allclose(history["trail"][1:], (0.9 * history["trail"].shift() + fed.sum(axis=1))[1:])
    assert fed.any().to_dict() == {"moves": False, "ants": True, "ib": False, "rb": False, "bs": True}
    assert history["bs"].iloc[-1] == pytest.approx(6 / run.best.cost)
    assert run.trail_history(row, column, since=25).equals(history[25:].reset_index(drop=True))


def test_a_cell_without_a_trail_has_no_history():
    run = started(faco.preset("mmas", evaporation="neighbour", candidates=3), 2)
    for column, reason in ((0, "itself"), (int(MAP.distances()[0].argmax()), "only candidates"), (30, "from 0 to 29")):
        with pytest.raises(faco.FacoError, match=reason):
            run.trail_history(0, column)


def test_run_until_stops_at_the_first_such_iteration():
    config = faco.preset("mmas", rho=0.2, restart_after=10, restart_branching=1.2)
    whole = started(config, 150)
    trace, events = whole.trace, whole.trace.events

    def first(happens):
        return int(trace["iteration"][10:][happens[10:]][0])

    target = trace["best"][-1]
    for what, keywords, expected in (
        ("new best", {}, next(e.iteration for e in events if e.kind == "new best" and e.iteration > 10)),
        ("restart", {}, next(e.iteration for e in events if e.kind == "restart")),
        (None, {"target": target}, first(trace["best"] <= target)),
        ("branching", {"below": 1.5}, first(trace["branching"] < 1.5)),
        ("share_at_min", {"above": 0.5}, first(trace["share_at_min"] > 0.5)),
    ):
        run = started(config, 10)
        assert run.run_until(what, **keywords)
        assert run.iteration == expected > 10
    assert not run.run_until(target=0, within=5)
    assert run.iteration == expected + 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"what": "restart"}, "never restarts"),
        ({"what": "branchin", "below": 1}, "Did you mean branching"),
        ({"what": "branching"}, "below or above"),
        ({"target": float("nan")}, "finite"),
    ],
)
def test_a_goal_that_cannot_be_is_refused(arguments, message):
    with pytest.raises(faco.FacoError, match=message):
        started("as", 1).run_until(**arguments)
