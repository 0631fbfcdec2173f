"""Builds the arrays of a run from the problem and the options that cannot change."""

import numpy as np

from faco.configuration.options import FROM_A_SOURCE, NEIGHBOUR_RULES, Settings, case_of
from faco.engine.trails import MEAN_OF_DIRECTIONS, OWN_TRAIL, SUMMED, Trails, find_slots_back, stored_part
from faco.limits import check_limit, limits
from faco.point_tree import point_tree
from faco.problem import TrustedProblem

_SMALLEST_ETA = 1e-300


def shape_of_trails(problem: TrustedProblem, settings: Settings) -> tuple[int, int, bool]:
    """The rows, the candidates in each, and whether only those have trails. Refuses too many."""
    successor = case_of(settings, "representation", {"successor": True, "position": False})
    dummy = successor and (
        settings.first_decision == "first-dummy" or (settings.first_decision in FROM_A_SOURCE and not problem.cyclic)
    )
    count = min(settings.candidates, problem.size - successor) if settings.decision_rule in NEIGHBOUR_RULES else 0
    rows, sparse = problem.size + dummy, settings.evaporation == "neighbour" and count > 0
    way_out = "Use decision-rule = neighbour-random with evaporation = neighbour and fewer candidates."
    check_limit(rows * (count if sparse else problem.size), limits().trails, "trails", way_out)
    return rows, count, sparse


def new_trails(problem: TrustedProblem, settings: Settings, first: np.ndarray) -> Trails:
    size, successor = problem.size, settings.representation == "successor"
    rows, count, sparse = shape_of_trails(problem, settings)
    width = count if sparse else size
    by_points = sparse and successor and problem.points is not None and settings.heuristic is None
    eta = None if by_points else heuristic_of(problem, settings)
    candidates = _candidates(problem, settings, count, eta, first, rows)
    used_rows, used_columns = (first, np.roll(first, -1)) if successor else (np.arange(size), first)
    log_eta_all = np.empty((0, 0))
    log_eta = np.zeros((rows, count or size))
    if by_points:
        following = used_columns[np.argsort(used_rows)]
        used = problem.heuristic_at(settings.representation, following[:, None])
        log_eta[:size] = _relative_log(problem.heuristic_at(settings.representation, candidates[:size]), used)
    elif eta is not None:
        log_eta_all = np.zeros((rows, size))
        log_eta_all[: len(eta)] = _relative_log(eta[:rows], eta[used_rows, used_columns])
        log_eta = np.take_along_axis(log_eta_all, candidates.astype(np.intp), axis=1) if count else log_eta_all

    by_candidates = sparse and successor and problem.symmetric
    mirrored = case_of(settings, "evaporation", {"symmetric": True, "asymmetric": False, "neighbour": by_candidates})
    readings = {"asymmetric": OWN_TRAIL, "neighbour": OWN_TRAIL, "summation": SUMMED}
    readings["symmetric"] = OWN_TRAIL if mirrored else MEAN_OF_DIRECTIONS
    points = problem.points if by_points and problem.points is not None else np.empty((0, 0))
    leaves, boxes = point_tree(points)
    trails = Trails(
        tau=np.ones((rows, width)),
        candidates=candidates,
        slots_back=np.empty(candidates.shape, dtype=np.int32),
        weights=np.ones(log_eta.shape),
        row_max_trail=np.ones(rows),
        tail_sums=np.zeros(rows),
        eta_beta=np.empty(log_eta.shape),
        log_eta=log_eta,
        log_eta_all=log_eta_all,
        eta_beta_over_alpha=np.empty(log_eta_all.shape if count and settings.upgrade != "neighbour" else (0, 0)),
        points=points,
        leaves=leaves,
        boxes=boxes,
        size=size,
        successor=successor,
        cyclic=bool(problem.cyclic),
        mirrored=bool(mirrored),
        sparse=sparse,
        reading=case_of(settings, "upgrade", readings),
        trails_everywhere=settings.upgrade != "neighbour",
        alpha=np.nan,
        beta=np.nan,
    )
    find_slots_back(trails)
    return trails


def heuristic_of(problem: TrustedProblem, settings: Settings) -> np.ndarray | None:
    return settings.heuristic.array if settings.heuristic else problem.heuristic(settings.representation)


def full_heuristic(problem: TrustedProblem, settings: Settings, trails: Trails) -> np.ndarray:
    """η in the shape of the trails' full matrix. It is 1 where there is no heuristic, and 0 from an item to itself."""
    matrix, eta = np.ones((len(trails.tau), trails.size)), heuristic_of(problem, settings)
    if eta is not None:
        matrix[: len(eta)] = eta[: len(matrix)]
    if trails.successor:
        np.fill_diagonal(matrix, 0)
    return matrix


def weighed_by(trails: Trails, weights: np.ndarray) -> Trails:
    """Stand-in trails under which ants choose by a full matrix of `weights`: it takes the place of τ, with α = η = 1.

    They share the array of weights with the true trails. Columns whose trails do not count still go by the heuristic.
    """
    stored, nothing = stored_part(trails, weights), np.empty((0, 0))
    relative = stored / np.maximum(stored.max(axis=1, keepdims=True), _SMALLEST_ETA)
    eta_beta = np.ones(trails.eta_beta.shape)
    if trails.successor and trails.candidates.shape[1] == 0:
        np.fill_diagonal(eta_beta, 0)
    return trails._replace(
        tau=np.ascontiguousarray(np.maximum(relative, _SMALLEST_ETA)), alpha=1.0, reading=OWN_TRAIL,
        eta_beta=eta_beta, log_eta=np.zeros(eta_beta.shape), eta_beta_over_alpha=nothing,
        log_eta_all=nothing if trails.trails_everywhere else trails.log_eta_all,
    )  # fmt: skip


def with_exponents(trails: Trails, alpha: float, beta: float) -> Trails:
    """The same trails under another α and β, with (η / the row's largest η)^β renewed. The weights need a refresh."""
    if (alpha, beta) == (trails.alpha, trails.beta):
        return trails
    if beta != trails.beta:
        log_eta = trails.log_eta
        has_loops = trails.successor and trails.candidates.shape[1] == 0
        usable = np.ones(log_eta.shape, dtype=bool)
        if has_loops:
            np.fill_diagonal(usable, False)
        largest = log_eta.max(axis=1, keepdims=True, where=usable, initial=log_eta.min())
        trails.eta_beta[:] = 0
        np.exp(beta * (log_eta - largest), out=trails.eta_beta, where=usable)
    if trails.eta_beta_over_alpha.size and alpha > 0:
        relative = trails.log_eta_all - trails.log_eta_all.max(axis=1, keepdims=True)
        np.exp(relative * (beta / max(alpha, 1e-100)), out=trails.eta_beta_over_alpha)
    return trails._replace(alpha=alpha, beta=beta)


def _relative_log(eta: np.ndarray, used: np.ndarray) -> np.ndarray:
    """log(η/η₀), where η₀ is the harmonic mean of the positive `used` values: on a map, one over the mean arc."""
    positive = used[used > 0]
    typical = positive.min() / np.mean(positive.min() / positive) if positive.size else 1.0
    return np.log(np.maximum(eta, _SMALLEST_ETA)) - np.log(typical)


def _candidates(
    problem: TrustedProblem, settings: Settings, count: int, eta: np.ndarray | None, first: np.ndarray, rows: int
) -> np.ndarray:
    """The problem's own lists, or those of its heuristic, or the items nearby in the first solution."""
    candidates = np.empty((rows, count), dtype=np.uint32)
    if count == 0:
        return candidates
    successor = settings.representation == "successor"
    if case_of(settings, "candidate_lists", {"nearest": False, "likely": successor and problem.has_likely_candidates}):
        lists: np.ndarray | None = problem.likely_candidates(count)
    else:
        lists = None if settings.heuristic else problem.candidates(settings.representation, count)
    if lists is None and eta is not None and (successor or (eta != eta[0]).any()):
        ranked = -eta[:rows].astype(np.float64)
        if successor:
            np.fill_diagonal(ranked, np.inf)
        lists = np.argsort(ranked, axis=1, kind="stable")[:, :count]
    if lists is None:
        lists = _nearby(first, count, successor)
    candidates[problem.size :] = first[:count]
    candidates[: len(lists)] = lists[:rows]
    return candidates


def _nearby(first: np.ndarray, count: int, successor: bool) -> np.ndarray:
    size = len(first)
    window = count + successor
    places = np.arange(size)[:, None]
    nearby = np.clip(places - (window - 1) // 2, 0, size - window) + np.arange(window)
    if not successor:
        return first[nearby]
    return first[nearby[nearby != places].reshape(size, count)][np.argsort(first)]
