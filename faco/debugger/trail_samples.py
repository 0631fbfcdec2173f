"""The trails at some iterations of a run, kept small enough to show all of the run at once."""

from dataclasses import dataclass

import numpy as np

from faco.debugger.layers import used_cells
from faco.debugger.run import Run
from faco.engine.state import ColonyState
from faco.limits import CLASSROOM, limits

#: A trail's level runs from 0 at τmin to this at τmax. Without bounds, it runs from 0 to the largest trail.
TOP_LEVEL = 254
MOST_ROWS = 256
#: A sample takes as long as a few small iterations, which adds up over a classroom.
_MOST_SAMPLES, _MOST_SAMPLES_IN_A_CLASSROOM = 256, 48
#: Beyond so many, the trails that are nearest to the usual level are taken to have it.
_MOST_LISTED = 1500


@dataclass(frozen=True, eq=False)
class TrailSample:
    """A cell is row · size + column. Of two trails that mirror each other, only one has a cell."""

    iteration: int
    #: That of every cell that is not listed: unused trails are all alike.
    usual_level: int
    cells: np.ndarray
    levels: np.ndarray
    #: The cells of the restart best, and those that stand out without being in it.
    that_matter: np.ndarray


class TrailSampler:
    """Follows a run from now on. Its earlier part is known only at its checkpoints, until that is replayed."""

    def __init__(self, run: Run) -> None:
        self._run, self._stride = run, 1
        self._most = _MOST_SAMPLES_IN_A_CLASSROOM if limits() == CLASSROOM else _MOST_SAMPLES
        self._samples: dict[int, TrailSample] = {}
        self._version = run.engine.log.version
        for state in run.timeline.checkpoints.states:
            row = run.engine.log.row_of(state.iteration) or {}
            self._add(state, *(None if np.isnan(row.get(key, np.nan)) else row[key] for key in ("tau_min", "tau_max")))
        run.timeline.on_iteration = self._offer

    def samples(self) -> tuple[TrailSample, ...]:
        self._forget_replaced_future(self._run.last_iteration)
        return tuple(self._samples[iteration] for iteration in sorted(self._samples))

    def _offer(self) -> None:
        engine = self._run.engine
        iteration = engine.state.iteration
        self._forget_replaced_future(iteration - 1)
        if iteration % self._stride == 0 and iteration not in self._samples:
            self._add(engine.state, *engine.pheromone.limits)

    def _forget_replaced_future(self, last_kept: int) -> None:
        if self._version is not (version := self._run.engine.log.version):
            self._version, self._stride = version, 1
            self._samples = {iteration: sample for iteration, sample in self._samples.items() if iteration <= last_kept}
            while last_kept > self._stride * self._most:
                self._stride *= 2

    def _add(self, state: ColonyState, low: float | None, high: float | None) -> None:
        if state.best is None:
            return
        self._samples[state.iteration] = self._sample(state, low or 0.0, high)
        while state.iteration > self._stride * self._most and len(self._samples) > self._most:
            self._stride *= 2
            first_of_each = {iteration // self._stride: iteration for iteration in sorted(self._samples, reverse=True)}
            self._samples = {iteration: self._samples[iteration] for iteration in first_of_each.values()}

    def _sample(self, state: ColonyState, low: float, high: float | None) -> TrailSample:
        trails = self._run.engine.pheromone.trails
        tau, size = state.tau[:MOST_ROWS], trails.size
        high = high or float(tau.max())
        low = low if low < high else 0.0
        levels = np.clip((tau - low) * (TOP_LEVEL / (high - low)) + 0.5, 0, TOP_LEVEL).astype(np.uint8)
        usual = int(np.bincount(levels.ravel()).argmax())

        def cells_of(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
            if trails.mirrored:
                is_item = rows < size
                rows, columns = np.where(is_item, np.sort([rows, columns], axis=0), [rows, columns])
            return (rows * size + columns).astype(np.int32)

        rows, slots = np.nonzero(levels != usual)
        columns = trails.candidates[rows, slots].astype(np.intp) if trails.sparse else slots
        kept = np.flatnonzero((rows != columns) | (not trails.successor))
        cells, first = np.unique(cells_of(rows[kept], columns[kept]), return_index=True)
        listed = levels[rows[kept], slots[kept]][first]
        most_unusual = np.argsort(np.abs(listed.astype(np.int16) - usual), kind="stable")[-_MOST_LISTED:]
        cells, listed = cells[most_unusual], listed[most_unusual]

        best = state.restart_best or state.iteration_best or state.best
        assert best is not None
        used = used_cells(trails, best.solution[None])
        in_best = cells_of(*(side[used[0] < MOST_ROWS] for side in used))
        that_matter = np.union1d(in_best, cells[listed > usual + TOP_LEVEL // 2])
        return TrailSample(state.iteration, usual, cells, listed, that_matter)
