"""An ant's partial solution: how it starts, and how a decision extends it."""

from typing import NamedTuple

import numpy as np

from faco.engine.trails import NO_COLUMN, Trails
from faco.jit import helper, inline_helper, kernel, signed, unsigned
from faco.randomness import below, shuffle_range

FIRST_DECISIONS = ("first-random", "first-dummy", "all-random", "in-order", "destroy", "focused")
FIRST_RANDOM, FIRST_DUMMY, ALL_RANDOM, IN_ORDER, DESTROY, FOCUSED = range(6)


class Walks(NamedTuple):
    """One row, or one entry, for each ant under way."""

    state: np.ndarray
    #: Items placed by successor; decisions made by position.
    progress: np.ndarray
    is_free: np.ndarray
    #: The first `free_count` entries are the free columns; `free_at` finds a column among them.
    free: np.ndarray
    free_count: np.ndarray
    free_at: np.ndarray
    #: The positions to fill, in order.
    agenda: np.ndarray
    #: The arcs that destruction left standing, both ways.
    kept_after: np.ndarray
    kept_before: np.ndarray


@kernel
def new_walks(count: int, size: int) -> Walks:
    return Walks(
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
def take(walks: Walks, ant: int, column: int) -> None:
    walks.is_free[ant, column] = 0
    walks.free_count[ant] -= 1
    last = walks.free[ant, unsigned(walks.free_count[ant])]
    hole = walks.free_at[ant, column]
    walks.free[ant, hole] = last
    walks.free_at[ant, last] = hole


@inline_helper
def append(walks: Walks, ant: int, solution: np.ndarray, item: int) -> None:
    solution[unsigned(walks.progress[ant])] = item
    walks.progress[ant] += 1


@helper
def append_fragment(walks: Walks, ant: int, solution: np.ndarray, item: int) -> None:
    """Append a kept fragment from one of its ends to the other."""
    kept = walks.kept_after[ant] if walks.kept_after[ant, item] != NO_COLUMN else walks.kept_before[ant]
    while item != NO_COLUMN:
        append(walks, ant, solution, item)
        if walks.is_free[ant, item]:
            take(walks, ant, item)
        item = kept[item]


@helper
def start(
    walks: Walks,
    ant: int,
    trails: Trails,
    how: int,
    destroy_size: int,
    source: np.ndarray,
    solution: np.ndarray,
) -> None:
    size = trails.size
    is_free, free, free_at = walks.is_free[ant], walks.free[ant], walks.free_at[ant]
    for column in range(size):
        is_free[column] = 1
        free[column] = column
        free_at[column] = column
    walks.free_count[ant] = size
    walks.progress[ant] = 0

    if how == FIRST_RANDOM:
        walks.state[ant], item = below(walks.state[ant], size)
        take(walks, ant, item)
        append(walks, ant, solution, item)
    elif how == IN_ORDER:
        for position in range(size):
            walks.agenda[ant, position] = position
    elif how != FIRST_DUMMY:
        walks.state[ant] = shuffle_range(walks.state[ant], walks.agenda[ant])
    if how == DESTROY and trails.successor:
        _cut_arcs(walks, ant, trails, destroy_size, source, solution)
    elif how == DESTROY:
        for position in walks.agenda[ant, destroy_size:]:
            solution[position] = source[position]
            take(walks, ant, source[position])


@helper
def _cut_arcs(walks: Walks, ant: int, trails: Trails, cuts: int, source: np.ndarray, solution: np.ndarray) -> None:
    """Cut the arcs into the first `cuts` positions of the agenda, and place the fragment to start from.

    The arc into position 0 is the one that closes the tour, or the one from the dummy.
    """
    size = trails.size
    after, before = walks.kept_after[ant], walks.kept_before[ant]
    for item in range(size):
        after[item] = before[item] = NO_COLUMN
    dummy_keeps_its_arc = False
    for position in walks.agenda[ant, cuts:]:
        if position > 0 or trails.cyclic:
            after[source[position - 1]] = source[position]
            before[source[position]] = source[position - 1]
        else:
            dummy_keeps_its_arc = True
    # Where trails have no direction, a fragment can be entered at either end.
    for item in range(size):
        if before[item] != NO_COLUMN and not (trails.mirrored and after[item] == NO_COLUMN):
            take(walks, ant, item)
    if trails.cyclic:
        append_fragment(walks, ant, solution, signed(source[walks.agenda[ant, 0]]))
    elif dummy_keeps_its_arc:
        append_fragment(walks, ant, solution, signed(source[0]))
