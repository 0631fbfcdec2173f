"""The cost C in Δ = weight / C: a positive, finite, order-preserving transform of the objective."""

from dataclasses import dataclass

import numpy as np

_KNEE = 1e-6
_RANGE = 1e40


@dataclass(frozen=True)
class CostScale:
    """With x the value to minimise: C = factor · x from the knee up, and factor · knee² / (2·knee − x) below.

    The two meet smoothly. Knee and factor follow the instance's own values, so the unit does not matter.
    """

    sign: float
    knee: float
    factor: float

    @classmethod
    def fit(cls, sample: np.ndarray, maximise: bool) -> "CostScale":
        """`sample` holds objective values, the first solution's first."""
        sign = -1.0 if maximise else 1.0
        values = sign * sample
        if values.max() < 0:  # Δ grows in proportion to the profit
            return cls(sign, _KNEE * -float(values[0]), _KNEE**-2)
        if values.min() > 0:  # C is the cost itself
            return cls(sign, _KNEE * float(values.min()), 1.0)
        # Costs on both sides of 0 have no meaningful ratios, so all of them lie below the knee.
        return cls(sign, float(np.abs(values).max()) or 1.0, 1.0)

    def __call__(self, objective: float) -> float:
        relative = min(max(self.sign * objective / self.knee, -_RANGE), _RANGE)
        if 1 <= relative < _RANGE:
            return self.factor * self.sign * objective
        return self.factor * self.knee * (relative if relative >= 1 else 1 / (2 - relative))
