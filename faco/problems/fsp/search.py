"""Local searches that move one job to another place.

They compute what `best_insertion` in insertion.py does, which is the one to read first, but for sixteen jobs at once.
Each job has one lane of the SIMD vectors of faco/problems/simd.py.
"""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, kernel, signed, unsigned
from faco.problems.fsp.insertion import best_insertion, insert
from faco.problems.simd import LANES, add, broadcast, load, maximum, store, where_less
from faco.randomness import integer_below, shuffle_range, uniform

_GREEDY_ROUNDS, _REMOVED_JOBS, _TEMPERATURE = 50, 4, 0.4


class Shop(NamedTuple):
    #: Of the narrowest type that holds every makespan exactly.
    times: np.ndarray
    #: More than any makespan.
    infinity: float
    tolerance: float


def shop_for(times: np.ndarray, integral: bool, tolerance: float) -> Shop:
    """The times in the narrowest type that is exact, since a vector instruction handles more of narrower numbers."""
    # A critical path turns at most once a job, and once a machine.
    longest = min(times.sum(), times.max(axis=1).sum() + times.max(axis=0).sum())
    for dtype in (np.uint16, np.int32) if integral else ():
        if max(longest, len(times)) < np.iinfo(dtype).max:
            return Shop(times.astype(dtype), float(np.iinfo(dtype).max), tolerance)
    return Shop(times, np.inf, tolerance)


class _Scratch(NamedTuple):
    """Scratch. The last axis of all but `order` is the lane."""

    order: np.ndarray
    own_times: np.ndarray
    heads: np.ndarray
    tails: np.ndarray
    origin: np.ndarray
    current: np.ndarray
    best_place: np.ndarray
    best_makespan: np.ndarray


@kernel
def _new_scratch(times: np.ndarray) -> _Scratch:
    size, machines = times.shape
    return _Scratch(
        np.empty(size, np.int64),
        np.empty((machines, LANES), times.dtype), np.empty((machines, LANES), times.dtype),
        np.empty((size, machines, LANES), times.dtype),
        np.empty(LANES, times.dtype), np.empty(LANES, times.dtype),
        np.empty(LANES, times.dtype), np.empty(LANES, times.dtype),
    )  # fmt: skip


@kernel
def insertion_search(shop: Shop, sideways: bool, jobs: np.ndarray, rng_state: int) -> None:
    """Move jobs to better places, until no such move shortens the makespan."""
    _descend(shop, _new_scratch(shop.times), jobs, rng_state, sideways)


@helper
def _descend(shop: Shop, scratch: _Scratch, jobs: np.ndarray, rng_state: int, sideways: bool) -> float:
    """Make the best move of each group of jobs until none improves, and return the makespan.

    With `sideways`, a group that cannot improve makes a move that keeps the makespan, to cross plateaus.
    """
    size = len(jobs)
    shuffle_range(rng_state, scratch.order[:size])
    turn = without_gain = 0
    while True:
        for lane in range(LANES):
            scratch.origin[lane] = scratch.order[(turn + lane) % size]
        turn += LANES
        _best_insertions(shop, scratch, jobs)
        current, chosen = float(scratch.current[0]), 0
        for lane in range(LANES):
            if scratch.best_makespan[lane] < scratch.best_makespan[chosen] - shop.tolerance:
                chosen = lane
        improves = scratch.best_makespan[chosen] < current - shop.tolerance
        without_gain = 0 if improves else without_gain + 1
        if improves or (sideways and scratch.best_makespan[chosen] <= current + shop.tolerance):
            _move(jobs, signed(scratch.origin[chosen]), signed(scratch.best_place[chosen]))
        if without_gain * LANES >= size:
            return current


@helper
def _move(jobs: np.ndarray, origin: int, target: int) -> None:
    job, direction = jobs[origin], 1 if target > origin else -1
    for place in range(origin, target, direction):
        jobs[place] = jobs[place + direction]
    jobs[target] = job


@helper
def _best_insertions(shop: Shop, scratch: _Scratch, jobs: np.ndarray) -> None:
    """For each of the sixteen jobs at `scratch.origin`, find the best other place and the makespan there.

    A backward pass computes the tails of the sequence without the job. A forward pass computes its heads, and from both
    the makespan at each place. Each lane lacks another job, so `where_less` picks each lane's processing time.
    """
    times, heads, tails = shop.times, scratch.heads, scratch.tails
    size, machines, number = len(jobs), times.shape[1], times.dtype.type
    zero, origin, margin = broadcast(number(0)), load(scratch.origin), broadcast(number(shop.tolerance))
    for machine in range(machines):
        store(tails[size - 1, machine], zero)
        store(heads[machine], zero)
        for lane in range(LANES):
            scratch.own_times[machine, lane] = times[unsigned(jobs[unsigned(scratch.origin[lane])]), machine]

    # Without its own job, a lane's place k holds jobs[k] before the origin, and jobs[k + 1] from there on.
    for back in range(1, size):
        place = signed(unsigned(size - 1 - back))
        here, rest, early, late = broadcast(number(place)), zero, times[jobs[place]], times[jobs[place + 1]]
        for step in range(machines):
            machine = unsigned(machines - 1 - step)
            time = where_less(here, origin, broadcast(early[machine]), broadcast(late[machine]))
            rest = add(maximum(rest, load(tails[place + 1, machine])), time)
            store(tails[place, machine], rest)

    infinity = best = broadcast(number(shop.infinity))
    best_place = current = zero
    for place in range(size):
        here, early, late = broadcast(number(place)), times[jobs[place]], times[jobs[min(place + 1, size - 1)]]
        inserted = makespan = head = zero
        for machine in range(machines):
            before = load(heads[machine])
            inserted = add(maximum(inserted, before), load(scratch.own_times[machine]))
            makespan = maximum(makespan, add(inserted, load(tails[place, machine])))
            head = add(
                maximum(head, before), where_less(here, origin, broadcast(early[machine]), broadcast(late[machine]))
            )
            store(heads[machine], head)
        current = where_less(origin, here, current, makespan)
        elsewhere = where_less(here, origin, makespan, where_less(origin, here, makespan, infinity))
        best_place = where_less(add(elsewhere, margin), best, here, best_place)
        best = where_less(add(elsewhere, margin), best, elsewhere, best)
    store(scratch.current, current)
    store(scratch.best_place, best_place)
    store(scratch.best_makespan, best)


@kernel
def iterated_greedy(shop: Shop, jobs: np.ndarray, rng_state: int) -> None:
    """A short run of Ruiz and Stützle's iterated greedy (2007), which leaves the best order that it met.

    Each round takes four random jobs out, inserts each at its best place, and runs the insertion search. A result that
    is worse by d is accepted with probability exp(−d / temperature).
    """
    size, scratch = len(jobs), _new_scratch(shop.times)
    heads, tails = np.zeros((2, size + 1, shop.times.shape[1]), shop.times.dtype)
    best = current = _descend(shop, scratch, jobs, rng_state, True)
    temperature = _TEMPERATURE * shop.times.mean() / 10
    kept, trial = jobs.copy(), jobs.copy()
    staying = max(size - _REMOVED_JOBS, 1)
    for _ in range(_GREEDY_ROUNDS):
        _copy(kept, trial)
        for count in range(size, staying, -1):
            rng_state, place = integer_below(rng_state, count)
            _move(trial, place, count - 1)
        for count in range(staying, size):
            job = signed(trial[count])
            place = best_insertion(shop.times, trial[:count], job, heads, tails, shop.tolerance)
            insert(trial[: count + 1], place, job)
        rng_state, order_state = integer_below(rng_state, 2**53)
        makespan = _descend(shop, scratch, trial, order_state, True)
        rng_state, chance = uniform(rng_state)
        if makespan <= current + shop.tolerance - temperature * np.log(1 - chance):
            kept, trial, current = trial, kept, makespan
        if current <= best + shop.tolerance:
            best = min(best, current)
            _copy(kept, jobs)


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for place in range(len(source)):
        target[place] = source[place]
