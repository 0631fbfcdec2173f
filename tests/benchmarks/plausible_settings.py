"""Settings such as a student might try, and a place to run them that makes no run twice."""

import json
import random
import sqlite3
from typing import NamedTuple

import faco
from faco.configuration.budget import Budget
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applicable, applies, resolve
from faco.engine.solving import run_to_end
from faco.experiments.workers import Workers

#: With the iterations of a run. Two instances of each problem.
INSTANCES = {
    "europe50": 600, "tai20a": 600, "ta011": 600, "economy30": 600,
    "clustered100": 300, "keyboard26": 300, "ta021": 300, "economy60": 200,
}  # fmt: skip
PRESETS = ("as", "eas", "ras", "mmas", "mmas", "acs", "bwas")
#: How often each option is touched, and the values that it gets.
VALUES = {
    "alpha": (5, [0, 0.2, 0.5, 1.5, 2, 3, 5]),
    "beta": (5, [0, 0.5, 1, 3, 5, 8, 12]),
    "rho": (6, [0.001, 0.005, 0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99]),
    "ants": (3, [1, 2, 5, 10, 20, 50]),
    "q0": (2, [0, 0.3, 0.5, 0.8, 0.95, 0.99]),
    "candidates": (1, [2, 3, 5, 10, 40]),
    "limits": (1, [True, False]),
    "schedule": (1, ["best", "iteration-best", "alternative"]),
    "restart": (0.5, ["never", "stagnation"]),
    "restart_after": (0.5, [5, 20, 100]),
    "xi": (1, [0, 0.01, 0.5, 0.9]),
    "local_search": (0.5, ["specific"]),
}


class Case(NamedTuple):
    problem: faco.Problem
    config: faco.Config
    iterations: int


def draw_cases(draw, count, instances=INSTANCES):
    """Different ones, the instances in turn: a classic preset with up to three options changed."""
    rng, problems, cases = random.Random(draw), [faco.load(name) for name in instances], {}
    while len(cases) < count:
        problem, preset = problems[len(cases) % len(problems)], rng.choice(PRESETS)
        names = [name for name in VALUES if applies(OPTIONS[name], resolve(preset, {}, problem), problem)]
        touched = rng.choices(names, [VALUES[name][0] for name in names], k=rng.choice([0, 1, 1, 2, 2, 2, 3, 3]))
        config = faco.preset(preset, **{name: rng.choice(VALUES[name][1]) for name in touched})
        cases.setdefault(described(problem, config), Case(problem, config, instances[problem.name]))
    return list(cases.values())


def described(problem, config):
    return f"{problem.name} {applicable(resolve(config.preset, config.options, problem), problem)}"


class RememberingWorkers(Workers):
    """Runs in this process. Limits of time are ignored, so that no figure depends on the machine's load."""

    def __init__(self, file=":memory:"):
        super().__init__()
        self._store = sqlite3.connect(file, isolation_level=None, timeout=60)
        self._store.execute("pragma synchronous = off")
        self._store.execute("create table if not exists runs (key text primary key, outcome text)")

    def run(self, jobs, packed_instances):
        for job in jobs:
            problem = packed_instances[job.instance.fingerprint].unpack()
            yield job, self.outcome(problem, job.config, job.seed, job.budget.iterations, job.budget.solutions)

    def outcome(self, problem, config, seed, iterations, solutions=None):
        key = f"{described(problem, config)} {seed} {iterations} {solutions}"
        if found := self._store.execute("select outcome from runs where key = ?", [key]).fetchone():
            return json.loads(found[0])
        result = run_to_end(problem, config, Budget(iterations, solutions), seed)
        outcome = {name: getattr(result, name) for name in ("cost", "iterations", "solutions", "seconds", "stopped_by")}
        self._store.execute("replace into runs values (?, ?)", [key, json.dumps(outcome)])
        return outcome

    def gaps(self, problem, config, iterations, seeds):
        return [problem.gap_percent(self.outcome(problem, config, seed, iterations)["cost"]) for seed in seeds]
