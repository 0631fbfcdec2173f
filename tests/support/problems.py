"""Small problems, objectives written straight from their definitions, and random configurations."""

import itertools

import numpy as np

import faco
from faco.configuration.compatibility import local_search_names
from faco.configuration.options import OPTIONS, OWN
from faco.configuration.presets import PRESETS
from faco.configuration.resolution import resolve
from faco.guarded_problem import trusted
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP
from faco.problems.tsp.problem import TSP

KINDS = ("tsp", "atsp", "qap", "qap-half-symmetric", "fsp", "lop")


def random_problem(kind, size, seed=0, scale=1.0, real=False, low=0):
    """Its diagonals are not 0. `low` below 0 gives negative entries, except to a flow shop."""
    random = np.random.default_rng(seed)
    first, second = random.uniform(low, 30, (2, size, size)) if real else random.integers(low, 30, (2, size, size))
    first, doubled = first * scale, (first + first.T) * scale
    match kind:
        case "tsp":
            return TSP.from_matrix(doubled)
        case "atsp":
            return TSP.from_matrix(first)
        case "qap":
            return QAP(first, second)
        case "qap-half-symmetric":
            return QAP(doubled, second) if seed % 2 else QAP(first, second + second.T)
        case "fsp":
            return FlowShop(np.abs(first[:, :4]))
    return LinearOrdering(first)


def slow_objective(problem, order):
    order = list(order)
    places = range(len(order))
    if isinstance(problem, TSP):
        distances = problem.distances()
        return sum(distances[order[k - 1], order[k]] for k in places)
    if isinstance(problem, QAP):
        return sum(problem.a[i, j] * problem.b[order[i], order[j]] for i in places for j in places)
    if isinstance(problem, LinearOrdering):
        return sum(problem.table[i, j] for i, j in itertools.combinations(order, 2))
    if isinstance(problem, FlowShop):
        done = {}
        for k, machine in itertools.product(places, range(problem.times.shape[1])):
            done[k, machine] = max(done.get((k - 1, machine), 0), done.get((k, machine - 1), 0))
            done[k, machine] += problem.times[order[k], machine]
        return max(done.values())
    return problem.objective(np.array(order))


def brute_force(problem):
    values = [slow_objective(problem, order) for order in itertools.permutations(range(problem.size))]
    return max(values) if getattr(problem, "maximise", False) else min(values)


class Displacement:
    """A user's problem with nothing but a size and an objective."""

    def __init__(self, size, offset=0):
        self.size = size
        self.offset = offset

    def objective(self, solution):
        return self.offset + sum(abs(int(item) - place) * (place + 1) for place, item in enumerate(solution))


class Recorded:
    """Any problem, remembering the last solutions that it evaluated: after a step, the ants'."""

    def __init__(self, problem):
        self.problem = trusted(problem)

    def __getattr__(self, name):
        return getattr(self.problem, name)

    def evaluate(self, solutions):
        self.solutions, self.costs = solutions.copy(), self.problem.evaluate(solutions)
        return self.costs


_NUMBERS = {
    "ants": (1, 2, 7), "alpha": (0, 0.5, 1, 3, 200), "beta": (0, 2, 300), "rho": (0.01, 0.3, 1), "q0": (0, 0.5, 1),
    "destroy_size": (1, 2, 3, 6), "new_arcs": (1, 3, 99), "slack": (0, 0.3), "wander": (0, 0.5, 1),
    "candidates": (1, 2, 4, 9, 50), "xi": (0, 0.3, 1), "rank": (0, 1, 4, "ants"),
    "weight_general": (0, 1, 3), "update_factor": (0, 0.5, 2), "schedule_value": (1, 2, 5),
    "best_probability": (0, 0.5, 1), "weight_elitist": (0, 1, 4, "ants"), "mutation": (0, 0, 0.5),
    "mutation_strength": (0.1, 5), "p_best": (0.001, 0.5, 1), "bound_ratio": (0, 0.1, 1), "restart_after": (1, 3),
    "restart_branching": (1.1, 2.3), "restart_convergence": (0.53, 0.97), "restart_distance": (0.11, 0.53),
    "branching_lambda": (0.05, 0.3), "sources": (1, 2, 3), "source_cycle": (1, 4, 1000),
}  # fmt: skip


def random_config(random, problem, **fixed):
    """A valid mix in which any option can take any value."""
    problem = trusted(problem)
    while True:
        options = {}
        for name, option in ((name, option) for name, option in OPTIONS.items() if option.group != OWN):
            values = (False, True) if option.kind is bool else list(option.choices) or _NUMBERS[name]
            if random.random() < 0.6:
                options[name] = random.choice(local_search_names(problem) if option.open_ended else values)
        config = faco.preset(random.choice(list(PRESETS)), **(options | fixed))
        try:
            resolve(config.preset, config.options, problem)
        except faco.FacoError:
            continue
        return config


def run(problem, config, iterations, **keywords):
    colony = faco.Colony(problem, config, **keywords)
    for _ in range(iterations):
        colony.step()
    return colony
