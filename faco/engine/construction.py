"""All ants build their solutions (thesis algorithm 3)."""

import math
from typing import NamedTuple

import numpy as np

from faco.engine.decision import decide, decide_among_all, draw_greed, quick_slot
from faco.engine.trails import HEAD, NO_COLUMN, OWN_TRAIL, Trails, blend, choice_slot, has_mirror
from faco.engine.walk import DESTROY, FIRST_RANDOM, Walks, append, append_fragment, new_walks, start, take
from faco.engine.weights import refresh_after_move, wear_candidate
from faco.jit import helper, inline_helper, kernel, signed, unsigned
from faco.randomness import CONSTRUCTION, stream, uniform

#: Keeps the deposit on an arc of length zero finite.
_LARGEST_LOG_ETA = 100.0


class Rule(NamedTuple):
    """How ants walk in this iteration."""

    first_decision: int
    destroy_size: int
    new_arcs: int
    q0: float
    #: Moves change the trails, so each ant must see the others' moves as they happen.
    lock_step: bool
    #: After each move τ ← keep · τ + refill + deposit, the deposit times η if `deposit_by_eta`.
    keep: float
    refill: float
    deposit: float
    deposit_by_eta: bool


@kernel
def construct(
    trails: Trails, rule: Rule, source: np.ndarray, seed: int, iteration: int, first_ant: int, out: np.ndarray
) -> None:
    """Fill each row of `out` with one ant's solution. `source` is what destruction starts from."""
    together = len(out) if rule.lock_step else 1
    walks = new_walks(together, trails.size)
    odds = np.empty(trails.size)
    for first in range(0, len(out), together):
        solutions = out[first : first + together]
        start_all(walks, trails, rule, source, seed, iteration, first_ant + first, solutions)
        if rule.first_decision == FIRST_RANDOM and trails.candidates.shape[1] >= HEAD:
            _walk_by_candidates(walks, trails, rule, solutions, odds)
        else:
            while move_each(walks, trails, rule, solutions, signed(0), len(solutions), odds):
                pass
        close_tours(trails, rule, solutions)


@helper
def start_all(
    walks: Walks, trails: Trails, rule: Rule, source: np.ndarray, seed: int, iteration: int, first_ant: int,
    solutions: np.ndarray,
) -> None:  # fmt: skip
    for ant in range(len(solutions)):
        walks.state[ant] = stream(seed, iteration, signed(CONSTRUCTION), first_ant + ant)
        start(walks, ant, trails, rule.first_decision, rule.destroy_size, source, solutions[ant])


@inline_helper
def next_row(walks: Walks, ant: int, trails: Trails, solution: np.ndarray) -> int:
    progress = walks.progress[ant]
    if not trails.successor:
        return signed(walks.agenda[ant, progress])
    return signed(solution[progress - 1]) if progress > 0 else trails.size


@inline_helper
def move_each(
    walks: Walks, trails: Trails, rule: Rule, solutions: np.ndarray, first: int, stop: int, odds: np.ndarray
) -> bool:
    """One decision of each ant from `first` to before `stop`. Returns whether any had one left to make."""
    anyone_moved = False
    for ant in range(first, stop):
        if walks.free_count[ant] == 0:
            continue
        anyone_moved = True
        solution = solutions[ant]
        row, free = next_row(walks, ant, trails, solution), walks.free[ant, : walks.free_count[ant]]
        walks.state[ant], column = decide(trails, row, rule.q0, walks.is_free[ant], free, odds, walks.state[ant])

        take(walks, ant, column)
        if not trails.successor:
            solution[row] = column
            walks.progress[ant] += 1
        elif rule.first_decision == DESTROY:
            append_fragment(walks, ant, solution, column)
        else:
            append(walks, ant, solution, column)
        if rule.lock_step:
            mark_move(trails, rule, row, column)
    return anyone_moved


@inline_helper
def close_tours(trails: Trails, rule: Rule, solutions: np.ndarray) -> None:
    if rule.lock_step and trails.successor and trails.cyclic and trails.size > 1:
        for solution in solutions:
            mark_move(trails, rule, signed(solution[-1]), signed(solution[0]))


@helper
def _walk_by_candidates(walks: Walks, trails: Trails, rule: Rule, solutions: np.ndarray, odds: np.ndarray) -> None:
    """Makes the same moves as `move_each`, without its other cases. The classic variants spend their time here."""
    only_wears = rule.lock_step and rule.deposit == 0 and trails.reading == OWN_TRAIL
    for place in range(1, trails.size):
        for ant in range(len(solutions)):
            row, is_free = signed(unsigned(solutions[ant, place - 1])), walks.is_free[ant]
            state, greedy = draw_greed(walks.state[ant], rule.q0)
            state, slot = quick_slot(trails, row, greedy, is_free, odds, state)
            if slot != NO_COLUMN:
                column = signed(trails.candidates[row, unsigned(slot)])
            else:
                state, spin = uniform(state)
                # The list of free columns is seldom needed, so it is brought up to date only here.
                for taken in solutions[ant, trails.size - walks.free_count[ant] : place]:
                    take(walks, ant, signed(unsigned(taken)))
                free = walks.free[ant, : trails.size - place]
                column = signed(unsigned(decide_among_all(trails, row, greedy, spin, is_free, free, odds)))
            walks.state[ant], solutions[ant, place], is_free[column] = state, column, 0
            if only_wears and slot != NO_COLUMN:
                wear_candidate(trails, row, signed(unsigned(slot)), rule.keep, rule.refill)
            elif rule.lock_step:
                mark_move(trails, rule, row, column)


@helper
def mark_move(trails: Trails, rule: Rule, row: int, column: int) -> None:
    deposit = rule.deposit
    if rule.deposit_by_eta:
        deposit *= math.exp(min(_log_eta_of(trails, row, column), _LARGEST_LOG_ETA))
    blend(trails, row, column, rule.keep, rule.refill + deposit)
    refresh_after_move(trails, row, column)


@helper
def _log_eta_of(trails: Trails, row: int, column: int) -> float:
    if len(trails.log_eta_all) > 0:
        return trails.log_eta_all[row, column]
    slot = choice_slot(trails, row, column)
    if slot == NO_COLUMN and has_mirror(trails, row):
        row, slot = column, choice_slot(trails, column, row)
    return 0.0 if slot == NO_COLUMN else trails.log_eta[row, slot]
