"""Trails, heuristics and starts that the user gives."""

import numpy as np
import pytest

import faco
from tests.support.problems import run

#: The upper triangle of five cities, as a textbook might print it.
TRAILS = np.array([[0, 2, 1, 0.5, 4], [0, 0, 3, 1, 1], [0, 0, 0, 2, 0.5], [0, 0, 0, 0, 1], [0, 0, 0, 0, 0]])
TRAILS += TRAILS.T


def test_given_trails_decide_and_update_as_the_textbook_says():
    problem = faco.load("example5")
    debugged = faco.Run(problem, faco.preset("as", ants=2), seed=8)
    debugged.set_pheromone(TRAILS)
    assert (debugged.pheromone == TRAILS).all()
    weights = TRAILS / (problem.distances() + 0.0032) ** 2
    assert debugged.layer("probability") == pytest.approx(weights / weights.sum(axis=1, keepdims=True))
    debugged.step()
    expected = 0.5 * TRAILS
    for tour, cost in zip(debugged.solutions, debugged.costs, strict=True):
        expected[tour, np.roll(tour, 1)] += 1 / cost
        expected[np.roll(tour, 1), tour] += 1 / cost
    assert debugged.pheromone == pytest.approx(expected)


def edited_run(name="uniform30", **options):
    debugged = faco.Run(name, faco.preset("mmas", rho=0.1, **options))
    debugged.go_to(10)
    debugged.timeline.checkpoints.add(debugged.engine.state)
    debugged.set_trails(1e-3, cells=[(0, 5), (5, 9), (3, 7)])
    debugged.set_trails(0, rows=[1, 2])
    debugged.go_to(20)
    debugged.set_pheromone(debugged.pheromone**0.5)
    debugged.go_to(30)
    return debugged


@pytest.mark.parametrize(
    ("name", "options"), [("uniform30", {}), ("uniform30", {"evaporation": "neighbour"}), ("ta001", {})]
)
def test_edits_rewind_and_repeat_from_the_configuration(name, options):
    debugged = edited_run(name, **options)
    for iteration in (10, 9, 21, 20, 11, 30):
        debugged.go_to(iteration)
        assert (debugged.pheromone == run(name, debugged.config, iteration).pheromone).all()
    assert debugged.ghosts == []
    assert [event.iteration for event in debugged.trace.events if event.kind == "change"] == [11, 21]
    assert (debugged.trace["mean"] != run(name, faco.preset("mmas", rho=0.1, **options), 30).trace["mean"])[10]


def test_cells_rows_and_columns_set_just_those_trails_and_their_mirror_images():
    colony = faco.Colony("example5")
    expected = colony.pheromone
    colony.set_trails(7, cells=[(0, 1)])
    colony.set_trails(9, rows=[2], columns=[3, 4])
    expected[0, 1] = expected[1, 0] = 7
    expected[2, 3:] = expected[3:, 2] = 9
    assert (colony.pheromone == expected).all()
    shop = faco.Colony("ta001")
    shop.set_trails(0, columns=[4])
    assert ((shop.pheromone < 1e-100) == (np.arange(20) == 4)).all()


def test_an_edit_after_going_back_forks_and_drops_later_edits():
    debugged = edited_run()
    debugged.go_to(15)
    debugged.set_trails(1, cells=[(1, 2)])
    assert ([edit.at for edit in debugged.config.edits], debugged.ghosts[0].fork) == ([11, 11, 16], 15)


def test_undoing_the_edits_gives_the_run_without_them():
    debugged = edited_run()
    for expected in (20, 10, 10):
        list(debugged.stepper.undo_edit())
        assert debugged.iteration == expected
    debugged.go_to(30)
    assert (debugged.pheromone == run("uniform30", faco.preset("mmas", rho=0.1), 30).pheromone).all()
    with pytest.raises(faco.FacoError, match="No trail has been set"):
        list(debugged.stepper.undo_edit())


def test_a_trails_history_shows_the_edit():
    history = edited_run().trail_history(5, 0).set_index("iteration")
    assert history["trail"][10] == 1e-3
    assert history.index[history["edit"] != 0].tolist() == [10, 20]


def test_bounds_let_a_colony_recover_from_a_false_trail_and_elitism_alone_does_not():
    false, gaps = np.random.default_rng(0).permutation(30), {}
    for preset in ("mmas", "eas"):
        config = faco.preset(preset, rho=0.1, decision_rule="random")
        config = config.with_edit(1, 1e6, cells=np.column_stack([false, np.roll(false, 1)]))
        gaps[preset] = faco.solve("uniform30", config, iterations=60).gap_percent
    assert gaps["mmas"] < 10 < 100 < gaps["eas"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda colony: colony.set_pheromone(np.ones((4, 4))), "must be 5 × 5, not 4 × 4"),
        (lambda colony: colony.set_pheromone(np.triu(TRAILS)), "row 1, column 2 differs from row 2, column 1"),
        (lambda colony: colony.set_pheromone(-TRAILS), "has -2 in row 1, column 2"),
        (lambda colony: colony.set_pheromone(TRAILS * np.nan), "has nan in row 1, column 2"),
        (lambda colony: colony.set_pheromone([[1, 2], [3]]), "rows of one length"),
        (lambda colony: colony.set_pheromone(0.5), "must be a matrix"),
        (lambda colony: colony.set_trails(1, cells=[(2, 2)]), "cannot follow itself"),
        (lambda colony: colony.set_trails(1, cells=[(2, 5)]), "outside the 5 × 5 trails"),
        (lambda colony: colony.set_trails(1, cells=(2, 3)), "must be a list"),
        (lambda colony: colony.set_trails(1, cells=[]), "not empty"),
        (lambda colony: colony.set_trails(1, rows=[-1]), "whole number of 0 or more"),
        (lambda colony: colony.set_trails(float("inf")), "A trail must be a number from 0"),
    ],
)
def test_an_edit_that_does_not_fit_changes_nothing(edit, message):
    debugged = faco.Run("example5")
    debugged.go_to(4), debugged.go_to(2)
    before = debugged.pheromone
    with pytest.raises(faco.FacoError, match=message):
        edit(debugged)
    assert (debugged.config, debugged.last_iteration, debugged.pheromone.tolist()) == (
        faco.Config(),
        4,
        before.tolist(),
    )


def test_an_estimate_sets_the_starting_trail():
    assert faco.Colony("example5", faco.preset("as", estimate=40)).pheromone[0, 1] == 1 / (0.5 * 40)


@pytest.mark.parametrize("given", [[0, 2, 1, 3, 4], "1,3,2,4,5", np.array([1, 3, 2, 4, 5])])
def test_a_first_solution_deposits_evaporates_once_and_counts_as_the_best(given):
    colony = faco.Colony("example5", faco.preset("as", first_solution=given))
    assert (colony.best.cost, colony.best.solution.tolist()) == (24, [0, 2, 1, 3, 4])
    assert colony.pheromone[0, 1:3] == pytest.approx([0.5 * (2 / 24), 0.5 * (2 / 24 + 1 / 24)])


@pytest.mark.parametrize("load", [{}, {"open": True, "start": 3}])
def test_a_run_goes_on_from_an_earlier_result(load):
    problem = faco.load("europe50", **load)
    earlier = faco.solve(problem, "auto", iterations=20)
    assert faco.solve(problem, faco.preset("as", first_solution=earlier.solution), iterations=1).cost == pytest.approx(
        earlier.cost
    )


@pytest.mark.parametrize(
    ("name", "options"), [("tai12a", {}), ("uniform1000", {"candidates": 2, "evaporation": "neighbour"})]
)
def test_ants_follow_a_given_heuristic(name, options):
    problem = faco.load(name)
    eta = np.full((problem.size,) * 2, 1e-9)
    eta[np.arange(problem.size), np.roll(np.arange(problem.size), -1)] = 1
    debugged = faco.Run(problem, faco.preset("mmas", ants=1, heuristic=eta, **options))
    decision = debugged.step_decision()
    assert (decision.taken, decision.heuristic[0]) == ((decision.row + 1) % problem.size, 1)
    debugged.step()
    assert (np.diff(debugged.best.solution) % problem.size == 1).all()
    assert debugged.layer("heuristic")[0, 1] == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_solution": [0, 1, 2]}, "has 3 items, but this instance has 5"),
        ({"first_solution": [0, 1, 1, 2, 3]}, "every item exactly once"),
        ({"heuristic": np.ones((3, 3))}, "is a 3 × 3 matrix, but this instance needs 5 × 5"),
        ({"estimate": "low"}, "estimate must be a finite number"),
    ],
)
def test_a_start_that_does_not_fit_is_refused(options, message):
    with pytest.raises(faco.FacoError, match=message):
        faco.Colony("example5", faco.preset("as", **options))


@pytest.mark.parametrize("share", [0, 0.05, 0.5, 1])
def test_the_branching_factor_follows_lambda(share):
    colony = run("tai12a", faco.preset("as", branching_lambda=share), 4)
    tau = colony.pheromone
    low, high = tau.min(axis=1, keepdims=True), tau.max(axis=1, keepdims=True)
    assert colony.trace["branching"][-1] == pytest.approx(
        (tau >= np.minimum(low + share * (high - low), high)).sum() / 12
    )


ANT_COLONY_SYSTEM = {"family": "ant-colony-system", "q0": 0.98, "xi": 0.1}
TABLE_5_1 = {
    "representation": "successor", "decision_rule": "neighbour-random", "first_decision": "first-random",
    "iterative_decision": "former", "evaporation": "neighbour", "upgrade": "neighbour", "local_search": "specific",
    "alpha": 1, "beta": 2, "candidates": 20, "restart_branching": 1.01, "branching_lambda": 0.05, "init": "estimated",
}  # fmt: skip
ROWS = (
    "bound_lower",
    "bound_upper",
    "limits",
    "rank",
    "schedule",
    "update_factor",
    "weight_elitist",
    "weight_general",
    "ants",
)


@pytest.mark.parametrize(
    ("preset", "values", "more"),
    [
        ("thesis-as", ("none", "mmas", False, 25, "none", 0, 0, 1, 25), {}),
        ("thesis-eas", ("none", "mmas", False, 25, "best", 0, 25, 1, 25), {}),
        ("thesis-ras", ("none", "mmas", False, 5, "best", 1, 5, 6, 25), {}),
        ("thesis-mmas", ("half-n", "mmas", True, 0, "adaptive", 0, 1, 0, 25), {"schedule_value": 25}),
        ("thesis-acs", ("none", "acs", False, 0, "best", 0, 1, 0, 10), ANT_COLONY_SYSTEM),
    ],
)  # fmt: skip
@pytest.mark.parametrize("name", ["europe50", "tai12a"])
def test_the_tables_of_the_thesis_are_presets(name, preset, values, more):
    expected = TABLE_5_1 | {"family": "ant-system"} | dict(zip(ROWS, values, strict=True)) | more
    settings = run(name, preset, 2).settings
    assert {option: getattr(settings, option) for option in expected} == expected


def test_destruction_has_no_iterative_decision():
    assert faco.Colony("example5", faco.preset("as", first_decision="destroy")).settings.iterative_decision == "none"
