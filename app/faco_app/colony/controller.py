"""What the Colony page's controls do."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from faco.configuration.config import Config
from faco.configuration.options import FUNCTION_OPTIONS, OPTIONS
from faco.configuration.own_functions import renewed
from faco.configuration.route_ends import RouteEnds
from faco.debugger.layers import CHANGE
from faco.debugger.persistence import restore_history
from faco.debugger.run import Run
from faco.debugger.stop_conditions import Goal
from faco.drawing.view_options import KNOWN, Cell, ViewOptions
from faco.errors import FacoError
from faco.formats.instances import Request
from faco.formats.item_matrix import read_item_matrix
from faco.formats.run_file import RunSpec
from faco.formats.solutions import read_solution
from faco.formats.text import Text
from faco.limits import limits
from faco.registry import PROBLEM_KINDS
from faco_app.colony.colony_thread import ColonyFrame, ColonyThread
from faco_app.colony.drawn_map import drawn_choice
from faco_app.colony.preview import Preview
from faco_app.core.instance_list import InstanceChoice, InstanceList, choice_of_upload, choices_of_members
from faco_app.core.precompile import compile_first_run
from faco_app.core.run_controller import RunController
from faco_app.core.run_start import RunStart, start_of_link, start_of_run_file, start_of_spec, with_preset
from faco_app.core.upload import Upload


class ColonyController(RunController[ColonyThread, ColonyFrame]):
    def __init__(self, start: RunStart, on_update: Callable[[], None]) -> None:
        super().__init__(on_update)
        self.instance_list = InstanceList(start.instance)
        self.view = ViewOptions(indicator=next(iter(start.indicators), ViewOptions.indicator))
        self.preview: Preview | None = None
        #: Stays the same over reloads.
        self.visitor = secrets.token_hex(8)
        self._first_start = start
        #: What to go back to after phases, which show their change.
        self._layer_before_phases: str | None = None
        self._is_in_phases = False

    def begin(self, query: list[tuple[str, str]] | None = None) -> None:
        """A link that cannot be opened leaves the usual run, under its message."""
        self.submit(lambda: self._open(start_of_link(query or [], self.instance_list) or self._first_start))
        self.submit(lambda: None if self._run_thread else self._open_as_given(self._first_start), keep_error=True)

    def open(self, start: RunStart) -> None:
        self.submit(partial(self._open, start))

    def play_anew(self, start: RunStart) -> None:
        """On the same problem, the present run stays in the curves as a dashed line."""

        def command() -> None:
            is_same = self.latest is not None and self.latest.snapshot.problem is start.instance.load()
            self._open(start, playing=True, leaves_ghost=is_same)

        self.submit(command)

    def set_up(self, spec: RunSpec) -> None:
        self.submit(lambda: self._open(start_of_spec(spec, self.instance_list)))

    def set_ends(self, ends: RouteEnds) -> None:
        self.submit(lambda: self._move_to(self._running.instance.with_ends(ends)))

    def continue_from(self, old: "ColonyController") -> None:
        """Go on where the controller of an earlier load has stopped."""

        def command() -> None:
            self._begin_loading()
            if (thread := old.hand_over()) is None:
                return self._open(self._first_start)
            self.instance_list.add(old.instance_list.added)
            self.view, self.speed, self.visitor = old.view, old.speed, old.visitor
            self.preview = old.preview
            self._replace_thread(thread, playing=False)

        self.submit(command)

    @property
    def bytes_held(self) -> int:
        run = self._run_thread.run if self._run_thread else None
        return run.timeline.bytes_held if run else 0

    def draw_map(self, points: str) -> None:
        def command() -> None:
            self.instance_list.add([instance := drawn_choice(points)])
            self._move_to(instance)

        self.submit(command)

    def upload(self, content: bytes, file_name: str) -> None:
        """An instance that is not read for certain waits in `preview`, and the present run goes on."""

        def command() -> None:
            present, self.preview = self.current_start(), None
            if start := start_of_run_file(content, file_name, self.instance_list, present):
                return self._open(start)
            preview = Preview.of(Upload(content, file_name, Request(likely_kind=present.instance.kind)))
            if preview.is_unclear:
                self.preview = preview
            else:
                self._accept(preview)

        self.submit(command)

    def preview_present_upload(self) -> None:
        def command() -> None:
            upload = self._running.instance.upload
            self.preview = Preview.of(upload) if upload else None

        self.submit(command)

    def change_preview(self, changed: Callable[[Preview], Preview | None]) -> None:
        def command() -> None:
            self.preview = changed(self.preview) if self.preview else None

        self.submit(command)

    def accept_preview(self) -> None:
        self.change_preview(self._accept)

    def upload_solution(self, content: bytes, file_name: str) -> None:
        def command() -> None:
            problem = self._running.run.problem
            read = read_solution(Text.of(content, file_name), problem)
            dummy_city = np.arange(len(read.solution), problem.size)
            self._set_view(known=np.append(read.solution, dummy_city), overlay=KNOWN)
            self.error = read.warning

        self.submit(command)

    def upload_first_solution(self, content: bytes, file_name: str) -> None:
        def command() -> None:
            read = read_solution(Text.of(content, file_name), self._running.run.problem)
            self._set_options({"first_solution": read.solution})
            self.error = read.warning

        self.submit(command)

    def upload_heuristic(self, content: bytes, file_name: str) -> None:
        def command() -> None:
            problem = self._running.run.problem
            self._set_options({"heuristic": read_item_matrix(content, file_name, problem, problem.symmetric)})

        self.submit(command)

    def edit_trails(self, edit: Callable[[Run], None]) -> None:
        self.submit(lambda: self._running.edit_trails(edit))

    def undo_edit(self) -> None:
        self.submit(lambda: self._running.undo_edit())

    def rerun(self) -> None:
        """The same run with the user's files as they are now, as far as the old one got."""

        def command() -> None:
            run, playing = self._running.run, self.is_playing
            start = replace(self.current_start(), config=run.config, iteration=0 if playing else run.last_iteration)
            self._open(start, playing, leaves_ghost=True)

        self.submit(command)

    def go_on_with_new_code(self) -> None:
        def command(thread: ColonyThread) -> None:
            run = thread.run
            rules = {name: rule for name in FUNCTION_OPTIONS if callable(rule := getattr(run.settings, name))}
            new = {name: function for name, rule in rules.items() if (function := renewed(rule)) is not rule}
            indicators = {name: renewed(function) for name, function in run.engine.own.indicators.items()}
            thread.submit(lambda: setattr(run.engine.own, "indicators", indicators))
            if new:
                thread.change(new)
            thread.play()

        self._move_run(command)

    def current_start(self) -> RunStart:
        """The start of a run like the present one."""
        thread = self._running
        instance = replace(thread.instance, load=lambda: thread.run.problem)
        return RunStart(instance, thread.config_for_new_run(), thread.run.seed)

    def wait_for_current_start(self) -> RunStart:
        """From another controller's thread: waits for the commands given so far."""
        return self._commands.submit(self.current_start).result()

    def reset(self) -> None:
        self.submit(lambda: self._open(self.current_start()))

    def pick_problem(self, kind: str) -> None:
        def command() -> None:
            instance = self.instance_list.first(kind)
            start = self.current_start().moved_to(instance) if self._run_thread else RunStart(instance)
            is_usual = start.config == Config() and kind in PROBLEM_KINDS
            self._open(replace(start, config=Config(options=PROBLEM_KINDS[kind].page_options)) if is_usual else start)

        self.submit(command)

    def pick_instance(self, title: str) -> None:
        self.submit(lambda: self._move_to(self.instance_list[title]))

    def pick_preset(self, preset: str) -> None:
        self.submit(lambda: self._restart(config=with_preset(self._running.config_for_new_run(), preset)))

    def set_seed(self, seed: int) -> None:
        self.submit(lambda: self._restart(seed=seed))

    def set_option(self, name: str, value: Any) -> None:
        self.submit(partial(self._set_options, {name: value}))

    def slide(self, name: str, value: Any, drag: str) -> None:
        """Before the run has started there is nothing to act on, and only the release counts."""
        self.submit(lambda: self._running.slide({name: value}, drag) if self._running.has_started else None)

    def release_slider(self, name: str, value: Any, drag: str) -> None:
        def command() -> None:
            if self._running.has_started:
                self._running.release({name: value}, drag)
            else:
                self._set_options({name: value})

        self.submit(command)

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
        self._move_run(lambda thread: self._step_finely(thread.run.step_phase, shows_change=True), is_fine=True)

    def step_decision(self, ant: int) -> None:
        self._move_run(lambda thread: self._step_finely(partial(thread.run.step_decision, ant), False), is_fine=True)

    def back(self) -> None:
        self._move_run(lambda thread: thread.back())

    def go_to(self, iteration: int) -> None:
        self._move_run(lambda thread: thread.go_to(iteration))

    def go_to_event(self, kinds: tuple[str, ...], forward: bool) -> None:
        self._move_run(lambda thread: thread.go_to_event(kinds, forward))

    def play_until(self, goal: Goal) -> None:
        self._move_run(lambda thread: thread.play_until(goal))

    def inspect(self, cell: Cell | None) -> None:
        self.submit(lambda: self._running.inspect(cell))

    def set_view(self, **choices: Any) -> None:
        def command() -> None:
            if "layer" in choices:
                self._layer_before_phases = None
            self._set_view(**choices)

        self.submit(command)

    def with_run(self, job: Callable[[Run], None]) -> None:
        """On the run's own thread, between two steps."""
        self.submit(lambda: self._running.submit(partial(job, self._running.run)))

    def _accept(self, preview: Preview) -> None:
        if preview.error:
            raise preview.error
        instance = choice_of_upload(preview.upload, preview.problem)
        self.instance_list.add(choices_of_members(instance, preview.members) or [instance])
        self._move_to(instance)

    def _move_run(self, command: Callable[[ColonyThread], object], is_fine: bool = False) -> None:
        if not is_fine:
            self.submit(self._leave_phases)
        super()._move_run(command)

    def _step_finely(self, step: Callable[[], object], shows_change: bool) -> None:
        if not shows_change:
            self._leave_phases()
        elif not self._is_in_phases:
            self._layer_before_phases = self.view.layer
            self._set_view(layer=CHANGE)
        self._is_in_phases = shows_change
        self._running.stop_and(step)

    def _leave_phases(self) -> None:
        if self._layer_before_phases:
            self._set_view(layer=self._layer_before_phases)
        self._layer_before_phases, self._is_in_phases = None, False

    def _set_view(self, **choices: Any) -> None:
        self.view = replace(self.view, **choices)
        if "layer" in choices and self._run_thread:
            self._run_thread.show_layer(self.view.layer)

    def _set_options(self, options: Mapping[str, Any]) -> None:
        thread = self._running
        if thread.has_started and all(OPTIONS[name].live for name in options):
            thread.change(options)
        else:
            self._restart(leaves_ghost=True, config=thread.config_for_new_run().with_options(**options))

    def _restart(self, leaves_ghost: bool = False, **changed: Any) -> None:
        self._open(replace(self.current_start(), **changed), self.is_playing, leaves_ghost)

    def _move_to(self, instance: InstanceChoice) -> None:
        self._open(self.current_start().moved_to(instance) if self._run_thread else RunStart(instance))

    def _open(self, start: RunStart, playing: bool = False, leaves_ghost: bool = False) -> None:
        self._open_as_given(start.with_code_of(self._first_start), playing, leaves_ghost)

    def _open_as_given(self, start: RunStart, playing: bool = False, leaves_ghost: bool = False) -> None:
        self._begin_loading()
        compile_first_run()
        run = self._new_run(start)
        iteration = restore_history(run, start.saved) if start.saved else start.iteration
        if start.instance.base:
            self.instance_list.add([start.instance])
        if leaves_ghost and self.latest:
            old = self.latest.snapshot
            run.ghosts = list(old.ghosts)
            if old.last_iteration:
                run.timeline.add_ghost(old.trace, 0)
        self._leave_phases()
        if self._run_thread and self._run_thread.run.problem is not run.problem:
            self._set_view(known=None)
        is_there = iteration == run.iteration
        self._show(run, start.instance, playing)
        if not is_there:
            self._running.has_started = True
            self._running.open_at(iteration, start.best)

    def _new_run(self, start: RunStart) -> Run:
        memory = limits().history_megabytes
        return Run(start.instance.load(), start.config, seed=start.seed, memory=memory, indicators=start.indicators)

    def _show(self, run: Run, instance: InstanceChoice, playing: bool) -> None:
        self._replace_thread(ColonyThread(run, instance, self.view.layer), playing)
