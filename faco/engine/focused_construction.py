"""Focused construction (Skinderowicz, 2022): follow a source solution, and leave it for only a few new arcs."""

import numpy as np

from faco.engine.construction import ConstructionRule, update_after_move
from faco.engine.decision import decide
from faco.engine.trails import NO_COLUMN, Trails, has_mirror, list_components
from faco.jit import helper, inline_helper, kernel, lean_kernel, signed, unsigned
from faco.randomness import CONSTRUCTION, integer_below, stream


@kernel
def construct_focused(
    trails: Trails, rule: ConstructionRule, source: np.ndarray, seed: int, iteration: int, first_ant: int,
    out: np.ndarray,
) -> None:  # fmt: skip
    """Fill each row of `out` with a copy of `source` that has a few new arcs.

    An ant decides from a random place of the source on, and the items that it leaves follow in their old order. So it
    makes few decisions however large the problem is, and the ants share one `is_free` array.
    """
    size = trails.size
    after = np.empty(len(trails.tau), np.int32)
    list_components(trails, source, after)
    is_free, free_weights, free = np.ones(size, np.float32), np.empty(size), np.empty(size, np.uint32)
    for ant in range(len(out)):
        solution = out[ant]
        rng_state, start, placed = start_focused(trails, source, seed, iteration, first_ant + ant, solution, is_free)
        new_arcs = signed(0)
        while new_arcs < rule.new_arcs and placed < size:
            place = placed
            rng_state, placed, new_arcs = decide_focused(
                trails, rule, after, solution, placed, new_arcs, is_free, free, free_weights, rng_state
            )
            if placed == place:
                start, placed = take_next_free(source, start, is_free, solution, placed)
        follow_source(source, start, is_free, solution, placed)


@inline_helper
def start_focused(
    trails: Trails, source: np.ndarray, seed: int, iteration: int, ant: int, solution: np.ndarray, is_free: np.ndarray
) -> tuple[int, int, int]:
    """The ant's random state, its place in the source, and the number of items placed."""
    rng_state, start = integer_below(stream(seed, iteration, signed(CONSTRUCTION), ant), trails.size)
    # A tour has no front, so it is turned to begin at the start. A sequence keeps all before the start.
    kept = source[start : start + 1] if trails.cyclic else source[:start]
    for place in range(len(kept)):
        solution[place] = kept[place]
        is_free[kept[place]] = 0
    return rng_state, start, len(kept)


@inline_helper
def decide_focused(
    trails: Trails, rule: ConstructionRule, after: np.ndarray, solution: np.ndarray, placed: int, new_arcs: int,
    is_free: np.ndarray, free: np.ndarray, free_weights: np.ndarray, rng_state: int,
) -> tuple[int, int, int]:  # fmt: skip
    """One decision, and the state and both counts after it. With no candidate free, it places nothing."""
    row = signed(solution[placed - 1]) if placed > 0 else trails.size
    listed = 0
    for column in range(trails.size if trails.candidates.shape[1] == 0 else 0):
        free[listed] = column
        listed += is_free[column] > 0
    rng_state, column = decide(trails, row, rule.q0, is_free, free[:listed], free_weights, rng_state)
    if column == NO_COLUMN:
        return rng_state, placed, new_arcs + 1 if rule.passes_dead_ends else rule.new_arcs
    is_new = after[row] != column and not (has_mirror(trails, row) and after[column] == row)
    solution[placed], is_free[column] = column, 0
    if rule.lock_step:
        update_after_move(trails, rule, row, column)
    return rng_state, placed + 1, new_arcs + is_new


@lean_kernel
def take_next_free(
    source: np.ndarray, start: int, is_free: np.ndarray, solution: np.ndarray, placed: int
) -> tuple[int, int]:
    """Place the source's first free item from `start` on. Returns its place there, and the number of items placed."""
    while not is_free[source[start]]:
        start = (start + 1) % len(source)
    solution[placed], is_free[source[start]] = source[start], 0
    return start, placed + 1


@helper
def follow_source(source: np.ndarray, start: int, is_free: np.ndarray, solution: np.ndarray, walked: int) -> None:
    """Complete the solution, and free its items for the next ant."""
    placed = _append_free(source[start:], is_free, solution, walked)
    _append_free(source[:start], is_free, solution, placed)
    for item in solution[:walked]:
        is_free[item] = 1


@helper
def _append_free(items: np.ndarray, is_free: np.ndarray, solution: np.ndarray, placed: int) -> int:
    for item in items:
        if is_free[unsigned(item)]:
            solution[unsigned(placed)] = item
            placed += 1
    return placed
