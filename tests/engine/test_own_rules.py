"""Update, weights, restart and indicator functions of the user's."""

import runpy

import numba
import numpy as np
import pytest

import faco
from tests.support import rules
from tests.support.problems import Displacement, run
from tests.support.processes import ROOT

PROBLEMS = ["europe50", "tai12a", "ta001", "economy30"]
EVERY_RULE = faco.preset("mmas", ants=6, update=rules.lottery, weights=rules.noisy_weights, restart=rules.sometimes)


def assert_same_runs(problem, own, built_in, iterations):
    mine, theirs = faco.Colony(problem, own, seed=3), faco.Colony(problem, built_in, seed=3)
    for _ in range(iterations):
        mine.step(), theirs.step()
        np.testing.assert_array_equal(mine.solutions, theirs.solutions)
        np.testing.assert_allclose(mine.pheromone, theirs.pheromone, rtol=1e-10, atol=0)
    return mine


@pytest.mark.parametrize("name", PROBLEMS)
def test_ant_system_as_an_own_rule_gives_the_built_in_trails(name):
    own = faco.preset("as", update=rules.ant_system, weights=rules.classic_weights)
    assert_same_runs(faco.load(name), own, "as", 40)


@pytest.mark.parametrize("name", PROBLEMS)
def test_max_min_as_an_own_rule_gives_the_built_in_trails_bounds_and_restarts(name):
    built_in = faco.preset("mmas", schedule="static", rho=0.2, restart="stagnation", restart_after=8, schedule_value=5)
    own = built_in.with_options(update=rules.max_min, restart=lambda tau, it: it.since_restart_best >= 8)
    trace = assert_same_runs(faco.load(name), own, built_in, 120).trace
    assert "restart" in {event.kind for event in trace.events}
    assert trace["share_at_min"].max() > 0


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("uniform30", {"evaporation": "neighbour", "candidates": 4}),
        ("uniform30", {"evaporation": "asymmetric", "upgrade": "symmetric", "candidates": 3}),
        ("uniform30", {"first_decision": "first-dummy", "decision_rule": "random", "q0": 0.5}),
        ("uniform30", {"first_decision": "focused", "local_search": "2-opt", "alpha": 2}),
        ("ta001", {"representation": "successor"}),
        ("ta001", {"upgrade": "summation"}),
        ("economy30", {"first_decision": "destroy"}),
    ],
)
def test_own_rules_work_with_each_form_of_the_trails(name, options):
    built_in = faco.preset("as", ants=7, **options)
    own = built_in.with_options(update=rules.ant_system, weights=rules.classic_weights)
    assert_same_runs(faco.load(name), own, built_in, 15)


def test_the_local_update_of_ant_colony_system_stays_beside_an_own_update():
    def global_update(tau, it):
        used, rho = it.components(it.best), it.settings.rho
        tau[used] = (1 - rho) * tau[used] + rho / it.best.cost
        return tau

    assert_same_runs(faco.load("uniform30"), faco.preset("acs", update=global_update), "acs", 20)


def test_ants_choose_in_proportion_to_own_weights_and_never_take_a_zero_beside_others():
    weights = np.array([[0, 1, 3, 0, 6.0]] * 5)
    config = faco.preset("as", ants=4000, first_decision="in-order", weights=lambda tau, eta, it: weights)
    debugged = faco.Run(Displacement(5), config)
    assert debugged.layer("probability")[0] == pytest.approx([0, 0.1, 0.3, 0, 0.6])
    decision = debugged.step_decision()
    assert (decision.columns[:3].tolist(), decision.probability[:3]) == ([4, 2, 1], pytest.approx([0.6, 0.3, 0.1]))
    assert decision.trail == pytest.approx(debugged.pheromone[0])
    debugged.step()
    assert np.bincount(debugged.solutions[:, 0], minlength=5) / 4000 == pytest.approx([0, 0.1, 0.3, 0, 0.6], abs=0.03)
    assert (np.sort(debugged.solutions[:, 3:]) == [0, 3]).all()


@pytest.mark.parametrize("name", PROBLEMS)
def test_rules_with_memory_and_randomness_rewind_bit_for_bit(name):
    problem, indicators = faco.load(name), {"calls": rules.calls}
    straight, seen = faco.Colony(problem, EVERY_RULE, indicators=indicators), {}
    for _ in range(60):
        straight.step()
        seen[straight.iteration] = straight.pheromone.tobytes(), straight.solutions.tobytes()
    assert straight.trace["calls"].tolist() == list(range(1, 61))
    assert "restart" in {event.kind for event in straight.trace.events}

    debugged = faco.Run(problem, EVERY_RULE, indicators=indicators)
    for iteration in (20, 40, 60):
        debugged.go_to(iteration)
        debugged.timeline.checkpoints.add(debugged.engine.state)
    for iteration in (41, 3, 59, 20, 21):
        debugged.go_to(iteration - 1)
        debugged.layer("probability"), debugged.step_decision(0), debugged.step_decision(2), debugged.step_phase()
        debugged.step()
        assert (debugged.pheromone.tobytes(), debugged.solutions.tobytes()) == seen[iteration]
    assert debugged.ghosts == []
    assert faco.solve(problem, EVERY_RULE, iterations=60, threads=2).cost == straight.best.cost


def test_another_seed_gives_a_rule_other_numbers_and_an_indicator_leaves_the_run_alone():
    def draw(tau, it):
        return it.rng.random()

    first, second = (run("circle24", EVERY_RULE, 9, seed=seed, indicators={"x": draw}) for seed in (1, 2))
    assert len({*first.trace["x"], *second.trace["x"]}) == 18
    assert (run("circle24", EVERY_RULE, 9).pheromone == first.pheromone).all()


def test_the_history_of_a_trail_shows_what_an_own_update_did():
    debugged, trails = faco.Run("example5", faco.preset("as", update=rules.lottery)), []
    for _ in range(12):
        trails.append(debugged.pheromone[0, 1])
        debugged.step()
    history = debugged.trail_history(0, 1)
    assert history["trail"].tolist() == [*trails[1:], debugged.pheromone[0, 1]]
    assert history["own"].tolist() == pytest.approx(history["trail"] - trails)
    assert not history[["ants", "ib", "rb", "bs"]].to_numpy().any()


def test_an_indicator_is_a_column_and_a_goal():
    def ratio(tau, it):
        return tau.max() / tau[tau > 0].min()

    debugged = faco.Run("uniform30", faco.preset("mmas", rho=0.1), indicators={"max, over min": ratio})
    assert debugged.run_until("max, over min", above=5)
    trace = debugged.trace
    assert trace["max, over min"] == pytest.approx(trace["trail_largest"] / trace["trail_smallest"])
    assert trace["max, over min"][-2] <= 5 < trace.to_frame()["max, over min"].iloc[-1]
    assert debugged.export("trace").splitlines()[0].endswith(',"max, over min",events')
    result = faco.solve("uniform30", debugged.config, iterations=len(trace), indicators={"r": ratio})
    assert result.trace["r"].tolist() == trace["max, over min"].tolist()
    assert result.indicators == {"r": trace["max, over min"][-1]}


@numba.njit
def compiled_ant_system(tau, it):
    tau *= 1 - it.settings.rho
    for ant in range(len(it.solutions)):
        rows, columns = it.components(it.solutions[ant])
        for index in range(len(rows)):
            tau[rows[index], columns[index]] += it.deposit_for(it.costs[ant])
    it.memory["sum"] = it.memory.get("sum", 0.0) + it.rng.random() * it.best.cost
    return tau


def test_a_rule_that_numba_compiles_gets_the_same_facts_and_is_compiled_once():
    def plain(tau, it):
        it.memory["sum"] = it.memory.get("sum", 0.0) + it.rng.random() * it.best.cost
        return rules.ant_system(tau, it)

    indicators = {"sum": lambda tau, it: it.memory["sum"]}
    for name in ("uniform30", "economy30"):
        compiled, python = (
            run(name, faco.preset("as", update=f), 6, indicators=indicators) for f in (compiled_ant_system, plain)
        )
        np.testing.assert_allclose(compiled.pheromone, python.pheromone, rtol=1e-12)
        assert compiled.trace["sum"] == pytest.approx(python.trace["sum"])
    assert len(compiled_ant_system.signatures) == 1


FAULTY = """\
import numba
import numpy as np
def raises(tau, it):
    tau *= 0.5
    it.memory["lost"] = 1
    return tau[99] if it.iteration > 3 else tau
def nan(tau, it):
    tau[1, 2] = np.nan
    return tau
def negative(tau, it):
    return -tau
def row(tau, it):
    return tau[0]
def nothing(tau, it):
    tau *= 0.5
def endless(tau, eta, it):
    return tau / 0
def many(tau, it):
    return tau[it.components(it.solutions)]
def hoards(tau, it):
    it.memory["g"] = (x for x in tau)
    return tau
@numba.njit
def untyped(tau, it):
    return tau * it.settings.rhoo
"""


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    path = tmp_path_factory.mktemp("rules") / "mine.py"
    path.write_text(FAULTY)
    return runpy.run_path(str(path))


@pytest.mark.parametrize(
    ("option", "name", "message"),
    [
        ("update", "raises", "The update function raises failed at mine.py, line 6: IndexError"),
        ("update", "nan", r"nan, at mine.py, line 9, returned NaN at \[1, 2\]"),
        ("update", "negative", r"line 11, returned -\S+ at \[0, 1\]. A trail must be from 0"),
        ("update", "row", r"line 13, returned an array of float64 with shape \(24,\).*shape \(24, 24\)"),
        ("update", "nothing", "line 15, returned None. It must return the trails"),
        ("weights", "endless", r"The weights function endless, at mine.py, line 17, returned inf at \[0, 1\]"),
        ("restart", "row", "The restart function row, at mine.py, line 13, .* must return True or False"),
        ("update", "many", "line 19: ValueError: it.components takes one solution of 24 items"),
        ("update", "hoards", "it.memory may hold only what can be copied.*generator"),
        ("update", "untyped", "untyped failed at mine.py, line 25: TypingError: Unknown attribute 'rhoo'"),
    ],
)
@pytest.mark.parametrize("step", [faco.Colony.step, faco.Run.step, faco.Run.step_phase])
def test_a_faulty_rule_names_its_line_and_the_run_goes_on_once_it_is_mended(faulty, option, name, message, step):
    config = faco.preset("acs" if option == "update" else "mmas", update=rules.lottery)
    colony = (faco.Colony if step is faco.Colony.step else faco.Run)("circle24", config)
    colony.step(), colony.step(), colony.step()
    before, mended = colony.pheromone, config.options.get(option, "default")
    colony.change(**{option: faulty[name]})
    with pytest.raises(faco.FacoError, match=message):
        [step(colony) for _ in range(6)]
    assert (colony.iteration, colony.pheromone.tolist()) == (3, before.tolist())
    colony.change(**{option: mended})
    colony.step(), colony.step()
    assert (colony.pheromone == run("circle24", config, 5).pheromone).all()
    assert list(colony.engine.state.memory) == ["pool"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: faco.Colony("circle24", faco.preset("acs", weights=rules.classic_weights)),
            "weights = classic_weights does not work with family",
        ),
        (
            lambda: faco.Colony("circle24", faco.preset("ant-density", weights=rules.classic_weights)),
            "move-deposit = density",
        ),
        (
            lambda: faco.Colony("circle24", faco.preset("as", update=rules.lottery, schedule=lambda moment: "ib")),
            "does not work with schedule",
        ),
        (lambda: faco.preset("as", weights=rules.lottery), r"callable as lottery\(tau, eta, it\)"),
        (lambda: faco.preset("as", update="rule.py:f"), "update must be built-in.* may also be a function"),
        (lambda: faco.Colony("circle24", indicators={"best": rules.calls}), "has a column 'best' already"),
        (lambda: faco.Colony("circle24", indicators=[rules.calls]), "must be a dict"),
        (lambda: faco.Colony("circle24", indicators={"k": 3}), "must be a function"),
        (lambda: run("circle24", "as", 1, indicators={"k": rules.lottery}), "must return one finite number"),
        (lambda: faco.solve("circle24", callback=lambda: True), "callback must be a function that takes the colony"),
    ],
)
def test_what_cannot_work_is_refused_by_name(make, message):
    with pytest.raises(faco.FacoError, match=message):
        make()


def test_trails_of_zero_are_allowed():
    colony = run(
        "uniform30", faco.preset("as", update=lambda tau, it: 0 * tau, weights=lambda tau, eta, it: 0 * tau), 3
    )
    assert (np.sort(colony.solutions) == np.arange(30)).all()
    assert colony.trace["distance"][-1] > 20


def test_a_callback_sees_each_iteration_and_only_true_stops_the_run():
    problem, seen = faco.load("ta001"), []

    def note(colony):
        assert colony.costs.tolist() == [problem.objective(solution) for solution in colony.solutions]
        seen.append((colony.iteration, colony.costs.min(), colony.trace["iteration_best"][-1]))
        return len(seen) == 7 or len(seen)

    result = faco.solve(problem, callback=note)
    assert (result.iterations, result.stopped_by) == (7, "callback")
    assert [iteration for iteration, _, _ in seen] == list(range(1, 8))
    assert all(least == recorded for _, least, recorded in seen)
    assert faco.Colony(problem).solutions.shape == (0, 20)


def example(name):
    return runpy.run_path(str(ROOT / f"docs/examples/{name}.py"))[name]


def test_the_population_example_keeps_trails_only_on_its_members_and_beats_ants_without_trails():
    config, bests = faco.preset("mmas", update=example("population"), limits=False, restart="never"), []
    result = faco.solve("europe50", config, iterations=150, callback=lambda colony: bests.append(colony))
    tau = bests[-1].pheromone
    assert 50 <= np.count_nonzero(np.triu(tau) > tau[tau > 0].min()) <= 6 * 50
    assert result.gap_percent < 0.3 * faco.solve("europe50", faco.preset("mmas", alpha=0), iterations=150).gap_percent


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_hyper_cube_example_keeps_trails_within_0_and_1_and_rows_at_their_sum(name):
    tau = run(name, faco.preset("as", update=example("hyper_cube")), 60).pheromone
    assert 0 <= tau.min() < tau.max() <= 1 + 1e-12
    assert tau.sum(axis=1) == pytest.approx(2 if name == "europe50" else 1)


def test_the_smoothing_example_lifts_the_weakest_trail_a_fifth_of_the_way_to_the_bound():
    trace = run("uniform30", faco.preset("mmas", rho=0.2, restart="never", update=example("smoothing")), 300).trace
    at = int(np.flatnonzero(trace["trail_smallest"][50:] > 2 * trace["tau_min"][50:])[0]) + 50
    evaporated = 0.8 * trace["tau_min"][at]
    assert trace["trail_smallest"][at] == pytest.approx(evaporated + 0.2 * (trace["tau_max"][at] - evaporated))
