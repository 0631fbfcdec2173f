"""Unstructured and structured assignment problems."""

import numpy as np

from faco.problems.lehmer import Lehmer
from faco.problems.qap.problem import QAP

_TAI_SEED = 123_456_789
_TAI_IN_DRAWN_ORDER = (50, 100)


def _mirrored(upper_triangle: np.ndarray, size: int) -> np.ndarray:
    matrix = np.zeros((size, size))
    matrix[np.triu_indices(size, 1)] = upper_triangle
    return matrix + matrix.T


def _uniform_pair(size: int, random: Lehmer) -> list[np.ndarray]:
    return [_mirrored(random.integers(100, size * (size - 1) // 2), size) for _ in range(2)]


def taillard(size: int) -> QAP:
    """QAPLIB's taiXXa."""
    first, second = _uniform_pair(size, Lehmer(_TAI_SEED))
    return QAP(first, second) if size in _TAI_IN_DRAWN_ORDER else QAP(second, first)


def unstructured(size: int, seed: int) -> QAP:
    first, second = _uniform_pair(size, Lehmer.scattered(seed))
    return QAP(first, second)


def structured(size: int, seed: int) -> QAP:
    """Distances between clustered places, and flows of which most are 0 and a few are large."""
    random = Lehmer.scattered(seed)
    centres = random.integers(300, max(2, size // 10), 2)
    places = centres[random.integers(len(centres), size)] + 15 * random.normal_pairs(size)
    distances = np.rint(np.linalg.norm(places[:, None] - places, axis=2))
    flows = np.floor(10 ** (6 * random.fractions(size * (size - 1) // 2) - 4))
    return QAP(distances, _mirrored(flows, size))
