"""What the Colony page's controls do."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from faco.configuration.config import DEFAULT, Config
from faco.configuration.options import OPTIONS
from faco.configuration.route_ends import RouteEnds
from faco.debugger.goals import Goal
from faco.debugger.layers import CHANGE
from faco.debugger.persistence import restore_history
from faco.debugger.run import Run
from faco.drawing.view_options import KNOWN, Cell, ViewOptions
from faco.errors import FacoError
from faco.formats.run_file import RunSpec
from faco.formats.solutions import read_solution
from faco.formats.text import Text
from faco.limits import limits
from faco_app.precompile import compile_first_run
from faco_app.state.desk import Desk
from faco_app.state.drawn_map import drawn_item
from faco_app.state.openings import Opening, opening_of_link, opening_of_spec, opening_of_upload
from faco_app.state.runner import Frame, Runner
from faco_app.state.shelf import Item, Shelf


def with_preset(config: Config, preset: str) -> Config:
    """Only a local search of the user's choice carries over: it is no part of a classic variant."""
    return Config(preset, {"local_search": config.options.get("local_search", DEFAULT)})


class Workbench(Desk[Runner, Frame]):
    def __init__(self, opening: Opening, on_news: Callable[[], None]) -> None:
        super().__init__(on_news)
        self.shelf = Shelf(opening.item)
        self.look = ViewOptions()
        #: Stays the same over reloads.
        self.visitor = secrets.token_hex(8)
        self._opening = opening
        #: What to go back to after phases, which show their change.
        self._layer_before_phases: str | None = None
        self._is_in_phases = False

    def begin(self, query: list[tuple[str, str]] | None = None) -> None:
        """A link that cannot be opened leaves the usual run, under its message."""
        self.submit(lambda: self._open(opening_of_link(query or [], self.shelf) or self._opening))
        self.submit(lambda: None if self._pacer else self._open(self._opening), keep_error=True)

    def open(self, opening: Opening) -> None:
        self.submit(partial(self._open, opening))

    def set_up(self, spec: RunSpec) -> None:
        self.submit(lambda: self._open(opening_of_spec(spec, self.shelf)))

    def set_ends(self, ends: RouteEnds) -> None:
        self.submit(lambda: self._move_to(self._running.item.with_ends(ends)))

    def take_over(self, old: "Workbench") -> None:
        """Go on where another tab's workbench has stopped."""

        def command() -> None:
            self._begin_loading()
            if (runner := old.hand_over()) is None:
                return self._open(self._opening)
            self.shelf.add(old.shelf.added)
            self.look, self.speed, self.visitor = old.look, old.speed, old.visitor
            self._take_over(runner, playing=False)

        self.submit(command)

    @property
    def bytes_held(self) -> int:
        run = self._pacer.run if self._pacer else None
        return run.timeline.bytes_held if run else 0

    def draw_map(self, points: str) -> None:
        def command() -> None:
            self.shelf.add([item := drawn_item(points)])
            self._move_to(item)

        self.submit(command)

    def upload(self, content: bytes, file_name: str) -> None:
        self.submit(lambda: self._open(opening_of_upload(content, file_name, self.shelf, self.as_it_stands())))

    def upload_solution(self, content: bytes, file_name: str) -> None:
        def command() -> None:
            problem = self._running.run.problem
            read = read_solution(Text.of(content, file_name), problem)
            joint = np.arange(len(read.solution), problem.size)
            self._set_look(known=np.append(read.solution, joint), overlay=KNOWN)
            self.error = read.warning

        self.submit(command)

    def as_it_stands(self) -> Opening:
        """The start of a run like the present one."""
        runner = self._running
        return Opening(replace(runner.item, load=lambda: runner.run.problem), runner.standing_config(), runner.run.seed)

    def when_it_stands(self) -> Opening:
        """From another desk's thread: waits for the commands given so far."""
        return self._commands.submit(self.as_it_stands).result()

    def reset(self) -> None:
        self.submit(lambda: self._open(self.as_it_stands()))

    def pick_problem(self, kind: str) -> None:
        self.submit(lambda: self._move_to(self.shelf.first(kind)))

    def pick_instance(self, title: str) -> None:
        self.submit(lambda: self._move_to(self.shelf[title]))

    def pick_preset(self, preset: str) -> None:
        self.submit(lambda: self._restart(config=with_preset(self._running.standing_config(), preset)))

    def set_seed(self, seed: int) -> None:
        self.submit(lambda: self._restart(seed=seed))

    def set_option(self, name: str, value: Any) -> None:
        self.submit(partial(self._set_options, {name: value}))

    def try_remedy(self, kind: str) -> None:
        def command() -> None:
            found = [finding for finding in self.latest.findings if finding.kind == kind] if self.latest else []
            if not found:
                raise FacoError("That diagnosis no longer holds.")
            self._set_options(found[0].remedy)
            self._running.has_started = True
            self._running.play()

        self.submit(command)

    def step_phase(self) -> None:
        self._drive(lambda runner: self._step_finely(runner.run.step_phase, shows_change=True), is_fine=True)

    def step_decision(self, ant: int) -> None:
        self._drive(lambda runner: self._step_finely(partial(runner.run.step_decision, ant), False), is_fine=True)

    def back(self) -> None:
        self._drive(lambda runner: runner.back())

    def go_to(self, iteration: int) -> None:
        self._drive(lambda runner: runner.go_to(iteration))

    def go_to_event(self, kinds: tuple[str, ...], forward: bool) -> None:
        self._drive(lambda runner: runner.go_to_event(kinds, forward))

    def play_until(self, goal: Goal) -> None:
        self._drive(lambda runner: runner.play_until(goal))

    def inspect(self, cell: Cell | None) -> None:
        self.submit(lambda: self._running.inspect(cell))

    def set_look(self, **choices: Any) -> None:
        def command() -> None:
            if "layer" in choices:
                self._layer_before_phases = None
            self._set_look(**choices)

        self.submit(command)

    def with_run(self, job: Callable[[Run], None]) -> None:
        """On the run's own thread, between two steps."""
        self.submit(lambda: self._running.submit(partial(job, self._running.run)))

    def _drive(self, command: Callable[[Runner], object], is_fine: bool = False) -> None:
        if not is_fine:
            self.submit(self._leave_phases)
        super()._drive(command)

    def _step_finely(self, step: Callable[[], object], shows_change: bool) -> None:
        if not shows_change:
            self._leave_phases()
        elif not self._is_in_phases:
            self._layer_before_phases = self.look.layer
            self._set_look(layer=CHANGE)
        self._is_in_phases = shows_change
        self._running.stop_and(step)

    def _leave_phases(self) -> None:
        if self._layer_before_phases:
            self._set_look(layer=self._layer_before_phases)
        self._layer_before_phases, self._is_in_phases = None, False

    def _set_look(self, **choices: Any) -> None:
        self.look = replace(self.look, **choices)
        if "layer" in choices and self._pacer:
            self._pacer.show_layer(self.look.layer)

    def _set_options(self, options: Mapping[str, Any]) -> None:
        runner = self._running
        if runner.has_started and all(OPTIONS[name].live for name in options):
            runner.change(options)
        else:
            self._restart(leaves_ghost=True, config=runner.standing_config().with_options(**options))

    def _restart(self, leaves_ghost: bool = False, **changed: Any) -> None:
        self._open(replace(self.as_it_stands(), **changed), self.is_playing, leaves_ghost)

    def _move_to(self, item: Item) -> None:
        self._open(self.as_it_stands().moved_to(item) if self._pacer else Opening(item))

    def _open(self, opening: Opening, playing: bool = False, leaves_ghost: bool = False) -> None:
        self._begin_loading()
        compile_first_run()
        problem = opening.item.load()
        memory = limits().history_megabytes
        if opening.saved:
            spec = opening.saved.spec
            run = restore_history(Run(problem, spec.config, seed=spec.seed_or_default, memory=memory), opening.saved)
        else:
            run = Run(problem, opening.config, seed=opening.seed, memory=memory)
        if opening.item.base:
            self.shelf.add([opening.item])
        if leaves_ghost and self.latest:
            old = self.latest.snapshot
            run.ghosts = list(old.ghosts)
            if old.last_iteration:
                run.timeline.add_ghost(old.trace, 0)
        self._leave_phases()
        if self._pacer and self._pacer.run.problem is not problem:
            self._set_look(known=None)
        self._take_over(Runner(run, opening.item, self.look.layer), playing)
        if opening.iteration:
            self._running.has_started = True
            self._running.open_at(opening.iteration, opening.best)
