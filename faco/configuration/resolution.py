"""Turns a configuration into definite settings for one problem."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from faco.configuration.compatibility import check_mix
from faco.configuration.declaration import Derived, Option
from faco.configuration.options import BUILT_IN, OPTIONS, Settings, find_option
from faco.configuration.presets import PRESETS

if TYPE_CHECKING:
    from faco.problem import TrustedProblem


class _LazySettings:
    """Option values as attributes, each worked out when a rule first asks for it."""

    def __init__(self, problem: "TrustedProblem", values: Mapping[str, Any]) -> None:
        self.problem = problem
        self._values = values

    def __getattr__(self, name: str) -> Any:
        option = OPTIONS[name]
        value = self._values.get(name, option.default)
        if isinstance(value, Derived):
            value = value.rule(self)
        if option.may_follow and value == option.may_follow:
            value = option.kind(getattr(self, value))
        setattr(self, name, value)
        return value


def resolve(preset: str, options: Mapping[str, Any], problem: "TrustedProblem") -> Settings:
    settings = unchecked(preset, options, problem)
    check_mix(settings, problem)
    return settings


def unchecked(preset: str, options: Mapping[str, Any], problem: "TrustedProblem") -> Settings:
    known = _lazy_settings(preset, options, problem)
    return Settings(**{name: getattr(known, name) for name in OPTIONS})


def preset_value(name: str, preset: str, options: Mapping[str, Any], problem: "TrustedProblem") -> Any:
    """What one option would be if the user had set only the others."""
    return getattr(_lazy_settings(preset, {other: options[other] for other in options if other != name}, problem), name)


def _lazy_settings(preset: str, options: Mapping[str, Any], problem: "TrustedProblem") -> _LazySettings:
    """The user's options outrank the problem's defaults, which outrank the preset's."""
    values = dict(PRESETS[preset].values)
    for name, value in ({} if PRESETS[preset].is_exact else problem.defaults(preset)).items():
        option = find_option(name)
        values[option.name] = value if isinstance(value, Derived) else option.parse(value)
    # That β = 0 speaks only of the problem's own heuristic.
    if options.get("heuristic") is not None and values.get("beta") == 0:
        del values["beta"]
    return _LazySettings(problem, {**values, **options})


def has_heuristic(settings: Settings, problem: "TrustedProblem") -> bool:
    return settings.heuristic is not None or problem.has_heuristic(settings.representation)


def applies(option: Option, settings: Settings, problem: "TrustedProblem") -> bool:
    if option.needs_heuristic and not has_heuristic(settings, problem):
        return False
    if option.needs and not getattr(problem, option.needs):
        return False
    if option.name == "weight_elitist" and settings.bound_upper in ("eas", "ras"):
        return True
    return all(condition.holds(settings) for condition in option.when)


def applicable(settings: Settings, problem: "TrustedProblem") -> dict[str, Any]:
    """The values of the options that have an effect. Of the user's own parts, only those that are given."""
    values = {name: getattr(settings, name) for name, option in OPTIONS.items() if applies(option, settings, problem)}
    return {name: value for name, value in values.items() if value not in (None, BUILT_IN)}
