"""Deneubourg's stochastic model of the double bridge, in ticks of one second (thesis 1.2)."""

from dataclasses import dataclass

import numpy as np

from faco.bridge.parameters import FIRST_COUNTED, LAST_COUNTED, Bridge
from faco.configuration.option import whole_number
from faco.jit import kernel, signed
from faco.randomness import BRIDGE, stream, uniform

NEST, FOOD = range(2)
SHORT, LONG = range(2)
MOST_RUNS = 1_000_000


@dataclass(frozen=True, eq=False)
class History:
    """One colony, with a row for each second."""

    #: seconds × end × branch
    pheromone: np.ndarray
    #: seconds × end
    short_probability: np.ndarray
    short_share: float


def short_shares(bridge: Bridge, runs: int, seed: int) -> np.ndarray:
    """For each run, the share of the counted ants that took the short branch."""
    count = whole_number("runs", runs, 1, MOST_RUNS)
    return _many(*_arguments(bridge), whole_number("seed", seed, 0), count)


def history(bridge: Bridge, seed: int) -> History:
    """The first run of `short_shares`, second by second."""
    state = stream(whole_number("seed", seed, 0), 0, BRIDGE, 0)
    _, seconds = _one(*_arguments(bridge), state, np.empty((0, 2, 3)))
    log = np.empty((seconds, 2, 3))
    share, _ = _one(*_arguments(bridge), state, log)
    return History(log[..., :2], log[..., 2], share)


def _arguments(bridge: Bridge) -> tuple[np.ndarray, float, float]:
    crossing_times = np.array([bridge.short_time, round(bridge.ratio * bridge.short_time)])
    return crossing_times, bridge.alpha, bridge.flow


@kernel
def _many(crossing_times: np.ndarray, alpha: float, flow: float, seed: int, runs: int) -> np.ndarray:
    shares, no_log = np.empty(runs), np.empty((0, 2, 3))
    for run in range(runs):
        shares[run] = _one(crossing_times, alpha, flow, stream(seed, signed(0), signed(BRIDGE), run), no_log)[0]
    return shares


@kernel
def _one(crossing_times: np.ndarray, alpha: float, flow: float, state: int, log: np.ndarray) -> tuple[float, int]:
    """The short share and the seconds that the run took."""
    horizon = crossing_times[LONG] + 1
    arrivals = np.zeros((horizon, 2, 2))
    pheromone = np.zeros((2, 2))
    ants = on_short = second = 0
    while ants < LAST_COUNTED:
        now = second % horizon
        for end in (NEST, FOOD):
            for branch in (SHORT, LONG):
                pheromone[end, branch] += arrivals[now, end, branch]
                arrivals[now, end, branch] = 0
            short, long = pheromone[end, SHORT], pheromone[end, LONG]
            probability = 1 / (1 + ((crossing_times[SHORT] + long) / (crossing_times[SHORT] + short)) ** alpha)
            if second < len(log):
                log[second, end, SHORT], log[second, end, LONG], log[second, end, 2] = (
                    short,
                    long,
                    probability,
                )
            state, release = uniform(state)
            state, choice = uniform(state)
            if release < flow:
                taken = SHORT if choice < probability else LONG
                pheromone[end, taken] += 1
                arrivals[(second + crossing_times[taken]) % horizon, 1 - end, taken] += 1
                ants += 1
                on_short += taken == SHORT and FIRST_COUNTED <= ants <= LAST_COUNTED
        second += 1
    return on_short / (LAST_COUNTED - FIRST_COUNTED + 1), second


def percent_by_fifth(shares: np.ndarray) -> np.ndarray:
    """Percent of runs with a share of 0–20%, 20–40%, …, 80–100%."""
    return 100 * np.histogram(shares, np.arange(6) / 5)[0] / len(shares)
