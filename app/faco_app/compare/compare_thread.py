"""The Compare page's runs, in lock step on one thread."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from faco.catalogue.loading import catalogue_name
from faco.configuration.config import Config
from faco.debugger.exports import spec_of
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.debugger.timeline import divergence
from faco.engine.own_rules import Indicators
from faco.errors import FacoError
from faco.experiments.comparison import short_name
from faco.formats.compare_link import write_compare_link
from faco.limits import limits
from faco.problem import TrustedProblem
from faco.problems.tsp.route import Route
from faco_app.core.instance_list import InstanceChoice
from faco_app.core.run_thread import RunThread, measuring_sparsely

LETTERS = "ABCD"


@dataclass(frozen=True, eq=False)
class ComparedRuns:
    """The configurations under comparison, and what they share."""

    instance: InstanceChoice
    problem: TrustedProblem
    configs: tuple[Config, ...]
    seed: int
    indicators: Indicators = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [f"{letter} ({short_name(config)})" for letter, config in zip(LETTERS, self.configs, strict=False)]


@dataclass(frozen=True, eq=False)
class CompareFrame:
    compared: ComparedRuns
    snapshots: tuple[Snapshot, ...]
    #: What the runs are busy with, or what is wrong with them.
    remark: str

    @property
    def instance(self) -> InstanceChoice:
        return self.compared.instance

    @property
    def iteration(self) -> int:
        return min(snapshot.iteration for snapshot in self.snapshots)

    @property
    def last_iteration(self) -> int:
        return min(snapshot.last_iteration for snapshot in self.snapshots)


class CompareThread(RunThread[CompareFrame]):
    """The runs share the memory that one run's history may take."""

    def __init__(self, compared: ComparedRuns) -> None:
        super().__init__()
        self.compared, self._remark = compared, ""
        self.runs = [self._new_run(index) for index in range(len(compared.configs))]

    def reopen(self) -> None:
        super().reopen()
        for index, run in enumerate(self.runs):
            if run.engine.executor.was_cut_short:  # a first iteration counts even so, but could not be replayed
                self.runs[index], self._long_job = self._new_run(index), None
        self.submit(self._line_up)

    def pause(self) -> None:
        super().pause()
        self.submit(self._line_up)

    def back(self) -> None:
        self.stop_and(lambda: self._step_to(max(self._iteration - 1, 0)))

    def open_at(self, iteration: int, bests: Sequence[float | None]) -> None:
        """`bests` are what each run's best cost should be there."""

        def job() -> Iterator[None]:
            yield from self._step_to(iteration)
            for run, best in zip(self.runs, bests, strict=True):
                if best is not None and run.best and not math.isclose(run.best.cost, best):
                    self._remark = "not the link's runs: they came from another version or kind of machine"

        self.stop_and(job)

    def link(self) -> str:
        """What follows the app's address. Call it on this thread."""
        problem = self.compared.problem
        if (name := catalogue_name(problem)) is None:
            raise FacoError(
                "A link cannot carry an instance of your own. Pick one from the list to share a comparison."
            )
        shared = replace(spec_of(min(self.runs, key=lambda run: run.iteration)), instance=name)
        shared = replace(shared, ends=problem.ends) if isinstance(problem, Route) else shared
        bests = (run.best.cost if run.best and run.iteration == self._iteration else None for run in self.runs)
        specs = [replace(shared, config=c, expected_best=b) for c, b in zip(self.compared.configs, bests, strict=True)]
        return f"?{write_compare_link(specs)}#compare"

    def frame(self) -> CompareFrame:
        for letter, run in zip(LETTERS, self.runs, strict=False):
            if (diverged := run.timeline.diverged_at) is not None:
                run.timeline.diverged_at = None
                self._fail(FacoError(f"{letter}: {divergence(diverged)}"))
        return CompareFrame(self.compared, tuple(map(Snapshot.of, self.runs)), self._remark)

    @property
    def _iteration(self) -> int:
        return min(run.iteration for run in self.runs)

    def _new_run(self, index: int) -> Run:
        compared = self.compared
        memory = limits().history_megabytes / len(compared.configs)
        try:
            run = Run(
                compared.problem,
                compared.configs[index],
                seed=compared.seed,
                memory=memory,
                indicators=compared.indicators,
            )
        except FacoError as error:
            raise FacoError(f"{LETTERS[index]}: {error}") from None
        self._stop_with_thread(run)
        return run

    def _set_playing(self, playing: bool) -> None:
        self._is_playing, self._remark = playing, ""

    def _step(self) -> None:
        """After one has failed, the others wait for it."""
        slowest = self._iteration
        for run in self.runs:
            if run.iteration == slowest:
                self._advance(run)

    def _line_up(self) -> Iterator[None]:
        """Each run replays from a checkpoint of its own, so a jump that was cut short leaves them apart."""
        if any(run.iteration != self._iteration or run.timeline.is_under_way for run in self.runs):
            yield from self._step_to(self._iteration)

    def _step_to(self, iteration: int) -> Iterator[None]:
        """The runs take turns, an iteration each."""
        self._remark = f"going to iteration {iteration}"
        under_way = [(run, run.stepper.steps_to(iteration)) for run in self.runs]
        while under_way:
            for run, steps in list(under_way):
                with measuring_sparsely(run, run.iteration < iteration - 1):
                    if next(steps, StopIteration) is StopIteration:
                        under_way.remove((run, steps))
            yield
        self._remark = ""
