"""A timeline that can also stop inside an iteration."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.declaration import whole_number
from faco.debugger.stepped_construction import Construction, Decision
from faco.debugger.timeline import Timeline
from faco.engine.ant_executor import new_solutions
from faco.engine.colony import RESTART
from faco.engine.state import ColonyState


@dataclass(frozen=True, eq=False)
class Phase:
    """A phase that has just run, with copies of what it started from and of the ants' solutions after it."""

    name: str
    iteration: int
    tau_before: np.ndarray
    solutions_before: np.ndarray
    solutions: np.ndarray


@dataclass
class _OpenIteration:
    """An iteration under way."""

    start: ColonyState
    construction: Construction | None = None
    phases: Iterator[tuple[str, np.ndarray]] | None = None


class Stepper(Timeline):
    _inside: _OpenIteration | None = None
    #: What the last step was, if it was less than an iteration.
    _last: Phase | Decision | None = None

    def step(self) -> None:
        """One iteration, or the rest of one that is under way."""
        if self._inside is None:
            super().step()
        while self._inside is not None:
            self.step_phase()
        self._last = None

    def step_phase(self) -> str:
        """One phase, or the rest of construction. Returns its name. `iteration` counts on after "restart"."""
        inside, started = self._take_inside(), search_clock()
        is_first = inside.phases is None
        tau_before = inside.start.tau if is_first else self._state.tau.copy()
        if inside.phases is None:
            if inside.construction:
                inside.construction.skips_details = True
                for _ in inside.construction.decisions:
                    pass
            inside.phases = self._phases(inside.construction.solutions if inside.construction else None)
        name, solutions = next(inside.phases)

        before = self._last.solutions if isinstance(self._last, Phase) and not is_first else solutions[:0]
        self._last = Phase(name, inside.start.iteration + 1, tau_before, before, solutions.copy())
        if name == RESTART:
            self._is_under_way, self._tau_before = False, inside.start.tau
            self._checkpoints.offer(self._state, search_clock() - started)
        else:
            self._inside = inside
        return name

    def step_decision(self, ant: int = 0) -> Decision | None:
        """The ant's next decision. Once it has none left, all ants finish constructing and the result is None.

        Past construction, this first completes the iteration. Naming another ant starts the construction again.
        """
        has_built = self._inside is not None and self._inside.phases is not None
        ant = whole_number("ant", ant, 0, self._timetable.at(self.iteration + 1 + has_built).ants - 1)
        if has_built:
            self.step()
        elif self._inside and self._inside.construction and self._inside.construction.ant != ant:
            self._settle()
        inside = self._take_inside()
        if inside.construction is None:
            settings = self._adopt_settings(self.iteration + 1)
            inside.construction = Construction(self, ant, new_solutions(settings.ants, self.problem.size))
        decision = self._last = next(inside.construction.decisions, None)
        self._inside = inside
        if decision is None:
            self.step_phase()
        return decision

    def _take_inside(self) -> _OpenIteration:
        """The caller puts it back if all goes well. So after a failure, the iteration starts afresh."""
        inside, self._inside = self._inside, None
        if inside is None:
            self._settle()
            inside, self._is_under_way = _OpenIteration(self._state.copy()), True
        return inside

    def _state_at_rest(self) -> ColonyState:
        if self._inside is None and self._is_under_way:
            self._settle()
        return self._inside.start if self._inside else self._state

    def _travel(self, target: int) -> Iterator[None]:
        self._inside = self._last = None
        return super()._travel(target)

    def _settle(self) -> None:
        if self._inside is not None:
            self._restore(self._inside.start)
            self._inside, self._is_under_way = None, False
        self._last = None
        super()._settle()
