"""The trails of a run in plain NumPy, from the equations and the ants' solutions. It shares no code with faco."""

import itertools
from collections import namedtuple

import numpy as np

Found = namedtuple("Found", "cost solution iteration")


class SlowTrails:
    """For positive, minimised costs. `exists` masks the entries that have a trail, `choices` the choice sets."""

    def __init__(self, problem, settings, exists, choices, random_costs):
        self.bend = np.ptp(random_costs)
        self.problem, self.o, self.exists, self.choices = problem, settings, exists, choices
        self.n = problem.size
        self.successor = settings.representation == "successor"
        self.mirrored = settings.evaporation == "symmetric" or (
            settings.evaporation == "neighbour" and self.successor and problem.symmetric
        )
        self.first = Found(problem.objective(problem.first_solution()), problem.first_solution(), 0)
        self.unscaled_first_cost = None if settings.init == "static" else self.first.cost
        self.iteration = self.restarted_at = 0
        self.rb = None
        self.bs = self.first if settings.init == "biased" else None
        self.converged_before = False
        self.restarts = []
        self.reset()
        if settings.init == "biased":
            self.reward(self.first, 1)
            self.evaporate()
            self.clamp()

    def scaled(self, cost):
        """Under limits, an own problem's C bends away from zero below the range of the random costs."""
        return self.bend**2 / (2 * self.bend - cost) if self.o.limits and cost < self.bend else cost

    @property
    def first_cost(self):
        return 1e-6 if self.unscaled_first_cost is None else self.scaled(self.unscaled_first_cost)

    def arcs(self, solution):
        if not self.successor:
            return list(enumerate(solution))
        arcs = list(itertools.pairwise(solution))
        arcs += [(solution[-1], solution[0])] if self.problem.cyclic else []
        return ([(self.n, solution[0])] if len(self.exists) > self.n else []) + arcs

    def cells(self, i, j):
        return [(i, j), (j, i)] if self.mirrored and i < self.n else [(i, j)]

    def upper(self, cost):
        m, e, rho = self.o.ants, self.o.weight_elitist, self.o.rho
        return {
            "as": m / cost,
            "eas": (e + m) / (rho * cost),
            "ras": e * (e - 1) / (2 * rho * cost),
            "mmas": 1 / (rho * cost),
            "acs": 1 / (self.n * cost),
        }[self.o.bound_upper]

    def limits(self):
        high = self.upper(self.scaled(self.bs.cost) if self.bs else self.first_cost)
        p = self.o.p_best ** (1 / self.n)
        count = self.choices.sum(axis=1).max() if self.o.decision_rule.startswith("neighbour") else self.n
        low = {
            "none": 0,
            "half-n": high / (2 * self.n),
            "p-best": high * (1 - p) / (p * count / 2),
            "ratio": high * self.o.bound_ratio,
        }[self.o.bound_lower]
        return min(max(low, 1e-150 * high), high), high

    def reset(self):
        value = self.upper(self.first_cost)
        if self.o.limits:
            value = np.mean(self.limits()) if self.o.schedule == "interpolation" else self.limits()[1]
        self.tau = np.full(self.exists.shape, value)

    def evaporate(self):
        if self.o.family == "ant-system":
            self.tau *= 1 - self.o.rho

    def clamp(self):
        low, high = self.limits() if self.o.limits else (1e-150 * self.upper(self.first_cost), None)
        self.tau = np.clip(self.tau, low, high)

    def reward(self, found, weight):
        for arc in self.arcs(found.solution) if weight > 0 else []:
            for cell in self.cells(*arc):
                if self.o.family == "ant-system":
                    self.tau[cell] += weight / self.scaled(found.cost)
                else:
                    self.tau[cell] = (1 - self.o.rho) * self.tau[cell] + self.o.rho * weight / self.scaled(found.cost)

    def move(self, i, j):
        laid = 0 if self.o.move_deposit == "none" else 1 / self.first_cost
        eta = self.problem.heuristic(self.o.representation)
        if self.o.move_deposit == "quantity" and eta is not None and i < self.n:
            laid *= eta[i, j] * np.mean([1 / eta[arc] for arc in self.arcs(self.first.solution) if arc[0] < self.n])
        xi = self.o.xi if self.o.family == "ant-colony-system" else 0
        for cell in self.cells(i, j):
            self.tau[cell] = (1 - xi) * self.tau[cell] + xi * self.upper(self.first_cost) + laid

    def convergence(self):
        trails = self.tau[self.exists]
        low, high = self.limits() if self.o.limits else (trails.min(), trails.max())
        return 2 * (np.maximum(high - trails, trails - low).mean() / (high - low) - 0.5) if high > low else 1

    def branching(self):
        counts, is_shaped = [], []
        for row, mask in enumerate(self.choices):
            trails = self.tau[row, mask]
            strong = (trails >= trails.min() + self.o.branching_lambda * np.ptp(trails)).sum()
            counts.append(strong / 2 if self.mirrored and row < self.n else strong)
            is_shaped.append(np.ptp(trails) > 0)
        return np.mean(np.array(counts)[is_shaped] if any(is_shaped) else counts)

    def distance(self, solutions):
        sets = [{min(self.cells(*arc)) for arc in self.arcs(solution)} for solution in solutions]
        return np.mean([len(one - other) for one, other in itertools.combinations(sets, 2)] or [0])

    def shares(self):
        t, s = self.iteration - self.restarted_at, self.o.schedule_value
        if self.o.schedule in ("adaptive", "aggressive"):
            age = t * 5 if self.o.schedule == "aggressive" else t
            u = 25 if age < s else 5 if age < 3 * s else 3 if age < 5 * s else 2 if age < 10 * s else 1
            if u == 1 and self.iteration - self.rb.iteration >= 50:
                return 0, 0, 1
            return (1, 0, 0) if t % u else (0, 1, 0)
        if self.o.schedule == "interpolation":
            rb = np.searchsorted([0.4, 0.6, 0.8], self.convergence(), side="right") / 3
            return (0, 0, 1) if self.converged_before else (1 - rb, rb, 0)
        return {
            "none": (0, 0, 0),
            "best": (0, 0, 1),
            "iteration-best": (1, 0, 0),
            "static": (1, 0, 0) if t % s else (0, 1, 0),
            "alternative": (1 - self.o.best_probability, 0, self.o.best_probability),  # when that is 0 or 1
        }[self.o.schedule]

    def step(self, solutions, costs):
        o = self.o
        self.iteration += 1
        for moves_in_lock_step in zip(*map(self.arcs, solutions), strict=True):
            for arc in moves_in_lock_step:
                self.move(*arc)
        ants = [Found(cost, solution, self.iteration) for solution, cost in zip(solutions, costs, strict=True)]
        ranked = sorted(ants, key=lambda ant: ant.cost)
        self.rb = min(self.rb or ranked[0], ranked[0], key=lambda ant: ant.cost)
        self.bs = min(self.bs or ranked[0], ranked[0], key=lambda ant: ant.cost)
        if o.init == "static" and self.iteration == 1:
            self.unscaled_first_cost = self.bs.cost
            self.reset()

        shares = self.shares()
        self.evaporate()
        for place, ant in enumerate(ranked[: o.rank]):
            self.reward(ant, o.weight_general - place * o.update_factor)
        for ant, share in zip((ranked[0], self.rb, self.bs), shares, strict=True):
            self.reward(ant, share * o.weight_elitist)
        if o.penalise_worst:
            worst = max(ants, key=lambda ant: ant.cost)
            worst_cells, best_cells = (
                {c for a in self.arcs(x.solution) for c in self.cells(*a)} for x in (worst, self.bs)
            )
            for cell in worst_cells - best_cells:
                self.tau[cell] *= 1 - o.rho
        self.clamp()

        restart = (
            self.iteration - self.rb.iteration >= o.restart_after
            and {
                "never": False,
                "branching": self.branching() < o.restart_branching,
                "convergence": self.convergence() > o.restart_convergence,
                "distance": self.distance(solutions) < o.restart_distance * self.n,
                "stagnation": True,
            }[o.restart]
        )
        if o.schedule == "interpolation" and self.convergence() > 0.99:
            restart, self.converged_before = restart or self.converged_before, True
        if restart:
            self.reset()
            self.rb, self.restarted_at, self.converged_before = None, self.iteration, False
            self.restarts.append(self.iteration)
