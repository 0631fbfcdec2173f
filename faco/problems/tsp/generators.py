"""Random and regular maps."""

import math

import numpy as np

from faco.errors import FacoError
from faco.problems.lehmer import Lehmer
from faco.problems.tsp.problem import TSP

_SIDE = 1_000_000
_SPACING = 100


def uniform(size: int, seed: int) -> TSP:
    return TSP.from_points(Lehmer.scattered(seed).integers(_SIDE, size, 2), "EUC_2D")


def clustered(size: int, seed: int) -> TSP:
    random = Lehmer.scattered(seed)
    centres = random.integers(_SIDE, max(2, round(math.sqrt(size) / 1.5)), 2)
    offsets = random.normal_pairs(size) * _SIDE / (8 * math.sqrt(len(centres)))
    return TSP.from_points(np.rint(centres[random.integers(len(centres), size)] + offsets), "EUC_2D")


def circle(size: int, seed: int) -> TSP:
    """Numbered at random. The optimum goes round the circle."""
    turns = 2 * np.pi * Lehmer.scattered(seed).permutation(size) / size
    radius = _SPACING * size
    problem = TSP.from_points(np.rint(radius * np.column_stack([np.cos(turns), np.sin(turns)])), "EUC_2D")
    problem.best_known = problem.objective(np.argsort(turns))
    return problem


def grid(size: int, seed: int) -> TSP:
    """Numbered at random. The optimum takes unit steps only, but for one diagonal if the size is odd."""
    rows = max(divisor for divisor in range(1, math.isqrt(size) + 1) if size % divisor == 0)
    if rows == 1:
        raise FacoError(f"A grid needs a size that is a product of two numbers above 1, not {size}.")
    cells = Lehmer.scattered(seed).permutation(size)
    problem = TSP.from_points(_SPACING * np.column_stack([cells // rows, cells % rows]), "EUC_2D")
    problem.best_known = _SPACING * size + size % 2 * round(_SPACING * (math.sqrt(2) - 1))
    return problem
