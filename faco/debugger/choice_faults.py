"""The diagnosis's rules about how the ants choose."""

import numpy as np

from faco.configuration.resolution import has_heuristic, preset_value
from faco.debugger import remedies
from faco.debugger.layers import used_cells
from faco.debugger.recent_iterations import RecentIterations
from faco.debugger.remedies import RuleResult
from faco.engine.indicators import mean_entropy


def dominant_heuristic(recent: RecentIterations) -> RuleResult:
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
    ), {"beta": 5.0 if settings.beta > 7 else 2.0, "alpha": max(settings.alpha, 1.0)} | remedies.quicker(settings)


def unused_heuristic(recent: RecentIterations) -> RuleResult:
    settings, problem = recent.settings, recent.run.problem
    if callable(settings.weights) or settings.local_search != "none" or settings.beta >= 1 or recent.length < 100:
        return None
    usual = preset_value("beta", recent.run.config.preset, recent.run.config.options, problem)
    if usual < 1 or not has_heuristic(settings, problem):
        return None
    how = "ignore" if settings.beta == 0 else "hardly use"
    evidence = f"At β = {settings.beta:g} the ants {how} the heuristic, so the trails must learn what it knows already."
    return evidence, {"beta": usual}


def faint_trails(recent: RecentIterations) -> RuleResult:
    settings = recent.settings
    if callable(settings.weights) or settings.alpha == 0 or settings.q0 > 0.5 or recent.length < 100:
        return None
    if not recent.is_scattered(0.6):
        return None
    if settings.family == "ant-colony-system":
        return (
            f"Ant Colony System keeps its trails close together, and at q₀ = {settings.q0:g} the ants seldom take the "
            f"strongest. {recent.apart_text}"
        ), {"q0": 0.9}
    if settings.alpha >= 0.8:
        return None
    evidence = (
        f"At α = {settings.alpha:g}, a trail that is 100 times stronger draws only {100**settings.alpha:.2g} times as "
        f"many ants. {recent.apart_text}"
    )
    # Without bounds, a full α would end in stagnation.
    is_bounded = settings.limits or callable(settings.update)
    return evidence, {"alpha": 1.0} if is_bounded else remedies.max_min(settings, remedies.USUAL_RHO)


def greedy_choices(recent: RecentIterations) -> RuleResult:
    settings = recent.settings
    if settings.local_search != "none" or recent.since_new_best < 100 or not recent.ants_start_afresh:
        return None
    if settings.alpha > 2 and recent.is_stuck_short_of_stagnation and not callable(settings.weights):
        return (
            f"At α = {settings.alpha:g}, a trail that is twice as strong draws {2**settings.alpha:.3g} times as many "
            f"ants. They are nearly alike, and nothing has improved for {recent.since_new_best} iterations."
        ), {"alpha": 1.0} | remedies.quicker(settings)
    if settings.q0 < 0.95 or settings.decision_rule not in ("random", "neighbour-random"):
        return None
    return (
        f"At q₀ = {settings.q0:g} an ant draws only about {(1 - settings.q0) * recent.trails.size:.1f} of its choices "
        f"by chance, and nothing has improved for {recent.since_new_best} iterations."
    ), {"q0": 0.9 if settings.family == "ant-colony-system" else 0.8}


def few_ants(recent: RecentIterations) -> RuleResult:
    settings = recent.settings
    if settings.ants > 2 or settings.local_search != "none" or recent.length < 100 or not recent.ants_start_afresh:
        return None
    return (
        f"With {'one ant' if settings.ants == 1 else 'two ants'}, the best of an iteration is hardly better than a "
        "random one. More ants take more time."
    ), {"ants": 10, "alpha": max(settings.alpha, 1.0)}


def short_candidate_lists(recent: RecentIterations) -> RuleResult:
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
    ), {"candidates": min(max(20, 3 * count), trails.size) if follows_distances else trails.size} | remedies.quicker(
        recent.settings
    )
