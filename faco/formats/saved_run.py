"""A run as one file: its instance, configuration, trace and some of its states.

The states make it open as it was saved, even where a replay would no longer give the same run.
"""

import json
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from faco import __version__
from faco.configuration.budget import is_finite
from faco.configuration.declaration import whole_number
from faco.configuration.former_auto import has_former_auto, with_former_auto
from faco.engine.state import ColonyState, ScoredSolution, Sources
from faco.engine.trace_log import COLUMNS, KINDS
from faco.errors import FacoError
from faco.formats import stored_instance
from faco.formats.archive import Archive, write_archive
from faco.formats.run_file import RunSpec, check_format, read_run_file, write_run_file
from faco.problem import TrustedProblem, as_permutation

#: Format 2 adds each state's ants, sources and edits, and the user's indicators. A mere instance is still format 1.
FORMAT = 2
SUFFIX = ".faco"

_BESTS = ("iteration_best", "restart_best", "best")


@dataclass(frozen=True, eq=False)
class RunHistory:
    #: The moment on show, and then checkpoints. Any may be missing if the user's functions remember something.
    states: list[ColonyState]
    #: The one on show.
    iteration: int
    last_iteration: int
    columns: Sequence[str]
    #: A row for each `stride`-th iteration.
    rows: np.ndarray
    stride: int
    #: Iteration, index in KINDS, cost.
    events: np.ndarray
    #: The iteration of each fork, with its old future's rows.
    ghosts: list[tuple[int, np.ndarray]]


def is_saved_run(source: Path | IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(source) as archive:
            return "run.json" in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return isinstance(source, Path) and source.suffix.lower() == SUFFIX


def write_saved_run(problem: TrustedProblem, spec: RunSpec, history: RunHistory | None) -> bytes:
    """Without a history it is a run that has not begun: the way to keep just an instance."""
    about: dict[str, Any] = {"format": FORMAT if history else 1, "faco": __version__}
    about["instance"] = stored_instance.describe(problem)
    if history:
        about |= {"columns": history.columns, "stride": history.stride}
        about |= {"iteration": history.iteration, "last_iteration": history.last_iteration}
        about |= {"states": list(map(_described, history.states)), "forks": [fork for fork, _ in history.ghosts]}
    parts: dict[str, str | np.ndarray] = {"run.json": json.dumps(about), "run.toml": write_run_file(spec, {})}
    parts |= {f"instance/{name}": array for name, array in stored_instance.arrays_of(problem).items()}
    if not history:
        return write_archive(parts)
    parts |= {"trace": history.rows, "events": history.events}
    parts |= {f"trails/{index}": state.tau for index, state in enumerate(history.states)}
    parts |= {f"ants/{index}": state.ants for index, state in enumerate(history.states) if state.ants is not None}
    kept = enumerate(state.sources for state in history.states)
    parts |= {f"sources/{index}": sources.solutions for index, sources in kept if len(sources.costs)}
    parts |= {f"ghosts/{index}": rows for index, (_, rows) in enumerate(history.ghosts)}
    return write_archive(parts)


def _described(state: ColonyState) -> dict[str, Any]:
    left_out = ("tau", "ants", "costs", "sources", "memory")
    about = {name: value for name, value in vars(state).items() if name not in left_out}
    about["costs"] = None if state.costs is None else state.costs.tolist()
    for name in _BESTS:
        ant = about[name]
        about[name] = ant and {"cost": ant.cost, "solution": ant.solution.tolist(), "iteration": ant.iteration}
    if len(state.sources.costs):
        about["sources"] = {"costs": state.sources.costs.tolist(), "first_spacing": state.sources.first_spacing}
    return about


class SavedRun:
    """Each part is read, and checked, when it is asked for."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        with self.naming_the_file():
            self._archive = Archive(content)
            self._about = json.loads(self._archive.read("run.json"))
            check_format(self._about["format"], FORMAT)
            self.spec = read_run_file(self._archive.read("run.toml"), "run.toml")
            if has_former_auto(self._about.get("faco")):
                self.spec = replace(self.spec, config=with_former_auto(self.spec.config))
            self.instance_name = str(self._about["instance"]["name"])
            self.needs_own_problem = self._about["instance"]["kind"] == stored_instance.OWN
            self.has_history = "states" in self._about

    @contextmanager
    def naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except FacoError as error:
            raise FacoError(f"{self.name}: {error}") from None
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else "it is damaged"
            raise FacoError(f"{self.name}: in its part run.json, {cause}.") from None

    def problem(self) -> TrustedProblem:
        with self.naming_the_file():
            if self.needs_own_problem:
                raise FacoError(
                    f"it is a run on the problem {self.spec.problem or self.instance_name}, and a saved run holds no "
                    "code. If you have that problem, name it with --problem, or pass it to Run.open."
                )
            return stored_instance.restore(self._about["instance"], self._archive)

    def history(self, problem: TrustedProblem, trails_shape: tuple[int, ...], indicators: Sequence[str]) -> RunHistory:
        """Its columns are the usual ones, those of the file's own indicators, and `indicators`."""
        about = self._about
        with self.naming_the_file():
            if about["instance"]["size"] != problem.size:
                raise FacoError(f"it is a run on {about['instance']['size']} items, not on {problem.size}.")
            last = whole_number("last_iteration", about["last_iteration"], 0)
            stride = whole_number("stride", about["stride"], 1)
            states = [self._state(index, problem, trails_shape, last) for index in range(len(about["states"]))]
            columns = list(dict.fromkeys([*COLUMNS, *map(str, about["columns"]), *indicators]))
            rows, events = self._rows("trace", columns), self._archive.array("events")
            if not states and "iteration" not in about:
                raise FacoError("it has no state to open at.")
            shown = (
                whole_number("iteration", about["iteration"], 0, last) if "iteration" in about else states[0].iteration
            )
            if len(rows) != -(-last // stride) or (rows[:, 0] != 1 + stride * np.arange(len(rows))).any():
                raise FacoError(f"its trace does not cover its {last} iterations.")
            if events.shape[1] != 3 or not _are_events(events, last):
                raise FacoError("its events are damaged.")
            forks = enumerate(about["forks"])
            ghosts = [
                (whole_number("A fork", fork, 0), self._rows(f"ghosts/{index}", columns)) for index, fork in forks
            ]
            return RunHistory(states, shown, last, columns, rows, stride, events, ghosts)

    def _rows(self, part: str, columns: Sequence[str]) -> np.ndarray:
        """Columns go by name, so that a later version can add some."""
        stored, names = self._archive.array(part), self._about["columns"]
        if stored.shape[1] != len(names) or np.isinf(stored).any():
            raise FacoError(f"its part {part}.npy is damaged.")
        rows = np.full((len(stored), len(columns)), np.nan)
        for index, name in enumerate(columns):
            if name in names:
                rows[:, index] = stored[:, names.index(name)]
        counted = [COLUMNS.index(name) for name in ("iteration", "solutions", "best", "worst", "deposit_ants")]
        if np.isnan(rows[:, counted]).any():
            raise FacoError(f"its part {part}.npy has gaps.")
        return rows

    def _ants(self, part: str, size: int) -> np.ndarray | None:
        if not self._archive.has_array(part):
            return None
        ants = self._archive.array(part)
        if not len(ants) or ants.shape[1] != size or (np.sort(ants, axis=1) != np.arange(size)).any():
            raise FacoError(f"its part {part}.npy is damaged.")
        return ants.astype(np.int32)

    def _sources(self, index: int, size: int) -> Sources:
        if (about := self._about["states"][index].get("sources")) is None:
            return Sources()
        solutions = self._ants(f"sources/{index}", size)
        if solutions is None or not is_finite(about["first_spacing"]):
            raise FacoError("its sources are damaged.")
        return Sources(solutions, _costs(about["costs"], len(solutions)), float(about["first_spacing"]))

    def _state(self, index: int, problem: TrustedProblem, shape: tuple[int, ...], last: int) -> ColonyState:
        about, tau = self._about["states"][index], self._archive.array(f"trails/{index}")
        if tau.shape != shape or not (np.isfinite(tau) & (tau > 0)).all():
            raise FacoError("its trails do not fit its configuration.")
        iteration = whole_number("A state's iteration", about["iteration"], 0, last)
        bests: dict[str, Any] = {
            name: _ant(about[name], problem, iteration) if about[name] else None for name in _BESTS
        }
        has_run = bests["best"] and bests["iteration_best"] and about["first_cost"] is not None
        if (iteration and not has_run) or not (about["first_cost"] is None or is_finite(about["first_cost"])):
            raise FacoError(f"its state at iteration {iteration} is incomplete.")
        ants = self._ants(f"ants/{index}", problem.size)
        return ColonyState(
            ants=ants,
            costs=None if ants is None else _costs(about["costs"], len(ants)),
            edits_made=whole_number("A state's edits", about.get("edits_made", 0), 0),
            sources=self._sources(index, problem.size),
            tau=tau,
            first_cost=about["first_cost"],
            iteration=iteration,
            solutions=whole_number("A state's solutions", about["solutions"], 0),
            restarted_at=whole_number("A state's last restart", about["restarted_at"], 0, iteration),
            has_converged=bool(about["has_converged"]),
            **bests,
        )


def _ant(about: Mapping[str, Any], problem: TrustedProblem, latest: int) -> ScoredSolution:
    solution, cost = as_permutation(about["solution"], problem.size, "each of its solutions"), float(about["cost"])
    if not np.isclose(worth := problem.objective(solution), cost, rtol=1e-9, atol=0):
        raise FacoError(
            f"it is a run on another instance: a solution that it says is worth {cost:g} is worth {worth:g}."
        )
    solution.setflags(write=False)
    return ScoredSolution(cost, solution, whole_number("A solution's iteration", about["iteration"], 0, latest))


def _costs(values: Any, count: int) -> np.ndarray:
    if len(values) != count or not all(map(is_finite, values)):
        raise FacoError("the costs of its ants are damaged.")
    return np.array(values, dtype=np.float64)


def _are_events(events: np.ndarray, last: int) -> bool:
    in_order = (np.diff(events[:, 0], prepend=1, append=max(last, 1)) >= 0).all()
    return bool(in_order and np.isin(events[:, 1], range(len(KINDS))).all() and np.isfinite(events).all())
