"""Measures of how far a colony has converged."""

import math

import numpy as np

from faco.engine.trails import NO_COLUMN, Trails, has_mirror, is_loop, list_components
from faco.jit import inline_helper, kernel, lean_kernel, signed, vector_kernel

#: A trail this close to a bound is at it. Trails only approach τmax, so equality would never hold.
AT_BOUND = 0.01


@inline_helper
def _flat_range(trails: Trails, index: int) -> tuple[int, int]:
    """One of the runs of the flattened matrix that together hold every trail. Loops lie between them."""
    if trails.sparse or not trails.successor or trails.size == 1:
        return 0, trails.tau.size if index == 0 else 0
    start = index * (trails.size + 1) + 1
    return start, start + trails.size


@vector_kernel
def trail_extremes(trails: Trails, flat: np.ndarray) -> tuple[float, float, float]:
    """The smallest, mean and largest trail. `flat` is `trails.tau`, flattened."""
    # The compiler vectorises the extremes of integers only, and positive floats sort as their bits do.
    least = most = flat.view(np.int64)[_flat_range(trails, signed(0))[0]]
    total, count = 0.0, 0
    for index in range(trails.size):
        start, stop = _flat_range(trails, index)
        values, bits = flat[start:stop], flat[start:stop].view(np.int64)
        count += len(values)
        for slot in range(len(values)):
            least, most = min(least, bits[slot]), max(most, bits[slot])
            total += values[slot]
    smallest, largest = float(np.int64(least).view(np.float64)), float(np.int64(most).view(np.float64))
    return smallest, min(max(total / count, smallest), largest), largest


@vector_kernel
def convergence_and_shares(trails: Trails, flat: np.ndarray, low: float, high: float) -> tuple[float, float, float]:
    """The convergence factor, and the shares of trails within 1% of `low` and of `high`.

    convergence = 2 · mean(max(high − τ, τ − low) / (high − low)) − 1
    """
    total, at_low, at_high, count = 0.0, 0, 0, 0
    for index in range(trails.size):
        start, stop = _flat_range(trails, index)
        values = flat[start:stop]
        count += len(values)
        for slot in range(len(values)):
            value = values[slot]
            total += high - value if high - value > value - low else value - low
            at_low += value <= low * (1 + AT_BOUND)
            at_high += value >= high * (1 - AT_BOUND)
    convergence = 2 * (total / (count * (high - low)) - 0.5) if high > low else 1.0
    return min(max(convergence, 0.0), 1.0), at_low / count, at_high / count


@lean_kernel
def mean_and_spread(costs: np.ndarray) -> tuple[float, float]:
    """The mean and the standard deviation √(Σ(C − mean)² / m), in one pass by Welford's method."""
    mean = squares = 0.0
    for count, cost in enumerate(costs, 1):
        deviation = cost - mean
        mean += deviation / count
        squares += deviation * (cost - mean)
    return mean, math.sqrt(squares / len(costs))


@kernel
def branching_factor(trails: Trails, share: float) -> float:
    """The mean number of strong trails in a row, halved if trails have no direction. 1 means converged.

    Among a row's candidates, a trail is strong if τ ≥ smallest + λ · (largest − smallest), with λ = `share`.

    Rows whose trails are all equal are left out unless all rows are so. The last item of an open sequence has such a
    row for good, and would otherwise keep a converged colony from ever restarting.
    """
    gathered = trails.candidates.shape[1] > 0 and not trails.sparse
    has_loops = trails.candidates.shape[1] == 0 and trails.size > 1
    values = np.empty(trails.weights.shape[1])
    shaped_total, shaped_rows, total = 0.0, 0, 0.0
    for row in range(len(trails.tau)):
        count, smallest, largest = 0, math.inf, 0.0
        for slot in range(len(values)):
            if not (has_loops and is_loop(trails, row, slot)):
                value = trails.tau[row, trails.candidates[row, slot]] if gathered else trails.tau[row, slot]
                smallest = value if value < smallest else smallest
                largest = value if value > largest else largest
                values[count] = value
                count += 1
        strong = 0
        for slot in range(count):
            strong += values[slot] >= min(smallest + share * (largest - smallest), largest)
        branches = strong / 2 if has_mirror(trails, row) else strong
        total += branches
        if largest > smallest:
            shaped_total += branches
            shaped_rows += 1
    return shaped_total / shaped_rows if shaped_rows else total / len(trails.tau)


@lean_kernel
def mean_entropy(weights: np.ndarray) -> float:
    """The mean over the rows of −Σⱼ pⱼ · log₂ pⱼ, where pⱼ = wⱼ / Σw is the probability with all columns free.

    It is computed as log₂ Σw − Σ(w · log₂ w) / Σw, which needs only one pass.
    """
    bits = 0.0
    for row in weights:
        total, weighted_logs = 0.0, 0.0
        for weight in row:
            if weight > 0:
                total += weight
                weighted_logs += weight * math.log2(weight)
        if total > 0:
            bits += max(math.log2(total) - weighted_logs / total, 0.0)
    return bits / len(weights)


@kernel
def mean_distance(trails: Trails, solutions: np.ndarray) -> float:
    """The number of components of one ant that another lacks, |A| − |A ∩ B|, averaged over all pairs of ants."""
    ants, rows = len(solutions), len(trails.tau)
    if ants < 2:
        return 0.0
    after = np.empty((ants, rows), np.int32)
    before = np.empty((ants, rows), np.int32)
    for ant in range(ants):
        list_components(trails, solutions[ant], after[ant])
        for row in range(rows):
            before[ant, row] = NO_COLUMN
        for row in range(trails.size if trails.mirrored else 0):
            # An arc without direction is counted in the row of its lower end.
            if 0 <= after[ant, row] < row:
                if after[ant, after[ant, row]] != row:
                    before[ant, after[ant, row]] = row
                after[ant, row] = NO_COLUMN
    return _unshared(after, before, np.zeros(trails.size, np.int64))


@lean_kernel
def _unshared(after: np.ndarray, before: np.ndarray, users: np.ndarray) -> float:
    """Components per ant − shared components per pair. One that u ants use is shared by u(u − 1)/2 pairs.

    Counting each component's users takes O(mn), where comparing all pairs would take O(m²n).
    """
    ants = len(after)
    used, shared = 0, 0
    for row in range(after.shape[1]):
        for ant in range(ants):
            for column in (after[ant, row], before[ant, row]):
                if column != NO_COLUMN:
                    used += 1
                    shared += users[column]
                    users[column] += 1
        for ant in range(ants):
            users[after[ant, row]] = users[before[ant, row]] = 0
    return used / ants - shared / (ants * (ants - 1) / 2)
