"""A tour under local search, and the exchanges that all moves are made of."""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, inline_helper, signed, unsigned


class Tour(NamedTuple):
    cities: np.ndarray
    position: np.ndarray
    #: A ring of the cities whose don't-look bit is off; `queue[-2:]` are its head and its length.
    queue: np.ndarray
    is_active: np.ndarray


@inline_helper
def adjacent(tour: Tour, city: int, direction: int) -> int:
    """The next city for direction 1, the previous for −1."""
    size = len(tour.cities)
    place = tour.position[unsigned(city)] + direction
    return tour.cities[unsigned(0 if place == size else size - 1 if place < 0 else place)]


@inline_helper
def steps(tour: Tour, start: int, end: int, direction: int) -> int:
    """How far `end` lies from `start`, going one way round."""
    count = (tour.position[unsigned(end)] - tour.position[unsigned(start)]) * direction
    return count + len(tour.cities) if count < 0 else count


@inline_helper
def activate(tour: Tour, city: int) -> None:
    if not tour.is_active[city]:
        tour.is_active[city] = True
        size = len(tour.cities)
        tail = tour.queue[size] + tour.queue[size + 1]
        tour.queue[tail - size if tail >= size else tail] = city
        tour.queue[size + 1] += 1


@inline_helper
def any_active(tour: Tour) -> bool:
    return tour.queue[-1] > 0


@inline_helper
def next_active(tour: Tour) -> int:
    size = len(tour.cities)
    head = tour.queue[size]
    city = tour.queue[head]
    tour.queue[size] = 0 if head + 1 == size else head + 1
    tour.queue[size + 1] -= 1
    tour.is_active[city] = False
    return city


@helper
def reverse(tour: Tour, first: int, count: int) -> None:
    """Reverse `count` cities from position `first` on, and activate the cities at the new arcs.

    The stretch may wrap round the array's end. It is swapped in runs that do not, so the inner loop tests nothing.
    """
    cities, position, size = tour.cities, tour.position, len(tour.cities)
    low = first if first < size else first - size
    high = low + count - 1 if low + count <= size else low + count - 1 - size
    for place in (low - 1, low, high, high + 1 - size):
        activate(tour, cities[place])
    swaps = count // 2
    while swaps > 0:
        run = min(swaps, size - low, high + 1)
        for offset in range(run):
            i, j = unsigned(low + offset), unsigned(high - offset)
            a, b = cities[i], cities[j]
            cities[i], position[unsigned(b)] = b, i
            cities[j], position[unsigned(a)] = a, j
        swaps -= run
        low = low + run if low + run < size else 0
        high = high - run if high >= run else size - 1


@helper
def flip(tour: Tour, a: int, b: int, c: int, d: int) -> None:
    """In a symmetric tour … a b … c d …, read either way, replace a–b and c–d by a–c and b–d.

    Reversing either side gives that tour, so the shorter side is reversed.
    """
    if adjacent(tour, a, 1) != b:
        a, b, c, d = d, c, b, a
    inner = steps(tour, b, c, 1) + 1
    if 2 * inner <= len(tour.cities):
        reverse(tour, signed(tour.position[b]), inner)
    else:
        reverse(tour, signed(tour.position[d]), len(tour.cities) - inner)


@helper
def swap_segments(tour: Tour, a: int, b: int, c: int) -> None:
    """Cut after three cities, and rejoin the segments in the other order, each in its old direction.

    Swapping any two of the three gives that tour, so the two shorter ones are swapped, by three reversals in place.
    """
    if steps(tour, a, b, 1) > steps(tour, a, c, 1):
        b, c = c, b
    for _ in range(2):
        if steps(tour, c, a, 1) < max(steps(tour, a, b, 1), steps(tour, b, c, 1)):
            a, b, c = b, c, a
    first, one, other = tour.position[a] + 1, steps(tour, a, b, 1), steps(tour, b, c, 1)
    reverse(tour, first, one)
    reverse(tour, first + one, other)
    reverse(tour, first, one + other)
