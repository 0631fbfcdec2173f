"""Construction that stops at each decision of one ant.

The moves are made by the engine's own helpers, and the iteration goes on with the solutions that they build.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from faco.debugger.probabilities import RowProbabilities, probabilities_in_row, trails_as_read
from faco.engine import focused_construction
from faco.engine.construction import ConstructionRule, close_tours, move_each, next_row, start_all
from faco.engine.decision import draw_is_greedy
from faco.engine.main_loop import Engine
from faco.engine.partial_solutions import FOCUSED, PartialSolutions, new_partial_solutions
from faco.engine.trails import NO_COLUMN, Trails, components
from faco.jit import kernel, lean_kernel, signed


@dataclass(frozen=True, eq=False)
class Decision:
    """One ant's choice of a free column in one row, from `Run.step_decision`.

    Attributes:
        iteration: The iteration under way.
        ant: The ant's number, from 0.
        number: 1 for the ant's first decision, 2 for its second, and so on.
        row: The row of the trails in which it chose: the item that it had just placed, or a position.
        columns: The free columns, the likeliest first.
        trail: τ of each of those columns, or NaN where there is no trail.
        heuristic: η of each, or NaN where there is no heuristic.
        probability: The chance that each had.
        taken: The column that the ant took.
        rule: How it chose: "roulette", "greedy" or "no free candidate".
        partial: The ant's solution after this decision, with −1 where it is still open.
    """

    iteration: int
    ant: int
    number: int
    row: int
    columns: np.ndarray
    trail: np.ndarray
    heuristic: np.ndarray
    probability: np.ndarray
    taken: int
    rule: str
    partial: np.ndarray


class SteppedConstruction:
    """Fills `solutions` for the colony's next iteration."""

    def __init__(self, engine: Engine, ant: int) -> None:
        self.ant = ant
        self.solutions = np.full((engine.prepare_iteration().ants, engine.problem.size), NO_COLUMN, np.int32)
        self._engine, self._iteration = engine, engine.state.iteration + 1
        self._trails, self._rule = engine.pheromone.for_choice, engine.pheromone.rule
        self._origin = (engine.source().solution, engine.seed, self._iteration)
        self._free_weights = np.empty(self._trails.size)
        self._count, self._skips_details = 0, False
        self.decisions = self._focused() if self._rule.first_decision == FOCUSED else self._in_rounds()

    def finish(self) -> np.ndarray:
        """Make the decisions that are left without describing them, and return the solutions."""
        self._skips_details = True
        for _ in self.decisions:
            pass
        return self.solutions

    def _in_rounds(self) -> Iterator[Decision]:
        """Ants that leave the trails alone do not notice each other, so all can move in lock step."""
        trails, solutions, ant = self._trails, self.solutions, self.ant
        partials = _start_all(trails, self._rule, *self._origin, solutions)

        def move(first: int, stop: int) -> None:
            _move_each(partials, trails, self._rule, solutions, first, stop, self._free_weights)

        while partials.free_count.any():
            if self._skips_details or not partials.free_count[ant]:
                move(0, len(solutions))
                continue
            move(0, ant)
            row, place = _next_row(partials, ant, trails, solutions[ant]), int(partials.progress[ant])
            decision_at = self._describe(row, partials.is_free[ant], int(partials.rng_state[ant]))
            move(ant, ant + 1)
            yield decision_at(place if trails.successor else row)
            move(ant + 1, len(solutions))
        _close_tours(trails, self._rule, solutions)

    def _focused(self) -> Iterator[Decision]:
        """These ants go one after another."""
        trails, rule, ant, solution = self._trails, self._rule, self.ant, self.solutions[self.ant]
        focused_construction.construct_focused(trails, rule, *self._origin, 0, self.solutions[:ant])
        source, is_free, free = self._origin[0], np.ones(trails.size, np.float32), np.empty(trails.size, np.uint32)
        rng_state, start, placed = _start_focused(trails, *self._origin, ant, solution, is_free)
        after, new_arcs = components(trails, source), 0
        while new_arcs < rule.new_arcs and placed < trails.size:
            place = placed
            decision_at = self._describe(int(solution[place - 1]) if place else trails.size, is_free, rng_state)
            rng_state, placed, new_arcs = _move_focused(
                trails, rule, after, solution, placed, new_arcs, is_free, free, self._free_weights, rng_state
            )
            if placed > place:
                yield decision_at(place)
            else:
                start, placed = focused_construction.take_next_free(source, start, is_free, solution, placed)
        _follow_source(source, start, is_free, solution, placed)
        focused_construction.construct_focused(trails, rule, *self._origin, ant + 1, self.solutions[ant + 1 :])

    def _describe(self, row: int, is_free: np.ndarray, rng_state: int) -> Callable[[int], Decision]:
        """Call before the move. The result, given the place that the move has filled, is the decision."""
        choices: RowProbabilities = probabilities_in_row(self._trails, self._rule.q0, row, is_free)
        trail, eta = trails_as_read(self._engine.pheromone.trails, row, choices.columns), self._heuristic_of_row(row)
        order = np.argsort(-choices.probability, kind="stable")
        columns = choices.columns[order]
        how = "greedy" if _is_greedy(rng_state, self._rule.q0) else "roulette"
        self._count += 1

        def decision(place: int) -> Decision:
            return Decision(
                iteration=self._iteration,
                ant=self.ant,
                number=self._count,
                row=row,
                columns=columns,
                trail=trail[order],
                heuristic=np.full(len(columns), np.nan) if eta is None else eta[columns],
                probability=choices.probability[order],
                taken=int(self.solutions[self.ant, place]),
                rule="no free candidate" if choices.is_fallback else how,
                partial=self.solutions[self.ant].copy(),
            )

        return decision

    def _heuristic_of_row(self, row: int) -> np.ndarray | None:
        settings = self._engine.settings
        if settings.heuristic is None:
            return self._engine.problem.heuristic_of_row(settings.representation, row)
        return settings.heuristic.array[row] if row < len(settings.heuristic.array) else None


# Python cannot call helpers. Giving them entry points here spares every run that is not stepped the compiling.


@kernel
def _start_all(
    trails: Trails, rule: ConstructionRule, source: np.ndarray, seed: int, iteration: int, solutions: np.ndarray
) -> PartialSolutions:
    partials = new_partial_solutions(len(solutions), trails.size)
    start_all(partials, trails, rule, source, seed, iteration, signed(0), solutions)
    return partials


@lean_kernel
def _next_row(partials: PartialSolutions, ant: int, trails: Trails, solution: np.ndarray) -> int:
    return next_row(partials, ant, trails, solution)


@lean_kernel
def _move_each(
    partials: PartialSolutions, trails: Trails, rule: ConstructionRule, solutions: np.ndarray, first: int, stop: int,
    free_weights: np.ndarray,
) -> None:  # fmt: skip
    move_each(partials, trails, rule, solutions, first, stop, free_weights)


@lean_kernel
def _close_tours(trails: Trails, rule: ConstructionRule, solutions: np.ndarray) -> None:
    close_tours(trails, rule, solutions)


@lean_kernel
def _is_greedy(rng_state: int, q0: float) -> bool:
    return draw_is_greedy(rng_state, q0)[1]


@lean_kernel
def _start_focused(
    trails: Trails, source: np.ndarray, seed: int, iteration: int, ant: int, solution: np.ndarray, is_free: np.ndarray
) -> tuple[int, int, int]:
    return focused_construction.start_focused(trails, source, seed, iteration, ant, solution, is_free)


@lean_kernel
def _move_focused(
    trails: Trails, rule: ConstructionRule, after: np.ndarray, solution: np.ndarray, placed: int, new_arcs: int,
    is_free: np.ndarray, free: np.ndarray, free_weights: np.ndarray, rng_state: int,
) -> tuple[int, int, int]:  # fmt: skip
    return focused_construction.decide_focused(
        trails, rule, after, solution, placed, new_arcs, is_free, free, free_weights, rng_state
    )


@lean_kernel
def _follow_source(source: np.ndarray, start: int, is_free: np.ndarray, solution: np.ndarray, walked: int) -> None:
    focused_construction.follow_source(source, start, is_free, solution, walked)
