"""The generic and the free space. Their conditions are worked out from the options' own rules."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from faco.configuration.compatibility import local_search_names
from faco.configuration.config import Config
from faco.configuration.declaration import dashed, underscored
from faco.configuration.options import NEIGHBOUR_RULES, OPTIONS, OWN, find_option
from faco.configuration.resolution import applies, resolve, unchecked
from faco.configuration.timetable import Timetable
from faco.errors import FacoError, quoted
from faco.problem import TrustedProblem
from faco.tuning.parameters import DIGITS, Parameter, Span, Values, nearest_point

SPACES = GENERIC, FREE = "generic", "free"
PRESET = "preset"

_CLASSIC = ("as", "eas", "ras", "mmas", "acs", "bwas")
#: What each classic variant is known by, beyond the numbers that all have.
_OWN_TO = {"q0": ["acs"], "weight_elitist": ["eas", "ras"], "rank": ["ras"], "mutation": ["bwas"]}
_GENERIC = {PRESET, "local_search", "ants", "alpha", "beta", "rho", "candidates", "xi", "restart_after", *_OWN_TO}
_SPANS = {
    "ants": Span(1, 100, True, True), "alpha": Span(0, 5), "beta": Span(0, 10), "rho": Span(0.01, 1, is_log=True),
    "destroy_size": Span(2, 100, True, True), "new_arcs": Span(2, 32, True, True), "wander": Span(0, 1),
    "sources": Span(1, 50, True, True), "source_cycle": Span(100, 10_000, True, True),
    "candidates": Span(5, 50, True, True), "q0": Span(0, 1), "xi": Span(0.01, 1, is_log=True),
    "rank": Span(0, 10, True), "weight_general": Span(0.1, 10, is_log=True), "update_factor": Span(0, 2),
    "schedule_value": Span(1, 100, True, True), "best_probability": Span(0, 1),
    "weight_elitist": Span(1, 100, is_log=True), "mutation": Span(0, 0.5), "mutation_strength": Span(0.1, 4),
    "p_best": Span(0.001, 0.5, is_log=True), "bound_ratio": Span(0.001, 0.5, is_log=True),
    "slack": Span(0, 1), "restart_after": Span(5, 500, True, True), "restart_branching": Span(1, 3),
    "restart_convergence": Span(0.8, 1), "restart_distance": Span(0.01, 0.3), "branching_lambda": Span(0.01, 0.5),
}  # fmt: skip
#: Defaults of many other options follow these.
_PARENT_OPTIONS = (PRESET, "local_search", "representation")
#: Options that restrict each other. Those of different groups do not.
_GROUPS = (
    ("first_decision", "decision_rule", "evaporation", "upgrade"),
    ("limits", "schedule"),
    ("bound_upper", "weight_elitist"),
)
#: Beyond this, a full matrix of trails would be hopeless or would not fit.
_LARGEST_DENSE = 3000


class Space:
    """Options that it does not vary keep the values of `start`.

    `within` is what `described` gave in an earlier version of faco. Options and values added since are then left out.
    """

    def __init__(
        self, kind: str, only: Sequence[str], start: Config, problems: Sequence[TrustedProblem],
        within: Mapping[str, Any] | None = None,
    ) -> None:  # fmt: skip
        if kind not in SPACES:
            raise FacoError(f"space must be {' or '.join(SPACES)}, not {quoted(kind)}.")
        if len({problem.key for problem in problems}) > 1:
            raise FacoError("Tune for one problem at a time: these instances are of different kinds.")
        if start.changes:
            raise FacoError("A tuner varies options for a whole run. Remove the mid-run changes from its start.")
        for problem in problems:
            Timetable(start, problem)
        by_size = sorted(problems, key=lambda problem: problem.size)
        ends = {(problem.symmetric, end): problem for end in (1, -1) for problem in by_size[::end]}
        self.start, self._problems = start, list({id(problem): problem for problem in ends.values()}.values())
        self._is_classic = kind == GENERIC and not only
        self._smallest, self._largest = by_size[0].size, by_size[-1].size

        wanted = {PRESET: start.preset, **vars(resolve(start.preset, start.options, problems[0]))}
        if wanted["local_search"] == "specific":
            wanted["local_search"] = next(iter(problems[0].local_searches()))
        named = {PRESET if underscored(name) == PRESET else find_option(name).name for name in only}
        fixed = {name for name, option in OPTIONS.items() if option.group == OWN or callable(wanted[name])}
        if named & fixed:
            raise FacoError(f"{dashed(min(named & fixed))} is your own here, so there is nothing to tune.")
        # λ only gives the scale of restart-branching. Own weights rule out what changes trails at each move.
        fixed |= {"branching_lambda", *["family", "move_deposit"] * callable(wanted["weights"])}
        chosen = named or (_GENERIC if kind == GENERIC else set(OPTIONS)) - fixed
        categorical = [name for name in OPTIONS if name not in _SPANS]
        order = dict.fromkeys([*_PARENT_OPTIONS, *itertools.chain(*_GROUPS), *categorical, *_SPANS])
        self._domains = {name: self._domain(name, wanted[name]) for name in order if name in chosen}
        if within is not None:
            for name in self._domains.keys() - _SPANS.keys():
                self._domains[name] = tuple(v for v in self._domains[name] if v in within.get(name, [wanted[name]]))
        self._valid = {group: self._valid_mixes(group) for group in _GROUPS}
        tuned = [name for name in self._domains if within is None or name in within]
        self.parameters = [parameter for name in tuned for parameter in self._parameters_for(name)]
        if idle := named - {parameter.option for parameter in self.parameters}:
            raise FacoError(f"{dashed(min(idle))} has no effect in this configuration, so there is nothing to tune.")
        self.start_values = nearest_point(self.parameters, wanted)

    def config(self, values: Values) -> Config:
        options = {name: value for name, value in values.items() if name != PRESET}
        kept = {name: value for name, value in self.start.options.items() if name not in self._domains}
        return Config(values.get(PRESET, self.start.preset), kept | options, edits=self.start.edits)

    def described(self) -> dict[str, Any]:
        """For each option that it varies, its categories or its span, as JSON holds them."""
        domains: dict[str, Any] = {}
        for parameter in self.parameters:
            if isinstance(parameter.domain, Span):
                domains.setdefault(parameter.option, asdict(parameter.domain))
            else:
                domains[parameter.option] = list(dict.fromkeys([*domains.get(parameter.option, []), *parameter.domain]))
        return domains

    def _domain(self, name: str, at_start: Any) -> tuple[Any, ...]:
        """Its categories; or for a number some spans, of which the first valid one is used."""
        if name in _SPANS:
            span = _SPANS[name]
            if span.is_whole:
                span = replace(span, low=min(span.low, at_start), high=max(span.high, at_start))
            else:
                low = max(math.floor(at_start * 10**DIGITS), span.is_log or name == "rho") / 10**DIGITS
                span = replace(span, low=min(span.low, low), high=max(span.high, math.ceil(at_start)))
                span = replace(span, high=_SPANS[name].high) if at_start <= _SPANS[name].high else span
            if name == "destroy_size":
                span = replace(span, low=min(span.low, self._smallest), high=min(span.high, self._smallest))
            return (span, replace(span, low=2)) if name == "weight_elitist" else (span,)
        values: Sequence[Any]
        if name == PRESET:
            values = _CLASSIC
        elif name == "local_search":
            own = set.intersection(*(set(problem.local_searches()) for problem in self._problems))
            names = local_search_names(self._problems[0])
            values = ["none", *(search for search in names if search in own)] if own else names
        elif self._largest > _LARGEST_DENSE and name in ("representation", "decision_rule", "evaporation"):
            values = NEIGHBOUR_RULES if name == "decision_rule" else ()
        elif OPTIONS[name].is_numeric:
            raise NotImplementedError(f"_SPANS has no range for {name}.")
        else:
            values = list(OPTIONS[name].choices) or [False, True]
        return tuple(dict.fromkeys([*values, at_start]))

    def _mixes(self, names: Sequence[str]) -> Iterator[dict[str, Any]]:
        tuned = [name for name in self._domains if name in names]
        for values in itertools.product(*(self._domains[name] for name in tuned)):
            yield dict(zip(tuned, values, strict=True))

    def _sample_config(self, mix: Mapping[str, Any]) -> Config:
        return self.config({name: value.low if isinstance(value, Span) else value for name, value in mix.items()})

    def _valid_mixes(self, group: Sequence[str]) -> list[dict[str, Any]]:
        return [mix for mix in self._mixes([*_PARENT_OPTIONS, *group]) if self._is_valid(self._sample_config(mix))]

    def _is_valid(self, config: Config) -> bool:
        try:
            for problem in self._problems:
                resolve(config.preset, config.options, problem)
        except FacoError:
            return False
        return True

    def _parameters_for(self, name: str) -> list[Parameter]:
        group = next((group for group in _GROUPS if name in group), _GROUPS[0] if name in _PARENT_OPTIONS else ())
        conditions = [condition.option for condition in OPTIONS[name].when] if name in OPTIONS else []
        earlier = list(itertools.takewhile(name.__ne__, self._domains))
        related = (*_PARENT_OPTIONS, *group, *conditions)
        parents = [other for other in earlier if other in related and other not in _SPANS]
        allowed: dict[tuple[Any, ...], set[Any]] = {}
        for mix in self._valid[group] if group else self._mixes([name]):
            for rest in self._mixes([parent for parent in parents if parent not in mix]):
                allowed.setdefault(tuple((mix | rest)[parent] for parent in parents), set()).add(mix[name])
        domains = {}
        for case, values in allowed.items():
            domain = tuple(value for value in self._domains[name] if value in values)
            is_active = self._has_effect(name, dict(zip(parents, case, strict=True)))
            domains[case] = (domain[0] if name in _SPANS else domain) if is_active else None
        return _split(name, parents, domains)

    def _has_effect(self, name: str, mix: Mapping[str, Any]) -> bool:
        if name == PRESET:
            return True
        if self._is_classic and mix[PRESET] not in _OWN_TO.get(name, [mix[PRESET]]):
            return False
        # A number that is tuned too will mostly be above 0.
        tuned_numbers = _SPANS.keys() & self._domains
        raised = {c.option: _SPANS[c.option].high for c in OPTIONS[name].when if c.option in tuned_numbers}
        config = self.config({**mix, **raised})
        return any(applies(OPTIONS[name], unchecked(config.preset, config.options, p), p) for p in self._problems)


def _split(option: str, parents: Sequence[str], domains: Mapping[tuple[Any, ...], Any]) -> list[Parameter]:
    """One parameter for each domain, on as few parents as tell the domains apart."""
    subsets = (kept for size in range(len(parents) + 1) for kept in itertools.combinations(range(len(parents)), size))
    for kept in subsets:
        pairs = dict.fromkeys((tuple(case[index] for index in kept), domain) for case, domain in domains.items())
        if len({case for case, _ in pairs}) == len(pairs):
            break
    distinct = [domain for domain in dict.fromkeys(domains.values()) if domain is not None]
    return [
        Parameter(
            name=option if len(distinct) == 1 else f"{option}_{number}",
            option=option,
            domain=domain,
            parents=tuple(parents[index] for index in kept),
            cases=tuple(case for case, its_domain in pairs if its_domain == domain),
        )
        for number, domain in enumerate(distinct, 1)
    ]
