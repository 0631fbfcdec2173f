"""The chances in one decision, read from the engine's own choice rule."""

from typing import NamedTuple

import numpy as np

from faco.engine.choice_weights import trail_as_read
from faco.engine.decision import decide_among_all
from faco.engine.trails import NO_COLUMN, Trails, choice_slot
from faco.jit import lean_kernel, signed

_LAST_DRAW = 1 - 2.0**-53


class RowProbabilities(NamedTuple):
    """One entry for each free column."""

    columns: np.ndarray
    probability: np.ndarray
    #: There are candidates, but none is free.
    is_fallback: bool


def probabilities_in_row(trails: Trails, q0: float, row: int, is_free: np.ndarray) -> RowProbabilities:
    free = np.flatnonzero(is_free).astype(np.uint32)
    is_fallback = trails.candidates.shape[1] > 0 and not is_free[trails.candidates[row]].any()
    choices = trails.candidates[row] if trails.candidates.shape[1] and not is_fallback else free
    scratch, probability = np.empty(trails.size), np.zeros(trails.size)
    greed = 1.0 if is_fallback else q0

    first, last = (_decide(trails, row, True, draw, is_free, free, scratch) for draw in (0.0, _LAST_DRAW))
    if first == last:
        probability[first] = greed
    else:  # the rule leaves a 1 for each of the tied choices
        probability[choices] = greed * scratch[: len(choices)] / scratch[: len(choices)].sum()
    if greed < 1:
        _decide(trails, row, False, 0.0, is_free, free, scratch)
        probability[choices] += (1 - greed) * scratch[: len(choices)] / scratch[: len(choices)].sum()
    return RowProbabilities(free.astype(np.int64), probability[free], is_fallback)


def trails_as_read(trails: Trails, row: int, columns: np.ndarray) -> np.ndarray:
    """NaN where the choice rule reads none."""
    values = np.full(len(columns), np.nan)
    _read_trails(trails, row, columns.astype(np.uint32), values)
    return values


@lean_kernel
def _decide(
    trails: Trails, row: int, greedy: bool, draw: float, is_free: np.ndarray, free: np.ndarray, free_weights: np.ndarray
) -> int:
    return decide_among_all(trails, row, greedy, draw, is_free, free, free_weights)


@lean_kernel
def _read_trails(trails: Trails, row: int, columns: np.ndarray, out: np.ndarray) -> None:
    for slot in range(len(columns)):
        column = signed(columns[slot])
        if trails.trails_everywhere or choice_slot(trails, row, column) != NO_COLUMN:
            out[slot] = trail_as_read(trails, row, column)
