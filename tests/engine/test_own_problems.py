"""A size and an objective are enough; each optional part is used; faults are named as the user's."""

import functools

import numba
import numpy as np
import pytest

import faco
from faco.configuration.options import OPTIONS
from tests.support.problems import Displacement, Recorded, run

COMPANIONS = {
    "first-random": {"representation": "successor"},
    "first-dummy": {"representation": "successor"},
    "focused": {"representation": "successor"},
    "symmetric": {"representation": "successor"},
    "neighbour": {"decision_rule": "neighbour-random"},
    "ras": {"weight_elitist": 3},
}
CHOICES = [(name, value) for name, option in OPTIONS.items() for value in option.choices if value != "specific"]


def with_parts(**parts):
    problem = Displacement(6, offset=10)
    vars(problem).update(parts)
    return problem


@pytest.mark.parametrize(("name", "value"), CHOICES)
def test_every_generic_component_runs_on_a_bare_problem(name, value):
    config = faco.preset("mmas", **COMPANIONS.get(value, {}), **{name: value})
    assert faco.solve(Displacement(4), config, iterations=100).solution.tolist() == [0, 1, 2, 3]


def test_an_njit_objective():
    class Compiled(faco.Problem):
        size = 9
        maximise = True
        objective = staticmethod(numba.njit(lambda solution: (solution * np.arange(9)).sum()))

    assert faco.solve(Compiled(), faco.preset("mmas", local_search="generic-insert"), iterations=1).cost == 204


@pytest.mark.parametrize("offset", [0, -40, -1e4])
def test_zero_and_negative_objectives_are_learnt(offset):
    assert (
        faco.solve(Displacement(10, offset), faco.preset("mmas", rho=0.1, schedule="best"), iterations=300).cost
        == offset
    )


def test_the_heuristic_is_used():
    recorded = Recorded(with_parts(heuristic=lambda representation: np.eye(6)[::-1]))
    run(recorded, "as", 1)
    assert (recorded.solutions == np.arange(6)[::-1]).all()


def test_the_candidates_are_used():
    recorded = Recorded(with_parts(candidates=lambda representation, count: np.roll(np.arange(6), 1)[:, None]))
    run(recorded, faco.preset("as", decision_rule="neighbour-random", candidates=1), 1)
    assert (recorded.solutions == np.roll(np.arange(6), 1)).all()


def test_the_first_solution_or_the_estimate_sets_the_scale():
    first = {"first_solution": lambda: range(6)}
    assert faco.Colony(with_parts(**first), "as").pheromone == pytest.approx(1 / (0.5 * 10))
    assert faco.Colony(with_parts(**first, estimate=lambda: 40), "as").pheromone == pytest.approx(1 / (0.5 * 40))
    assert faco.Colony(with_parts(**first), faco.preset("as", init="biased")).best.cost == 10


@pytest.mark.parametrize("search", [lambda solution, seed: solution.sort(), lambda solution, seed: sorted(solution)])
@pytest.mark.parametrize("name", ["specific", "My_sort"])
def test_a_local_search_may_work_in_place_or_return(search, name):
    problem = with_parts(local_searches=lambda: {"My_sort": search})
    assert run(problem, faco.preset("as", local_search=name), 1).trace["worst"][0] == 10


def test_defaults_rank_between_the_preset_and_the_user():
    problem = with_parts(defaults=lambda preset: {"ants": 3, "restart-after": 7})
    settings = faco.Colony(problem, faco.preset("acs", restart_after=9)).settings
    assert (settings.ants, settings.restart_after, settings.q0) == (3, 9, 0.9)


def test_an_objective_that_spoils_its_argument_spoils_nothing():
    problem = with_parts(objective=lambda solution: solution.fill(99) or 1)
    assert sorted(faco.solve(problem, iterations=3).solution) == list(range(6))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"size": 0}, "size must be a whole number"),
        ({"objective": None}, "needs a size and an objective"),
        (
            {"objective": lambda solution: 1 / 0},
            r"objective failed at test_own_problems.py, line \d+: ZeroDivisionError",
        ),
        ({"objective": lambda solution: None}, "objective must give one number for a solution, not None"),
        ({"objective": lambda solution: "3"}, "objective must give one number"),
        ({"objective": lambda solution: solution}, "objective must give one number"),
        ({"objective": lambda solution: np.inf}, r"gave inf for \[.*large penalty"),
        ({"heuristic": np.ones((2, 6))}, "heuristic must give a 6 × 6 matrix"),
        ({"heuristic": -np.ones((6, 6))}, "gave -1.0 in row 0, column 0"),
        ({"candidates": np.full((6, 6), 7)}, "candidates must give 6 rows of 6 different items"),
        ({"first_solution": [1, 2, 3, 4, 5, 6]}, "must hold each of 0 to 5 exactly once"),
        ({"local_searches": {"bad": lambda solution, seed: solution.fill(0)}}, "After the local search bad"),
        ({"defaults": {"roh": 0.1}}, "no option 'roh'. Did you mean rho"),
        ({"maximise": "yes"}, "maximise must be True or False"),
        ({"labels": "ab"}, "2 names for 6 items"),
    ],
)
def test_faults_are_named(parts, message):
    search = "specific" if "local_searches" in parts else "none"
    with pytest.raises(faco.FacoError, match=message):
        run(with_parts(**parts), faco.preset("as", decision_rule="neighbour-random", local_search=search), 1)


def test_a_schedule_of_ones_own_can_equal_a_built_in_one():
    def every_fifth(moment):
        return "ib" if moment.since_restart % 5 else {"rb": 1}

    options = {"schedule_value": 5, "restart": "stagnation", "restart_after": 7}
    own, built_in = (
        run(faco.load("circle24"), faco.preset("mmas", schedule=s, **options), 60) for s in (every_fifth, "static")
    )
    assert np.array_equal(own.pheromone, built_in.pheromone)


@pytest.mark.parametrize("answer", ["best", {"ib": -1}, 3])
def test_a_schedules_bad_answer_is_refused(answer):
    with pytest.raises(faco.FacoError, match="The schedule returned"):
        run(Displacement(4), faco.preset("mmas", schedule=lambda moment: answer), 1)


def test_a_run_goes_on_after_its_schedule_has_failed():
    answers = ["ib", "oops", "ib"]
    colony = run(Displacement(6), faco.preset("mmas", schedule=lambda moment: answers.pop(0)), 1)
    with pytest.raises(faco.FacoError):
        colony.step()
    colony.step()
    unbroken = run(Displacement(6), faco.preset("mmas", schedule="iteration-best"), 2)
    assert colony.trace.to_frame().equals(unbroken.trace.to_frame())


def test_auto_uses_a_local_search_only_if_the_problem_has_one():
    assert faco.Colony(Displacement(4), "auto").settings.local_search == "none"
    searching = with_parts(local_searches={"sort": lambda solution, seed: solution.sort()})
    assert faco.solve(searching, "auto", iterations=1).cost == 10


class Shifted:
    """Σ|p(i) − i| + shift, whose optimum is the shift. Random orders are worth about 300 + shift."""

    size = 30

    def __init__(self, shift, maximise=False):
        self.shift, self.maximise, self.sign = shift, maximise, -1 if maximise else 1

    def evaluate(self, solutions):
        return self.sign * (np.abs(solutions - np.arange(self.size)).sum(axis=1) + self.shift)


@functools.cache
def mean_excess(shift, maximise=False):
    problem = Shifted(shift, maximise)
    return np.mean([problem.sign * faco.solve(problem, seed=seed).cost - shift for seed in range(1, 6)])


@pytest.mark.parametrize(("shift", "maximise"), [(0, False), (-30, False), (-60, False), (-120, False), (-60, True)])
def test_mmas_learns_as_well_near_and_through_zero_as_far_from_it(shift, maximise):
    assert mean_excess(shift, maximise) < 1.5 * mean_excess(1000) < 45


def test_the_bounds_move_smoothly_as_the_best_passes_zero():
    colony = faco.Colony(Shifted(-120), "mmas")
    for _ in range(500):
        colony.step()
    tau_max = colony.trace["tau_max"]
    assert colony.trace["best"][0] > 0 > colony.best.cost
    assert 1 <= (tau_max[1:] / tau_max[:-1]).min() <= (tau_max[1:] / tau_max[:-1]).max() < 2
