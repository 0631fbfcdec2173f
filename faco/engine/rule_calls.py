"""Calls the user's update, weights, restart and indicator functions, and checks what they answer."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numba.extending import is_jitted

from faco.configuration.instance_values import LARGEST_ENTRY
from faco.engine.iteration import Iteration
from faco.engine.trails import Trails, full_matrix, full_matrix_as_read, has_trail
from faco.errors import FacoError, quoted
from faco.user_code import failure
from faco.user_functions import Function, function_name, place_of_return, place_of_start, unwrapped


def own_trails(function: Function, trails: Trails, it: Iteration) -> np.ndarray:
    """τ ← f(τ, it)"""
    answer = _call("The update", function, [full_matrix(trails)], it)
    return _checked_matrix("The update", function, answer, trails, "trail", LARGEST_ENTRY)


def own_weights(function: Function, trails: Trails, eta: np.ndarray, it: Iteration) -> np.ndarray:
    """w ← g(τ, η, it)"""
    answer = _call("The weights", function, [full_matrix_as_read(trails), eta.copy()], it)
    return _checked_matrix("The weights", function, answer, trails, "weight", np.finfo(float).max)


def own_restart(function: Function, trails: Trails, it: Iteration) -> bool:
    answer = _call("The restart", function, [full_matrix(trails)], it)
    if not (isinstance(answer, bool | np.bool_ | numbers.Integral) and answer in (0, 1)):
        raise _wrong("The restart", function, f"{_described(answer)}. It must return True or False")
    return bool(answer)


def own_indicator(name: str, function: Function, trails: Trails, it: Iteration) -> float:
    """NaN is allowed, and says that the indicator does not apply."""
    answer = _call("The indicator", function, [full_matrix(trails)], it, name)
    number = answer.item() if isinstance(answer, np.ndarray | np.generic) and answer.ndim == 0 else answer
    if not isinstance(number, int | float) or abs(number) > LARGEST_ENTRY:
        raise _wrong("The indicator", function, f"{_described(answer)}. It must return one finite number")
    return float(number)


def _call(role: str, function: Function, arrays: Sequence[np.ndarray], it: Iteration, name: str = "") -> Any:
    """The function gets copies, so it may change them."""
    it = replace(it, solutions=it.solutions.copy(), costs=it.costs.copy(), _subject=role + name)
    try:
        # The logarithm of a cell without a trail is no fault, and the answer is checked.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            if is_jitted(inner := unwrapped(function)):
                from faco.engine.compiled_rules import call_compiled

                return call_compiled(inner, arrays, it)
            return inner(*arrays, it)
    except Exception as error:
        raise failure(f"{role} function {function_name(function)}", error, place_of_start(function)) from error


def _checked_matrix(role: str, function: Function, answer: Any, trails: Trails, noun: str, most: float) -> np.ndarray:
    """Cells without a trail may hold anything, and become 0."""
    shape = (len(trails.tau), trails.size)
    try:
        matrix = np.asarray(answer)
    except ValueError:
        matrix = np.empty(0)
    if matrix.shape != shape or matrix.dtype.kind not in "biuf":
        raise _wrong(role, function, f"{_described(answer)}. It must return the {noun}s, as an array of shape {shape}")
    matrix = np.where(has_trail(trails), matrix, 0.0).astype(np.float64, copy=False)
    if not (matrix.min() >= 0 and matrix.max() <= most):
        row, column = np.argwhere(~((matrix >= 0) & (matrix <= most)))[0]
        found = "NaN" if math.isnan(matrix[row, column]) else f"{matrix[row, column]:g}"
        allowed = f"from 0 to {most:g}" if most == LARGEST_ENTRY else "finite, and not negative"
        raise _wrong(role, function, f"{found} at [{row}, {column}]. A {noun} must be {allowed}")
    return matrix


def _described(answer: Any) -> str:
    is_array = isinstance(answer, np.ndarray) and answer.ndim
    return f"an array of {answer.dtype} with shape {answer.shape}" if is_array else quoted(answer)


def _wrong(role: str, function: Function, what: str) -> FacoError:
    place = place_of_return(function)
    return FacoError(f"{role} function {function_name(function)}{f', at {place},' * bool(place)} returned {what}.")
