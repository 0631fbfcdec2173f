"""What an option is, and how a value for it is checked."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from faco.errors import FacoError, quoted, suggestion
from faco.user_functions import Function, function_name, takes

_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}


def dashed(name: str) -> str:
    """The spelling of flags, TOML keys and messages."""
    return name.replace("_", "-")


def underscored(name: str) -> str:
    """The spelling of Python keywords."""
    return name.strip().lower().replace("-", "_")


@dataclass(frozen=True)
class Derived:
    """A default that follows the problem or other options, which `rule` reads as attributes."""

    description: str
    rule: Callable[[Any], Any]


@dataclass(frozen=True)
class When:
    """Holds if another option has one of `values`, or, with no values, is above zero."""

    option: str
    values: tuple[str | int, ...] = ()
    negated: bool = False

    def holds(self, settings: Any) -> bool:
        value = getattr(settings, self.option)
        return (value in self.values if self.values else bool(value)) != self.negated

    def __str__(self) -> str:
        wanted = " or ".join(str(value).lower() for value in self.values) or "above 0"
        return f"{dashed(self.option)} is {'not ' if self.negated else ''}{wanted}"


@dataclass(frozen=True)
class Option:
    name: str
    kind: type
    default: Any
    group: str
    help: str
    symbol: str = ""
    low: float = 0
    high: float = math.inf
    #: What the page's arrow keys add.
    step: float = 1
    #: Each value with its meaning.
    choices: Mapping[str, str] = field(default_factory=dict)
    #: The option has an effect only where all of these hold.
    when: tuple[When, ...] = ()
    needs_heuristic: bool = False
    #: An attribute that the problem must have set, or else the option has no effect.
    needs: str = ""
    #: Can change in the middle of a run.
    live: bool = True
    #: The name of another option that is accepted as a value, and is then followed.
    may_follow: str = ""
    #: Problems add values of their own.
    open_ended: bool = False
    #: If it accepts a user's function: the names of that function's arguments.
    arguments: tuple[str, ...] = ()
    #: For a value that belongs to one instance and may be left out: `parser(value, the option's name)` checks it.
    parser: Callable[[Any, str], Any] | None = None

    @property
    def is_numeric(self) -> bool:
        return self.kind in (int, float)

    @property
    def accepted(self) -> str:
        """The valid values, in words."""
        if self.kind is bool:
            return "true or false"
        if self.choices:
            return "one of " * (len(self.choices) > 1) + ", ".join(self.choices)
        noun = "a whole number" if self.kind is int else "a number"
        low, high = (f"{end:.0f}" if end >= 1 else f"{end:g}" for end in (self.low, self.high))
        return f"{noun} from {low} to {high}" + (f', or "{self.may_follow}"' if self.may_follow else "")

    def parse(self, value: Any) -> Any:
        """The checked value, from Python, TOML or command-line text."""
        if self.parser:
            return self.parser(value, dashed(self.name))
        if self.arguments and callable(value):
            return self._checked_function(value)
        word = dashed(value.strip().lower()) if isinstance(value, str) else None
        if self.open_ended and word:
            return word if word in self.choices else value.strip()
        if word in self.choices or (self.may_follow and word == self.may_follow):
            return word
        if self.kind is bool and str(value).strip().lower() in _TRUTHS:
            return _TRUTHS[str(value).strip().lower()]
        if self.is_numeric:
            number = _as_number(value)
            if self.low <= number <= self.high and (self.kind is float or number.is_integer()):
                return self.kind(number)
        hint = suggestion(word, self.choices) if word else ""
        if self.arguments and not hint:
            hint = f" It may also be a function: in Python, or as --{self.name} FILE.py:function."
        raise FacoError(f"{dashed(self.name)} must be {self.accepted}, not {quoted(value)}.{hint}")

    def _checked_function(self, function: Function) -> Function:
        if not takes(function, len(self.arguments)):
            name = function_name(function)
            raise FacoError(f"The {self.name} function must be callable as {name}({', '.join(self.arguments)}).")
        return function


def _as_number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        return math.nan
    try:
        return float(value)
    except (ValueError, OverflowError):
        return math.nan


def whole_number(name: str, value: Any, low: int, high: int = 2**63 - 1) -> int:
    """Check a count or a seed. Unlike an option's value it may be too large for a float."""
    is_digits = isinstance(value, str) and value.isdecimal() and len(value) < 30
    if is_digits or (isinstance(value, float) and value.is_integer()):
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        span = f"of {low} or more, below 2^63" if high == 2**63 - 1 else f"from {low} to {high}"
        raise FacoError(f"{name} must be a whole number {span}, not {quoted(value)}.")
    return int(value)
