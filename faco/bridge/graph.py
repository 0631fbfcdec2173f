"""From real ants to artificial ones, a skill at a time, on one small graph."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from faco.bridge.graph_simulation import MOST_MOVES, GraphInputs, many_colonies, one_colony
from faco.bridge.parameters import GRAPH, MOST_RUNS, checked
from faco.configuration.declaration import dashed, whole_number
from faco.errors import FacoError
from faco.limits import check_limit, limits
from faco.randomness import GRAPH as PURPOSE
from faco.randomness import stream

if TYPE_CHECKING:
    import pandas as pd

#: The nest comes first and the food last.
PLACES = {
    "nest": (0, 5), "a": (3, 9), "b": (3, 1), "c": (6, 6), "d": (8, 10), "e": (7, 2), "f": (10, 5), "g": (11, 0),
    "h": (13, 8), "food": (17, 5),
}  # fmt: skip
_EDGES = "nest-a nest-b a-b a-c a-d b-c b-e c-d c-e c-f e-f e-g f-g f-h h-food nest-c"
_NEEDS_MEMORY = ("loop_erasure", "marking_on_return", "quality_deposit")
_ANTS_ON_SHOW = 6
COLUMNS = ["lost", "looped", "on_best_path", "mean_cost"]


@dataclass(frozen=True, eq=False)
class GraphRecord:
    #: Rounds × COLUMNS.
    tally: np.ndarray
    #: Rounds × node × node.
    trails: np.ndarray
    #: Rounds × some ants × (way out, way home) × nodes, padded with −1.
    walks: np.ndarray


@dataclass(frozen=True, kw_only=True)
class LoopGraph:
    """Ants seek a path from nest to food in a small graph with loops. Four skills turn them into the ants of ACO.

    In each round, every ant walks from the nest and chooses edges in proportion to τ^α. After 40 moves it is lost. With
    no skill switched on, ants mark as they walk, as on the double bridge.

    Args:
        memory: An ant that finds the food retraces its path home, and marks it. The other three skills need this one.
        loop_erasure: It removes the loops from that path first.
        marking_on_return: It marks only on the way home.
        quality_deposit: The better its path, the more it lays on the way home.
        goal: Which path without a loop counts as the best: the "cheapest" or the "dearest".
        alpha: α, how strongly ants follow the pheromone.
        rho: ρ, the share of a trail that evaporates in each round.
        ants: The number of ants in each round.
        rounds: The number of rounds in a run.

    >>> skilled = faco.LoopGraph(memory=True, loop_erasure=True, marking_on_return=True, quality_deposit=True)
    >>> [bool(model.last_rounds(20)["on_best_path"].mean() > 0.5) for model in (faco.LoopGraph(), skilled)]
    [False, True]
    """

    memory: bool = GRAPH["memory"].default
    loop_erasure: bool = GRAPH["loop_erasure"].default
    marking_on_return: bool = GRAPH["marking_on_return"].default
    quality_deposit: bool = GRAPH["quality_deposit"].default
    goal: str = GRAPH["goal"].default
    alpha: float = GRAPH["alpha"].default
    rho: float = GRAPH["rho"].default
    ants: int = GRAPH["ants"].default
    rounds: int = GRAPH["rounds"].default

    def __post_init__(self) -> None:
        vars(self).update(checked(vars(self), GRAPH))
        for skill in _NEEDS_MEMORY:
            if getattr(self, skill) and not self.memory:
                raise FacoError(f"{dashed(skill)} needs memory: an ant must know the way that it came.")

    def run(self, *, seed: int = 1) -> "pd.DataFrame":
        """Simulate one colony.

        Args:
            seed: A whole number from 0 up, from which all random choices follow.

        Returns:
            A data frame with a row for each `round`: the shares of ants that got `lost`, that `looped` and that were
                `on_best_path`, and the `mean_cost` of all ants' walks.
        """
        import pandas as pd

        rounds = pd.RangeIndex(1, self.rounds + 1, name="round")
        return pd.DataFrame(record_graph(self, seed).tally, rounds, COLUMNS).reset_index()

    def last_rounds(self, runs: int = 100, *, seed: int = 1) -> "pd.DataFrame":
        """Simulate many colonies. The first is the one that `run` simulates with this seed.

        Args:
            runs: How many.
            seed: A whole number from 0 up, from which all random choices follow.

        Returns:
            A data frame with each colony's last round: `lost`, `looped`, `on_best_path` and `mean_cost`, as in `run`.
        """
        import pandas as pd

        count = whole_number("runs", runs, 1, MOST_RUNS)
        steps = count * self.rounds * self.ants * MOST_MOVES
        check_limit(steps, limits().model_steps, "steps", "Use fewer runs, rounds or ants.")
        return pd.DataFrame(many_colonies(graph_inputs(self), whole_number("seed", seed, 0), count), columns=COLUMNS)


def best_path(model: LoopGraph) -> tuple[int, ...]:
    return (min if model.goal == "cheapest" else max)(_loop_free_paths((0,)), key=path_cost)


def graph_inputs(model: LoopGraph) -> GraphInputs:
    usual = float(np.median([path_cost(path) for path in _loop_free_paths((0,))]))
    skills = (model.memory, model.loop_erasure, model.marking_on_return, model.quality_deposit)
    numbers = (model.alpha, model.rho, model.ants, model.rounds)
    return GraphInputs(edge_costs(), *skills, model.goal == "dearest", usual, path_cost(best_path(model)), *numbers)


def record_graph(model: LoopGraph, seed: int) -> GraphRecord:
    trails = np.empty((model.rounds, len(PLACES), len(PLACES)))
    walks = np.empty((model.rounds, min(model.ants, _ANTS_ON_SHOW), 2, MOST_MOVES + 1), dtype=np.int64)
    tally = one_colony(graph_inputs(model), stream(whole_number("seed", seed, 0), 0, PURPOSE, 0), trails, walks)
    return GraphRecord(tally, trails, walks)


@cache
def edge_costs() -> np.ndarray:
    """An edge costs its length on the page, rounded."""
    costs, names = np.zeros((len(PLACES), len(PLACES))), list(PLACES)
    for one, other in (edge.split("-") for edge in _EDGES.split()):
        costs[names.index(one), names.index(other)] = round(np.hypot(*np.subtract(PLACES[one], PLACES[other])))
    return costs + costs.T


def path_cost(path: tuple[int, ...]) -> float:
    return float(edge_costs()[path[:-1], path[1:]].sum())


def _loop_free_paths(start: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    if start[-1] == len(PLACES) - 1:
        yield start
        return
    for node in np.flatnonzero(edge_costs()[start[-1]]).tolist():
        if node not in start:
            yield from _loop_free_paths((*start, node))
