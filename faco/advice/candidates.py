"""The changes that are worth a trial."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from faco.configuration.config import Config
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applicable, applies, has_heuristic, preset_value, resolve
from faco.debugger import remedies
from faco.debugger.diagnosis import Finding
from faco.debugger.remedies import Remedy
from faco.engine.main_loop import check_start
from faco.errors import FacoError
from faco.problem import TrustedProblem

#: An option's neighbours are the nearest of these that differ from its value by a factor of 1.4 or more.
_STEPS: dict[str, Sequence[float]] = {
    "alpha": (0.5, 1.0, 1.5, 2.5, 5.0),
    "beta": (0.0, 1.0, 2.0, 5.0, 10.0),
    "rho": (0.002, 0.02, 0.1, 0.3, 0.7),
    "q0": (0.0, 0.5, 0.9),
    "xi": (0.02, 0.1, 0.3),
    "ants": (3, 10, 25, 50),
    "candidates": (8, 20),
}
_USUAL_RANGES = {
    "alpha": (1, 2), "beta": (2, 6), "rho": (0.02, 0.5), "q0": (0, 0.9), "ants": (10, 100_000),
    "candidates": (10, 1_000_000), "restart_after": (100, 1e9),
}  # fmt: skip
_PLAIN: Remedy = {"penalise_worst": False, "mutation": 0.0}
_COLONY_SYSTEM: Remedy = {
    "family": "ant-colony-system", "q0": 0.9, "xi": 0.1, "rho": 0.1, "alpha": 1.0, "schedule": "best", "rank": 0,
    "move_deposit": "none", "weight_elitist": 1.0, "bound_upper": "acs", "limits": False, **_PLAIN,
}  # fmt: skip
#: ρ · iterations at which MAX-MIN Ant System has time both to settle and to search around its best.
_EVAPORATION_IN_A_RUN = 50


@dataclass(frozen=True, eq=False)
class Candidate:
    remedy: Remedy
    #: What the diagnosis saw, if that suggested it.
    symptom: str = ""

    def repeats(self, better: "Candidate") -> bool:
        """Whether it only adds to the better one, or is a long remedy that differs from it in a detail."""
        shared = len(self.remedy.items() & better.remedy.items())
        return shared == len(better.remedy) or shared >= max(4, len(better.remedy) - 2)

    def joined(self, other: "Candidate") -> "Candidate":
        return Candidate(self.remedy | other.remedy, self.symptom or other.symptom)


class Candidates:
    """Makes them for one configuration. None replaces a function of the user's, and none comes twice."""

    def __init__(self, problem: TrustedProblem, config: Config) -> None:
        self._problem, self._config = problem, config
        self.settings = resolve(config.preset, config.options, problem)
        self._seen = [applicable(self.settings, problem)]

    def first(self, findings: Sequence[Finding], iterations: int, counts_iterations: bool) -> list[Candidate]:
        """`iterations` is about how many a run makes. If the budget counts them, fewer ants would only do less."""
        symptoms = [Candidate(dict(found.remedy), found.evidence) for found in findings]
        numbers = [one for name in _STEPS for one in self._neighbours(name, counts_iterations)]
        return self.usable([*symptoms, *map(Candidate, [*numbers, *self._single_parts(), *self._variants(iterations)])])

    def local_searches(self) -> list[Candidate]:
        """The problem's own. A generic one takes thousands of evaluations for each ant."""
        names, present = list(self._problem.local_searches()), self.settings.local_search
        others = names[:1] if present == "none" else names[1:] if present == "specific" else names
        return self.usable(Candidate({"local_search": name}) for name in others)

    def usable(self, candidates: Iterable[Candidate]) -> list[Candidate]:
        """The new and valid ones, without the options that change nothing."""
        found = []
        for candidate in candidates:
            changed = {name: value for name, value in candidate.remedy.items() if getattr(self.settings, name) != value}
            if any(callable(getattr(self.settings, name)) for name in changed):
                continue
            try:
                config = self._config.with_options(**changed)
                check_start(config, self._problem)
            except FacoError:
                continue
            in_force = applicable(resolve(config.preset, config.options, self._problem), self._problem)
            if in_force not in self._seen:
                self._seen.append(in_force)
                found.append(replace(candidate, remedy={name: changed[name] for name in changed if name in in_force}))
        return found

    def _neighbours(self, name: str, counts_iterations: bool) -> Iterator[Remedy]:
        """The next step down, the next step up, and the preset's value."""
        if not applies(OPTIONS[name], self.settings, self._problem):
            return
        value = getattr(self.settings, name)
        lower = [step for step in _STEPS[name] if 1.4 * step <= value]
        higher = [step for step in _STEPS[name] if step >= 1.4 * value and step > value]
        for new in (*lower[-1:], *higher[:1], self._usual(name)):
            if not (name == "ants" and counts_iterations and new < value):
                yield {name: new}

    def _usual(self, name: str) -> Any:
        return preset_value(name, self._config.preset, self._config.options, self._problem)

    def _single_parts(self) -> Iterator[Remedy]:
        settings = self.settings
        if settings.restart == "never":
            yield {"restart": "distance", "restart_after": 20}
        elif settings.restart_after < 100:
            yield {"restart_after": 250}
        if callable(settings.update):
            if not settings.limits:
                yield {"limits": True, "bound_lower": "p-best"}
        elif settings.family == "ant-colony-system":
            yield {"limits": False}
        elif not settings.limits:
            yield remedies.bounds(settings)
        elif settings.schedule in ("static", "iteration-best"):
            yield {"schedule": "adaptive"}

    def _variants(self, iterations: int) -> Iterator[Remedy]:
        """Known good points. They help where several options are off at once, and no single step does."""
        settings = self.settings
        unusual = [name for name, (low, high) in _USUAL_RANGES.items() if not low <= getattr(settings, name) <= high]
        repair = {name: self._usual(name) for name in unusual if name in self._config.options}
        yield repair
        if callable(settings.update):
            return
        rho = min((0.02, 0.05, 0.1, 0.2, 0.4), key=lambda rho: abs(rho - _EVAPORATION_IN_A_RUN / max(iterations, 1)))
        max_min = repair | remedies.max_min(settings, rho) | _PLAIN | {"q0": 0.0}
        yield from (max_min, max_min | {"q0": 0.5}, repair | _COLONY_SYSTEM)
        if has_heuristic(settings, self._problem) and settings.beta < 5:
            yield max_min | {"beta": 5.0}
        if settings.local_search != "none" or settings.representation == "position":
            copying = {"first_decision": "destroy" if settings.representation == "position" else "focused"}
            yield from (repair | copying, max_min | copying)
