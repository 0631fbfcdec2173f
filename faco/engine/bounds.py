"""τ0, τmin and τmax."""

import math
from dataclasses import dataclass

from faco.configuration.options import Settings, case_of

#: Unlimited trails still stop this far below τ0, so that they never underflow.
FLOOR = 1e-150


@dataclass(frozen=True)
class Bounds:
    """`low` and `high` are what trails are clamped to; without limits, only the floor."""

    initial: float
    low: float
    high: float
    #: Where trails go at a restart.
    after_restart: float

    @classmethod
    def of(cls, settings: Settings, size: int, choices: int, first_cost: float, best_cost: float) -> "Bounds":
        initial = _upper(settings, size, first_cost)
        if not settings.limits:
            return cls(initial, initial * FLOOR, math.inf, initial)
        high = _upper(settings, size, best_cost)
        low = high * min(max(_lower_share(settings, size, choices), FLOOR), 1)
        return cls(initial, low, high, (low + high) / 2 if settings.schedule == "interpolation" else high)


def _upper(settings: Settings, size: int, cost: float) -> float:
    ants, elitist, rho = settings.ants, settings.weight_elitist, settings.rho
    numerators = {
        "as": ants,
        "eas": (elitist + ants) / rho,
        "ras": elitist * (elitist - 1) / (2 * rho),
        "mmas": 1 / rho,
        "acs": 1 / size,
    }
    return case_of(settings, "bound_upper", numerators) / cost


def _lower_share(settings: Settings, size: int, choices: int) -> float:
    match settings.bound_lower:
        case "half-n":
            return 1 / (2 * size)
        case "p-best":
            per_decision = settings.p_best ** (1 / size)
            return (1 - per_decision) / (per_decision * choices / 2)
        case "ratio":
            return settings.bound_ratio
    return case_of(settings, "bound_lower", {"none": 0.0})
