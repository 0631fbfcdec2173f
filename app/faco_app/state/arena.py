"""What the Compare page's controls do: several configurations on one instance, in lock step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from faco.configuration.config import Config
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.errors import FacoError
from faco.formats.run_file import RunSpec
from faco.limits import limits
from faco.problem import TrustedProblem
from faco_app.state.desk import Desk
from faco_app.state.openings import Opening, opening_of_spec
from faco_app.state.pacer import Pacer
from faco_app.state.shelf import Item, Shelf
from faco_app.state.workbench import with_preset

LETTERS = "ABCD"
_USUAL_RIVALS = ("mmas", "acs", "as", "ras", "eas")


@dataclass(frozen=True, eq=False)
class Lineup:
    item: Item
    problem: TrustedProblem
    configs: tuple[Config, ...]
    seed: int

    @property
    def names(self) -> list[str]:
        return [f"{letter} ({config.preset})" for letter, config in zip(LETTERS, self.configs, strict=False)]


@dataclass(frozen=True, eq=False)
class Round:
    lineup: Lineup
    snapshots: tuple[Snapshot, ...]


class LockStep(Pacer[Round]):
    def __init__(self, lineup: Lineup) -> None:
        super().__init__()
        self.lineup, self._runs = lineup, []
        for letter, config in zip(LETTERS, lineup.configs, strict=False):
            try:
                self._runs.append(
                    Run(lineup.problem, config, seed=lineup.seed, memory=limits().history_megabytes / len(LETTERS))
                )
            except FacoError as error:
                raise FacoError(f"{letter}: {error}") from None
            self._adopt(self._runs[-1])

    def frame(self) -> Round:
        return Round(self.lineup, tuple(map(Snapshot.of, self._runs)))

    def _step(self) -> None:
        """After one has failed, the others wait for it."""
        slowest = min(run.iteration for run in self._runs)
        for run in self._runs:
            if run.iteration == slowest:
                self._advance(run)


class Arena(Desk[LockStep, Round]):
    """Any edit starts all the runs again."""

    def __init__(self, shelf: Shelf, on_news: Callable[[], None]) -> None:
        super().__init__(on_news)
        self.shelf = shelf
        #: The configuration that the form edits.
        self.chosen = 0

    def take(self, opening: Callable[[], Opening]) -> None:
        """Its instance and seed for all, and its configuration for the chosen one."""

        def command() -> None:
            new = opening()
            configs = self._fitting(new.item) if self._pacer else [new.config, _another([new.config])]
            configs[self.chosen] = new.config
            self._start(Lineup(new.item, new.item.load(), tuple(configs), new.seed))

        self.submit(command)

    def set_up(self, runs: Sequence[RunSpec]) -> None:
        def command() -> None:
            first, self.chosen = opening_of_spec(runs[0], self.shelf), 0
            self._start(Lineup(first.item, first.item.load(), tuple(run.config for run in runs), first.seed))

        self.submit(command)

    def reset(self) -> None:
        self.submit(lambda: self._start(self._lineup))

    def choose(self, letter: str) -> None:
        self.submit(lambda: setattr(self, "chosen", min(LETTERS.index(letter), len(self._lineup.configs) - 1)))

    def add(self) -> None:
        def command() -> None:
            configs = self._lineup.configs
            if len(configs) == len(LETTERS):
                raise FacoError("There is room for four configurations.")
            self._start(replace(self._lineup, configs=(*configs, _another(list(configs)))))
            self.chosen = len(configs)

        self.submit(command)

    def remove(self) -> None:
        def command() -> None:
            configs = [config for index, config in enumerate(self._lineup.configs) if index != self.chosen]
            if len(configs) < 2:
                raise FacoError("A comparison needs two configurations or more.")
            self.chosen = min(self.chosen, len(configs) - 1)
            self._start(replace(self._lineup, configs=tuple(configs)))

        self.submit(command)

    def pick_problem(self, kind: str) -> None:
        self.submit(lambda: self._move_to(self.shelf.first(kind)))

    def pick_instance(self, title: str) -> None:
        self.submit(lambda: self._move_to(self.shelf[title]))

    def pick_preset(self, preset: str) -> None:
        self._edit(lambda config: with_preset(config, preset))

    def set_option(self, name: str, value: Any) -> None:
        self._edit(lambda config: config.with_options(**{name: value}))

    def set_seed(self, seed: int) -> None:
        self.submit(lambda: self._start(replace(self._lineup, seed=seed), self.is_playing))

    def with_lineup(self, command: Callable[[Lineup], None]) -> None:
        self.submit(lambda: command(self._lineup))

    @property
    def _lineup(self) -> Lineup:
        return self._running.lineup

    def _edit(self, edit: Callable[[Config], Config]) -> None:
        def command() -> None:
            configs = [edit(c) if index == self.chosen else c for index, c in enumerate(self._lineup.configs)]
            self._start(replace(self._lineup, configs=tuple(configs)), self.is_playing)

        self.submit(command)

    def _fitting(self, item: Item) -> list[Config]:
        return [Opening(self._lineup.item, config).moved_to(item).config for config in self._lineup.configs]

    def _move_to(self, item: Item) -> None:
        self._start(Lineup(item, item.load(), tuple(self._fitting(item)), self._lineup.seed))

    def _start(self, lineup: Lineup, playing: bool = False) -> None:
        self._begin_loading()
        self._take_over(LockStep(lineup), playing)


def _another(configs: list[Config]) -> Config:
    taken = {config.preset for config in configs}
    return with_preset(configs[0], next(name for name in _USUAL_RIVALS if name not in taken))
