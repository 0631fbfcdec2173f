"""What the Colony page's controls do. A command that fails leaves the run as it was."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from faco.compiler_watch import is_compiling, watch_compiler
from faco.configuration.budget import Budget
from faco.configuration.config import DEFAULT, Config
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applicable, resolve
from faco.configuration.timetable import Timetable
from faco.engine.colony import Colony
from faco.engine.snapshot import Snapshot
from faco.errors import FacoError
from faco.formats.run_file import RunFile, write_run_file
from faco.problem import TrustedProblem
from faco_app.state.runner import Runner
from faco_app.state.shelf import Item, Opening, Shelf, uploaded_items
from faco_app.state.warm_up import warm_up

DEFAULT_SPEED = 30.0


@dataclass(frozen=True)
class Setup:
    """What Reset starts from: mid-run edits have become plain options here."""

    item: Item
    problem: TrustedProblem
    config: Config
    seed: int


@dataclass(frozen=True)
class Shown:
    item: Item
    snapshot: Snapshot

    def as_toml(self) -> str:
        """A file with which `faco run --config` ends on this very moment."""
        snapshot, config = self.snapshot, self.snapshot.config
        budget = Budget(iterations=snapshot.iteration or None)
        run = RunFile(config, self.item.instance, self.item.problem, snapshot.seed, budget)
        first_settings = resolve(config.preset, config.options, snapshot.problem)
        return write_run_file(run, applicable(first_settings, snapshot.problem))


class Workbench:
    """Commands return at once and are carried out in order. `on_news` is called from any thread."""

    def __init__(self, opening: Opening, on_news: Callable[[], None]) -> None:
        self.shelf = Shelf(opening.item)
        self._opening = opening
        self.latest: Shown | None = None
        self.error = ""
        #: Counts the refusals, after each of which the controls must go back to the truth.
        self.refusals = 0
        self.is_compiling = is_compiling()
        self.is_loading = False
        self._on_news = on_news
        self._speed = DEFAULT_SPEED
        self._runner: Runner | None = None
        self._setup: Setup | None = None
        self._closed = False
        self._lock = threading.Lock()
        self._commands = ThreadPoolExecutor(1, "faco-commands")
        self._stop_watching = watch_compiler(self._note_compiling)

    def begin(self) -> None:
        item, run = self._opening.item, self._opening.setup
        self._submit(lambda: self._start(Setup(item, item.load(), run.config, 1 if run.seed is None else run.seed)))

    @property
    def is_playing(self) -> bool:
        return self._runner is not None and self._runner.is_playing

    def play(self, playing: bool) -> None:
        if playing:
            self._submit(lambda: self._run.play(True))
        else:
            if self._runner:
                self._runner.play(False)
            self._submit(lambda: self._run.play(False), keep_error=True)

    def step(self) -> None:
        self._submit(lambda: self._run.step())

    def reset(self) -> None:
        self._submit(lambda: self._start(self._current))

    def set_speed(self, iterations_per_second: float) -> None:
        self._speed = iterations_per_second
        if self._runner:
            self._runner.set_speed(iterations_per_second)

    def want_snapshot(self) -> None:
        if self._runner:
            self._runner.want_snapshot()

    def pick_problem(self, kind: str) -> None:
        self._submit(lambda: self._open(self.shelf.first(kind)))

    def pick_instance(self, title: str) -> None:
        self._submit(lambda: self._open(self.shelf[title]))

    def upload(self, content: bytes, file_name: str) -> None:
        def command() -> None:
            items = uploaded_items(content, file_name, self._current.item.kind)
            self.shelf.add(items)
            self._open(items[0])

        self._submit(command)

    def pick_preset(self, preset: str) -> None:
        """Only a local search of the user's choice carries over: it is no part of a classic variant."""

        def command() -> None:
            search = self._current.config.options.get("local_search", DEFAULT)
            self._start(replace(self._current, config=Config(preset, {"local_search": search})), self.is_playing)

        self._submit(command)

    def set_seed(self, seed: int) -> None:
        self._submit(lambda: self._start(replace(self._current, seed=seed), self.is_playing))

    def set_option(self, name: str, value: Any) -> None:
        def command() -> None:
            setup = replace(self._current, config=self._current.config.with_options(**{name: value}))
            if OPTIONS[name].live and self._run.has_started:
                Timetable(setup.config, setup.problem)
                self._run.change(**{name: value})
                self._setup = setup
            else:
                self._start(setup, self.is_playing)

        self._submit(command)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._runner:
                self._runner.close()
        self._stop_watching()
        self._commands.shutdown(wait=False, cancel_futures=True)

    @property
    def _current(self) -> Setup:
        if self._setup is None:
            raise FacoError("There is no run yet. Pick an instance first.")
        return self._setup

    @property
    def _run(self) -> Runner:
        if self._runner is None:
            raise FacoError("There is no run yet. Pick an instance first.")
        return self._runner

    def _open(self, item: Item) -> None:
        """Options carry over to another instance, but only the variant to another problem."""
        config, seed = (self._setup.config, self._setup.seed) if self._setup else (Config(), 1)
        if self._setup and item.kind != self._setup.item.kind:
            config = Config(config.preset)
        self._start(Setup(item, item.load(), config, seed))

    def _start(self, setup: Setup, playing: bool = False) -> None:
        self.is_loading = True
        self._on_news()
        warm_up()
        colony = Colony(setup.problem, setup.config, seed=setup.seed)
        first = Shown(setup.item, Snapshot.of(colony))

        def publish(snapshot: Snapshot) -> None:
            with self._lock:
                if self._runner is runner:
                    self.latest, self.is_compiling = Shown(setup.item, snapshot), False
            self._on_news()

        with self._lock:
            if self._closed:
                return
            if self._runner:
                self._runner.close()
            runner = self._runner = Runner(colony, self._speed, publish, self._report)
            self._setup, self.latest = setup, first
        runner.play(playing)

    def _submit(self, command: Callable[[], None], keep_error: bool = False) -> None:
        def carry_out() -> None:
            self.error = self.error if keep_error else ""
            try:
                command()
            except Exception as error:
                self._report(error)
            if self.is_loading:
                self.is_loading = self.is_compiling = False
            self._on_news()

        if not self._closed:
            self._commands.submit(carry_out)

    def _report(self, error: Exception) -> None:
        if isinstance(error, FacoError):
            self.error = str(error)
        elif isinstance(error, MemoryError):
            self.error = "Out of memory. Use fewer ants, candidate lists or a smaller instance."
        else:
            logging.getLogger("faco").error("Unexpected failure", exc_info=error)
            self.error = f"faco failed unexpectedly ({type(error).__name__}). The server's log has the details."
        self.refusals += 1
        self._on_news()

    def _note_compiling(self, compiling: bool) -> None:
        is_ours = self.is_loading or (self._runner and threading.current_thread() is self._runner.thread)
        if compiling and is_ours and not self.is_compiling:
            self.is_compiling = True
            self._on_news()
