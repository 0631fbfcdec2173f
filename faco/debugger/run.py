"""A colony with the debugger, as users call it. The work is done by its parts and by this folder's functions."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.configuration.config import Change, Config
from faco.configuration.declaration import whole_number
from faco.configuration.own_functions import functions_in, supplied
from faco.configuration.trail_edit import TrailEdit
from faco.debugger.diagnosis import Finding, diagnose
from faco.debugger.exports import exported
from faco.debugger.layers import layer_of
from faco.debugger.persistence import restore_history, saved_run_bytes
from faco.debugger.stepped_construction import Decision
from faco.debugger.stepper import Stepper
from faco.debugger.stop_conditions import Goal
from faco.debugger.timeline import DEFAULT_MEMORY, Ghost, Timeline
from faco.debugger.trail_history import TrailHistory
from faco.engine.colony import Colony
from faco.engine.own_rules import Indicators
from faco.engine.state import ColonyState
from faco.errors import FacoError
from faco.formats.saved_run import SavedRun
from faco.formats.text import read_bytes
from faco.problem import Origin
from faco.progress import progress_bar
from faco.storage import write_atomically
from faco.user_functions import Function

if TYPE_CHECKING:
    import pandas as pd


class Run(Colony):
    """A `Colony` that can also be rewound, stepped inside an iteration, inspected, diagnosed and saved.

    Args:
        problem: What `faco.load` takes or returns, or any object with a `size` and an `objective(solution)`.
        config: A `Config` from `faco.preset`, or a preset's name.
        seed: A whole number from 0 up, from which all random choices follow.
        threads: How many threads share the ants.
        memory: The megabytes that its history may take, however long it runs. With fewer, going back is slower.
        indicators: Functions `k(tau, it)` by name. Each gives a number in every iteration, as a column of `trace`.

    Attributes:
        timeline, stepper: For faco's own use, like `engine`. They may change in any release.

    >>> run = faco.Run(faco.load("europe50"), faco.preset("mmas", alpha=0))
    >>> run.go_to(80)
    >>> run.diagnose()[0].remedy
    {'alpha': 1.0}
    >>> run.go_to(40)
    >>> run.change(alpha=1)
    >>> run.last_iteration, run.ghosts[0].fork
    (40, 40)
    """

    def __init__(
        self, problem: Any, config: Config | str = "mmas", *, seed: int = 1, threads: int = 1,
        memory: float = DEFAULT_MEMORY, indicators: Indicators | None = None,
    ) -> None:  # fmt: skip
        super().__init__(problem, config, seed=seed, threads=threads, indicators=indicators)
        self.timeline = Timeline(self.engine, memory)
        self.stepper = Stepper(self.engine, self.timeline)

    @classmethod
    def open(
        cls, path: str | os.PathLike[str], problem: Any = None, *, threads: int = 1, memory: float = DEFAULT_MEMORY,
        indicators: Indicators | None = None, **functions: Function,
    ) -> "Run":  # fmt: skip
        """Open a file that `save` or the page has written.

        Args:
            path: The file.
            problem: Only for a run on your own problem, since a saved run holds no code.
            threads: How many threads share the ants.
            memory: The megabytes that the history may take.
            indicators: Your own indicators, if they are to go on. Their values so far are in the file.
            **functions: Only for a run with your own rules: each of them again, as in `update=f`.

        Returns:
            The run, at the iteration at which it was saved.
        """
        file = SavedRun(read_bytes(Path(path)), Path(path).name)
        if problem is None:
            problem = file.problem()
            problem.origin = Origin(os.fspath(path))
        if unknown := functions.keys() - dict(functions_in(file.spec.config)).keys():
            raise FacoError(f"{file.name} was not run with a function as {min(unknown)}. Use change after opening it.")
        config, seed = supplied(file.spec.config, functions), file.spec.seed_or_default
        run = cls(problem, config, seed=seed, threads=threads, memory=memory, indicators=indicators)
        if (iteration := restore_history(run, file)) != run.iteration:
            run.go_to(iteration)
        return run

    @property
    def last_iteration(self) -> int:
        """The furthest iteration reached. After going back, it is larger than `iteration`."""
        return self.engine.log.end

    @property
    def ghosts(self) -> list[Ghost]:
        """The last four futures that a `change` has replaced, each with its `fork` and its `trace`."""
        return self.timeline.ghosts

    @ghosts.setter
    def ghosts(self, ghosts: list[Ghost]) -> None:
        self.timeline.ghosts = ghosts

    def step(self) -> None:
        """Run one iteration, or the rest of one that smaller steps have begun."""
        self.stepper.step()

    def step_phase(self) -> str:
        """Run one phase of an iteration, or the rest of construction. `iteration` goes up after the last phase.

        Returns:
            Its name: "construct", "local search", "evaporate", "deposit", "clamp" or "restart".
        """
        return self.stepper.step_phase()

    def step_decision(self, ant: int = 0) -> Decision | None:
        """Let one ant make its next decision. Past construction, this first completes the iteration.

        Args:
            ant: Its number, from 0. Naming another ant than before starts the construction again.

        Returns:
            The decision, with the trail, heuristic and probability of each free choice. None once the ant has no
            decision left; all ants then finish constructing.

        >>> decision = faco.Run(faco.load("circle24")).step_decision()
        >>> len(decision.columns), round(float(decision.probability.sum()), 9)
        (23, 1.0)
        """
        return self.stepper.step_decision(ant)

    def go_to(self, iteration: int) -> None:
        """Go back or forward. The run is then exactly as it was, or would have been, after that iteration.

        Args:
            iteration: From 0 up. It may lie beyond `last_iteration`.
        """
        target = whole_number("iteration", iteration, 0)
        with progress_bar() as update:
            for _ in self.stepper.steps_to(target):
                update(self.iteration / target, f"iteration {self.iteration} of {target}")

    def change(self, **options: Any) -> None:
        """Use other option values from the next iteration on.

        After going back, this forks the run: the old future becomes a ghost, and its changes and edits are dropped.

        Args:
            **options: The new values, such as `rho=0.1`. The value "default" goes back to the preset's.

        Raises:
            FacoError: If a value is not valid, or its option cannot change during a run. Then nothing changes.
        """
        super().change(**options)

    def _go_on_with(self, edited: Callable[[Config], Config]) -> None:
        def is_kept(step: Change | TrailEdit) -> bool:
            return not self.iteration + 1 < step.at <= self.last_iteration + 1

        config = self.config
        kept = replace(
            config, changes=tuple(filter(is_kept, config.changes)), edits=tuple(filter(is_kept, config.edits))
        )
        timetable = self.engine.timetable_for(edited(kept))
        self.stepper.drop_open_iteration()
        self.timeline.fork()
        self.engine.timetable = timetable
        self.engine.make_edits()

    def _last_state(self) -> ColonyState:
        if self.iteration and self.stepper.last_whole_state().ants is None and self.stepper.open_iteration is None:
            self.go_to(self.iteration)
        return self.stepper.last_whole_state()

    def run_until(
        self, what: str | None = None, *, target: float | None = None, below: float | None = None,
        above: float | None = None, within: int = 10_000,
    ) -> bool:  # fmt: skip
        """Step until something happens.

        Args:
            what: "new best", "restart", or a column of the trace. Leave it out to wait for `target`.
            target: Stop when the best cost is this good.
            below: Stop when the column falls below this value.
            above: Stop when the column rises above this value.
            within: Give up after so many iterations.

        Returns:
            Whether it happened.

        >>> faco.Run(faco.load("circle24")).run_until(target=15032)
        True
        """
        goal, within = Goal.of(what, target, below, above, self.trace.columns), whole_number("within", within, 1)
        if goal.begin(self):
            return True
        for _ in range(within):
            self.step()
            if goal.is_met(self):
                return True
        return False

    def layer(self, name: str) -> np.ndarray:
        """Get a value for each trail.

        Args:
            name: "trail" for τ, "heuristic" for η, "probability" for the chance of each choice if all were free,
                "change" for what the last step did to τ, or "use" for the share of the last ants that used it.

        Returns:
            A matrix in the shape of `pheromone`.
        """
        return layer_of(self, name).matrix()

    def trail_history(self, row: int, column: int, *, since: int = 0) -> "pd.DataFrame":
        """Follow one trail through the run. This replays the run, and so takes as long as that did.

        Args:
            row: The trail's row in `pheromone`.
            column: Its column.
            since: Leave out the iterations up to this one.

        Returns:
            A data frame with a row for each iteration: the `trail`, `tau_min` and `tau_max` at its end, and what was
            added by the ants' `moves`, by the ranked `ants`, and by the iteration best (`ib`), the restart best (`rb`)
            and the best so far (`bs`). `own` is the change by your own update, and `edit` that by hand.
        """
        import pandas as pd

        history, since = TrailHistory(self, row, column), whole_number("since", since, 0, self.iteration)
        for _ in history.fill(since):
            pass
        return pd.DataFrame(history.columns(since)).astype({"iteration": int})

    def diagnose(self) -> list[Finding]:
        """Look for common faults in the iterations since the options last changed. It needs at least 30.

        Returns:
            The findings, causes before their effects. `run.change(**finding.remedy)` tries one's remedy.
        """
        return diagnose(self)

    def export(self, kind: str) -> str:
        """Describe the run, up to its present iteration, for another tool.

        Args:
            kind: "toml" for a configuration file; "command", "python" or "link" for a way to repeat the run; "trace" or
                "matrix" for CSV; "solution" for the best solution in its library's format. For a TSP, "route" gives the
                best tour as CSV in visiting order, and "geojson" gives it for a map.

        Returns:
            The text.

        >>> print(faco.Run(faco.load("ta001"), "acs").export("command"), end="")
        faco run ta001 --preset acs --seed 1
        """
        return exported(self, kind)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the instance, the configuration, the trace and some checkpoints into one file, for `Run.open`.

        Args:
            path: The file, by custom with the suffix .faco. One that exists is replaced.
        """
        write_atomically(Path(path), saved_run_bytes(self))
