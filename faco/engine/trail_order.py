"""The order in which pictures show the trails."""

import numpy as np

from faco.engine.trails import Trails


def canonical_order(trails: Trails, solution: np.ndarray) -> np.ndarray:
    """A tour from its first city and in a fixed direction, so that a picture does not jump at each new best."""
    if not (trails.successor and trails.cyclic) or len(trails.tau) > trails.size:
        return solution
    tour = np.roll(solution, -int(np.argmin(solution)))
    return np.roll(tour[::-1], 1) if trails.mirrored and len(tour) > 2 and tour[1] > tour[-1] else tour
