"""What a tuner may vary. Both tuners read the same declaration, so that they search the same space."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

#: As in irace, whose versions disagree on how to ask for more.
DIGITS = 4

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Span:
    low: float
    high: float
    is_whole: bool = False
    is_log: bool = False

    def share_of(self, value: float) -> float:
        low, high = self._ends
        return (self._scaled(value + 0.5 * self.is_whole) - low) / (high - low)

    def at_share(self, share: float) -> float:
        low, high = self._ends
        value = math.exp(low + share * (high - low)) if self.is_log else low + share * (high - low)
        return self.nearest(math.floor(value) if self.is_whole else value)

    def nearest(self, value: float) -> float:
        inside = min(max(value, self.low), self.high)
        return round(inside) if self.is_whole else round(float(inside), DIGITS)

    @property
    def _ends(self) -> tuple[float, float]:
        """Each whole number owns the stretch up to the next."""
        return self._scaled(self.low), self._scaled(self.high + self.is_whole)

    def _scaled(self, value: float) -> float:
        return math.log(value) if self.is_log else value


@dataclass(frozen=True)
class Parameter:
    """An option whose valid values depend on others is several parameters, of which at most one is active."""

    name: str
    option: str
    domain: Span | tuple[Any, ...]
    #: It is active where the options `parents` have one of the combinations `cases`.
    parents: tuple[str, ...] = ()
    cases: tuple[tuple[Any, ...], ...] = ((),)

    def is_active(self, values: Values) -> bool:
        return tuple(values.get(parent) for parent in self.parents) in self.cases

    def nearest(self, value: Any) -> Any:
        if isinstance(self.domain, Span):
            return self.domain.nearest(value)
        return value if value in self.domain else self.domain[0]


def nearest_point(parameters: Sequence[Parameter], wanted: Values) -> dict[str, Any]:
    """By option. Parents come before their children."""
    values: dict[str, Any] = {}
    for parameter in parameters:
        if parameter.is_active(values):
            values[parameter.option] = parameter.nearest(wanted[parameter.option])
    return values
