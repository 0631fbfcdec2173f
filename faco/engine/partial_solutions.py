"""An ant's partial solution: how it starts, and how a decision extends it."""

from typing import NamedTuple

import numpy as np

from faco.engine.trails import NO_COLUMN, Trails
from faco.jit import helper, inline_helper, kernel, signed, unsigned
from faco.randomness import integer_below, shuffle_range

FIRST_RANDOM, FIRST_DUMMY, ALL_RANDOM, IN_ORDER, DESTROY, FOCUSED, SEGMENT = range(7)
FIRST_DECISIONS = {
    "first-random": FIRST_RANDOM, "first-dummy": FIRST_DUMMY, "all-random": ALL_RANDOM, "in-order": IN_ORDER,
    "destroy": DESTROY, "focused": FOCUSED, "segment": SEGMENT,
}  # fmt: skip


class PartialSolutions(NamedTuple):
    """One row, or one entry, for each ant under way."""

    rng_state: np.ndarray
    #: Items placed by successor; decisions made by position.
    progress: np.ndarray
    is_free: np.ndarray
    #: The first `free_count` entries are the free columns; `free_at` finds a column among them.
    free: np.ndarray
    free_count: np.ndarray
    free_at: np.ndarray
    #: The positions to fill, in order.
    position_order: np.ndarray
    #: The arcs that destruction left standing, both ways.
    kept_after: np.ndarray
    kept_before: np.ndarray


@kernel
def new_partial_solutions(count: int, size: int) -> PartialSolutions:
    return PartialSolutions(
        np.empty(count, np.int64),
        np.empty(count, np.int64),
        np.empty((count, size), np.float32),
        np.empty((count, size), np.uint32),
        np.empty(count, np.int64),
        np.empty((count, size), np.uint32),
        np.empty((count, size), np.int32),
        np.empty((count, size), np.int32),
        np.empty((count, size), np.int32),
    )


@inline_helper
def take(partials: PartialSolutions, ant: int, column: int) -> None:
    """Mark a column as used. The last entry of the free list fills its place there, so that this takes O(1)."""
    partials.is_free[ant, column] = 0
    partials.free_count[ant] -= 1
    last = partials.free[ant, unsigned(partials.free_count[ant])]
    hole = partials.free_at[ant, column]
    partials.free[ant, hole] = last
    partials.free_at[ant, last] = hole


@inline_helper
def append(partials: PartialSolutions, ant: int, solution: np.ndarray, item: int) -> None:
    solution[unsigned(partials.progress[ant])] = item
    partials.progress[ant] += 1


@helper
def append_fragment(partials: PartialSolutions, ant: int, solution: np.ndarray, item: int) -> None:
    """Append a kept fragment from one of its ends to the other."""
    kept = partials.kept_after[ant] if partials.kept_after[ant, item] != NO_COLUMN else partials.kept_before[ant]
    while item != NO_COLUMN:
        append(partials, ant, solution, item)
        if partials.is_free[ant, item]:
            take(partials, ant, item)
        item = kept[item]


@helper
def start(
    partials: PartialSolutions, ant: int, trails: Trails, how: int, destroy_size: int, source: np.ndarray,
    solution: np.ndarray,
) -> None:  # fmt: skip
    """Free all columns, and set up the ant's first item, its order of positions, or what it keeps of `source`."""
    size = trails.size
    is_free, free, free_at = partials.is_free[ant], partials.free[ant], partials.free_at[ant]
    for column in range(size):
        is_free[column] = 1
        free[column] = column
        free_at[column] = column
    partials.free_count[ant] = size
    partials.progress[ant] = 0

    if how == FIRST_RANDOM:
        partials.rng_state[ant], item = integer_below(partials.rng_state[ant], size)
        take(partials, ant, item)
        append(partials, ant, solution, item)
    elif how == IN_ORDER:
        for position in range(size):
            partials.position_order[ant, position] = position
    elif how == SEGMENT:
        partials.rng_state[ant] = _segment_first(partials.rng_state[ant], destroy_size, partials.position_order[ant])
    elif how != FIRST_DUMMY:
        partials.rng_state[ant] = shuffle_range(partials.rng_state[ant], partials.position_order[ant])
    if how == DESTROY and trails.successor:
        _cut_arcs(partials, ant, trails, destroy_size, source, solution)
    elif how in (DESTROY, SEGMENT):
        for position in partials.position_order[ant, destroy_size:]:
            solution[position] = source[position]
            take(partials, ant, source[position])


@helper
def _segment_first(rng_state: int, length: int, positions: np.ndarray) -> int:
    """List `length` consecutive positions in random order, and then the others. Returns the next state.

    The segment lies around a random position, and is moved inwards if it would pass an end.
    """
    rng_state, middle = integer_below(rng_state, len(positions))
    first = min(max(middle - length // 2, 0), len(positions) - length)
    rng_state = shuffle_range(rng_state, positions[:length])
    for index in range(length):
        positions[index] += first
    for index in range(length, len(positions)):
        positions[index] = (first + index) % len(positions)
    return rng_state


@helper
def _cut_arcs(
    partials: PartialSolutions, ant: int, trails: Trails, cuts: int, source: np.ndarray, solution: np.ndarray
) -> None:
    """Cut the arcs into the first `cuts` entries of `position_order`, and place the fragment to start from.

    The arc into position 0 is the one that closes the tour, or the one from the dummy.
    """
    size = trails.size
    after, before = partials.kept_after[ant], partials.kept_before[ant]
    for item in range(size):
        after[item] = before[item] = NO_COLUMN
    dummy_keeps_its_arc = False
    for position in partials.position_order[ant, cuts:]:
        if position > 0 or trails.cyclic:
            after[source[position - 1]] = source[position]
            before[source[position]] = source[position - 1]
        else:
            dummy_keeps_its_arc = True
    # Where trails have no direction, a fragment can be entered at either end.
    for item in range(size):
        if before[item] != NO_COLUMN and not (trails.mirrored and after[item] == NO_COLUMN):
            take(partials, ant, item)
    if trails.cyclic:
        append_fragment(partials, ant, solution, signed(source[partials.position_order[ant, 0]]))
    elif dummy_keeps_its_arc:
        append_fragment(partials, ant, solution, signed(source[0]))
