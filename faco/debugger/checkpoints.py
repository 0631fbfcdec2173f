"""Copies of a run's state, from which any iteration is a short replay away."""

import pickle
from bisect import bisect_right
from typing import Any

import numpy as np

from faco.compiler_watch import search_clock
from faco.engine.state import ColonyState

#: The replay that a jump costs while there is room.
_SECONDS_APART = 0.04
#: Copying may take one part in so many of the run's time.
_WORK_A_COPY = 50
_MOST = 1024
#: The Python objects around the arrays.
_OVERHEAD = 1500


def bytes_of(state: ColonyState) -> int:
    """At most: the three bests are shared between states while they stand."""
    ants = 0 if state.ants is None else state.ants.nbytes + 8 * len(state.ants)
    sources = state.sources.solutions.nbytes + state.sources.costs.nbytes
    return state.tau.nbytes + ants + sources + 3 * 4 * len(state.tau) + _OVERHEAD + _bytes_in(state.memory)


def _bytes_in(memory: dict[Any, Any]) -> int:
    """Roughly."""
    try:
        return len(pickle.dumps(memory)) if memory else 0
    except Exception:
        return sum(getattr(value, "nbytes", _OVERHEAD) for value in memory.values())


class Checkpoints:
    """They are spaced by the work between them, so where they fall varies. What a replay gives does not."""

    def __init__(self, memory: float, first: ColonyState) -> None:
        self.states: list[ColonyState] = []
        self._memory = memory
        self._spacing = _SECONDS_APART
        self._work = 0.0
        self.add(first)

    def at_or_before(self, iteration: int) -> ColonyState | None:
        """None stands for the start of the run."""
        index = self._index_after(iteration)
        return self.states[index - 1] if index else None

    def offer(self, state: ColonyState, seconds: float) -> None:
        """Call after each iteration, with the time that it took."""
        self._work += seconds
        if self._work >= self._spacing:
            self.add(state)

    def add(self, state: ColonyState) -> None:
        self._work, index = 0.0, self._index_after(state.iteration)
        room = min(int(self._memory // bytes_of(state)), _MOST)
        if room == 0 or (index and self.states[index - 1].iteration == state.iteration):
            return
        while len(self.states) >= room:
            del self.states[self._least_useful(state.iteration)]
        started = search_clock()
        self.states.insert(self._index_after(state.iteration), state.copy())
        self._spacing = max(_SECONDS_APART, min(_WORK_A_COPY * (search_clock() - started), 2 * self._spacing))

    def forget_after(self, iteration: int) -> None:
        del self.states[self._index_after(iteration) :]

    def _index_after(self, iteration: int) -> int:
        return bisect_right(self.states, iteration, key=lambda state: state.iteration)

    def _least_useful(self, now: int) -> int:
        """Gaps may grow with the root of their distance from now, so that stepping back stays quick in a long run."""
        iterations = np.array([state.iteration for state in self.states])
        edges = np.concatenate([[0], iterations, [max(now, iterations[-1] + 1)]])
        loss = (edges[2:] - edges[:-2]) / np.sqrt(np.abs(iterations - now))
        return int(np.argmin(loss))
