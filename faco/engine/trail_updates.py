"""What happens to the trails between iterations."""

import numpy as np

from faco.engine.trails import NO_COLUMN, Trails, has_mirror, is_loop, list_components, trail_slot, update_trail
from faco.jit import kernel, lean_kernel, signed, unsigned
from faco.randomness import integer_below, uniform


@lean_kernel
def evaporate(tau: np.ndarray, rho: float) -> None:
    """τ ← (1 − ρ) · τ

    `tau` is flat here and in `clamp`, since one long loop vectorises better than many short ones.
    """
    for index in range(len(tau)):
        tau[index] *= 1 - rho


@lean_kernel
def clamp(tau: np.ndarray, low: float, high: float) -> None:
    """τ ← min(max(τ, low), high)"""
    for index in range(len(tau)):
        value = tau[index] if tau[index] > low else low
        tau[index] = value if value < high else high


@lean_kernel
def deposit_one(trails: Trails, solution: np.ndarray, amount: float, keep: float, column_of: np.ndarray) -> None:
    """τ ← keep · τ + amount on the components of a solution. `column_of` is scratch."""
    list_components(trails, solution, column_of)
    for row in range(len(column_of)):
        if column_of[row] != NO_COLUMN:
            update_trail(trails, row, signed(unsigned(column_of[row])), keep, amount)


@kernel
def deposit(trails: Trails, solutions: np.ndarray, amounts: np.ndarray, keep: float) -> None:
    """τ ← keep · τ + amount on the components of each solution in turn, each with its own amount."""
    column_of = np.empty(len(trails.tau), np.int32)
    for ant in range(len(solutions)):
        deposit_one(trails, solutions[ant], amounts[ant], keep, column_of)


@lean_kernel
def evaporate_outside(trails: Trails, worst: np.ndarray, best: np.ndarray, rho: float) -> None:
    """τ ← (1 − ρ) · τ on the components in `worst` that are not in `best`. Both give a column for each row."""
    for row in range(len(worst)):
        column = signed(worst[row])
        if column == NO_COLUMN or best[row] == column or (has_mirror(trails, row) and best[column] == row):
            continue
        update_trail(trails, row, column, 1 - rho, 0.0)


@lean_kernel
def mutate(trails: Trails, best: np.ndarray, probability: float, strength: float, rng_state: int) -> None:
    """With `probability`, change one random trail of a row: τ ← max(τ + u · σ · mean, τ/2).

    u is uniform in [−1, 1), σ is `strength`, and the mean is that of the trails on `best`. After Cordón, Fernández de
    Viana, Herrera and Moreno (2000), whose changes grow with the share of the budget spent. A run here has no budget,
    so they do not.
    """
    total, count = 0.0, 0
    for row in range(len(best)):
        slot = NO_COLUMN if best[row] == NO_COLUMN else trail_slot(trails, row, signed(best[row]))
        if slot != NO_COLUMN:
            total += trails.tau[row, slot]
            count += 1
    largest_change = strength * total / max(count, 1)
    for row in range(len(best)):
        rng_state, chance = uniform(rng_state)
        rng_state, slot = integer_below(rng_state, trails.tau.shape[1])
        rng_state, size = uniform(rng_state)
        if chance < probability and (trails.sparse or not is_loop(trails, row, slot)):
            column = signed(trails.candidates[row, slot]) if trails.sparse else slot
            change = (2 * size - 1) * largest_change
            if change >= 0:
                update_trail(trails, row, column, 1.0, change)
            else:
                update_trail(trails, row, column, max(1 + change / trails.tau[row, slot], 0.5), 0.0)
