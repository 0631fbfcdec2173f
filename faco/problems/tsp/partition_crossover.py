"""Takes over from one tour those of its differences that shorten another (after Whitley, Hains and Howe, 2009).

The edges that only one of two tours has fall into cycles, in which the edges of both take turns. Each cycle is an
exchange of its own. One that would split the tour is joined to a cycle nearby, and tried again with it.
"""

import math

import numpy as np

from faco.jit import helper, inline_helper, kernel, signed, unsigned
from faco.problems.tsp.metric import Metric, distance
from faco.problems.tsp.segment_tour import (
    SegmentTour,
    cities_of,
    exchange,
    gives_one_tour,
    links_of,
    place_of,
    segment_tour,
    sort,
)
from faco.randomness import integer_below, uniform

#: Cycles are joined in pairs, and those in pairs again, so many times.
_ROUNDS = 8


def recombined(
    metric: Metric, base: np.ndarray, other: np.ndarray, temperature: float, tolerance: float, seed: int
) -> np.ndarray:
    """`base` with some of the differences of `other`. It is `other` itself if no choice of them is as short.

    A difference that lengthens the tour by Δ is taken with probability exp(−Δ / temperature).
    """
    tour = segment_tour(base)
    ends, starts = _alternating_cycles(tour.links, links_of(other), seed)
    missed = _take_gains(metric, tour, ends, starts, temperature, tolerance, seed ^ 1)
    return other.copy() if missed > tolerance else cities_of(tour)


@kernel
def _alternating_cycles(own: np.ndarray, other: np.ndarray, rng_state: int) -> tuple[np.ndarray, np.ndarray]:
    """The ends of all cycles as in a chain, and where each begins, with their total last. Both tours are links."""
    size = len(own)
    unused = np.empty((2, size, 2), np.uint32)
    for city in range(size):
        for side in range(2):
            mine, theirs = own[city, side], other[city, side]
            unused[0, city, side] = size if (mine == other[city, 0]) | (mine == other[city, 1]) else mine
            unused[1, city, side] = size if (theirs == own[city, 0]) | (theirs == own[city, 1]) else theirs
    ends, starts = np.empty(2 * size, np.uint32), np.zeros(size + 1, np.int64)
    path, seen_at = np.empty(2 * size + 1, np.uint32), np.full((size, 2), -1, np.int32)
    cycles = 0
    for first in range(size):
        path[0], seen_at[first, 0], length = first, 0, 0
        while length or min(unused[0, first, 0], unused[0, first, 1]) < size:
            rng_state, city = _follow(unused[length % 2], path[length], rng_state)
            length += 1
            path[length], earlier = city, seen_at[city, length % 2]
            if earlier < 0:
                seen_at[city, length % 2] = length
                continue
            # A cycle is written from an end of one of the own tour's edges.
            for step in range(length - earlier):
                ends[starts[cycles] + step] = path[earlier + earlier % 2 + step]
                seen_at[path[earlier + step + 1], (earlier + step + 1) % 2] = -1
            starts[cycles + 1], cycles = starts[cycles] + length - earlier, cycles + 1
            seen_at[city, earlier % 2], length = earlier, signed(earlier)
        seen_at[first, 0] = -1
    return ends[: starts[cycles]], starts[: cycles + 1]


@inline_helper
def _follow(unused: np.ndarray, city: int, rng_state: int) -> tuple[int, int]:
    """Use up one of a city's edges, at random if it has two."""
    none = len(unused)
    rng_state, side = integer_below(rng_state, 2)
    side = signed(side) if unused[city, side] < none else 1 - signed(side)
    reached = unused[city, side]
    unused[city, side] = unused[reached, signed(unused[reached, 0] != city)] = none
    return rng_state, reached


@kernel
def _take_gains(
    metric: Metric, tour: SegmentTour, ends: np.ndarray, starts: np.ndarray, temperature: float, tolerance: float,
    rng_state: int,
) -> float:  # fmt: skip
    """Make the exchanges that pass. Returns by how much all of them would have done better."""
    cycles = len(starts) - 1
    gains, group = np.zeros(cycles), np.arange(cycles)
    # For each edge that may leave the tour: twice its place in the upper half of a number, and its cycle in the lower.
    by_place = np.empty(len(ends) // 2, np.int64)
    for cycle in range(cycles):
        cities = ends[starts[cycle] : starts[cycle + 1]]
        for end in range(0, len(cities), 2):
            before, one, other = cities[end - 1], cities[end], cities[end + 1]
            gains[cycle] += distance(metric, one, other) - distance(metric, before, one)
            by_place[(starts[cycle] + end) // 2] = (place_of(tour, one) + place_of(tour, other)) << 32 | cycle
    sort(by_place, len(by_place))
    missed = gains.sum()
    # A group goes by its leading cycle, and `following` links its cycles in a ring. It is open until it is decided.
    following, is_open = np.arange(cycles), np.ones(cycles, np.bool_)
    t, partner = np.empty(len(ends), np.uint32), np.empty(len(ends), np.uint32)
    for _ in range(_ROUNDS):
        for leader in range(cycles):
            if group[leader] == leader and is_open[leader]:
                edges = _write_exchange(ends, starts, following, leader, t, partner)
                if gives_one_tour(tour, t, partner, edges):
                    is_open[leader] = False
                    rng_state, draw = uniform(rng_state)
                    if gains[leader] + tolerance >= temperature * math.log1p(-draw):
                        exchange(tour, t, partner, edges)
                        missed -= gains[leader]
        if not _join_neighbours(by_place, group, is_open, following, gains):
            break
    return missed


@helper
def _write_exchange(
    ends: np.ndarray, starts: np.ndarray, following: np.ndarray, leader: int, t: np.ndarray, partner: np.ndarray
) -> int:
    """Write all cycles of a group as one exchange. Returns its number of edges."""
    cycle, count = leader, 0
    while cycle != leader or count == 0:
        length = starts[cycle + 1] - starts[cycle]
        for end in range(length):
            t[count + end] = ends[starts[cycle] + end]
            partner[count + end] = count + (end + 1 if end % 2 else end - 1) % length
        cycle, count = following[cycle], count + length
    return count // 2


@kernel
def _join_neighbours(
    by_place: np.ndarray, group: np.ndarray, is_open: np.ndarray, following: np.ndarray, gains: np.ndarray
) -> bool:
    """Join open groups in pairs: those whose cuts lie closest along the tour. Returns whether there was a pair."""
    cycles = len(group)
    nearest, apart, before = np.full(cycles, -1), np.full(cycles, 1 << 40), -1
    for cut in by_place:
        one = group[unsigned(cut)]
        if not is_open[one]:
            continue
        if before >= 0 and group[unsigned(before)] != one:
            other, steps = group[unsigned(before)], (cut >> 32) - (before >> 32)
            for a, b in ((one, other), (other, one)):
                if steps < apart[a]:
                    nearest[a], apart[a] = b, steps
        before = cut
    new_leader, is_joined = np.arange(cycles), False
    for one in range(cycles):
        other = nearest[one]
        if other > one and nearest[other] == one:
            following[one], following[other] = following[other], following[one]
            new_leader[other], is_joined = one, True
            gains[one] += gains[other]
    for cycle in range(cycles):
        group[cycle] = new_leader[group[cycle]]
    return is_joined
