"""Two plain metaheuristics to measure against. They share no search code with faco."""

import time

import numpy as np
from numba import njit

REMOVED_JOBS, TEMPERATURE, SWAPS = 4, 0.4, 6


@njit
def _seed(seed):
    np.random.seed(seed)


@njit
def _insert_best(times, jobs, count, job, heads, tails):
    """Insert among the first `count` jobs, by Taillard's method, and return the makespan."""
    machines = times.shape[1]
    tails[count] = 0
    for place in range(count):
        back = count - 1 - place
        early, late, head, tail = times[jobs[place]], times[jobs[back]], 0, 0
        for machine in range(machines):
            mirror = np.uint32(machines - 1 - machine)
            heads[place + 1, machine] = head = max(head, heads[place, machine]) + early[machine]
            tails[back, mirror] = tail = max(tail, tails[back + 1, mirror]) + late[mirror]
    best, best_place, own = 2**31, 0, times[job]
    for place in range(count + 1):
        done = makespan = 0
        for machine in range(machines):
            done = max(done, heads[place, machine]) + own[machine]
            makespan = max(makespan, done + tails[place, machine])
        if makespan < best:
            best, best_place = makespan, place
    for place in range(count, best_place, -1):
        jobs[place] = jobs[place - 1]
    jobs[best_place] = job
    return best


@njit
def _take_out(items, place, count):
    item = items[place]
    for later in range(place, count - 1):
        items[later] = items[later + 1]
    return item


@njit
def _greedy_round(times, current, makespan):
    size = len(current)
    heads, tails = np.zeros((2, size + 1, times.shape[1]), np.int32)
    jobs = current.copy()
    removed = [_take_out(jobs, np.random.randint(size - count), size - count) for count in range(REMOVED_JOBS)]
    for count, job in enumerate(removed):
        found = _insert_best(times, jobs, size - REMOVED_JOBS + count, job, heads, tails)
    before = found + 1
    while found < before:
        before = found
        for job in np.random.permutation(jobs):
            _take_out(jobs, np.argmax(jobs == job), size)
            found = _insert_best(times, jobs, size - 1, job, heads, tails)
    if np.random.random() <= np.exp((makespan - found) / (TEMPERATURE * times.mean() / 10)):
        return jobs, found
    return current, makespan


@njit
def _insertion_round(lead, current, value):
    size, items, found = len(current), current.copy(), value
    for _ in range(SWAPS):
        i, j = np.random.randint(size), np.random.randint(size)
        i, j = min(i, j), max(i, j)
        for between in items[i + 1 : j]:
            found += lead[items[j], between] + lead[between, items[i]]
        found += lead[items[j], items[i]]
        items[i], items[j] = items[j], items[i]
    before = found - 1
    while found > before:
        before = found
        for origin in range(size):
            row, best, target = lead[items[origin]], 0, origin
            for direction, end in ((1, size), (-1, -1)):
                gain = 0
                for place in range(origin + direction, end, direction):
                    gain -= direction * row[np.uint32(items[np.uint32(place)])]
                    if gain > best:
                        best, target = gain, place
            direction = 1 if target > origin else -1
            for place in range(origin, target, direction):
                items[place], items[place + direction] = items[place + direction], items[place]
            found += best
    return (items, found) if found >= value else (current, value)


def _iterate(problem, one_round, table, seed, seconds):
    current = problem.first_solution()
    best = value = int(problem.objective(current))
    one_round(table, current, value)
    _seed(seed)
    deadline = time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        current, value = one_round(table, current, value)
        best = max(best, value) if problem.maximise else min(best, value)
    assert value == problem.objective(current)
    return best


def iterated_greedy(problem, seed, seconds):
    """Ruiz and Stützle (2007), from NEH."""
    return _iterate(problem, _greedy_round, problem.times.astype(np.int32), seed, seconds)


def iterated_insertion(problem, seed, seconds):
    """Random swaps, then insertion search; the result stays if it is no worse."""
    return _iterate(problem, _insertion_round, (problem.table - problem.table.T).astype(np.int32), seed, seconds)
