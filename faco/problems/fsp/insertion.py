"""Makespans, and all insertions of a job evaluated in O(nm) (Taillard, 1990)."""

import math

import numpy as np

from faco.jit import helper, kernel, unsigned


@kernel
def makespans(times: np.ndarray, solutions: np.ndarray) -> np.ndarray:
    """When the last job leaves the last machine, for each order of the jobs.

    done(job, machine) = max(done(job, machine before), done(job before, machine)) + time(job, machine). Only the last
    job's row of that table is kept.
    """
    results = np.empty(len(solutions))
    done = np.empty(times.shape[1])
    for index in range(len(solutions)):
        done[:] = 0
        for job in solutions[index]:
            ready = 0.0
            for machine in range(len(done)):
                done[machine] = ready = max(ready, done[machine]) + times[job, machine]
        results[index] = done[-1]
    return results


@helper
def fill_heads(times: np.ndarray, jobs: np.ndarray, heads: np.ndarray) -> None:
    """heads[k, m]: when machine m finishes the first k jobs. Row 0 must be 0."""
    for place in range(len(jobs)):
        ready, job = 0, unsigned(jobs[place])
        for machine in range(times.shape[1]):
            heads[place + 1, machine] = ready = max(ready, heads[place, machine]) + times[job, machine]


@kernel
def finishing_times(times: np.ndarray, jobs: np.ndarray) -> np.ndarray:
    heads = np.zeros((len(jobs) + 1, times.shape[1]))
    fill_heads(times, jobs, heads)
    return heads[1:]


@helper
def best_insertion(
    times: np.ndarray, jobs: np.ndarray, job: int, heads: np.ndarray, tails: np.ndarray, tolerance: float
) -> int:
    """The first of the places for `job` among `jobs` that give the smallest makespan.

    The heads say when each machine finishes the jobs before a place, and the tails how long it is from the start of
    those after it to the end. A place's makespan is the largest (the job's finish + tail) over the machines, in O(m).
    """
    machines = times.shape[1]
    fill_heads(times, jobs, heads)
    for machine in range(machines):
        tails[len(jobs), machine] = 0
    for place in range(len(jobs) - 1, -1, -1):
        rest = 0
        for machine in range(machines - 1, -1, -1):
            tails[place, machine] = rest = max(rest, tails[place + 1, machine]) + times[jobs[place], machine]
    best_place, best = 0, math.inf
    for place in range(len(jobs) + 1):
        ready = makespan = 0
        for machine in range(machines):
            ready = max(ready, heads[place, machine]) + times[job, machine]
            makespan = max(makespan, ready + tails[place, machine])
        if makespan < best - tolerance:
            best_place, best = place, makespan
    return best_place


@helper
def insert(jobs: np.ndarray, place: int, job: int) -> None:
    """The last entry of `jobs` is spare."""
    for later in range(len(jobs) - 1, place, -1):
        jobs[later] = jobs[later - 1]
    jobs[place] = job


@kernel
def insert_in_turn(times: np.ndarray, order: np.ndarray, tolerance: float) -> np.ndarray:
    """Build a sequence by inserting the jobs of `order` one by one, each at its best place, as NEH does."""
    heads, tails = np.zeros((2, len(order) + 1, times.shape[1]))
    jobs = np.empty(len(order), np.int32)
    for count, job in enumerate(order):
        place = best_insertion(times, jobs[:count], job, heads, tails, tolerance)
        insert(jobs[: count + 1], place, job)
    return jobs
