"""A configuration: a preset, the options that differ from it, and changes at given iterations."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from faco.configuration.declaration import dashed, whole_number
from faco.configuration.options import find_option
from faco.configuration.presets import PRESETS
from faco.errors import FacoError, quoted, suggestion

#: As an option's value: go back to what the preset and the problem give.
DEFAULT = "default"


@dataclass(frozen=True)
class Change:
    """Iteration `at` is the first to use `options`. With `until`, they ramp linearly from `at` to there."""

    at: int
    options: Mapping[str, Any]
    until: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", whole_number("A change's 'at'", self.at, 1))
        object.__setattr__(self, "options", _parsed(self.options))
        if self.until is not None:
            object.__setattr__(self, "until", whole_number("A ramp's 'until'", self.until, self.at + 1))
        if not self.options:
            raise FacoError(f"The change at iteration {self.at} names no option.")
        for name, value in self.options.items():
            option = find_option(name)
            if not option.live:
                raise FacoError(f"{dashed(name)} shapes the trails, so it cannot change during a run.")
            if self.until is not None and (not option.is_numeric or isinstance(value, str)):
                raise FacoError(f"Only numbers can ramp. Drop 'until' to switch {dashed(name)} to {value}.")


@dataclass(frozen=True)
class Config:
    """Independent of any problem, and immutable. Make one with `faco.preset`."""

    preset: str = "mmas"
    options: Mapping[str, Any] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()

    def __post_init__(self) -> None:
        name = dashed(str(self.preset).strip().lower())
        if name not in PRESETS:
            raise FacoError(
                f"preset must be one of {', '.join(PRESETS)}, not {quoted(self.preset)}." + suggestion(name, PRESETS)
            )
        options = {key: value for key, value in _parsed(self.options).items() if value != DEFAULT}
        object.__setattr__(self, "preset", name)
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "changes", tuple(sorted(self.changes, key=lambda change: change.at)))

    def with_options(self, **options: Any) -> "Config":
        return replace(self, options={**self.options, **_parsed(options)})

    def with_change(self, at: int, until: int | None = None, **options: Any) -> "Config":
        """Switch options at an iteration, or ramp numeric ones from `at` to `until`."""
        change = Change(at, options, until)
        earlier = [other for other in self.changes if other.at <= change.at]
        if earlier and until is None and (earlier[-1].at, earlier[-1].until) == (change.at, None):
            change = Change(at, {**earlier.pop().options, **change.options})
        return replace(self, changes=(*earlier, change, *(other for other in self.changes if other.at > change.at)))


def preset(name: str, **options: Any) -> Config:
    """A classic variant, with any options changed: `preset("mmas", rho=0.1)`."""
    return Config(name, options)


def as_config(config: Config | str) -> Config:
    return config if isinstance(config, Config) else Config(config)


def _parsed(options: Mapping[str, Any]) -> dict[str, Any]:
    parsed = {}
    for name, value in options.items():
        option = find_option(name)
        if option.name in parsed:
            raise FacoError(f"{dashed(option.name)} is given twice.")
        is_default = isinstance(value, str) and value.strip().lower() == DEFAULT
        parsed[option.name] = DEFAULT if is_default else option.parse(value)
    return parsed
