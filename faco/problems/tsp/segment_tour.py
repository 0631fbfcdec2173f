"""A symmetric tour in which exchanging any number of edges takes about √n steps.

An array holds the tour as it once was. Exchanges cut that array into segments and join them in another order, but they
move no city. When the segments have become many, the array is written anew.

An exchange lists the ends of the edges that leave the tour: t[0]–t[1], t[2]–t[3], and so on. `partner[i]` is the index
of the end to which a new edge joins t[i].
"""

from typing import NamedTuple

import numpy as np

from faco.jit import inline_helper, lean_kernel, signed, unsigned

#: The columns of `segments`. A city's place in the tour is OFFSET + DIRECTION · its index in the array.
LOW, HIGH, OFFSET, DIRECTION = range(4)


class SegmentTour(NamedTuple):
    #: Each city's two neighbours, in no order.
    links: np.ndarray
    array: np.ndarray
    index_of: np.ndarray
    #: By the index in the array.
    segment_at: np.ndarray
    #: A row for each segment. The last row holds their number.
    segments: np.ndarray
    #: Scratch for an exchange, and for writing the array anew.
    cuts: np.ndarray
    other_end: np.ndarray


def segment_tour(cities: np.ndarray) -> SegmentTour:
    size = len(cities)
    tour = SegmentTour(
        links_of(cities), np.empty(size, np.uint32), np.empty(size, np.uint32), np.empty(size, np.uint32),
        np.empty((size + 1, 4), np.int32), np.empty(size, np.int64), np.empty(2 * size, np.int32),
    )  # fmt: skip
    tour.other_end[:size] = cities
    _start_anew(tour)
    return tour


def links_of(cities: np.ndarray) -> np.ndarray:
    links = np.empty((len(cities), 2), np.uint32)
    _link(cities.astype(np.uint32), links)
    return links


@lean_kernel
def _link(cities: np.ndarray, links: np.ndarray) -> None:
    before = cities[-1]
    for city in cities:
        links[before, 1], links[city, 0], before = city, before, city


@lean_kernel
def _start_anew(tour: SegmentTour) -> None:
    """With one segment, from the cities in `other_end`."""
    size, segments = len(tour.array), tour.segments
    for place in range(size):
        city = unsigned(tour.other_end[place])
        tour.array[place], tour.index_of[city], tour.segment_at[place] = city, place, 0
    segments[0, LOW], segments[0, HIGH], segments[0, OFFSET], segments[0, DIRECTION] = 0, size - 1, 0, 1
    segments[size, 0] = 1


def cities_of(tour: SegmentTour) -> np.ndarray:
    cities = np.empty(len(tour.array), np.int32)
    _write_in_order(tour, cities)
    return cities


@lean_kernel
def _write_in_order(tour: SegmentTour, cities: np.ndarray) -> None:
    for segment in tour.segments[: tour.segments[-1, 0]]:
        offset, direction = segment[OFFSET], segment[DIRECTION]
        for index in range(segment[LOW], segment[HIGH] + 1):
            cities[unsigned(offset + direction * index)] = tour.array[unsigned(index)]


@inline_helper
def place_of(tour: SegmentTour, city: int) -> int:
    index = tour.index_of[city]
    segment = tour.segment_at[index]
    return tour.segments[segment, OFFSET] + tour.segments[segment, DIRECTION] * signed(index)


@inline_helper
def gives_one_tour(tour: SegmentTour, t: np.ndarray, partner: np.ndarray, edges: int) -> bool:
    """Whether the exchange of so many edges leaves one cycle.

    Sorting the cuts tells which ends are joined by a stretch of the old tour. The walk takes such stretches and new
    edges in turn, and must meet all of them before it returns.
    """
    cuts, other_end = tour.cuts, tour.other_end
    for edge in range(edges):
        one, other = place_of(tour, t[2 * edge]), place_of(tour, t[2 * edge + 1])
        is_second_earlier = (one - other == 1) | (other - one > 1)
        # The earlier end's place, and its index in t.
        cuts[edge] = ((other if is_second_earlier else one) << 32) | (2 * edge + is_second_earlier)
    sort(cuts, edges)
    stretch_start = unsigned(cuts[edges - 1] ^ 1)
    for edge in range(edges):
        stretch_end = unsigned(cuts[edge])
        other_end[stretch_start], other_end[stretch_end] = stretch_end, stretch_start
        stretch_start = unsigned(stretch_end ^ 1)
    end, stretches = partner[unsigned(other_end[0])], 1
    while end != 0:
        end, stretches = partner[unsigned(other_end[end])], stretches + 1
    return stretches == edges


@inline_helper
def sort(values: np.ndarray, count: int) -> None:
    """Shell's sort, which for a few values is insertion."""
    gap = max(count // 24, 1)
    while gap:
        for first in range(gap, count):
            value, place = values[unsigned(first)], first
            while place >= gap and values[unsigned(place - gap)] > value:
                values[unsigned(place)] = values[unsigned(place - gap)]
                place -= gap
            values[unsigned(place)] = value
        gap = 0 if gap == 1 else max(gap // 3, 1)


@lean_kernel
def exchange(tour: SegmentTour, t: np.ndarray, partner: np.ndarray, edges: int) -> None:
    """It must give one tour."""
    links, none = tour.links, len(tour.array)
    for end in range(2 * edges):
        links[t[end], signed(links[t[end], 0] != t[end ^ 1])] = none
        if end % 2:
            _cut_between(tour, signed(tour.index_of[t[end - 1]]), signed(tour.index_of[t[end]]))
    for end in range(2 * edges):
        links[t[end], signed(links[t[end], 0] != none)] = t[partner[end]]
    _place_segments(tour)
    if tour.segments[-1, 0] ** 2 > 2 * len(tour.array):
        _write_in_order(tour, tour.other_end)
        _start_anew(tour)


@inline_helper
def _cut_between(tour: SegmentTour, one: int, other: int) -> None:
    """By their indices in the array. The shorter part becomes the new segment."""
    segments, old, new = tour.segments, tour.segment_at[one], tour.segments[-1, 0]
    if abs(one - other) != 1 or tour.segment_at[other] != old:
        return
    low, middle, high = signed(segments[old, LOW]), max(one, other), signed(segments[old, HIGH])
    if middle - low < high - middle:
        segments[old, LOW], high = middle, middle - 1
    else:
        segments[old, HIGH], low = middle - 1, middle
    segments[new, LOW], segments[new, HIGH], segments[-1, 0] = low, high, new + 1
    for index in range(low, high + 1):
        tour.segment_at[unsigned(index)] = new


@inline_helper
def _place_segments(tour: SegmentTour) -> None:
    """Walk from segment to segment, and note each one's offset and direction."""
    links, segments, array = tour.links, tour.segments, tour.array
    city, place = array[0], 0
    before = links[city, signed(links[city, 0] == array[1])]
    for _ in range(segments[-1, 0]):
        index = signed(tour.index_of[city])
        segment = tour.segment_at[index]
        low, high = segments[segment, LOW], segments[segment, HIGH]
        direction, last = 1 if index == low else -1, low + high - index
        segments[segment, OFFSET], segments[segment, DIRECTION] = place - direction * index, direction
        place += high - low + 1
        before = before if low == high else array[unsigned(last - direction)]
        city = array[unsigned(last)]
        before, city = city, links[city, signed(links[city, 0] == before)]
