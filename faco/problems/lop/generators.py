"""Linear-ordering tables."""

import numpy as np

from faco.problems.lehmer import Lehmer
from faco.problems.lop.problem import LinearOrdering


def random_table(size: int, seed: int) -> LinearOrdering:
    return LinearOrdering(Lehmer.scattered(seed).integers(100, size, size))


def planted(size: int, seed: int) -> LinearOrdering:
    """A hidden order wins every pair, so the optimum is the sum of each pair's larger entry."""
    random = Lehmer.scattered(seed)
    entries, rank = random.integers(100, size, size), random.permutation(size)
    larger, smaller = np.maximum(entries, entries.T), np.minimum(entries, entries.T)
    problem = LinearOrdering(np.where(rank[:, None] < rank, larger, smaller))
    problem.best_known = float(np.triu(larger, 1).sum())
    return problem


def economy(size: int, seed: int) -> LinearOrdering:
    """Like an input-output table: sectors of very different sizes, whose goods mostly flow one way."""
    random = Lehmer.scattered(seed)
    scale, stage = 10 ** random.fractions(size), random.fractions(size)
    trades = random.fractions(size, size) < np.where(stage[:, None] < stage, 0.7, 0.3)
    return LinearOrdering(np.floor(trades * scale[:, None] * scale * 10 ** (2 * random.fractions(size, size) - 1)))
