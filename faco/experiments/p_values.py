"""Two-sided p-values of rank tests that stay right with few runs or many ties.

The usual normal and χ² approximations are then too eager: three tied runs against three get 0.047 instead of 0.1.
So these count the arrangements of the ranks, or sample them where there are too many to count.
"""

import itertools
import math

import numpy as np

#: Up to so many values, counting takes a moment.
_MOST_COUNTED = 100
_SAMPLES = 50_000


def rank_sum_p(one: np.ndarray, other: np.ndarray) -> float:
    """Of the Mann–Whitney test, for two samples of the same length."""
    from scipy import stats

    ranks = (2 * stats.rankdata(np.concatenate([one, other]))).astype(int)
    observed = int(ranks[: len(one)].sum())
    values, ties = np.unique(ranks, return_counts=True)
    if len(ranks) <= _MOST_COUNTED:
        # ways[k, s]: the number of ways to pick k ranks whose sum is s.
        ways = np.zeros((len(one) + 1, ranks.sum() + 1))
        ways[0, 0] = 1
        for rank in ranks:
            ways[1:, rank:] += ways[:-1, :-rank].copy()
        return _both_tails(ways[-1], observed)
    if len(values) > _MOST_COUNTED // 2:
        return float(stats.mannwhitneyu(one, other).pvalue)
    sums = np.random.default_rng(0).multivariate_hypergeometric(ties, len(one), _SAMPLES) @ values
    centre = ranks.sum() / 2
    return _sampled(np.abs(sums - centre), abs(observed - centre))


def signed_rank_p(differences: np.ndarray) -> float | None:
    """Of Wilcoxon's test, for differences other than 0. None if there are so many that the approximation is good."""
    from scipy import stats

    if len(differences) > _MOST_COUNTED:
        return None
    ranks = (2 * stats.rankdata(np.abs(differences))).astype(int)
    ways = np.zeros(ranks.sum() + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank].copy()
    return _both_tails(ways, int(ranks[differences > 0].sum()))


def friedman_p(ranks: np.ndarray) -> float | None:
    """Of Friedman's test, for a row of ranks in each block. None if the table is large enough for χ²."""
    first, *others = rows = ranks[np.ptp(ranks, axis=1) > 0]
    if len(rows) > 20 or rows.size > 400:
        return None
    observed = (rows.sum(axis=0) ** 2).sum()
    if others and math.factorial(len(first)) ** len(others) > _SAMPLES:
        random = np.random.default_rng(0)
        sums = first + sum(random.permuted(np.tile(row, (_SAMPLES, 1)), axis=1) for row in others)
        return _sampled((sums**2).sum(axis=1), observed)
    sums = first[None]
    for row in others:
        sums = (sums[:, None] + np.array(list(itertools.permutations(row)))).reshape(-1, len(row))
    return float(np.mean((sums**2).sum(axis=1) >= observed))


def _both_tails(ways: np.ndarray, observed: int) -> float:
    return min(1.0, float(2 * min(ways[: observed + 1].sum(), ways[observed:].sum()) / ways.sum()))


def _sampled(statistics: np.ndarray, observed: float) -> float:
    """The observed arrangement counts too, so that p is never 0."""
    return (1 + int(np.count_nonzero(statistics >= observed))) / (1 + len(statistics))
