"""What looks wrong with a run, why it looks so, and what to try. These are rules of thumb, not proofs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.declaration import dashed
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import has_heuristic
from faco.configuration.text_codec import value_as_text
from faco.debugger.layers import used_cells
from faco.debugger.recent_iterations import RecentIterations
from faco.engine.indicators import mean_entropy

if TYPE_CHECKING:
    from faco.debugger.run import Run

_LEAST_ITERATIONS = 30
#: MAX-MIN's limits, in force at once.
_LIMITS = {"limits": True, "bound_upper": "mmas", "bound_lower": "p-best", "p_best": 0.05}
_RESTARTS = {"restart": "branching", "restart_branching": 1.1}

RuleResult = tuple[str, dict[str, Any]] | None


@dataclass(frozen=True)
class Finding:
    """A likely fault of a run, from `Run.diagnose`.

    Attributes:
        kind: A short name for the fault.
        evidence: What in the run points to it, in words.
        remedy: The option values to try, as a dict.
    """

    kind: str
    evidence: str
    remedy: Mapping[str, Any]

    @property
    def advice(self) -> str:
        """The remedy in words."""
        return ", ".join(f"{dashed(name)} = {value_as_text(value)}" for name, value in self.remedy.items())

    @property
    def needs_new_run(self) -> bool:
        """Whether the remedy sets an option that cannot change mid-run. If not, `run.change(**remedy)` applies it."""
        return not all(OPTIONS[name].live for name in self.remedy)


def diagnose(run: "Run") -> list[Finding]:
    recent = RecentIterations(run)
    gap = None if run.best is None else run.problem.gap_percent(run.best.cost)
    if recent.length < _LEAST_ITERATIONS or (gap is not None and gap < 1e-9):
        return []
    findings = []
    for kind, rule in RULES.items():
        if result := rule(recent):
            evidence, options = result
            remedy = {name: value for name, value in options.items() if getattr(recent.settings, name) != value}
            if remedy:
                findings.append(Finding(kind, evidence, remedy))
    return findings


def _dominant_heuristic(recent: RecentIterations) -> RuleResult:
    settings, trails = recent.settings, recent.trails
    if callable(settings.weights) or not has_heuristic(settings, recent.run.problem) or trails.weights.shape[1] < 4:
        return None
    choices = 2 ** mean_entropy(trails.eta_beta)
    if choices >= 2 or settings.beta <= 2 * settings.alpha or settings.beta <= 2:
        return None
    by_heuristic = trails.eta_beta / trails.eta_beta.sum(axis=1, keepdims=True)
    with_trails = trails.weights / np.maximum(trails.weights.sum(axis=1, keepdims=True), 1e-300)
    moved = float(np.abs(with_trails - by_heuristic).sum(axis=1).mean() / 2)
    if moved >= 0.3:
        return None
    return (
        f"At β = {settings.beta:g} the heuristic alone leaves {choices:.1f} real choices in a row, and the trails "
        f"shift only {moved:.0%} of the probability."
    ), {"beta": 2.0}


def _tight_bounds(recent: RecentIterations) -> RuleResult:
    low, high = recent.run.engine.pheromone.limits
    choices = recent.trails.weights.shape[1]
    pinned = max(recent.recent_mean("share_at_min", 20), recent.recent_mean("share_at_max", 20))
    alpha = max(recent.settings.alpha, 1)
    if not (low and high and pinned > 0.5 and alpha * math.log(high / low) < math.log(choices / 2)):
        return None
    return (
        f"τmax is only {high / low:.2g} times τmin, too little to single out one of {choices} choices, and "
        f"{pinned:.0%} of the trails are stuck at a bound."
    ), _LIMITS


def _frequent_restarts(recent: RecentIterations) -> RuleResult:
    settings, restarts = recent.settings, recent.restarts[-6:]
    if len(restarts) < 3:
        return None
    cycle = float(np.median(np.diff(restarts)))
    before = recent.values("distance", restarts[-1] - 1, restarts[-1])
    apart = float(before[0]) if len(before) else recent.recent_mean("distance")
    if not (cycle < 2 / settings.rho and apart >= 0.7 * recent.at_first("distance")):
        return None
    return (
        f"The trails are reset every {cycle:.0f} iterations, but at ρ = {settings.rho:g} need about "
        f"{3 / settings.rho:.0f} to take shape. Ants still differ in {apart:.0f} components when it happens."
    ), _RESTARTS | {"restart_after": max(250, min(round(5 / settings.rho), 10**6))}


def _no_learning(recent: RecentIterations) -> RuleResult:
    settings = recent.settings
    if callable(settings.update) or callable(settings.weights):
        return None
    if settings.alpha == 0:
        return "At α = 0 the ants ignore the trails.", {"alpha": 1.0}
    recent_deposits = sum(recent.recent_mean(f"deposit_{who}") for who in ("ib", "rb", "bs")) * settings.weight_elitist
    if recent_deposits + recent.recent_mean("deposit_ants") == 0 and settings.move_deposit == "none":
        return "No ant deposits anything.", {"schedule": "adaptive", "weight_elitist": 1.0}
    if recent.since_restart < np.clip(8 / settings.rho, 200, 600) or not recent.ants_start_afresh:
        return None
    sign, apart = recent.run.engine.cost_order.sign, recent.recent_mean("distance")
    earlier = recent.values("mean", until=recent.start + 10)
    start = max(sign * recent.at_first("mean"), sign * earlier.mean() if len(earlier) else -np.inf)
    gain, spread = start - sign * recent.recent_mean("mean"), recent.recent_mean("spread")
    # Where ants reach the best anyway, as a local search does on an easy instance, there is little to learn.
    has_room = sign * (recent.recent_mean("mean") - recent.recent_mean("best")) > 2 * spread
    is_scattered = apart > max(0.9 * recent.at_first("distance"), 0.5 * recent.trails.size)
    if not (has_room and gain < 0.5 * spread and is_scattered):
        return None
    selective = {"rank": 0, "move_deposit": "none", "schedule": "adaptive", "weight_elitist": 1.0}
    rho = settings.rho if 0.02 <= settings.rho <= 0.2 else 0.1
    return (
        f"After {recent.since_restart} iterations the average ant is {'no' if gain <= 0 else 'hardly'} better than at "
        f"the start, and two ants still differ in {apart:.0f} of {recent.trails.size} components."
    ), _LIMITS | selective | {"alpha": max(settings.alpha, 1.0), "rho": rho, "family": "ant-system"}


def _early_stagnation(recent: RecentIterations) -> RuleResult:
    settings, size = recent.settings, recent.trails.size
    if recent.can_restart or settings.ants < 2 or recent.since_new_best < 50 or not recent.ants_start_afresh:
        return None
    apart = recent.recent_mean("distance")
    if not apart < max(0.02 * size, 0.5):
        return None
    by_chance = {"best": "random", "neighbour-best": "neighbour-random"}.get(settings.decision_rule)
    gentler = {"alpha": min(settings.alpha, 1.0), "beta": min(settings.beta, 2.0), "q0": 0.0}
    alike = "The ants are all alike" if apart < 0.05 else f"Two ants differ in only {apart:.1f} of {size} components"
    evidence = f"{alike}, nothing has improved for {recent.since_new_best} iterations, and no restart will come."
    return evidence, _LIMITS | gentler | ({"decision_rule": by_chance} if by_chance else {})


def _missing_restarts(recent: RecentIterations) -> RuleResult:
    settings, stale = recent.settings, recent.since_restart_best
    if settings.restart == "never" or callable(settings.restart) or not recent.ants_start_afresh:
        return None
    if settings.restart_after > stale >= 1000:
        return (
            f"The restart best has stood for {stale} iterations, but restart-after waits for {settings.restart_after}."
        ), {"restart_after": 250}
    if stale < settings.restart_after + 500 or settings.restart == "stagnation":
        return None
    unit = recent.trails.size if settings.restart == "distance" else 1
    threshold = getattr(settings, f"restart_{settings.restart}") * unit
    return (
        f"The restart best has stood for {stale} iterations, but {settings.restart} stays near "
        f"{recent.recent_mean(settings.restart):.3g} and so never passes {threshold:.3g}."
    ), {"restart": "stagnation"}


def _unreached_bounds(recent: RecentIterations) -> RuleResult:
    low, high = recent.run.engine.pheromone.limits
    if high is None or recent.length < 400 or callable(recent.settings.update):
        return None
    if (top := recent.recent_mean("trail_largest") / high) < 0.1 and recent.settings.family == "ant-system":
        evidence = f"The strongest trail stays at {top:.1%} of τmax, so that bound holds nothing back."
        return evidence, {"bound_upper": "mmas", "weight_elitist": 1.0}
    weakest = recent.values("trail_smallest")
    if low is None or not len(weakest) or not weakest.min() > 100 * low:
        return None
    quicker = {"rho": max(recent.settings.rho, 0.02), "family": "ant-system"}
    return (
        f"In {recent.length} iterations no trail has come within a factor of {weakest.min() / low:.3g} of τmin, "
        "so that bound keeps no choice open."
    ), _LIMITS | quicker


def _short_candidate_lists(recent: RecentIterations) -> RuleResult:
    trails, best = recent.trails, recent.run.best
    count = trails.candidates.shape[1]
    if best is None or count == 0 or recent.now < 50:
        return None
    rows, columns = used_cells(trails._replace(mirrored=False), best.solution[None])
    is_listed = (trails.candidates[rows] == columns[:, None]).any(axis=1)
    if trails.successor and recent.run.problem.symmetric:
        is_listed |= (trails.candidates[columns] == rows[:, None]).any(axis=1)
    outside = int(np.count_nonzero(~is_listed))
    if outside < max(4, 0.06 * len(rows)):
        return None
    follows_distances = trails.successor and trails.cyclic
    return (
        f"{outside} of the best solution's {len(rows)} components are not among the {count} candidates of their row. "
        "Ants take those only when no candidate is free."
    ), {"candidates": min(max(20, 3 * count), trails.size) if follows_distances else trails.size}


#: Causes come before what they may bring about.
RULES: dict[str, Callable[[RecentIterations], RuleResult]] = {
    "heuristic drowning the trails": _dominant_heuristic,
    "bounds too tight": _tight_bounds,
    "restarts too frequent": _frequent_restarts,
    "trails not learning": _no_learning,
    "early stagnation": _early_stagnation,
    "restarts never firing": _missing_restarts,
    "bounds never reached": _unreached_bounds,
    "best outside the candidate lists": _short_candidate_lists,
}
