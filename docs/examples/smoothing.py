"""Trail smoothing (Stützle and Hoos, 2000): faco app --restart never --update docs/examples/smoothing.py:smoothing

MAX-MIN Ant System, but a stuck colony moves its trails only a part of the way back to τmax, where a restart would
forget everything. It needs a preset with limits.
"""

from typing import Any

import numpy as np

DELTA, PATIENCE = 0.2, 100


def smoothing(tau: np.ndarray, it: Any) -> np.ndarray:
    tau *= 1 - it.settings.rho
    ant = it.iteration_best if it.iteration % 25 else it.best
    tau[it.components(ant)] += it.deposit_for(ant.cost)
    waited = it.iteration - max(it.best.iteration, it.memory.get("smoothed at", 0))
    if it.convergence > 0.95 and waited >= PATIENCE:
        it.memory["smoothed at"] = it.iteration
        tau += DELTA * (it.tau_max - tau)
    return tau
