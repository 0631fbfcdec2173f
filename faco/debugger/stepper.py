"""Steps that are smaller than an iteration: one phase, or one decision of one ant."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.declaration import whole_number
from faco.debugger.stepped_construction import Decision, SteppedConstruction
from faco.debugger.timeline import Timeline
from faco.engine.main_loop import RESTART, Engine
from faco.engine.state import ColonyState
from faco.errors import FacoError


@dataclass(frozen=True, eq=False)
class Phase:
    """A phase that has just run, with copies of what it started from and of the ants' solutions after it."""

    name: str
    iteration: int
    tau_before: np.ndarray
    solutions_before: np.ndarray
    solutions: np.ndarray


@dataclass
class OpenIteration:
    """An iteration under way."""

    start: ColonyState
    construction: SteppedConstruction | None = None
    phases: Iterator[tuple[str, np.ndarray]] | None = None


class Stepper:
    """Can leave an iteration open between two steps. So all moves of a run pass through here."""

    def __init__(self, engine: Engine, timeline: Timeline) -> None:
        self._engine, self._timeline = engine, timeline
        self.open_iteration: OpenIteration | None = None
        #: What the last step was, if it was less than an iteration.
        self.last: Phase | Decision | None = None

    def step(self) -> None:
        if self.open_iteration is None:
            self.last = None
            self._timeline.advance()
        while self.open_iteration is not None:
            self.step_phase()
        self.last = None

    def step_phase(self) -> str:
        opened, started, timeline = self._take_open_iteration(), search_clock(), self._timeline
        is_first = opened.phases is None
        tau_before = opened.start.tau if is_first else self._engine.state.tau.copy()
        if opened.phases is None:
            built = opened.construction.finish() if opened.construction else None
            opened.phases = self._engine.phases(built, timeline.check_outcome)
        with self._undoing_failure(opened):
            name, solutions = next(opened.phases)

        before = self.last.solutions if isinstance(self.last, Phase) and not is_first else solutions[:0]
        self.last = Phase(name, opened.start.iteration + 1, tau_before, before, solutions.copy())
        if name == RESTART:
            timeline.is_under_way, timeline.tau_before = False, opened.start.tau
            timeline.checkpoints.offer(self._engine.state, search_clock() - started)
        else:
            self.open_iteration = opened
        return name

    def step_decision(self, ant: int) -> Decision | None:
        engine, opened = self._engine, self.open_iteration
        has_built = opened is not None and opened.phases is not None
        ant = whole_number("ant", ant, 0, engine.timetable.at(engine.log.now + 1 + has_built).ants - 1)
        if has_built:
            self.step()
        elif opened and opened.construction and opened.construction.ant != ant:
            self.drop_open_iteration()
        opened = self._take_open_iteration()
        with self._undoing_failure(opened):
            opened.construction = opened.construction or SteppedConstruction(engine, ant)
        decision = self.last = next(opened.construction.decisions, None)
        self.open_iteration = opened
        if decision is None:
            self.step_phase()
        return decision

    def steps_to(self, target: int) -> Iterator[None]:
        """Go to an iteration, with a pause after each one on the way."""
        self.open_iteration = self.last = None
        return self._timeline.steps_to(target)

    def drop_open_iteration(self) -> None:
        if self.open_iteration is not None:
            self._engine.restore(self.open_iteration.start)
            self.open_iteration, self._timeline.is_under_way = None, False
        self.last = None
        self._timeline.drop_open_iteration()

    def undo_edit(self) -> Iterator[None]:
        """Take back the latest edit up to now. The run goes back to it, with a pause after each iteration."""
        engine, config = self._engine, self._engine.timetable.config
        made = [edit for edit in config.edits if edit.at <= engine.log.now + 1]
        if not made:
            raise FacoError("No trail has been set by hand up to this iteration.")
        yield from self.steps_to(start := made[-1].at - 1)
        later = tuple(edit for edit in config.edits if edit.at > engine.log.end + 1)
        kept = tuple(change for change in config.changes if not start + 1 < change.at <= engine.log.end + 1)
        self._timeline.fork()
        self._timeline.checkpoints.forget_after(start - 1)
        engine.timetable = engine.timetable_for(replace(config, changes=kept, edits=(*made[:-1], *later)))
        yield from self.steps_to(start)

    def last_whole_state(self) -> ColonyState:
        """The state at the end of the last whole iteration."""
        if self.open_iteration is None and self._timeline.is_under_way:
            self.drop_open_iteration()
        return self.open_iteration.start if self.open_iteration else self._engine.state

    @contextmanager
    def _undoing_failure(self, opened: OpenIteration) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.open_iteration = opened
            self.drop_open_iteration()
            raise

    def _take_open_iteration(self) -> OpenIteration:
        """The caller puts it back unless it has ended."""
        opened, self.open_iteration = self.open_iteration, None
        if opened is None:
            self.drop_open_iteration()
            opened, self._timeline.is_under_way = OpenIteration(self._engine.checkpoint()), True
        return opened
