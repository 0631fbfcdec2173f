"""Deneubourg's stochastic model of the double bridge, in ticks of one second (thesis 1.2)."""

from typing import NamedTuple

import numpy as np

from faco.jit import inline_helper, kernel, signed
from faco.randomness import BRIDGE, stream, uniform

NEST, FOOD = range(2)
SHORT, LONG = range(2)


class BridgeInputs(NamedTuple):
    #: Whole seconds, for each branch.
    crossing_times: np.ndarray
    #: What an ant from each end lays down.
    marks: np.ndarray
    alpha: float
    flow: float
    evaporation: float
    opens_after: int
    ants: int


@inline_helper
def short_probability(inputs: BridgeInputs, short: float, long: float) -> float:
    """Equation 1.1, in a form that cannot overflow to NaN."""
    return 1 / (1 + ((inputs.crossing_times[SHORT] + long) / (inputs.crossing_times[SHORT] + short)) ** inputs.alpha)


@kernel
def many_colonies(inputs: BridgeInputs, seed: int, runs: int) -> np.ndarray:
    shares, no_log, no_walks = np.empty(runs), np.empty((0, 2, 3)), np.empty((0, 3), dtype=np.int64)
    for run in range(runs):
        shares[run] = one_colony(inputs, stream(seed, signed(0), signed(BRIDGE), run), no_log, no_walks)[0]
    return shares


@kernel
def one_colony(inputs: BridgeInputs, rng_state: int, log: np.ndarray, walks: np.ndarray) -> tuple[float, int]:
    """The short share and the seconds that the run took.

    As far as they have room, `log` gets each second's pheromone and probability, and `walks` each ant's second,
    end and branch.
    """
    horizon, kept = inputs.crossing_times[LONG] + 1, np.exp(-inputs.evaporation)
    chances = int(np.ceil(inputs.flow))
    arrivals, pheromone = np.zeros((horizon, 2, 2)), np.zeros((2, 2))
    ants = on_short = second = 0
    while ants < inputs.ants:
        now = second % horizon
        for end in (NEST, FOOD):
            for branch in (SHORT, LONG):
                pheromone[end, branch] = kept * pheromone[end, branch] + arrivals[now, end, branch]
                arrivals[now, end, branch] = 0
            for chance in range(chances):
                short, long = pheromone[end, SHORT], pheromone[end, LONG]
                probability = short_probability(inputs, short, long) if ants >= inputs.opens_after else 0.0
                if chance == 0 and second < len(log):
                    log[second, end, SHORT], log[second, end, LONG], log[second, end, 2] = short, long, probability
                rng_state, release = uniform(rng_state)
                rng_state, choice = uniform(rng_state)
                if release < inputs.flow / chances and ants < inputs.ants:
                    taken = SHORT if choice < probability else LONG
                    pheromone[end, taken] += inputs.marks[end]
                    arrivals[(second + inputs.crossing_times[taken]) % horizon, 1 - end, taken] += inputs.marks[end]
                    if ants < len(walks):
                        walks[ants, 0], walks[ants, 1], walks[ants, 2] = second, end, taken
                    on_short += taken == SHORT and ants >= inputs.ants // 2
                    ants += 1
        second += 1
    return on_short / (inputs.ants - inputs.ants // 2), second
