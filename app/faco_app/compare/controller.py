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
from faco_app.core.instance_list import InstanceChoice, InstanceList
from faco_app.core.run_controller import RunController
from faco_app.core.run_start import RunStart, start_of_spec, with_preset
from faco_app.core.run_thread import RunThread

LETTERS = "ABCD"
_USUAL_PRESETS = ("mmas", "acs", "as", "ras", "eas")


@dataclass(frozen=True, eq=False)
class ComparedRuns:
    """The configurations under comparison, and what they share."""

    instance: InstanceChoice
    problem: TrustedProblem
    configs: tuple[Config, ...]
    seed: int

    @property
    def names(self) -> list[str]:
        return [f"{letter} ({config.preset})" for letter, config in zip(LETTERS, self.configs, strict=False)]


@dataclass(frozen=True, eq=False)
class CompareFrame:
    compared: ComparedRuns
    snapshots: tuple[Snapshot, ...]


class CompareThread(RunThread[CompareFrame]):
    def __init__(self, compared: ComparedRuns) -> None:
        super().__init__()
        self.compared, self._runs = compared, []
        for letter, config in zip(LETTERS, compared.configs, strict=False):
            try:
                self._runs.append(
                    Run(compared.problem, config, seed=compared.seed, memory=limits().history_megabytes / len(LETTERS))
                )
            except FacoError as error:
                raise FacoError(f"{letter}: {error}") from None
            self._stop_with_thread(self._runs[-1])

    def frame(self) -> CompareFrame:
        return CompareFrame(self.compared, tuple(map(Snapshot.of, self._runs)))

    def _step(self) -> None:
        """After one has failed, the others wait for it."""
        slowest = min(run.iteration for run in self._runs)
        for run in self._runs:
            if run.iteration == slowest:
                self._advance(run)


class CompareController(RunController[CompareThread, CompareFrame]):
    """Any edit starts all the runs again."""

    def __init__(self, instance_list: InstanceList, on_update: Callable[[], None]) -> None:
        super().__init__(on_update)
        self.instance_list = instance_list
        #: The configuration that the form edits.
        self.chosen = 0

    def copy_from(self, start: Callable[[], RunStart]) -> None:
        """Its instance and seed for all, and its configuration for the chosen one."""

        def command() -> None:
            new = start()
            configs = self._fitting(new.instance) if self._run_thread else [new.config, _another([new.config])]
            configs[self.chosen] = new.config
            self._start(ComparedRuns(new.instance, new.instance.load(), tuple(configs), new.seed))

        self.submit(command)

    def set_up(self, runs: Sequence[RunSpec]) -> None:
        def command() -> None:
            first, self.chosen = start_of_spec(runs[0], self.instance_list), 0
            configs = tuple(run.config for run in runs)
            self._start(ComparedRuns(first.instance, first.instance.load(), configs, first.seed))

        self.submit(command)

    def reset(self) -> None:
        self.submit(lambda: self._start(self._compared))

    def choose(self, letter: str) -> None:
        self.submit(lambda: setattr(self, "chosen", min(LETTERS.index(letter), len(self._compared.configs) - 1)))

    def add(self) -> None:
        def command() -> None:
            configs = self._compared.configs
            if len(configs) == len(LETTERS):
                raise FacoError("There is room for four configurations.")
            self._start(replace(self._compared, configs=(*configs, _another(list(configs)))))
            self.chosen = len(configs)

        self.submit(command)

    def remove(self) -> None:
        def command() -> None:
            configs = [config for index, config in enumerate(self._compared.configs) if index != self.chosen]
            if len(configs) < 2:
                raise FacoError("A comparison needs two configurations or more.")
            self.chosen = min(self.chosen, len(configs) - 1)
            self._start(replace(self._compared, configs=tuple(configs)))

        self.submit(command)

    def pick_problem(self, kind: str) -> None:
        self.submit(lambda: self._move_to(self.instance_list.first(kind)))

    def pick_instance(self, title: str) -> None:
        self.submit(lambda: self._move_to(self.instance_list[title]))

    def pick_preset(self, preset: str) -> None:
        self._edit(lambda config: with_preset(config, preset))

    def set_option(self, name: str, value: Any) -> None:
        self._edit(lambda config: config.with_options(**{name: value}))

    def set_seed(self, seed: int) -> None:
        self.submit(lambda: self._start(replace(self._compared, seed=seed), self.is_playing))

    def with_compared(self, command: Callable[[ComparedRuns], None]) -> None:
        self.submit(lambda: command(self._compared))

    @property
    def _compared(self) -> ComparedRuns:
        return self._running.compared

    def _edit(self, edit: Callable[[Config], Config]) -> None:
        def command() -> None:
            configs = [edit(c) if index == self.chosen else c for index, c in enumerate(self._compared.configs)]
            self._start(replace(self._compared, configs=tuple(configs)), self.is_playing)

        self.submit(command)

    def _fitting(self, instance: InstanceChoice) -> list[Config]:
        starts = (RunStart(self._compared.instance, config) for config in self._compared.configs)
        return [start.moved_to(instance).config for start in starts]

    def _move_to(self, instance: InstanceChoice) -> None:
        self._start(ComparedRuns(instance, instance.load(), tuple(self._fitting(instance)), self._compared.seed))

    def _start(self, compared: ComparedRuns, playing: bool = False) -> None:
        self._begin_loading()
        self._replace_thread(CompareThread(compared), playing)


def _another(configs: list[Config]) -> Config:
    taken = {config.preset for config in configs}
    return with_preset(configs[0], next(name for name in _USUAL_PRESETS if name not in taken))
