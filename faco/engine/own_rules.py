"""The place of the user's own functions in an iteration: what they are told, and what they remember."""

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.options import BUILT_IN, case_of
from faco.engine import rule_calls
from faco.engine.iteration import Iteration, Layout, limits_as_numbers
from faco.engine.schedules import Moment
from faco.engine.state import ScoredSolution
from faco.engine.trace_log import COLUMNS, KINDS
from faco.engine.trail_setup import full_heuristic
from faco.errors import FacoError, quoted
from faco.limits import check_limit, limits
from faco.user_functions import Function, takes

if TYPE_CHECKING:
    from faco.engine.main_loop import Engine

Indicators = Mapping[str, Function]
#: Columns of the trace and of a batch's results, and what a run can wait for.
_TAKEN_NAMES = (*COLUMNS, *KINDS, "events", "target", "config", "instance", "seed", "cost", "seconds")


def checked_indicators(indicators: Indicators | None) -> dict[str, Function]:
    if not isinstance(indicators := {} if indicators is None else indicators, Mapping):
        raise FacoError(f'indicators must be a dict such as {{"spread of trails": k}}, not {quoted(indicators)}.')
    for name, function in indicators.items():
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise FacoError(f"An indicator's name must be a line of text, not {quoted(name)}.")
        if name in _TAKEN_NAMES:
            raise FacoError(f"faco has a column {quoted(name)} already. Give your indicator another name.")
        if not (callable(function) and takes(function, 2)):
            raise FacoError(f"The indicator {quoted(name)} must be a function of (tau, it).")
    return dict(indicators)


class OwnRules:
    """The functions work on a memory of their own. The state gets a copy of it when their iteration has ended well."""

    def __init__(self, engine: "Engine", indicators: Indicators | None) -> None:
        for name in ("update", "weights"):
            if not callable(getattr(engine.settings, name)):
                case_of(engine.settings, name, {BUILT_IN: None})
        self.indicators = checked_indicators(indicators)
        #: A run that only goes forward is spared all copies.
        self.can_rewind = True
        #: The indicators' values in the last iteration.
        self.measured: dict[str, float] = {}
        self._engine = engine
        self._memory: dict[Any, Any] | None = None
        self._has_weighed = False
        self._eta: np.ndarray | None = None

    def forget_unfinished(self) -> None:
        """Undo what the functions have done since the last iteration ended."""
        self._memory, self._has_weighed = None, False

    def weigh(self, function: Function) -> None:
        """Once for the next iteration, however often a debugger asks."""
        engine = self._engine
        if not self._has_weighed:
            self._memory, trails = None, engine.pheromone.trails
            it = self._iteration(engine.moment(engine.state.iteration + 1))
            if self._eta is None:
                self._eta = full_heuristic(engine.problem, engine.settings, trails)
            engine.pheromone.weigh_by(rule_calls.own_weights(function, trails, self._eta, it))
            self._has_weighed = True

    def update(self, function: Function, moment: Moment) -> None:
        pheromone = self._engine.pheromone
        pheromone.replace(rule_calls.own_trails(function, pheromone.trails, self._iteration(moment)))

    def restarts(self, function: Function, moment: Moment) -> bool:
        return rule_calls.own_restart(function, self._engine.pheromone.trails, self._iteration(moment))

    def end_iteration(self, moment: Moment, restart_best: ScoredSolution | None) -> Mapping[str, float]:
        """Take the indicators, and keep the memory. `restart_best` is as it stood before any restart."""
        if self.indicators:
            it, trails = self._iteration(moment, restart_best), self._engine.pheromone.trails
            self.measured = {name: rule_calls.own_indicator(name, k, trails, it) for name, k in self.indicators.items()}
        if self._memory is not None:
            self._engine.state.memory = self._copy_of(self._memory)
        self._has_weighed = False
        return self.measured

    def _iteration(self, moment: Moment, restart_best: ScoredSolution | None = None) -> Iteration:
        engine = self._engine
        state, pheromone, trails = engine.state, engine.pheromone, engine.pheromone.trails
        cells = "cells in the full matrix that your functions would get"
        check_limit(len(trails.tau) * trails.size, limits().trails, cells, "Use a smaller instance.")
        if self._memory is None:
            self._memory = self._copy_of(state.memory)
        best = state.best or engine.first
        latest = state.iteration_best or best
        return Iteration(
            moment.iteration, moment.since_restart, moment.since_restart_best, engine.seed, pheromone.convergence,
            np.empty((0, trails.size), np.int32) if state.ants is None else state.ants,
            np.empty(0) if state.costs is None else state.costs,
            best, restart_best or state.restart_best or latest, latest, engine.problem.maximise, engine.settings,
            pheromone.bounds.initial, *limits_as_numbers(pheromone.limits), self._memory,
            Layout(trails.size, trails.successor, trails.cyclic, trails.mirrored, len(trails.tau) > trails.size),
            pheromone.scale,
        )  # fmt: skip

    def _copy_of(self, memory: dict[Any, Any]) -> dict[Any, Any]:
        try:
            return copy.deepcopy(memory) if self.can_rewind else memory
        except Exception as error:
            raise FacoError(f"it.memory may hold only what can be copied, so that it can rewind: {error}.") from error
