"""The mean field of the double bridge: thesis equation 1.2, with evaporation and one-way marking."""

import numpy as np

from faco.bridge.bridge_simulation import FOOD, LONG, NEST, SHORT, BridgeInputs, short_probability
from faco.jit import helper, kernel

#: Both delays are whole seconds, so they fall on steps.
_STEPS_A_SECOND = 16


@kernel
def solve_delay_equations(inputs: BridgeInputs, seconds: int) -> np.ndarray:
    """Seconds × end × (short φ, long φ, probability), by Heun's method.

    It follows the marks laid in each step, so the jump as the first ants arrive costs no accuracy.
    """
    step, delays = 1 / _STEPS_A_SECOND, inputs.crossing_times * _STEPS_A_SECOND
    opens, kept = inputs.opens_after / (2 * inputs.flow) * _STEPS_A_SECOND, np.exp(-inputs.evaporation * step)
    under_way, log = np.zeros((delays[LONG], 2, 2)), np.empty((seconds, 2, 3))
    pheromone, guess, laid, arriving = np.zeros((2, 2)), np.zeros((2, 2)), np.zeros((2, 2)), np.zeros((2, 2))
    for now in range(seconds * _STEPS_A_SECOND):
        open_share = min(max(now + 1 - opens, 0.0), 1.0)
        for end in (NEST, FOOD):
            for branch in (SHORT, LONG):
                arriving[end, branch] = under_way[now % delays[branch], 1 - end, branch]
        for end in (NEST, FOOD):
            at_start = open_share * short_probability(inputs, pheromone[end, SHORT], pheromone[end, LONG])
            if now % _STEPS_A_SECOND == 0:
                row = log[now // _STEPS_A_SECOND, end]
                row[SHORT], row[LONG], row[2] = pheromone[end, SHORT], pheromone[end, LONG], at_start
            marks = inputs.marks[end] * inputs.flow * step
            _lay(marks, at_start, kept, pheromone[end], arriving[end], laid[end], guess[end])
            at_end = open_share * short_probability(inputs, guess[end, SHORT], guess[end, LONG])
            _lay(marks, (at_start + at_end) / 2, kept, pheromone[end], arriving[end], laid[end], pheromone[end])
            for branch in (SHORT, LONG):
                under_way[now % delays[branch], end, branch] = laid[end, branch]
    return log


@helper
def _lay(
    marks: float, on_short: float, kept: float, before: np.ndarray, arriving: np.ndarray, laid: np.ndarray,
    after: np.ndarray,
) -> None:  # fmt: skip
    laid[SHORT], laid[LONG] = marks * on_short, marks * (1 - on_short)
    for branch in (SHORT, LONG):
        after[branch] = kept * before[branch] + np.sqrt(kept) * (laid[branch] + arriving[branch])
