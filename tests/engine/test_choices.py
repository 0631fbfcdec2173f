"""Ants choose with the stated probabilities: chi-square tests against the exact distribution of whole solutions."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import faco
from tests.support.problems import Recorded, run

SIZE, ANTS = 5, 40_000
CANDIDATES = np.array([[1, 3], [2, 4], [0, 3], [4, 1], [0, 2]])
SOURCE = (2, 0, 4, 1, 3)


class Table:
    size = SIZE

    def __init__(self, cyclic=False, eta=None):
        self.cyclic = cyclic
        self.heuristic = np.random.default_rng(1).uniform(0.5, 2, (SIZE + 1, SIZE)) if eta is None else eta

    def evaluate(self, solutions):
        return 1.0 + solutions[:, 0]

    def candidates(self, representation, count):
        return CANDIDATES

    def first_solution(self):
        return SOURCE


def built_on(tau, problem, options):
    recorded = Recorded(problem)
    colony = faco.Colony(recorded, faco.preset("as", **{"ants": ANTS, "rank": 0, "candidates": 2} | options), seed=5)
    trails = colony.engine.pheromone.trails
    trails.tau[:] = (
        np.take_along_axis(tau, trails.candidates.astype(int), 1) if trails.sparse else tau[: len(trails.tau)]
    )
    colony.engine.pheromone.refresh_weights()
    colony.step()
    return colony.settings, [tuple(solution) for solution in recorded.solutions.tolist()]


def decision_odds(o, tau, eta, row, free):
    read = tau.copy()
    if o.upgrade == "summation":
        read = tau.cumsum(axis=0)
    elif o.upgrade == "symmetric":
        read[:SIZE] = (tau[:SIZE] + tau[:SIZE].T) / 2
    logs = {column: o.alpha * np.log(read[row, column]) + o.beta * np.log(eta[row, column]) for column in free}
    greed = 1 if o.decision_rule.endswith("best") else o.q0
    if o.decision_rule.startswith("neighbour"):
        listed = CANDIDATES[row] if row < SIZE else SOURCE[:2]
        if any(column in listed for column in free):
            logs = {column: logs[column] for column in free if column in listed}
        else:
            greed = 1
            logs = {column: eta[row, column] for column in free} if o.upgrade == "neighbour" else logs
    best = max(logs, key=logs.get)
    weights = {column: np.exp(log - logs[best]) for column, log in logs.items()}
    return {
        column: greed * (column == best) + (1 - greed) * weight / sum(weights.values())
        for column, weight in weights.items()
    }


def by_position(odds, placed, position_order):
    if not position_order:
        yield tuple(placed[position] for position in range(SIZE)), 1
        return
    for item, chance in odds(position_order[0], set(range(SIZE)) - set(placed.values())).items():
        for solution, rest in by_position(odds, placed | {position_order[0]: item}, position_order[1:]):
            yield solution, chance * rest


def by_successor(odds, path, fragments, reversible=False):
    if not fragments:
        yield path, 1
        return
    ways = {way[0]: (way, fragment) for fragment in fragments for way in (fragment, fragment[::-1])[: 1 + reversible]}
    for item, chance in odds(path[-1] if path else SIZE, set(ways)).items():
        way, used = ways[item]
        for solution, rest in by_successor(odds, path + way, [f for f in fragments if f != used], reversible):
            yield solution, chance * rest


def equally_likely_starts(o, odds, cyclic):
    singles = [(item,) for item in range(SIZE)]
    if o.first_decision == "first-random":
        return [by_successor(odds, start, [s for s in singles if s != start]) for start in singles]
    if o.first_decision == "first-dummy":
        return [by_successor(odds, (), singles)]
    if o.first_decision == "in-order":
        return [by_position(odds, {}, range(SIZE))]
    remade = itertools.permutations(range(SIZE), o.destroy_size if o.first_decision == "destroy" else SIZE)
    if o.first_decision == "segment":
        firsts = np.clip(np.arange(SIZE) - o.destroy_size // 2, 0, SIZE - o.destroy_size)
        remade = [order for first in firsts for order in itertools.permutations(range(first, first + o.destroy_size))]
    if o.representation == "position":
        return [
            by_position(odds, {p: SOURCE[p] for p in range(SIZE) if p not in position_order}, position_order)
            for position_order in remade
        ]
    starts = []
    for cuts in remade:
        turn = cuts[0] if cyclic else 0
        source, ends = SOURCE[turn:] + SOURCE[:turn], [0, *sorted((cut - turn) % SIZE for cut in cuts), SIZE]
        first, *others = (source[a:b] for a, b in itertools.pairwise(ends[cyclic:]))
        starts.append(by_successor(odds, first, others, o.evaporation == "symmetric"))
    return starts


def assert_distribution(options, cyclic=False, tau=None):
    problem = Table(cyclic)
    tau = np.random.default_rng(2).uniform(0.5, 3, (SIZE + 1, SIZE)) if tau is None else tau
    if options.get("evaporation") == "symmetric":
        tau[:SIZE] += tau[:SIZE].T
    if options.get("representation") == "position" or options.get("first_decision") == "first-random":
        tau = tau[:SIZE]
    o, solutions = built_on(tau, problem, options)
    starts = equally_likely_starts(o, lambda row, free: decision_odds(o, tau, problem.heuristic, row, free), cyclic)
    expected, seen = Counter(), Counter(solutions)
    for solution, chance in itertools.chain(*starts):
        expected[solution] += ANTS * chance / len(starts)
    assert all(expected[solution] > 0 for solution in seen)
    common = [solution for solution, count in expected.items() if count >= 5]
    observed, predicted = [seen[s] for s in common], [expected[s] for s in common]
    if ANTS - sum(predicted) > 0.1:
        observed, predicted = [*observed, ANTS - sum(observed)], [*predicted, ANTS - sum(predicted)]
    if len(observed) == 1:
        assert observed == [ANTS]
    else:
        assert chisquare(observed, predicted, sum_check=False).pvalue > 1e-4


STARTS = [
    ("successor", "first-random", True),
    ("successor", "first-dummy", False),
    ("successor", "destroy", True),
    ("successor", "destroy", False),
    ("position", "all-random", False),
    ("position", "in-order", False),
    ("position", "destroy", False),
    ("position", "segment", False),
]


@pytest.mark.parametrize("rule", ["random", "neighbour-random", "best", "neighbour-best"])
@pytest.mark.parametrize(("representation", "first", "cyclic"), STARTS)
@pytest.mark.parametrize(("alpha", "q0"), [(1, 0), (1.7, 0.4)])
def test_each_rule_from_each_start(rule, representation, first, cyclic, alpha, q0):
    options = {"representation": representation, "first_decision": first, "destroy_size": 3}
    assert_distribution(options | {"decision_rule": rule, "alpha": alpha, "q0": q0}, cyclic)


@pytest.mark.parametrize("rule", ["random", "neighbour-random"])
@pytest.mark.parametrize(
    "options",
    [
        {"representation": "position", "first_decision": "in-order", "upgrade": "summation"},
        {"representation": "position", "first_decision": "all-random", "upgrade": "summation"},
        {"representation": "successor", "first_decision": "first-dummy", "upgrade": "symmetric"},
        {"representation": "successor", "first_decision": "destroy", "destroy_size": 3, "evaporation": "symmetric"},
    ],
)
def test_each_way_to_read_the_trails(rule, options):
    assert_distribution(options | {"decision_rule": rule}, cyclic=options["first_decision"] == "destroy")


@pytest.mark.parametrize("evaporation", ["asymmetric", "neighbour"])
def test_outside_the_candidates_only_the_heuristic_counts(evaporation):
    options = {"first_decision": "first-random", "evaporation": evaporation, "upgrade": "neighbour"}
    assert_distribution(options, cyclic=True)


@pytest.mark.parametrize("rule", ["random", "neighbour-random"])
def test_odds_survive_weights_that_underflow(rule):
    tau = np.random.default_rng(3).uniform(1e-100, 2e-100, (SIZE + 1, SIZE))
    tau[:, 1] = 1
    assert_distribution({"representation": "position", "decision_rule": rule, "alpha": 5}, tau=tau)


def test_ties_of_a_greedy_rule_are_settled_evenly():
    options = {"representation": "position", "first_decision": "in-order", "decision_rule": "best"}
    _, solutions = built_on(np.ones((SIZE, SIZE)), Table(eta=np.ones(SIZE)), options)
    assert chisquare([Counter(solutions)[order] for order in itertools.permutations(range(SIZE))]).pvalue > 1e-4


@pytest.mark.parametrize("upgrade", ["asymmetric", "summation"])
def test_the_local_update_turns_the_next_ant_away(upgrade):
    """τ0 is 1/15 here, and with ξ = 1 a used trail drops straight to it."""
    tau = np.ones((SIZE, SIZE))
    tau[0] = [1, 5, 4, 3, 2]
    options = {"representation": "position", "first_decision": "in-order", "ants": 3, "beta": 0, "q0": 1}
    options |= {"family": "ant-colony-system", "bound_upper": "acs", "upgrade": upgrade}
    for xi, firsts in ((0, [1, 1, 1]), (1, [1, 2, 3])):
        assert [solution[0] for solution in built_on(tau, Table(), options | {"xi": xi})[1]] == firsts


def test_the_alternative_schedule_picks_the_best_with_its_probability():
    trace = run(Table(), faco.preset("mmas", ants=1, schedule="alternative", best_probability=0.3), 2000).trace
    assert chisquare([trace["deposit_bs"].sum(), trace["deposit_ib"].sum()], [600, 1400]).pvalue > 1e-4
