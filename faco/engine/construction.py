"""All ants build their solutions (thesis algorithm 3)."""

import math
from typing import NamedTuple

import numpy as np

from faco.engine.decision import decide
from faco.engine.trails import NO_COLUMN, Trails, blend, choice_slot, has_mirror
from faco.engine.walk import DESTROY, Walks, append, append_fragment, new_walks, start, take
from faco.engine.weights import refresh_after_move
from faco.jit import helper, kernel, signed
from faco.randomness import CONSTRUCTION, stream

#: Keeps the deposit on an arc of length zero finite.
_LARGEST_LOG_ETA = 100.0


class Rule(NamedTuple):
    """How ants walk in this iteration."""

    first_decision: int
    destroy_size: int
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
    moves_per_turn = signed(1 if rule.lock_step else trails.size)
    walks = new_walks(together, trails.size)
    odds = np.empty(trails.size)
    for first in range(0, len(out), together):
        solutions = out[first : first + together]
        for ant in range(together):
            walks.state[ant] = stream(seed, iteration, signed(CONSTRUCTION), first_ant + first + ant)
            start(walks, ant, trails, rule.first_decision, rule.destroy_size, source, solutions[ant])
        _walk(walks, trails, rule, solutions, moves_per_turn, odds)
        if rule.lock_step and trails.successor and trails.cyclic and trails.size > 1:
            for solution in solutions:
                _mark_move(trails, rule, signed(solution[-1]), signed(solution[0]))


@helper
def _walk(
    walks: Walks, trails: Trails, rule: Rule, solutions: np.ndarray, moves_per_turn: int, odds: np.ndarray
) -> None:
    anyone_moved = True
    while anyone_moved:
        anyone_moved = False
        for ant in range(len(solutions)):
            solution, is_free = solutions[ant], walks.is_free[ant]
            for _ in range(moves_per_turn):
                if walks.free_count[ant] == 0:
                    break
                anyone_moved = True
                progress = walks.progress[ant]
                if not trails.successor:
                    row = walks.agenda[ant, progress]
                else:
                    row = solution[progress - 1] if progress > 0 else trails.size
                free = walks.free[ant, : walks.free_count[ant]]
                walks.state[ant], column = decide(trails, row, rule.q0, is_free, free, odds, walks.state[ant])

                take(walks, ant, column)
                if not trails.successor:
                    solution[row] = column
                    walks.progress[ant] += 1
                elif rule.first_decision == DESTROY:
                    append_fragment(walks, ant, solution, column)
                else:
                    append(walks, ant, solution, column)
                if rule.lock_step:
                    _mark_move(trails, rule, row, column)


@helper
def _mark_move(trails: Trails, rule: Rule, row: int, column: int) -> None:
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
