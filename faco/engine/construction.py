"""All ants build their solutions (thesis algorithm 3)."""

import math
from typing import NamedTuple

import numpy as np

from faco.engine.choice_weights import local_update_candidate, refresh_after_move
from faco.engine.decision import decide, decide_among_all, draw_is_greedy, quick_slot
from faco.engine.partial_solutions import (
    DESTROY,
    FIRST_RANDOM,
    PartialSolutions,
    append,
    append_fragment,
    new_partial_solutions,
    start,
    take,
)
from faco.engine.trails import HEAD_SIZE, NO_COLUMN, OWN_TRAIL, Trails, choice_slot, has_mirror, update_trail
from faco.jit import helper, inline_helper, kernel, signed, unsigned
from faco.randomness import CONSTRUCTION, stream, uniform

#: Keeps the deposit on an arc of length zero finite.
_LARGEST_LOG_ETA = 100.0


class ConstructionRule(NamedTuple):
    """How ants construct in this iteration."""

    first_decision: int
    destroy_size: int
    new_arcs: int
    passes_dead_ends: bool
    q0: float
    #: Moves change the trails, so each ant must see the others' moves as they happen.
    lock_step: bool
    #: After each move τ ← keep · τ + toward_tau0 + deposit, the deposit times η if `deposit_by_eta`.
    keep: float
    toward_tau0: float
    deposit: float
    deposit_by_eta: bool


@kernel
def construct(
    trails: Trails, rule: ConstructionRule, source: np.ndarray, seed: int, iteration: int, first_ant: int,
    out: np.ndarray,
) -> None:  # fmt: skip
    """Fill each row of `out` with one ant's solution. `source` is what destruction starts from.

    If moves change the trails, all ants advance in lock step. Otherwise each finishes before the next starts, so that
    one ant's scratch arrays serve all of them.
    """
    together = len(out) if rule.lock_step else 1
    partials = new_partial_solutions(together, trails.size)
    free_weights = np.empty(trails.size)
    for first in range(0, len(out), together):
        solutions = out[first : first + together]
        start_all(partials, trails, rule, source, seed, iteration, first_ant + first, solutions)
        if rule.first_decision == FIRST_RANDOM and trails.candidates.shape[1] >= HEAD_SIZE:
            _walk_by_candidates(partials, trails, rule, solutions, free_weights)
        else:
            while move_each(partials, trails, rule, solutions, signed(0), len(solutions), free_weights):
                pass
        close_tours(trails, rule, solutions)


@helper
def start_all(
    partials: PartialSolutions, trails: Trails, rule: ConstructionRule, source: np.ndarray, seed: int, iteration: int,
    first_ant: int, solutions: np.ndarray,
) -> None:  # fmt: skip
    """Give each ant its start and its own random stream, so that the number of threads cannot change its choices."""
    for ant in range(len(solutions)):
        partials.rng_state[ant] = stream(seed, iteration, signed(CONSTRUCTION), first_ant + ant)
        start(partials, ant, trails, rule.first_decision, rule.destroy_size, source, solutions[ant])


@inline_helper
def next_row(partials: PartialSolutions, ant: int, trails: Trails, solution: np.ndarray) -> int:
    """The row of the ant's next decision: a position, or the item that it placed last, or else the dummy."""
    progress = partials.progress[ant]
    if not trails.successor:
        return signed(partials.position_order[ant, progress])
    return signed(solution[progress - 1]) if progress > 0 else trails.size


@inline_helper
def move_each(
    partials: PartialSolutions, trails: Trails, rule: ConstructionRule, solutions: np.ndarray, first: int, stop: int,
    free_weights: np.ndarray,
) -> bool:  # fmt: skip
    """One decision of each ant from `first` to before `stop`. Returns whether any had one left to make."""
    anyone_moved = False
    for ant in range(first, stop):
        if partials.free_count[ant] == 0:
            continue
        anyone_moved = True
        solution = solutions[ant]
        row, free = next_row(partials, ant, trails, solution), partials.free[ant, : partials.free_count[ant]]
        partials.rng_state[ant], column = decide(
            trails, row, rule.q0, partials.is_free[ant], free, free_weights, partials.rng_state[ant]
        )

        take(partials, ant, column)
        if not trails.successor:
            solution[row] = column
            partials.progress[ant] += 1
        elif rule.first_decision == DESTROY:
            append_fragment(partials, ant, solution, column)
        else:
            append(partials, ant, solution, column)
        if rule.lock_step:
            update_after_move(trails, rule, row, column)
    return anyone_moved


@inline_helper
def close_tours(trails: Trails, rule: ConstructionRule, solutions: np.ndarray) -> None:
    """Update the trail from each tour's last item back to its first, a move that needs no decision."""
    if rule.lock_step and trails.successor and trails.cyclic and trails.size > 1:
        for solution in solutions:
            update_after_move(trails, rule, signed(solution[-1]), signed(solution[0]))


@helper
def _walk_by_candidates(
    partials: PartialSolutions, trails: Trails, rule: ConstructionRule, solutions: np.ndarray, free_weights: np.ndarray
) -> None:
    """Build whole solutions by successor, from a random first item and with candidate lists.

    It makes the same moves as repeating `move_each`. The classic variants spend their time here, so it leaves out the
    other cases, and skips the upkeep of the list of free columns.
    """
    only_local_update = rule.lock_step and rule.deposit == 0 and trails.reading == OWN_TRAIL
    for place in range(1, trails.size):
        for ant in range(len(solutions)):
            row, is_free = signed(unsigned(solutions[ant, place - 1])), partials.is_free[ant]
            rng_state, greedy = draw_is_greedy(partials.rng_state[ant], rule.q0)
            rng_state, slot = quick_slot(trails, row, greedy, is_free, free_weights, rng_state)
            if slot != NO_COLUMN:
                column = signed(trails.candidates[row, unsigned(slot)])
            else:
                rng_state, draw = uniform(rng_state)
                # The list of free columns is seldom needed, so it is brought up to date only here.
                for taken in solutions[ant, trails.size - partials.free_count[ant] : place]:
                    take(partials, ant, signed(unsigned(taken)))
                free = partials.free[ant, : trails.size - place]
                column = signed(unsigned(decide_among_all(trails, row, greedy, draw, is_free, free, free_weights)))
            partials.rng_state[ant], solutions[ant, place], is_free[column] = rng_state, column, 0
            if only_local_update and slot != NO_COLUMN:
                local_update_candidate(trails, row, signed(unsigned(slot)), rule.keep, rule.toward_tau0)
            elif rule.lock_step:
                update_after_move(trails, rule, row, column)


@helper
def update_after_move(trails: Trails, rule: ConstructionRule, row: int, column: int) -> None:
    """τ ← keep · τ + ξ · τ₀ + deposit on the trail just used: the local update, and the deposit at each move."""
    deposit = rule.deposit
    if rule.deposit_by_eta:
        deposit *= math.exp(min(_log_eta_of(trails, row, column), _LARGEST_LOG_ETA))
    update_trail(trails, row, column, rule.keep, rule.toward_tau0 + deposit)
    refresh_after_move(trails, row, column)


@helper
def _log_eta_of(trails: Trails, row: int, column: int) -> float:
    if len(trails.log_eta_all) > 0:
        return trails.log_eta_all[row, column]
    slot = choice_slot(trails, row, column)
    if slot == NO_COLUMN and has_mirror(trails, row):
        row, slot = column, choice_slot(trails, column, row)
    return 0.0 if slot == NO_COLUMN else trails.log_eta[row, slot]
