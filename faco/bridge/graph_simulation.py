"""Ants between nest and food on a graph with loops (thesis 1.3)."""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, kernel, signed
from faco.randomness import GRAPH, stream, uniform

#: An ant that has not found the food after so many moves is lost.
MOST_MOVES = 40
NOWHERE = -1
#: No edge is ever forgotten altogether.
_SMALLEST_TRAIL = 1e-3
#: Sharpens the difference between good paths, which a deposit of 1/cost would take thousands of rounds to tell.
QUALITY_EXPONENT = 3


class GraphInputs(NamedTuple):
    #: Node × node, 0 where there is no edge. The first node is the nest, and the last the food.
    costs: np.ndarray
    memory: bool
    loop_erasure: bool
    marking_on_return: bool
    quality_deposit: bool
    seeks_dearest: bool
    #: The cost of a path that deposits 1.
    usual_cost: float
    #: Only for counting: the ants do not know it.
    best_cost: float
    alpha: float
    rho: float
    ants: int
    rounds: int


@kernel
def many_colonies(inputs: GraphInputs, seed: int, runs: int) -> np.ndarray:
    """The last round's tally of each."""
    last, nodes = np.empty((runs, 4)), len(inputs.costs)
    no_trails, no_walks = np.empty((0, nodes, nodes)), np.empty((0, 0, 2, MOST_MOVES + 1), dtype=np.int64)
    for run in range(runs):
        tally = one_colony(inputs, stream(seed, signed(0), signed(GRAPH), run), no_trails, no_walks)
        for column in range(4):
            last[run, column] = tally[-1, column]
    return last


@kernel
def one_colony(inputs: GraphInputs, rng_state: int, trails: np.ndarray, walks: np.ndarray) -> np.ndarray:
    """For each round: the shares of ants that got lost, that looped, and that took the best path, and their mean cost.

    As far as they have room, `trails` gets the pheromone after each round, and `walks` some ants' ways out and home.
    """
    tau, food = np.sign(inputs.costs), len(inputs.costs) - 1
    tally, paths = np.zeros((inputs.rounds, 4)), np.empty((inputs.ants, MOST_MOVES + 1), dtype=np.int64)
    cumulative, home = np.empty(len(tau)), np.empty(MOST_MOVES + 1, dtype=np.int64)
    for round_ in range(inputs.rounds):
        paths[:] = NOWHERE
        paths[:, 0] = 0
        for move in range(MOST_MOVES):
            for path in paths:
                if path[move] != NOWHERE and path[move] != food:
                    rng_state = _move(inputs, tau, path, move, cumulative, rng_state)
        for ant, path in enumerate(paths):
            walked = _copy_path(path, home, False)
            is_lost, simple = home[walked - 1] != food, _copy_path(path, home, True)
            tally[round_, 0] += is_lost
            tally[round_, 1] += simple < walked
            tally[round_, 2] += not is_lost and simple == walked and _cost(inputs, path, walked) == inputs.best_cost
            tally[round_, 3] += _cost(inputs, path, walked)
            length = _copy_path(path, home, inputs.loop_erasure) if inputs.memory and not is_lost else 0
            _mark_way_home(inputs, tau, home, length)
            if round_ < len(walks) and ant < walks.shape[1]:
                home[length:] = NOWHERE
                for place in range(MOST_MOVES + 1):
                    walks[round_, ant, 0, place], walks[round_, ant, 1, place] = path[place], home[place]
        for row in range(len(tau)):
            for column in range(len(tau)):
                if tau[row, column]:
                    tau[row, column] = max((1 - inputs.rho) * tau[row, column], _SMALLEST_TRAIL)
                if round_ < len(trails):
                    trails[round_, row, column] = tau[row, column]
    return tally / inputs.ants


@helper
def _move(
    inputs: GraphInputs, tau: np.ndarray, path: np.ndarray, move: int, cumulative: np.ndarray, rng_state: int
) -> int:
    """An ant never turns straight back."""
    here, total = path[move], 0.0
    for node in range(len(tau)):
        if tau[here, node] and (move == 0 or node != path[move - 1]):
            total += tau[here, node] if inputs.alpha == 1 else tau[here, node] ** inputs.alpha
        cumulative[node] = total
    rng_state, draw = uniform(rng_state)
    there = 0
    while cumulative[there] <= draw * total and cumulative[there] < total:
        there += 1
    path[move + 1] = there
    if not inputs.marking_on_return:
        tau[there, here] = tau[here, there] = tau[here, there] + 1 / inputs.ants
    return rng_state


@helper
def _copy_path(path: np.ndarray, copy: np.ndarray, erases_loops: bool) -> int:
    """Returns the number of nodes copied."""
    length = 0
    for node in path:
        if node != NOWHERE:
            for place in range(length if erases_loops else 0):
                if copy[place] == node:
                    length = place
                    break
            copy[length] = node
            length += 1
    return length


@helper
def _cost(inputs: GraphInputs, path: np.ndarray, length: int) -> float:
    cost = 0.0
    for place in range(1, length):
        cost += inputs.costs[path[place - 1], path[place]]
    return cost


@helper
def _mark_way_home(inputs: GraphInputs, tau: np.ndarray, path: np.ndarray, length: int) -> None:
    amount = 1 / inputs.ants
    if inputs.quality_deposit and length:
        relative_cost = _cost(inputs, path, length) / inputs.usual_cost
        amount *= (relative_cost if inputs.seeks_dearest else 1 / relative_cost) ** QUALITY_EXPONENT
    for place in range(1, length):
        here, there = path[place - 1], path[place]
        tau[there, here] = tau[here, there] = tau[here, there] + amount
