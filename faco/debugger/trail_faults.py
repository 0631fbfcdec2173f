"""The diagnosis's rules about deposits, evaporation, bounds and restarts."""

import math

import numpy as np

from faco.debugger import remedies
from faco.debugger.choice_faults import unused_heuristic
from faco.debugger.recent_iterations import RecentIterations
from faco.debugger.remedies import RuleResult

_RESTARTS = {"restart": "branching", "restart_branching": 1.1}


def tight_bounds(recent: RecentIterations) -> RuleResult:
    settings, (low, high) = recent.settings, recent.run.engine.pheromone.limits
    if (
        high
        and settings.bound_upper == "acs"
        and settings.family == "ant-colony-system"
        and not callable(settings.update)
    ):
        return "τmax = 1/(nC) is about τ₀, so no deposit can make a trail stand out.", {"limits": False}
    choices = recent.trails.weights.shape[1]
    pinned = max(recent.recent_mean("share_at_min", 20), recent.recent_mean("share_at_max", 20))
    alpha = max(settings.alpha, 1)
    if not (low and high and pinned > 0.5 and alpha * math.log(high / low) < math.log(choices / 2)):
        return None
    return (
        f"τmax is only {high / low:.2g} times τmin, too little to single out one of {choices} choices, and "
        f"{pinned:.0%} of the trails are stuck at a bound."
    ), {"bound_lower": "p-best", "p_best": 0.05}


def frequent_restarts(recent: RecentIterations) -> RuleResult:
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


def no_learning(recent: RecentIterations) -> RuleResult:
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
    rho = settings.rho if 0.05 <= settings.rho <= 0.2 else remedies.USUAL_RHO
    return (
        f"After {recent.since_restart} iterations the average ant is {'no' if gain <= 0 else 'hardly'} better than at "
        f"the start, and two ants still differ in {apart:.0f} of {recent.trails.size} components."
    ), remedies.max_min(settings, rho)


def slow_evaporation(recent: RecentIterations) -> RuleResult:
    settings, age = recent.settings, recent.since_restart
    if callable(settings.update) or settings.family != "ant-system" or settings.rho >= 0.015 or age < 100:
        return None
    if not (settings.alpha > 0 and recent.is_scattered(0.5)):
        return None
    return (
        f"At ρ = {settings.rho:g} the trails need about {3 / settings.rho:,.0f} iterations to take shape. "
        f"{recent.apart_text}"
    ), remedies.max_min(settings, remedies.USUAL_RHO) if settings.alpha != 1 or not settings.limits else {
        "rho": remedies.USUAL_RHO
    }


def fast_evaporation(recent: RecentIterations) -> RuleResult:
    settings = recent.settings
    if callable(settings.update) or settings.family != "ant-system" or settings.local_search != "none":
        return None
    if settings.rho < 0.7 or recent.since_new_best < 100 or not recent.is_stuck_short_of_stagnation:
        return None
    return (
        f"At ρ = {settings.rho:g} the trails remember little but the last iteration. The ants are nearly alike, and "
        f"nothing has improved for {recent.since_new_best} iterations."
    ), {"rho": remedies.USUAL_RHO}


def unselective_deposit(recent: RecentIterations) -> RuleResult:
    settings = recent.settings
    if not remedies.rewards_all_alike(settings) or settings.local_search != "none" or settings.alpha == 0:
        return None
    if recent.length < 200 or recent.are_ants_alike or not recent.ants_start_afresh:
        return None
    return (f"A poor solution lays nearly as much pheromone as a good one. {recent.apart_text}"), remedies.max_min(
        settings, remedies.USUAL_RHO
    )


def early_stagnation(recent: RecentIterations) -> RuleResult:
    settings, size = recent.settings, recent.trails.size
    if recent.can_restart or recent.since_new_best < 50 or not (recent.ants_start_afresh and recent.are_ants_alike):
        return None
    apart = recent.recent_mean("distance")
    alike = "The ants are all alike" if apart < 0.05 else f"Two ants differ in only {apart:.1f} of {size} components"
    evidence = f"{alike}, nothing has improved for {recent.since_new_best} iterations, and no restart will come."
    if callable(settings.update) or callable(settings.weights):  # no bound is known to suit the user's rule
        return evidence, {"restart": "distance", "restart_after": 50}
    by_chance = {"best": "random", "neighbour-best": "neighbour-random"}.get(settings.decision_rule)
    gentler = {"alpha": min(settings.alpha, 1.0)} | ({"decision_rule": by_chance} if by_chance else {})
    if unused := unused_heuristic(recent):  # within bounds, trails alone would learn too slowly
        gentler |= unused[1]
    if settings.family == "ant-colony-system":
        return evidence, gentler | {"q0": min(settings.q0, 0.9), "xi": max(settings.xi, 0.1)}
    return evidence, remedies.bounds(settings) | gentler | {"q0": min(settings.q0, 0.5)} | remedies.quicker(settings)


def missing_restarts(recent: RecentIterations) -> RuleResult:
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


def unreached_bounds(recent: RecentIterations) -> RuleResult:
    low, high = recent.run.engine.pheromone.limits
    settings = recent.settings
    if high is None or recent.length < 400 or callable(settings.update) or settings.family != "ant-system":
        return None
    if (top := recent.recent_mean("trail_largest") / high) < 0.1:
        evidence = f"The strongest trail stays at {top:.1%} of τmax, so that bound holds nothing back."
        return evidence, remedies.bounds(settings) | remedies.quicker(settings)
    weakest = recent.values("trail_smallest")
    if low is None or not len(weakest) or not weakest.min() > 100 * low:
        return None
    return (
        f"In {recent.length} iterations no trail has come within a factor of {weakest.min() / low:.3g} of τmin, "
        "so that bound keeps no choice open."
    ), remedies.bounds(settings) | remedies.quicker(settings)
