"""The cost C in Δ = weight / C: a positive, finite, order-preserving transform of the objective."""

from collections.abc import Sequence
from typing import NamedTuple

_RELATIVE_BEND_POINT = 1e-6
_RANGE = 1e40


class CostScale(NamedTuple):
    """Turns an objective value into the cost C. With x the value to minimise, b = `bend_point` and f = `factor`:

        C = f · x                  if x ≥ b
        C = f · b² / (2b − x)      if x < b

    The two meet smoothly. b and f follow the instance's own values, so the unit does not matter.
    """

    sign: float
    bend_point: float
    factor: float

    @classmethod
    def fit(cls, sample: Sequence[float], maximise: bool) -> "CostScale":
        """`sample` holds objective values, the first solution's first."""
        sign = -1.0 if maximise else 1.0
        values = [sign * value for value in sample]
        if max(values) < 0:  # Δ grows in proportion to the profit
            return cls(sign, _RELATIVE_BEND_POINT * -values[0], _RELATIVE_BEND_POINT**-2)
        if min(values) > 0:  # C is the cost itself
            return cls(sign, _RELATIVE_BEND_POINT * min(values), 1.0)
        # Costs on both sides of 0 have no meaningful ratios, so all of them lie at or below b.
        return cls(sign, max(map(abs, values)) or 1.0, 1.0)

    @classmethod
    def clear_of_zero(cls, sample: Sequence[float], random: Sequence[float], maximise: bool) -> "CostScale | None":
        """For costs that start above 0 but may reach it: b is the range of the `random` solutions' costs.

        With C = x, a best near 0 would lift τmax, and τmin with it, above all that other ants deposit.
        """
        sign, spread = -1.0 if maximise else 1.0, max(random) - min(random)
        lowest = min(sign * value for value in sample)
        return cls(sign, spread, 1.0) if lowest > 0 and spread > _RELATIVE_BEND_POINT * lowest else None

    def __call__(self, objective: float) -> float:
        relative = self.sign * objective / self.bend_point
        if 1 <= relative < _RANGE:
            return self.factor * self.sign * objective
        relative = min(max(relative, -_RANGE), _RANGE)
        return self.factor * self.bend_point * (relative if relative >= 1 else 1 / (2 - relative))
