"""Lin and Kernighan's search (1973) for symmetric tours, whose steps are 4-opt moves (after Helsgaun, 2000).

A chain removes t[0]–t[1], adds t[1]–t[2], removes t[2]–t[3], and so on, and closes with an edge back to t[0]. Its gain
is the cost removed minus the cost added, and must stay positive all along. If no way to add three more edges to the
chain shortens the tour, the one with the largest gain is kept, and the chain goes on from there. The tour itself
changes only when a chain has succeeded.

Costs are distances plus the penalties of one_tree.py. These change no closed chain's gain, but they guide an open one.
"""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, inline_helper, lean_kernel, signed, unsigned
from faco.long_work import watcher
from faco.problems.tsp.likely_edges import LikelyEdges
from faco.problems.tsp.metric import LOOKED_UP, Metric, distance
from faco.problems.tsp.segment_tour import SegmentTour, cities_of, exchange, gives_one_tour, links_of, segment_tour

#: A chain may add so many of each city's likeliest edges. A small instance can afford more.
_CANDIDATES, _MORE_CANDIDATES, _MORE_UP_TO = 6, 8, 2000
_LONGEST_CHAIN = 40
#: A chain takes no further step once so many of its partial exchanges have been extended. After a long edge is removed,
#: the gain is so large that it rules out few of them.
_MOST_BRANCHINGS = 300
#: Edges that a step removes. The first search of a very large tour makes do with fewer, so that it ends soon.
_STEP, _QUICK_STEP, _QUICK_ABOVE = 3, 2, 50_000
#: Between two looks at the clock.
_CITIES_AT_ONCE = 2000


class ChainInput(NamedTuple):
    metric: Metric
    penalties: np.ndarray
    #: The edges that a chain may add at each city, the cheapest first, and their costs. A last one costs ∞.
    near: np.ndarray
    near_costs: np.ndarray
    tolerance: float
    step: int


class Chain(NamedTuple):
    t: np.ndarray
    #: As in an exchange: 1 and 2, 3 and 4, and so on. While the chain is closed, its last end and 0 are partners.
    partner: np.ndarray
    #: By the number of edges removed: the gain so far, the cost of the next edge that is removed, and the next pair
    #: of a candidate and a side to try.
    gains: np.ndarray
    removed: np.ndarray
    choices: np.ndarray
    #: The ends of the step with the largest gain.
    kept: np.ndarray
    #: The cost of each of the tour's links, or −∞ while the chain has removed it.
    link_costs: np.ndarray


class Queue(NamedTuple):
    """The cities from which to try a chain, as a ring."""

    cities: np.ndarray
    is_queued: np.ndarray
    #: How many have left it, and how many have entered it.
    counts: np.ndarray


class LinKernighan:
    """On a map, it numbers the cities along a tour, so that those near each other are close in memory."""

    def __init__(self, metric: Metric, likely: LikelyEdges, tour: np.ndarray, tolerance: float) -> None:
        is_map = metric.kind != LOOKED_UP
        old = self._old_numbers = tour if is_map else np.arange(len(tour), dtype=np.int32)
        self._new_numbers = np.argsort(old).astype(np.int32)
        near = likely.lists[:, : _MORE_CANDIDATES if len(tour) <= _MORE_UP_TO else _CANDIDATES].copy()
        costs = likely.costs(near)
        order = np.argsort(np.rint(costs / (tolerance or 1)), axis=1, kind="stable")
        near, costs = (np.take_along_axis(values, order, axis=1)[old] for values in (self._new_numbers[near], costs))
        self._given = ChainInput(
            Metric(metric.kind, metric.table[old]) if is_map else metric, likely.penalties[old],
            np.pad(near, ((0, 0), (0, 1))).astype(np.uint32), np.pad(costs, ((0, 0), (0, 1)), constant_values=np.inf),
            tolerance, _STEP,
        )  # fmt: skip

    def shorten(self, source: np.ndarray, cities: np.ndarray) -> None:
        """Shorten the tour `cities` in place, until no chain succeeds.

        If there is a `source` tour, chains begin only with edges that it lacks.
        """
        size, ends, given = len(cities), 2 * _LONGEST_CHAIN + 2, self._given
        if len(source):
            settled = links_of(self._new_numbers.take(source))
        else:
            settled = np.full((size, 2), size, np.uint32)
            given = given._replace(step=_QUICK_STEP) if size > _QUICK_ABOVE else given
        tour = segment_tour(self._new_numbers.take(cities))
        chain = Chain(
            np.empty(ends, np.uint32), (np.arange(1, ends + 1, dtype=np.uint32) ^ 1) - 1, np.empty(ends),
            np.empty(ends), np.empty(ends, np.int64), np.empty(ends, np.uint32), np.empty((size, 2)),
        )  # fmt: skip
        # A change may let a chain succeed far from it, so a whole tour is gone through twice.
        for _ in range(1 if len(source) else 2):
            queue = Queue(np.empty(size, np.uint32), np.zeros(size, np.bool_), np.zeros(2, np.int64))
            while not watcher().should_stop() and _try_chains(given, tour, chain, settled, queue):
                watcher().report(queue.counts[0] / queue.counts[1], "local search")
        cities[:] = self._old_numbers.take(cities_of(tour))


@lean_kernel
def _try_chains(given: ChainInput, tour: SegmentTour, chain: Chain, settled: np.ndarray, queue: Queue) -> bool:
    """From the next cities of the queue, which it fills at first. Returns whether any are left."""
    size, counts = len(tour.array), queue.counts
    for city in tour.array[: size if counts[1] == 0 else 0]:
        _note_change(given, tour, chain, settled, queue, city)
    for _ in range(_CITIES_AT_ONCE):
        if counts[0] == counts[1]:
            return False
        city = queue.cities[counts[0] % size]
        queue.is_queued[city] = False
        counts[0] += 1
        for side in range(2):
            edges = 0 if _is_settled(tour, settled, city, side) else _improving_chain(given, tour, chain, city, side)
            if edges:
                exchange(tour, chain.t, chain.partner, edges)
                _reopen(chain, edges)
                for changed in chain.t[: 2 * edges]:
                    _note_change(given, tour, chain, settled, queue, changed)
                break
    return True


@inline_helper
def _is_settled(tour: SegmentTour, settled: np.ndarray, city: int, side: int) -> bool:
    """Whether the source has this link too."""
    return (tour.links[city, side] == settled[city, 0]) | (tour.links[city, side] == settled[city, 1])


@inline_helper
def _note_change(
    given: ChainInput, tour: SegmentTour, chain: Chain, settled: np.ndarray, queue: Queue, city: int
) -> None:
    """Price a city's links, and queue it if one of them is new."""
    for side in range(2):
        chain.link_costs[city, side] = _cost(given, city, tour.links[city, side])
        if not (_is_settled(tour, settled, city, side) or queue.is_queued[city]):
            queue.cities[queue.counts[1] % len(queue.cities)], queue.is_queued[city] = city, True
            queue.counts[1] += 1


@inline_helper
def _cost(given: ChainInput, a: int, b: int) -> float:
    return distance(given.metric, a, b) + given.penalties[a] + given.penalties[b]


@inline_helper
def _set_cost(tour: SegmentTour, chain: Chain, edge: int, cost: float) -> float:
    """Of one of the chain's removed edges, at both its ends. Returns the cost that it had."""
    a, b = chain.t[unsigned(2 * edge)], chain.t[unsigned(2 * edge + 1)]
    side = unsigned(tour.links[a, 0] != b)
    old = chain.link_costs[a, side]
    chain.link_costs[a, side] = chain.link_costs[b, unsigned(tour.links[b, 0] != a)] = cost
    return old


@inline_helper
def _reopen(chain: Chain, edges: int) -> None:
    """Undo the closing of a chain of so many edges."""
    chain.partner[2 * edges - 1] = 2 * edges


@helper
def _improving_chain(given: ChainInput, tour: SegmentTour, chain: Chain, city: int, side: int) -> int:
    """The number of edges in a closed chain that shortens the tour, or 0. It first removes one of a city's links."""
    t = chain.t
    t[0], t[1] = city, tour.links[city, side]
    chain.gains[1], edges, branchings = _set_cost(tour, chain, signed(0), -np.inf), signed(1), signed(0)
    while edges + given.step <= _LONGEST_CHAIN and branchings < _MOST_BRANCHINGS:
        closed, gain, branchings = _step(given, tour, chain, edges, branchings)
        if closed:
            return closed
        if gain == -np.inf:
            break
        for edge in range(edges, edges + given.step):
            t[2 * edge], t[2 * edge + 1] = chain.kept[2 * edge], chain.kept[2 * edge + 1]
            _set_cost(tour, chain, edge, -np.inf)
        edges += given.step
        chain.gains[edges] = gain
    for edge in range(edges):
        _set_cost(tour, chain, edge, _cost(given, t[2 * edge], t[2 * edge + 1]))
    return 0


@inline_helper
def _step(given: ChainInput, tour: SegmentTour, chain: Chain, first: int, branchings: int) -> tuple[int, float, int]:
    """Try all ways to go on from a chain of `first` edges, depth first.

    Returns the length of one that closes with a gain. Or else 0, and the gain of the step in `chain.kept`. It counts
    on from `branchings`, and returns that too.
    """
    t, gains, choices, links = chain.t, chain.gains, chain.choices, tour.links
    near, near_costs, removed = given.near, given.near_costs, chain.removed
    edges, last, largest = unsigned(first), unsigned(first + given.step - 1), -np.inf
    choice, start, least_to_close = 0, t[0], near_costs[t[0], 0]
    while True:
        end, slot, side = t[unsigned(2 * edges - 1)], unsigned(choice >> 1), unsigned(choice & 1)
        gain = gains[edges] - near_costs[end, slot]
        if gain <= given.tolerance:
            if edges == first:
                return 0, largest, branchings
            edges = unsigned(edges - 1)
            choice = choices[edges]
            _set_cost(tour, chain, signed(edges), removed[edges])
            continue
        joined = near[end, slot]
        if (joined == links[end, 0]) | (joined == links[end, 1]):
            choice += 2
            continue
        choice += 1
        freed, gain = links[joined, side], gain + chain.link_costs[joined, side]
        if gain - near_costs[freed, 0] <= given.tolerance:
            continue
        t[unsigned(2 * edges)], t[unsigned(2 * edges + 1)] = joined, freed
        is_shorter = gain > least_to_close and gain - _cost(given, freed, start) > given.tolerance
        if is_shorter or (edges == last and gain > largest + given.tolerance):
            chain.partner[0], chain.partner[2 * edges + 1] = 2 * edges + 1, 0
            if gives_one_tour(tour, t, chain.partner, edges + 1):
                if is_shorter:
                    return edges + 1, gain, branchings
                largest = gain
                for index in range(2 * first, 2 * edges + 2):
                    chain.kept[index] = t[index]
            _reopen(chain, edges + 1)
        if edges < last:
            choices[edges], removed[edges] = choice, _set_cost(tour, chain, signed(edges), -np.inf)
            edges, choice = unsigned(edges + 1), 0
            gains[edges], branchings = gain, branchings + 1
