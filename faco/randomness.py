"""Random streams for kernels: SplitMix64 (Steele, Lea and Flood, 2014).

A stream is a function of (seed, iteration, purpose, ant) alone. So a run does not depend on the number of
threads, and any iteration can be replayed from the trails before it. A stream's state is one int64 that
the drawing functions take and return.
"""

import numpy as np

from faco.jit import helper, inline_helper, lean_kernel, signed

CONSTRUCTION, LOCAL_SEARCH, SCHEDULE, MUTATION, SET_UP, BRIDGE, SOURCE, GRAPH, RECOMBINATION = range(9)

_STRIDE = 0x9E3779B97F4A7C15 - 2**64


@inline_helper
def _scramble(rng_state: int) -> np.uint64:
    bits = np.uint64(rng_state)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline_helper
def _advance(rng_state: int, strides: int) -> int:
    # Unsigned, because the compiler may assume that signed arithmetic never overflows.
    return signed(np.uint64(rng_state) + np.uint64(_STRIDE) * np.uint64(strides))


@lean_kernel
def stream(seed: int, iteration: int, purpose: int, ant: int) -> int:
    """The first state of a stream, in 0 .. 2⁶³−1, so that it can also seed other generators."""
    rng_state = seed
    for part in (0, iteration + 0, purpose + 0, ant + 0):
        rng_state = signed(_scramble(_advance(rng_state, part + 1)) >> np.uint64(1))
    return rng_state


@inline_helper
def uniform(rng_state: int) -> tuple[int, float]:
    """The next state, and a number in [0, 1)."""
    rng_state = _advance(rng_state, 1)
    return rng_state, float(signed(_scramble(rng_state) >> np.uint64(11))) * 2.0**-53


@inline_helper
def integer_below(rng_state: int, limit: int) -> tuple[int, int]:
    """The next state, and a whole number in [0, limit)."""
    rng_state, fraction = uniform(rng_state)
    return rng_state, int(fraction * limit)


@helper
def shuffle_range(rng_state: int, items: np.ndarray) -> int:
    """Fill `items` with a random permutation of its indices, and return the next state."""
    for index in range(len(items)):
        rng_state, other = integer_below(rng_state, index + 1)
        items[index] = items[other]
        items[other] = index
    return rng_state


@lean_kernel
def first_draw(rng_state: int) -> float:
    return uniform(rng_state)[1]


@lean_kernel
def fill_with_permutations(rng_state: int, rows: np.ndarray) -> None:
    for row in range(len(rows)):
        rng_state = shuffle_range(rng_state, rows[row])
