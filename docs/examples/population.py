"""Population-based ACO (Guntsch and Middendorf, 2002): faco app --update docs/examples/population.py:population

The trails do not evaporate. They are rebuilt from the last few iteration bests, so an old solution leaves no trace.
"""

from collections import deque
from typing import Any

import numpy as np

SIZE = 5


def population(tau: np.ndarray, it: Any) -> np.ndarray:
    members = it.memory.setdefault("members", deque(maxlen=SIZE))
    members.append(it.iteration_best.solution)
    tau[:] = it.tau0 / len(tau)
    for solution in members:
        tau[it.components(solution)] += 0.5 * it.tau0 / SIZE
    tau[it.components(it.best)] += 0.5 * it.tau0
    return tau
