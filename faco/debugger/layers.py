"""Values for each component, to draw as a matrix: the trails, and what explains them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faco.debugger.probabilities import probabilities_in_row
from faco.debugger.stepped_construction import Decision
from faco.debugger.stepper import Phase
from faco.engine.trail_setup import heuristic_of
from faco.engine.trails import NO_COLUMN, Trails
from faco.errors import FacoError, quoted, suggestion

if TYPE_CHECKING:
    from faco.debugger.run import Run

LAYERS = TRAIL, HEURISTIC, PROBABILITY, CHANGE, USE = "trail", "heuristic", "probability", "change", "use"
#: What a phase that leaves the trails alone has changed instead.
CHANGE_OF_USE = "change of use"

_TIE = 1e-12
_TRUSTED_TOTAL = 1e-200


@dataclass(frozen=True, eq=False)
class Layer:
    """`values` is rows × size. With `cells` it is flat instead, and they give each value's row and column."""

    name: str
    shape: tuple[int, int]
    values: np.ndarray
    cells: tuple[np.ndarray, np.ndarray] | None = None

    def matrix(self) -> np.ndarray:
        if self.cells is None:
            return self.values
        matrix = np.zeros(self.shape)
        matrix[self.cells] = self.values
        return matrix


def layer_of(run: "Run", name: str) -> Layer:
    """The result shares no array that the run goes on changing."""
    if name not in LAYERS:
        raise FacoError(f"layer must be one of {', '.join(LAYERS)}, not {quoted(name)}.{suggestion(str(name), LAYERS)}")
    if name in (CHANGE, USE):
        return _of_last_step(run, name)
    if name == TRAIL:
        return _by_row(run.engine.pheromone.trails, name, run.engine.state.tau.copy())
    return _heuristic(run) if name == HEURISTIC else _probability(run)


def used_cells(trails: Trails, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of some solutions' components, with their mirror images. Solutions may be partial."""
    solutions = solutions.astype(np.int64)
    if not trails.successor:
        rows, columns = np.tile(np.arange(trails.size), len(solutions)), solutions.ravel()
    else:
        arcs = trails.size if trails.cyclic and trails.size > 1 else trails.size - 1
        rows, columns = solutions[:, :arcs].ravel(), np.roll(solutions, -1, axis=1)[:, :arcs].ravel()
        if trails.mirrored and not (trails.cyclic and trails.size == 2):
            rows, columns = np.concatenate([rows, columns]), np.concatenate([columns, rows])
        if len(trails.tau) > trails.size:
            rows, columns = np.append(rows, [trails.size] * len(solutions)), np.append(columns, solutions[:, 0])
    is_placed = (rows != NO_COLUMN) & (columns != NO_COLUMN)
    return rows[is_placed].astype(np.int64), columns[is_placed]


def _shape(trails: Trails) -> tuple[int, int]:
    return len(trails.tau), trails.size


def _by_row(trails: Trails, name: str, values: np.ndarray, by_candidate: bool | None = None) -> Layer:
    """`values` has an entry for each column, or for each candidate; by default as the trails have."""
    if trails.sparse if by_candidate is None else by_candidate:
        rows = np.repeat(np.arange(len(values)), values.shape[1])
        return Layer(name, _shape(trails), values.ravel(), (rows, trails.candidates[: len(values)].ravel()))
    if trails.successor:
        np.fill_diagonal(values, 0)
    return Layer(name, _shape(trails), values)


def _heuristic(run: "Run") -> Layer:
    trails, representation = run.engine.pheromone.trails, run.engine.settings.representation
    if len(trails.points):
        eta = run.problem.heuristic_at(representation, trails.candidates[: trails.size])
        return _by_row(trails, HEURISTIC, eta, by_candidate=True)
    values = np.zeros(_shape(trails))
    if (matrix := heuristic_of(run.problem, run.engine.settings)) is not None:
        values[: len(matrix)] = matrix[: len(values)]
    return _by_row(trails, HEURISTIC, values, by_candidate=False)


def _probability(run: "Run") -> Layer:
    """With all columns free, by the weights that ants last used or will use next."""
    if not run.timeline.is_under_way:
        run.engine.prepare_iteration()
    trails, q0 = run.engine.pheromone.for_choice, run.engine.pheromone.rule.q0
    weights, has_candidates = trails.weights, trails.candidates.shape[1] > 0
    totals = weights.sum(axis=1, keepdims=True)
    chances = (1 - q0) * weights / np.maximum(totals, _TRUSTED_TOTAL)
    if q0:
        is_best = weights >= weights.max(axis=1, keepdims=True) * (1 - _TIE)
        if has_candidates:
            is_best &= is_best.cumsum(axis=1) == 1
        chances += q0 * is_best / is_best.sum(axis=1, keepdims=True)
    for row in np.flatnonzero(totals < _TRUSTED_TOTAL).tolist() if trails.size > 1 else ():
        is_free = ((np.arange(trails.size) != row) | (not trails.successor)).astype(np.float32)
        chosen_row, exact = probabilities_in_row(trails, q0, row, is_free), np.zeros(trails.size)
        exact[chosen_row.columns] = chosen_row.probability
        chances[row] = exact[trails.candidates[row]] if has_candidates else exact
    return _by_row(trails, PROBABILITY, chances, has_candidates)


def _of_last_step(run: "Run", name: str) -> Layer:
    last, opened, timeline = run.stepper.last, run.stepper.open_iteration, run.timeline
    if last is None:
        run.stepper.drop_open_iteration()
        if run.iteration and (timeline.outcome is None or (name == CHANGE and timeline.tau_before is None)):
            run.go_to(run.iteration)
    trails, tau = run.engine.pheromone.trails, run.engine.state.tau
    nobody = np.empty((0, trails.size), dtype=np.int32)
    if isinstance(last, Phase):
        tau_before, solutions = last.tau_before, last.solutions
        if name == CHANGE and np.array_equal(tau_before, tau):
            return _use(trails, CHANGE_OF_USE, solutions, last.solutions_before)
    elif isinstance(last, Decision) and opened and opened.construction:
        tau_before, solutions = opened.start.tau, opened.construction.solutions
    else:
        tau_before = tau if timeline.tau_before is None else timeline.tau_before
        solutions = timeline.outcome.solutions if timeline.outcome else nobody
    return _use(trails, USE, solutions, nobody) if name == USE else _by_row(trails, CHANGE, tau - tau_before)


def _use(trails: Trails, name: str, solutions: np.ndarray, before: np.ndarray) -> Layer:
    """The share of ants that use each component, less the share that did before."""
    now, then = (np.ravel_multi_index(used_cells(trails, ants), _shape(trails)) for ants in (solutions, before))
    cells, which = np.unique(np.concatenate([now, then]), return_inverse=True)
    counts = np.bincount(which, np.repeat([1, -1], [len(now), len(then)]), len(cells))
    rows, columns = np.divmod(cells, trails.size)
    return Layer(name, _shape(trails), counts / max(len(solutions), 1), (rows, columns))
