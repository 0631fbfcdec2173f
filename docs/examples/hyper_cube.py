"""The hyper-cube framework (Blum and Dorigo, 2004).

    faco app --preset as --update docs/examples/hyper_cube.py:hyper_cube

Each trail moves towards the share of the ants' total quality that uses it. So it stays between 0 and 1, whatever the
unit of the costs. Use it with a preset without limits, since those would clamp the trails to another scale.
"""

from typing import Any

import numpy as np


def hyper_cube(tau: np.ndarray, it: Any) -> np.ndarray:
    if it.since_restart == 1:
        tau[:] = 0.5
    quality = it.deposit_for(it.costs)
    target = np.zeros_like(tau)
    for solution, share in zip(it.solutions, quality / quality.sum(), strict=True):
        target[it.components(solution)] += share
    return tau + it.settings.rho * (target - tau)
