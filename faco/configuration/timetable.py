"""The settings in force at each iteration of a run."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from faco.configuration.config import DEFAULT, Config
from faco.configuration.options import OPTIONS, Settings
from faco.configuration.own_functions import check_supplied
from faco.configuration.resolution import resolve
from faco.configuration.trail_edit import TrailEdit
from faco.errors import FacoError
from faco.limits import check_limit, limits

if TYPE_CHECKING:
    from faco.problem import TrustedProblem


@dataclass(frozen=True)
class _Ramp:
    at: int
    until: int
    start: float
    end: float

    def value(self, iteration: int) -> float:
        if iteration >= self.until:
            return self.end
        return self.start + (self.end - self.start) * (iteration - self.at) / (self.until - self.at)


class Timetable:
    """A pure function of the iteration, so that a rewound run meets the same settings again.

    Every change is checked when the timetable is built, not when the run gets there.
    """

    def __init__(self, config: Config, problem: "TrustedProblem") -> None:
        self.config = config
        self.change_points = {change.at for change in config.changes}
        self._edits: dict[int, list[TrailEdit]] = {}
        for edit in config.edits:
            self._edits.setdefault(edit.at, []).append(edit)
        self._problem = problem
        self._starts = [0]
        self._stages: list[dict[str, Any]] = [dict(config.options)]
        self._last: tuple[tuple[int, int], Settings] | None = None
        check_limit(len(config.changes) + len(config.edits), limits().changes, "changes")
        check_supplied(config)
        first = self._with_room(resolve(config.preset, config.options, problem))
        self._fixed = {name: getattr(first, name) for name, option in OPTIONS.items() if not option.live}
        for change in config.changes:
            stage = {**self._stages[-1], **change.options}
            if change.until is not None:
                before = self._checked(change.at)
                for name, end in change.options.items():
                    stage[name] = _Ramp(change.at, change.until, getattr(before, name), end)
            self._starts.append(change.at)
            self._stages.append({name: value for name, value in stage.items() if value != DEFAULT})
        for change in config.changes:
            for iteration in (change.at - 1, change.at, change.until or change.at):
                self._checked(iteration)

    def options_at(self, iteration: int) -> dict[str, Any]:
        """The options that the user has set, as they stand at an iteration."""
        options = dict(self._stages[bisect_right(self._starts, iteration) - 1])
        for name, ramp in options.items():
            if isinstance(ramp, _Ramp):
                value = ramp.value(iteration)
                options[name] = round(value) if OPTIONS[name].kind is int else value
        return options

    def edits_at(self, iteration: int) -> Sequence[TrailEdit]:
        """Those that the ants of an iteration are the first to meet."""
        return self._edits.get(iteration, ())

    def at(self, iteration: int) -> Settings:
        if self._last is not None and not self.change_points:
            return self._last[1]
        stage = bisect_right(self._starts, iteration) - 1
        ramps_end = max((v.until for v in self._stages[stage].values() if isinstance(v, _Ramp)), default=0)
        moment = (stage, min(iteration, ramps_end))
        last = self._last
        if last is None or last[0] != moment:
            options = {**self.options_at(iteration), **self._fixed}
            self._last = last = (moment, resolve(self.config.preset, options, self._problem))
        return last[1]

    def _with_room(self, settings: Settings) -> Settings:
        if settings.ants > (most := limits().placements // self._problem.size):
            raise FacoError(f"ants = {settings.ants} is too many at this size. Use {most} at most.")
        return settings

    def _checked(self, iteration: int) -> Settings:
        try:
            return self._with_room(self.at(iteration))
        except FacoError as error:
            raise FacoError(f"At iteration {iteration}: {error}") from None
