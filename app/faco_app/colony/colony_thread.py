"""The Colony page's run, on its own thread."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from faco.configuration.config import Config
from faco.configuration.timetable import Timetable
from faco.debugger.diagnosis import Finding
from faco.debugger.layers import CHANGE, TRAIL
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.debugger.stop_conditions import Goal
from faco.debugger.timeline import divergence
from faco.debugger.trail_history import TrailHistory
from faco.debugger.trail_samples import TrailSample, TrailSampler
from faco.debugger.trail_update import TrailUpdate
from faco.drawing.view_options import Cell
from faco.errors import FacoError
from faco_app.colony.walk import FASTEST_WALK, Walk, can_be_watched, step_watched
from faco_app.core.instance_list import InstanceChoice
from faco_app.core.run_thread import RunThread, measuring_sparsely

#: How far back a trail's history goes.
_HISTORY_ITERATIONS = 10_000
_SECONDS_A_SLICE = 0.005
_SECONDS_BETWEEN_DIAGNOSES = 1.0


class PickedTrail(NamedTuple):
    cell: Cell
    history: Mapping[str, np.ndarray]
    update: TrailUpdate | None


@dataclass(frozen=True, eq=False)
class ColonyFrame:
    instance: InstanceChoice
    snapshot: Snapshot
    findings: tuple[Finding, ...]
    trail: PickedTrail | None
    samples: tuple[TrailSample, ...]
    #: The present iteration's ants, if it was run slowly enough to watch them.
    walk: Walk | None
    #: What the run is busy with, or why it has stopped.
    remark: str


class ColonyThread(RunThread[ColonyFrame]):
    def __init__(self, run: Run, instance: InstanceChoice, layer: str) -> None:
        super().__init__()
        self.run, self.instance = run, instance
        self.has_started = run.last_iteration > 0
        self._planned = [change for change in run.config.changes if change.at > run.iteration + bool(run.iteration)]
        self._planned_trails = [edit for edit in run.config.edits if edit.at > run.iteration + 1]
        self._edits: deque[Mapping[str, Any]] = deque()
        self._goal: Goal | None = None
        self._remark = ""
        self._findings: tuple[Finding, ...] = ()
        self._diagnosed = 0.0
        self._history: TrailHistory | None = None
        self._filling: Iterator[None] | None = None
        self._filled_for: object = None
        self._sampler = TrailSampler(run)
        self._walk: Walk | None = None
        #: The name of the last drag of a slider, and the iteration after which it first changed the run.
        self._drag = ("", 0)
        self._use_layer(layer)
        self._stop_with_thread(run)

    def reopen(self) -> None:
        super().reopen()
        run, self._filled_for = self.run, None
        if run.engine.executor.was_cut_short:  # a first iteration counts even so, but could not be replayed
            memory, indicators, self._history = run.timeline.megabytes, run.engine.own.indicators, None
            self.run = Run(run.problem, run.config, seed=run.seed, memory=memory, indicators=indicators)
            self._sampler = TrailSampler(self.run)
            self._use_layer(self._layer)
            self._stop_with_thread(self.run)

    def config_for_new_run(self) -> Config:
        """Changes so far become plain options, and those that came with the run stay changes.

        Trails that were set by hand stay if they came with the run, or if they are its starting trails.
        """
        waiting, config, now = list(self._edits), self.run.config, self.run.iteration
        made = [c.options for c in config.changes if c.at <= now + 1 and c not in self._planned]
        options = {name: value for edit in made for name, value in edit.items()}
        trails = tuple(edit for edit in config.edits if edit.at == 1 or edit in self._planned_trails)
        standing = Config(config.preset, config.options, tuple(self._planned), trails).with_options(**options)
        for edit in waiting:
            with suppress(FacoError):  # the run will refuse it too, when its turn comes
                standing = Timetable(standing.with_options(**edit), self.run.problem).config
        return standing

    def change(self, options: Mapping[str, Any]) -> None:
        def job() -> None:
            try:
                self.run.change(**options)
                self._findings, self._remark = (), ""
            except FacoError as error:  # the run plays on
                self._fail(error)
            finally:
                self._edits.popleft()

        self._edits.append(options)
        self.submit(job)

    def edit_trails(self, edit: Callable[[Run], None]) -> None:
        def job() -> None:
            try:
                edit(self.run)
                self._look_again("" if self._is_playing else "trails set by hand")
            except FacoError as error:  # the run plays on
                self._fail(error)

        self.submit(job)

    def undo_edit(self) -> None:
        def job() -> Iterator[None]:
            yield from self.run.stepper.undo_edit()
            self._look_again("the edit is undone")

        self.stop_and(job)

    def catch_up(self) -> None:
        """After somebody else has had the `turn`."""
        self._long_job = None
        self._look_again("")
        self.has_started |= self.run.last_iteration > 0
        self._has_changed = True
        self.want_frame()

    def _look_again(self, remark: str) -> None:
        """The present trails are no longer those that a replay has found."""
        self._findings, self._remark, self._walk = (), remark, None
        self._filling = self._filled_for = None
        if old := self._history:
            self._history = TrailHistory(self.run, old.row, old.column)

    def slide(self, options: Mapping[str, Any], drag: str) -> None:
        """A change by a slider that is still held."""

        def note_start() -> None:
            if self._drag[0] != drag:
                self._drag = (drag, self.run.iteration)

        self.submit(note_start)
        self.change(options)

    def release(self, options: Mapping[str, Any], drag: str) -> None:
        """The run becomes the one in which the slider had its last value from the start of the drag."""

        def job() -> Iterator[None]:
            run, (name, start), self._drag = self.run, self._drag, ("", 0)
            if name == drag and start < (now := run.iteration):
                config, ghosts = run.config, run.ghosts
                kept = [c for c in config.changes if c in self._planned or not start + 1 < c.at <= now + 1]
                timetable = run.engine.timetable_for(
                    replace(config, changes=tuple(kept)).with_change(start + 1, **options)
                )
                run.go_to(start)
                run.timeline.fork()
                run.engine.timetable, run.ghosts = timetable, ghosts
                yield from self._step_to(now)

        self.change(options)
        self.submit(job)

    def back(self) -> None:
        """Inside an iteration, to its start."""
        self.stop_and(lambda: self._step_to(max(self.run.iteration - (not self.run.timeline.is_under_way), 0)))

    def open_at(self, iteration: int, best: float | None) -> None:
        """`best` is what the best cost should be there."""

        def job() -> Iterator[None]:
            yield from self._step_to(iteration)
            found = self.run.best
            if self.run.iteration == iteration and best is not None and found and not math.isclose(found.cost, best):
                self._remark = "not the link's run: it came from another version or kind of machine"

        self._planned = [change for change in self._planned if change.at > iteration + bool(iteration)]
        self._planned_trails = [edit for edit in self._planned_trails if edit.at > iteration + 1]
        self.stop_and(job)

    def go_to_event(self, kinds: tuple[str, ...], forward: bool) -> None:
        def job() -> Iterator[None]:
            offsets = np.concatenate([self.run.engine.log.iterations_of(kind) for kind in kinds]) - self.run.iteration
            offsets = offsets[offsets > 0] if forward else offsets[offsets < 0]
            if len(offsets):
                yield from self._step_to(self.run.iteration + int(offsets[np.abs(offsets).argmin()]))
            else:
                self._remark = f"no {kinds[0] if len(kinds) == 1 else 'event'} {'ahead' if forward else 'before this'}"

        self.stop_and(job)

    def play_until(self, goal: Goal) -> None:
        def job() -> None:
            if goal.begin(self.run):
                self._remark = f"already at {goal}"
            else:
                self._is_playing, self._goal, self._remark, self._due = True, goal, f"running until {goal}", 0.0

        self.stop_and(job)

    def show_layer(self, layer: str) -> None:
        self.submit(partial(self._use_layer, layer))

    def inspect(self, cell: Cell | None) -> None:
        def job() -> None:
            self._history = None if cell is None else TrailHistory(self.run, *cell)
            self._filling = self._filled_for = None

        self.submit(job)

    def frame(self) -> ColonyFrame:
        run, log, now = self.run, self._history, time.monotonic()
        try:
            snapshot = Snapshot.of(run, self._layer)
        except FacoError as error:  # some layers replay an iteration
            self._fail(error)
            snapshot = Snapshot.of(run, TRAIL)
        if (diverged := run.timeline.diverged_at) is not None:
            run.timeline.diverged_at = None
            self._fail(FacoError(divergence(diverged)))
        is_due = not self.is_playing or now - self._diagnosed > _SECONDS_BETWEEN_DIAGNOSES
        if is_due and not run.timeline.is_under_way:
            self._findings, self._diagnosed = tuple(run.diagnose()), now
        trail = PickedTrail((log.row, log.column), log.columns(self._history_start), log.last_update) if log else None
        walk = self._walk if self._walk and self._walk.iteration == run.iteration and snapshot.step is None else None
        return ColonyFrame(self.instance, snapshot, self._findings, trail, self._sampler.samples(), walk, self._remark)

    @property
    def _speed_now(self) -> float:
        return math.inf if self._goal else self._speed

    @property
    def _history_start(self) -> int:
        return max(self.run.iteration - _HISTORY_ITERATIONS, 0)

    def _set_playing(self, playing: bool) -> None:
        self._is_playing, self._goal, self._remark = playing, None, ""

    def _use_layer(self, layer: str) -> None:
        self._layer, self.run.timeline.keeps_tau_before = layer, layer == CHANGE

    def _step(self) -> None:
        if self._speed_now <= FASTEST_WALK and can_be_watched(self.run):
            self._walk = step_watched(self.run, 1 / self._speed_now)
        else:
            self._walk = None
            self._advance(self.run)
        if (goal := self._goal) and goal.is_met(self.run):
            self._set_playing(False)
            self._remark = f"stopped at {goal}"

    def _step_to(self, iteration: int) -> Iterator[None]:
        run, self._remark, self._walk = self.run, f"going to iteration {iteration}", None
        steps = run.stepper.steps_to(iteration)
        while True:
            with measuring_sparsely(run, run.iteration < iteration - 1):
                if next(steps, StopIteration) is StopIteration:
                    break
            yield
        self._remark = ""

    def _do_side_work(self) -> bool:
        if self._history is None:
            return False
        if self._filling is None:
            if self._filled_for == (moment := (self.run.iteration, self.run.engine.log.version)):
                return False
            self._filling, self._filled_for = self._history.fill(self._history_start), moment
        filling, self._filling, self._has_changed = self._filling, None, True
        stop = time.monotonic() + _SECONDS_A_SLICE
        for _ in filling:
            if time.monotonic() > stop:
                self._filling = filling
                break
        return True
