"""First-improvement 2-opt, Or-opt and 3-opt with neighbour lists and don't-look bits (Bentley, 1992).

Cities t1, t2, … are named as by Lin and Kernighan: t1–t2, t3–t4 and t5–t6 leave the tour, and t2–t3, t4–t5 and the arc
back to t1 enter it. A move's gain is the length removed minus the length added. Neighbours come nearest first, so a
loop over them can stop as soon as the gain so far is no longer positive.
"""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, inline_helper, kernel, signed, unsigned
from faco.problems.tsp.metric import Metric, distance
from faco.problems.tsp.tour_moves import (
    Tour,
    activate,
    adjacent,
    any_active,
    flip,
    next_active,
    reverse,
    steps,
    swap_segments,
)
from faco.randomness import shuffle_range

SEARCHES = ("3-opt", "2-opt", "or-opt", "lin-kernighan")
THREE_OPT, TWO_OPT, OR_OPT, LIN_KERNIGHAN = range(4)
_LONGEST_OR_SEGMENT = 3


class SearchInput(NamedTuple):
    metric: Metric
    #: Each city's nearest destinations, nearest first, and how far they are.
    near: np.ndarray
    near_distances: np.ndarray
    symmetric: bool
    tolerance: float


@kernel
def improve_tour(given: SearchInput, search: int, source: np.ndarray, cities: np.ndarray, rng_state: int) -> None:
    """Shorten the tour `cities` in place, until no active city has an improving move.

    Only active cities are tried, and a move activates those at its new arcs. All start active, in a random order. If
    there is a `source` tour, only those at which `cities` departs from it do.
    """
    size = len(cities)
    if size < 3:
        return
    tour = Tour(cities, np.empty(size, np.int32), np.zeros(size + 2, np.int32), np.zeros(size, np.bool_))
    if len(source) == 0:
        shuffle_range(rng_state, tour.position)
        for city in tour.position:
            activate(tour, city)
    for place in range(size):
        tour.position[unsigned(cities[place])] = place
    _activate_lost_arcs(tour, source, given.symmetric)
    while any_active(tour):
        city = signed(next_active(tour))
        if search == OR_OPT:
            improved = _move_segment(given, tour, city)
        elif given.symmetric:
            improved = _exchange_arcs(given, tour, city, search == THREE_OPT)
        elif search == THREE_OPT:
            improved = _exchange_directed_arcs(given, tour, city)
        else:
            improved = _reverse_directed_path(given, tour, city)
        if improved:
            activate(tour, city)


@helper
def _activate_lost_arcs(tour: Tour, source: np.ndarray, symmetric: bool) -> None:
    """Activate both ends of each arc of `source` that does not join neighbouring positions of the tour."""
    before = tour.position[source[-1]] if len(source) else 0
    for index in range(len(source)):
        place = tour.position[unsigned(source[index])]
        stride = abs(place - before) if symmetric else place - before
        if stride != 1:
            activate(tour, source[index - 1])
            activate(tour, source[index])
        before = place


@inline_helper
def _exchange_arcs(given: SearchInput, tour: Tour, t2: int, third_arc: bool) -> bool:
    """Make the first improving 2-opt move that removes an arc at t2, or with `third_arc` also a 3-opt move.

    The 2-opt gain is d(t1,t2) − d(t2,t3) + d(t3,t4) − d(t4,t1). Returns whether it made a move.
    """
    metric, tolerance = given.metric, given.tolerance
    for ahead in (1, -1):
        t1 = signed(adjacent(tour, t2, -ahead))
        removed = distance(metric, t1, t2)
        for slot in range(given.near.shape[1]):
            gain = removed - given.near_distances[t2, slot]
            if gain <= tolerance:
                break
            t3 = signed(given.near[t2, slot])
            t4 = signed(adjacent(tour, t3, -ahead))
            if t3 == t1 or t4 == t2:
                continue
            open_gain = gain + distance(metric, t3, t4)
            if open_gain - distance(metric, t4, t1) > tolerance:
                flip(tour, t1, t2, t4, t3)
                return True
            if third_arc and (
                _after_reversal(given, tour, t1, t2, t3, t4, ahead, open_gain)
                or _after_split(given, tour, t1, t2, t3, ahead, gain)
            ):
                return True
    return False


@inline_helper
def _after_reversal(
    given: SearchInput, tour: Tour, t1: int, t2: int, t3: int, t4: int, ahead: int, gain: float
) -> bool:
    """t4 comes before t3, so the tour could close now; try a second reversal instead."""
    metric = given.metric
    for slot in range(given.near.shape[1]):
        open_gain = gain - given.near_distances[t4, slot]
        if open_gain <= given.tolerance:
            break
        t5 = signed(given.near[t4, slot])
        if t5 in (t1, t3):
            continue
        was_reversed = steps(tour, t2, t5, ahead) <= steps(tour, t2, t4, ahead)
        t6 = signed(adjacent(tour, t5, ahead if was_reversed else -ahead))
        if t6 != t4 and open_gain + distance(metric, t5, t6) - distance(metric, t6, t1) > given.tolerance:
            flip(tour, t1, t2, t4, t3)
            flip(tour, t1, t4, t6, t5)
            return True
    return False


@inline_helper
def _after_split(given: SearchInput, tour: Tour, t1: int, t2: int, t3: int, ahead: int, gain: float) -> bool:
    """t4 comes after t3, which splits t2 … t3 off as a cycle; a third arc must break into it."""
    metric = given.metric
    t4 = signed(adjacent(tour, t3, ahead))
    gain += distance(metric, t3, t4)
    cycle = steps(tour, t2, t3, ahead)
    for slot in range(given.near.shape[1]):
        open_gain = gain - given.near_distances[t4, slot]
        if open_gain <= given.tolerance:
            break
        t5 = signed(given.near[t4, slot])
        if steps(tour, t2, t5, ahead) > cycle:
            continue
        t6 = signed(adjacent(tour, t5, ahead))
        if t5 != t3 and open_gain + distance(metric, t5, t6) - distance(metric, t6, t1) > given.tolerance:
            if ahead == 1:
                swap_segments(tour, t1, t5, t3)
            else:
                swap_segments(tour, t2, t6, t4)
            return True
        t6 = signed(adjacent(tour, t5, -ahead))
        if t5 != t2 and open_gain + distance(metric, t5, t6) - distance(metric, t6, t1) > given.tolerance:
            flip(tour, t1, t2, t6, t5)
            flip(tour, t2, t5, t3, t4)
            return True
    return False


@helper
def _exchange_directed_arcs(given: SearchInput, tour: Tour, a: int) -> bool:
    """The one 3-opt move that reverses nothing: a a′ … b b′ … c c′ becomes a b′ … c a′ … b c′."""
    metric = given.metric
    after_a = adjacent(tour, a, 1)
    for slot in range(given.near.shape[1]):
        gain = distance(metric, a, after_a) - given.near_distances[a, slot]
        if gain <= given.tolerance:
            break
        after_b = given.near[a, slot]
        b = signed(adjacent(tour, after_b, -1))
        gain += distance(metric, b, after_b)
        for other_slot in range(given.near.shape[1]):
            open_gain = gain - given.near_distances[b, other_slot]
            if open_gain <= given.tolerance:
                break
            after_c = given.near[b, other_slot]
            if 0 < steps(tour, after_b, after_c, 1) <= steps(tour, after_b, a, 1):
                c = signed(adjacent(tour, after_c, -1))
                if open_gain + distance(metric, c, after_c) - distance(metric, c, after_a) > given.tolerance:
                    swap_segments(tour, a, b, c)
                    return True
    return False


@helper
def _reverse_directed_path(given: SearchInput, tour: Tour, a: int) -> bool:
    """2-opt that also pays for driving the reversed path the other way."""
    metric = given.metric
    first = last = adjacent(tour, a, 1)
    gain = distance(metric, a, first)
    for count in range(2, len(tour.cities)):
        previous, last = last, adjacent(tour, last, 1)
        gain += distance(metric, previous, last) - distance(metric, last, previous)
        beyond = adjacent(tour, last, 1)
        ends = distance(metric, last, beyond) - distance(metric, a, last) - distance(metric, first, beyond)
        if gain + ends > given.tolerance * count:
            reverse(tour, signed(tour.position[first]), count)
            return True
    return False


@helper
def _move_segment(given: SearchInput, tour: Tour, end: int) -> bool:
    """Or-opt: put the one to three cities that finish at `end` beside one of its neighbours."""
    metric = given.metric
    for ahead in range(1, -2 if given.symmetric else 0, -2):
        start, after = end, signed(adjacent(tour, end, ahead))
        for length in range(1, min(_LONGEST_OR_SEGMENT, len(tour.cities) - 2) + 1):
            before = signed(adjacent(tour, start, -ahead))
            freed = distance(metric, before, start) + distance(metric, end, after) - distance(metric, before, after)
            for slot in range(given.near.shape[1]):
                neighbour = signed(given.near[end, slot])
                for side in range(-1, 2 if given.symmetric else 0, 2):
                    other = signed(adjacent(tour, neighbour, side * ahead))
                    if min(steps(tour, start, neighbour, ahead), steps(tour, start, other, ahead)) < length:
                        continue
                    added = (
                        distance(metric, other, start)
                        + given.near_distances[end, slot]
                        - distance(metric, other, neighbour)
                    )
                    if freed - added > given.tolerance:
                        gap = neighbour if side * ahead == 1 else other
                        swap_segments(tour, before if ahead == 1 else after, end if ahead == 1 else start, gap)
                        if side == 1 and length > 1:
                            flip(tour, neighbour, start, end, other)
                        return True
            start = before
    return False
