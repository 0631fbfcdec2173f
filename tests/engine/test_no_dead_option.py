"""Each value of each option changes the thing that it is about."""

import numpy as np
import pytest

import faco
from faco.configuration.compatibility import local_search_names
from faco.configuration.options import OPTIONS
from tests.support import rules
from tests.support.problems import Recorded, random_problem, run

PROBLEM = faco.load("uniform30")


def first_ants(config, problem=PROBLEM):
    recorded = Recorded(problem)
    run(recorded, config, 1)
    return recorded.solutions.tolist()


def later_ants(config):
    return run(PROBLEM, config, 12).trace["mean"].tolist()


def iteration_bests(config):
    return run(PROBLEM, config, 12).trace["iteration_best"].tolist()


def first_trails(config):
    return faco.Colony(PROBLEM, config).pheromone.tolist()


def trails(config):
    return run(PROBLEM, config, 1).pheromone.tolist()


def lower_bound(config):
    return run(PROBLEM, config, 1).trace["tau_min"].tolist()


def depositors(config):
    trace = run(PROBLEM, config, 120).trace
    return [trace[f"deposit_{who}"].tolist() for who in ("ib", "rb", "bs")]


def restarts(config):
    return [event.iteration for event in run(PROBLEM, config, 200).trace.events if event.kind == "restart"]


POSITION, QUICK = {"representation": "position"}, {"rho": 0.2, "restart_after": 3, "restart_branching": 1.3}
ONE_WAY = {"preset": "as", "evaporation": "asymmetric", "candidates": 3}

#: option, what it is about, the options under which it applies, and its values (by default all its choices)
CASES = [
    ("ants", lambda config: len(first_ants(config)), {}, (3, 4)),
    ("alpha", later_ants, {}, (0, 1, 2)),
    ("beta", first_ants, {}, (0, 2, 4)),
    ("rho", trails, {}, (0.1, 0.5)),
    ("representation", first_ants, {}, None),
    ("first_decision", first_ants, {}, ("first-random", "first-dummy", "destroy", "focused")),
    ("first_decision", first_ants, POSITION, ("all-random", "in-order", "destroy", "segment")),
    ("destroy_size", first_ants, {"first_decision": "destroy"}, (3, 9)),
    ("decision_rule", later_ants, {"candidates": 2, "preset": "as", "init": "biased", "beta": 0.2, "rho": 0.9}, None),
    ("new_arcs", first_ants, {"first_decision": "focused"}, (2, 9)),
    ("dead_end", first_ants, {"first_decision": "focused", "new_arcs": 30, "candidates": 3}, None),
    ("candidate_lists", later_ants, {"candidates": 3}, None),
    ("recombine", iteration_bests, {"candidates": 3}, (False, True)),
    ("slack", iteration_bests, {"first_decision": "focused", "recombine": True, "new_arcs": 2}, (0, 1)),
    ("wander", later_ants, {"first_decision": "focused"}, (0, 0.5, 1)),
    ("sources", later_ants, {"first_decision": "focused", "wander": 1}, (1, 2, 4)),
    ("source_cycle", restarts, {"first_decision": "focused", "wander": 1, "sources": 3}, (20, 50)),
    ("candidates", first_ants, {}, (2, 10)),
    ("q0", first_ants, {}, (0, 0.5, 1)),
    ("family", trails, {"preset": "as"}, None),
    ("xi", later_ants, {"preset": "acs"}, (0, 0.5)),
    ("upgrade", later_ants, ONE_WAY, ("symmetric", "asymmetric", "neighbour")),
    ("upgrade", later_ants, POSITION, ("asymmetric", "summation")),
    ("evaporation", trails, {"preset": "as"}, None),
    ("rank", trails, {"preset": "as"}, (0, 3, "ants")),
    ("weight_general", trails, {"preset": "as"}, (1, 2)),
    ("update_factor", trails, {"preset": "ras"}, (0, 1, 3)),
    ("schedule", depositors, {}, None),
    ("schedule_value", depositors, {}, (5, 25)),
    ("best_probability", depositors, {"schedule": "alternative"}, (0.1, 0.9)),
    ("weight_elitist", trails, {"preset": "eas"}, (1, 5, "ants")),
    ("move_deposit", trails, {"preset": "as"}, None),
    ("penalise_worst", trails, {"preset": "as"}, (False, True)),
    ("mutation", trails, {"preset": "as"}, (0, 0.2, 1)),
    ("mutation_strength", trails, {"preset": "bwas"}, (0.1, 1)),
    ("init", first_trails, {}, None),
    ("bound_upper", first_trails, {"weight_elitist": 3}, None),
    ("limits", trails, {"preset": "as"}, (False, True)),
    ("bound_lower", lower_bound, {}, None),
    ("p_best", lower_bound, {}, (0.01, 0.5)),
    ("bound_ratio", lower_bound, {"bound_lower": "ratio"}, (0.01, 0.5)),
    ("restart", restarts, QUICK | {"restart_distance": 0.15}, None),
    ("restart_after", restarts, QUICK | {"restart": "stagnation"}, (5, 20)),
    ("restart_branching", restarts, QUICK, (1.05, 3)),
    ("restart_convergence", restarts, QUICK | {"restart": "convergence"}, (0.5, 0.98)),
    ("restart_distance", restarts, QUICK | {"restart": "distance"}, (0.15, 0.6)),
    ("branching_lambda", restarts, QUICK, (0.01, 0.5)),
    ("update", trails, {"preset": "as"}, ("built-in", rules.lottery)),
    ("weights", first_ants, {}, ("built-in", rules.noisy_weights)),
    ("estimate", first_trails, {}, (1e6, 2e6)),
    ("first_solution", first_trails, {}, (range(30), (1, 0, *range(2, 30)))),
    ("heuristic", first_ants, {}, ("default", ((1,) * 30,) * 30)),
    ("local_search", first_ants, {"ants": 4}, None),
]  # fmt: skip


@pytest.mark.parametrize(("name", "observe", "context", "values"), CASES, ids=[case[0] for case in CASES])
def test_each_value_has_its_own_effect(name, observe, context, values):
    options, seen = dict(context), {}
    preset = options.pop("preset", "mmas")
    for value in values or OPTIONS[name].choices:
        outcome = repr(observe(faco.preset(preset, **options | {name: value})))
        assert outcome not in seen, f"{name} = {value} acts like {seen.get(outcome)}"
        seen[outcome] = value


def test_every_value_of_every_option_has_a_case():
    for name, option in OPTIONS.items():
        tried = {value for case in CASES if case[0] == name for value in case[3] or option.choices}
        assert len(tried) > 1
        assert tried >= set(option.choices)


@pytest.mark.parametrize("kind", ["tsp", "atsp", "qap", "fsp", "lop"])
def test_each_local_search_is_its_own_and_specific_is_the_first(kind):
    problem = random_problem(kind, 25, real=True)
    ants = {
        name: first_ants(faco.preset("as", ants=6, local_search=name), problem) for name in local_search_names(problem)
    }
    if kind == "atsp":
        assert ants.pop("lin-kernighan") == ants["3-opt"]
    assert ants.pop("specific") == ants[next(iter(problem.local_searches()))]
    assert len(np.unique(list(ants.values()), axis=0)) == len(ants)
