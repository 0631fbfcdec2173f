"""Calls a rule that numba compiles. Such a function cannot take a Python object, so `it` becomes a named tuple."""

import numbers
from collections import namedtuple
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import typed, types
from numba.extending import overload_method, register_jitable

from faco.configuration.options import OPTIONS
from faco.engine.cost_scale import CostScale
from faco.engine.iteration import Iteration, Layout, components_of
from faco.engine.state import ScoredSolution
from faco.user_functions import Function

_NUMBERS = {name: option.kind for name, option in OPTIONS.items() if option.kind is not str}
NumericSettings = namedtuple("NumericSettings", list(_NUMBERS))  # type: ignore[misc]
register_jitable(components_of)
_cost_of = register_jitable(CostScale.__call__)


class CompiledBest(NamedTuple):
    cost: float
    solution: np.ndarray
    iteration: int


class CompiledIteration(NamedTuple):
    iteration: int
    since_restart: int
    since_restart_best: int
    convergence: float
    chance: float
    solutions: np.ndarray
    costs: np.ndarray
    best: CompiledBest
    restart_best: CompiledBest
    iteration_best: CompiledBest
    maximise: bool
    settings: NumericSettings
    tau0: float
    tau_min: float
    tau_max: float
    rng: np.random.Generator
    memory: Any
    layout: Layout
    scale: CostScale


def call_compiled(function: Function, arrays: Sequence[np.ndarray], it: Iteration) -> Any:
    """Its `memory` holds the numbers of `it.memory` that have a text as their key."""
    shared = [key for key, value in it.memory.items() if isinstance(key, str) and isinstance(value, numbers.Real)]
    memory = typed.Dict.empty(types.unicode_type, types.float64)
    for key in shared:
        memory[key] = float(it.memory[key])
    settings = NumericSettings(*(kind(getattr(it.settings, name)) for name, kind in _NUMBERS.items()))
    bests = _plain(it.best), _plain(it.restart_best), _plain(it.iteration_best)
    moment = it.iteration, it.since_restart, it.since_restart_best, it.convergence, it.chance
    bounds = float(it.tau0), float(it.tau_min), float(it.tau_max)
    compiled = CompiledIteration(
        *moment, it.solutions, it.costs, *bests, it.maximise, settings, *bounds, it.rng, memory, *it.for_numba()
    )
    answer = function(*arrays, compiled)
    kept = dict(memory)
    for key in set(shared) - kept.keys():
        del it.memory[key]
    it.memory.update({key: value for key, value in kept.items() if it.memory.get(key) != value})
    return answer


def _plain(best: ScoredSolution) -> CompiledBest:
    return CompiledBest(best.cost, best.solution.copy(), best.iteration)


@overload_method(types.BaseNamedTuple, "components")
def _components(it, solution):  # type: ignore[no-untyped-def]
    if it.instance_class is not CompiledIteration:
        return None
    if isinstance(solution, types.Array):
        return lambda it, solution: components_of(it.layout, solution)
    return lambda it, solution: components_of(it.layout, solution.solution)


@overload_method(types.BaseNamedTuple, "deposit_for")
def _deposit_for(it, cost):  # type: ignore[no-untyped-def]
    if it.instance_class is not CompiledIteration:
        return None
    if isinstance(cost, types.Array):
        return lambda it, cost: np.array([1 / _cost_of(it.scale, one) for one in cost])
    return lambda it, cost: 1 / _cost_of(it.scale, cost)
