"""What the Compare page's controls do: several configurations on one instance, in lock step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import DEFAULT, Config
from faco.configuration.own_functions import functions_in, with_each_function
from faco.drawing.view_options import ViewOptions
from faco.engine.solving import PROGRESS_AXES
from faco.errors import FacoError
from faco.formats.compare_link import read_compare_link
from faco.formats.run_file import RunSpec
from faco_app.compare.ablation_study import AblationStudy
from faco_app.compare.compare_thread import LETTERS, ComparedRuns, CompareFrame, CompareThread
from faco_app.compare.seed_study import SeedStudy
from faco_app.core.instance_list import InstanceChoice, InstanceList
from faco_app.core.run_controller import RunController
from faco_app.core.run_start import RunStart, start_of_spec, with_preset
from faco_app.core.worker_pool import WorkerPool

SOLUTIONS, MATRICES = PICTURES = ("solutions", "matrices")
_USUAL_PRESETS = ("mmas", "acs", "as", "ras", "eas")


@dataclass(frozen=True, eq=False)
class CompareDisplay:
    """The viewer's choices. They change nothing in the runs."""

    pictures: str = SOLUTIONS
    options: ViewOptions = field(default_factory=ViewOptions)
    #: What the study's bands are drawn against.
    axis: str = PROGRESS_AXES[0]
    #: The target of its run-time distributions, in percent. None leaves that to the runs.
    gap: float | None = None


class CompareController(RunController[CompareThread, CompareFrame]):
    """Any edit starts all the runs again."""

    def __init__(
        self, instance_list: InstanceList, on_update: Callable[[], None], first: RunStart | None = None
    ) -> None:
        """`first` brings the user's rules and indicators, if the server was started with any."""
        super().__init__(on_update)
        self._first = first
        self.instance_list = instance_list
        #: The configuration that the form edits.
        self.chosen = 0
        self.display = CompareDisplay()
        self.study: SeedStudy | None = None
        self.ablation: AblationStudy | None = None

    def begin(
        self, earlier: Callable[[], "CompareController | None"], query: Sequence[tuple[str, str]],
        usual: Callable[[], RunStart],
    ) -> None:  # fmt: skip
        """With the comparison of the tab's earlier load, or else the link's, or else one from the `usual` start.

        Both callables may wait. A link that cannot be opened leaves the usual comparison, under its message.
        """

        def command() -> None:
            if (old := earlier()) is not None:
                self._continue_from(old)
            if self._run_thread is None and (runs := read_compare_link(query)):
                self._set_up(runs)
                if iteration := runs[0].budget.iterations:
                    self._running.open_at(iteration, [run.expected_best for run in runs])

        self.submit(command)
        self.submit(lambda: None if self._run_thread else self._copy_from(usual()), keep_error=True)

    def close(self) -> None:
        super().close()
        self.stop_study()
        self.stop_ablation()

    @property
    def bytes_held(self) -> int:
        return sum(run.timeline.bytes_held for run in self._run_thread.runs) if self._run_thread else 0

    def copy_from(self, start: Callable[[], RunStart]) -> None:
        """Its instance and seed for all, and its configuration for the chosen one."""
        self.submit(lambda: self._copy_from(start()))

    def set_up(self, runs: Sequence[RunSpec]) -> None:
        self.submit(lambda: self._set_up(runs))

    def set_against(self, start: RunStart, other: Config) -> None:
        def command() -> None:
            compared = ComparedRuns(start.instance, start.instance.load(), (start.config, other), start.seed)
            self._start(compared, playing=True)
            self.chosen = 1

        self.submit(command)

    def set_display(self, **choices: Any) -> None:
        self.submit(lambda: setattr(self, "display", replace(self.display, **choices)), keep_error=True)

    def set_view(self, **choices: Any) -> None:
        def command() -> None:
            self.display = replace(self.display, options=replace(self.display.options, **choices))

        self.submit(command, keep_error=True)

    def back(self) -> None:
        self._move_run(lambda thread: thread.back())

    def go_to(self, iteration: int) -> None:
        self._move_run(lambda thread: thread.go_to(iteration))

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

    def start_study(self, seeds: int, budget: Budget) -> None:
        def command() -> None:
            self.stop_study()
            self.study = SeedStudy(self._compared, seeds, budget, lambda: self.on_update(), self.report)

        self.submit(command)

    def stop_study(self) -> None:
        if self.study:
            self.study.stop()

    def start_ablation(self, ends: tuple[str, str], seeds: int, budget: Budget, pool: WorkerPool) -> None:
        def command() -> None:
            if self.ablation and self.ablation.is_running:
                raise FacoError("An ablation is running. Stop it first, or wait for it.")
            self.ablation = AblationStudy(
                self._compared, ends, seeds, budget, pool, lambda: self.on_update(), self.report
            )

        self.submit(command)

    def stop_ablation(self) -> None:
        if self.ablation:
            self.ablation.stop()

    def share(self, deliver: Callable[[str, str], None]) -> None:
        """`deliver` gets the link to the present moment, or else the reason why there is none."""

        def job(thread: CompareThread) -> None:
            try:
                deliver(thread.link(), "")
            except FacoError as error:
                deliver("", str(error))

        self.submit(lambda: self._running.submit(partial(job, self._running)), keep_error=True)

    @property
    def _compared(self) -> ComparedRuns:
        return self._running.compared

    def _continue_from(self, old: "CompareController") -> None:
        self._begin_loading()
        thread = old.hand_over()
        old.stop_study()  # one that was still waiting to start
        old.stop_ablation()
        if thread is not None:
            self.instance_list.add(old.instance_list.added)
            self.chosen, self.display, self.speed, self.study = old.chosen, old.display, old.speed, old.study
            self.ablation = old.ablation
            self._replace_thread(thread, playing=False)

    def _copy_from(self, new: RunStart) -> None:
        configs = self._fitting(new.instance) if self._run_thread else [new.config, _another([new.config])]
        configs[self.chosen] = new.config
        self._start(ComparedRuns(new.instance, new.instance.load(), tuple(configs), new.seed))

    def _set_up(self, runs: Sequence[RunSpec]) -> None:
        first, configs = start_of_spec(runs[0], self.instance_list), tuple(run.config for run in runs)
        compared = ComparedRuns(first.instance, first.instance.load(), configs, first.seed)
        if first.instance.base:
            self.instance_list.add([first.instance])
        self._start(compared)
        self.chosen = 0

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
        if self._first:
            starts = [RunStart(compared.instance, config).with_code_of(self._first) for config in compared.configs]
            compared = replace(
                compared, configs=tuple(start.config for start in starts), indicators=starts[0].indicators
            )
        self._replace_thread(CompareThread(compared), playing)


def _another(configs: list[Config]) -> Config:
    """A user's rules first meet their own preset without them."""
    taken = {config.preset for config in configs if not any(functions_in(config))}
    plain = with_each_function(replace(configs[0], changes=()), lambda name, function: DEFAULT)
    if plain.preset not in taken:
        return plain
    return with_preset(plain, next(name for name in _USUAL_PRESETS if name not in taken))
