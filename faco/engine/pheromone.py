"""The trails of a run with their bounds: each method is one phase."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from faco.configuration.options import Settings, case_of
from faco.engine import indicators, trail_updates
from faco.engine.bounds import FLOOR, Bounds
from faco.engine.choice_weights import refresh_weights
from faco.engine.construction import ConstructionRule
from faco.engine.cost_scale import CostScale
from faco.engine.partial_solutions import FIRST_DECISIONS
from faco.engine.state import ColonyState, ScoredSolution
from faco.engine.trail_setup import weighed_by, with_exponents
from faco.engine.trails import Trails, components, stored_part
from faco.problem import TrustedProblem

#: Stands in for C until a static start has a solution, and so makes τ₀ large.
_STATIC_COST = 1e-6
#: The sample that sets the scale of costs ends with so many random solutions.
RANDOM_SAMPLES = 7


class Deposit(NamedTuple):
    #: "ants" for a ranked ant, or "ib", "rb" or "bs".
    who: str
    weight: float
    #: C, which is the solution's objective value unless that had to be scaled.
    cost: float
    #: What is added to each of the solution's trails.
    amount: float


class Pheromone:
    """Turns the settings into the numbers of each update. The loops over the trails are in trail_updates.py."""

    def __init__(
        self, trails: Trails, sample: np.ndarray, problem: TrustedProblem, settings: Settings, state: ColonyState
    ) -> None:
        self.trails = trails
        self._weighed: Trails | None = None
        #: If set, it is told of each deposit, and of the solution that it falls on.
        self.on_deposit: Callable[[Deposit, np.ndarray], None] | None = None
        self._sample = sample.tolist()
        self._maximise = problem.maximise
        self._scale_within_limits = None
        if not problem.is_never_negative:
            random_costs = self._sample[-RANDOM_SAMPLES:]
            self._scale_within_limits = CostScale.clear_of_zero(self._sample, random_costs, problem.maximise)
        self._column_of = np.empty(len(trails.tau), dtype=np.int32)
        self.configure(settings, state)

    def configure(self, settings: Settings, state: ColonyState) -> None:
        """Derive the bounds and the ants' rule. Needed after new settings and after each new best.

        The rule holds what each move does to its trail:

        Ant Colony System's local update: τ ← (1 − ξ) · τ + ξ · τ₀
        Ant-density: τ ← τ + 1/C₀
        Ant-quantity: τ ← τ + (1/C₀) · η/η₀
        """
        self._settings = settings
        trails = self.trails = with_exponents(self.trails, settings.alpha, settings.beta)
        values = [*self._sample, state.best.cost] if state.best else self._sample
        self.scale = (settings.limits and self._scale_within_limits) or CostScale.fit(values, self._maximise)
        first = _STATIC_COST if state.first_cost is None else self.scale(state.first_cost)
        best = self.scale(state.best.cost) if state.best else first
        self.bounds = Bounds.of(settings, trails.size, trails.weights.shape[1], first, best)
        has_local_update = case_of(settings, "family", {"ant-system": False, "ant-colony-system": True})
        self._keep_and_rate = (1 - settings.rho, settings.rho) if has_local_update else (1.0, 1.0)
        deposits = case_of(settings, "move_deposit", {"none": False, "density": True, "quantity": True})
        q0 = {"random": settings.q0, "neighbour-random": settings.q0, "best": 1.0, "neighbour-best": 1.0}
        self.rule = ConstructionRule(
            first_decision=case_of(settings, "first_decision", FIRST_DECISIONS),
            destroy_size=settings.destroy_size,
            new_arcs=settings.new_arcs,
            passes_dead_ends=case_of(settings, "dead_end", {"finish": False, "go-on": True}),
            q0=case_of(settings, "decision_rule", q0),
            lock_step=has_local_update or deposits,
            keep=1 - settings.xi if has_local_update else 1.0,
            toward_tau0=settings.xi * self.bounds.initial if has_local_update else 0.0,
            deposit=1 / first if deposits else 0.0,
            deposit_by_eta=settings.move_deposit == "quantity",
        )

    @property
    def for_choice(self) -> Trails:
        """What ants choose by: the trails, or stand-ins for the weights of the user's function."""
        return self._weighed if self._weighed and callable(self._settings.weights) else self.trails

    @property
    def floor(self) -> float:
        """No trail is ever smaller, since the ants take their logarithms."""
        return self.bounds.initial * FLOOR

    @property
    def _flat(self) -> np.ndarray:
        return self.trails.tau.ravel()

    @property
    def limits(self) -> tuple[float | None, float | None]:
        """τmin and τmax, where they are in force."""
        if not self._settings.limits:
            return None, None
        return None if self._settings.bound_lower == "none" else self.bounds.low, self.bounds.high

    def reset(self) -> None:
        """τ ← τmax on every trail, or what `Bounds.of` gives instead."""
        self.trails.tau.fill(self.bounds.after_restart)

    def evaporate(self) -> None:
        """τ ← (1 − ρ) · τ on every trail. In Ant Colony System, trails evaporate only as a part of a deposit."""
        if self._settings.family == "ant-system":
            trail_updates.evaporate(self._flat, self._settings.rho)

    def deposit(self, solutions: np.ndarray, costs: Sequence[float], weights: Sequence[float]) -> None:
        """τ ← τ + Δ on each solution's components, with Δ = weight / C.

        In Ant Colony System it is the global update, τ ← (1 − ρ) · τ + ρ · Δ.
        """
        keep, rate = self._keep_and_rate
        amounts = np.array([rate * weight / self.scale(cost) for cost, weight in zip(costs, weights, strict=True)])
        trail_updates.deposit(self.trails, solutions, amounts, keep)
        if self.on_deposit:
            for solution, weight, cost, amount in zip(solutions, weights, costs, amounts.tolist(), strict=True):
                self.on_deposit(Deposit("ants", weight, self.scale(cost), amount), solution)

    def deposit_one(self, who: str, ant: ScoredSolution, weight: float) -> None:
        """The same as `deposit`, for the one best that `who` names: "ib", "rb" or "bs"."""
        keep, rate = self._keep_and_rate
        amount = rate * weight / self.scale(ant.cost)
        trail_updates.deposit_one(self.trails, ant.solution, amount, keep, self._column_of)
        if self.on_deposit:
            self.on_deposit(Deposit(who, weight, self.scale(ant.cost), amount), ant.solution)

    def replace(self, matrix: np.ndarray) -> None:
        """τ ← what the user's update has returned."""
        np.maximum(stored_part(self.trails, matrix), self.floor, out=self.trails.tau)

    def penalise(self, worst: np.ndarray, best: np.ndarray) -> None:
        """τ ← (1 − ρ) · τ once more, on the components that `worst` uses and `best` does not."""
        trails = self.trails
        trail_updates.evaporate_outside(trails, components(trails, worst), components(trails, best), self._settings.rho)

    def mutate(self, best: np.ndarray, random_state: int) -> None:
        """Move one random trail in some rows up or down, by at most σ · the mean trail on `best`."""
        chance, strength = self._settings.mutation, self._settings.mutation_strength
        trail_updates.mutate(self.trails, components(self.trails, best), chance, strength, random_state)

    def clamp(self) -> None:
        """τ ← min(max(τ, τmin), τmax). Without limits, τ ← max(τ, 10⁻¹⁵⁰ · τ₀)."""
        settings = self._settings
        # Otherwise no trail can sink to the floor, and a pass over all of them would dominate the time.
        if settings.limits or settings.family == "ant-system" or settings.mutation or settings.penalise_worst:
            trail_updates.clamp(self._flat, self.bounds.low, self.bounds.high)

    def refresh_weights(self) -> None:
        """w ← τ^α · η^β, unless `weigh_by` is to give them."""
        if not callable(self._settings.weights):
            refresh_weights(self.trails)

    def weigh_by(self, weights: np.ndarray) -> None:
        """w ← what the user's function has returned."""
        self._weighed = weighed_by(self.trails, weights)
        refresh_weights(self._weighed)

    def branching(self) -> float:
        return indicators.branching_factor(self.trails, self._settings.branching_lambda)

    def convergence(self) -> float:
        """The convergence factor. Without limits, the smallest and the largest trail stand in for τmin and τmax."""
        if self._settings.limits:
            low, high = self.bounds.low, self.bounds.high
        else:
            low, _, high = indicators.trail_extremes(self.trails, self._flat)
        return indicators.convergence_and_shares(self.trails, self._flat, low, high)[0]

    def indicators(self) -> Mapping[str, float]:
        """The columns of the trace that describe the trails."""
        smallest, mean, largest = indicators.trail_extremes(self.trails, self._flat)
        limits = self._settings.limits
        low, high = (self.bounds.low, self.bounds.high) if limits else (smallest, largest)
        convergence, at_low, at_high = indicators.convergence_and_shares(self.trails, self._flat, low, high)
        values = {
            "trail_smallest": smallest,
            "trail_mean": mean,
            "trail_largest": largest,
            "convergence": convergence,
            "branching": self.branching(),
            "entropy": indicators.mean_entropy(self.trails.weights),
        }
        if limits:
            values |= {"tau_max": high, "share_at_max": at_high}
        if limits and self._settings.bound_lower != "none":
            values |= {"tau_min": low, "share_at_min": at_low}
        return values
