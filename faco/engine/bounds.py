"""The starting trail τ₀, and the bounds τmin and τmax."""

import math
from dataclasses import dataclass

from faco.configuration.options import Settings, case_of

#: Unlimited trails still stop this far below τ₀, so that they never underflow.
FLOOR = 1e-150


@dataclass(frozen=True)
class Bounds:
    """`initial` is τ₀. Trails are clamped to `low` and `high`: τmin and τmax, or without limits 10⁻¹⁵⁰ · τ₀ and ∞."""

    initial: float
    low: float
    high: float
    #: Where trails go at a restart.
    after_restart: float

    @classmethod
    def of(cls, settings: Settings, size: int, choices: int, first_cost: float, best_cost: float) -> "Bounds":
        """τ₀ = upper(C₀), τmax = upper(C(bs)) and τmin = τmax · lower share, for n = `size` and k = `choices`.

        A restart goes to τmax, or without limits to τ₀. With limits and interpolation, it goes to (τmin + τmax) / 2.
        """
        initial = _upper(settings, size, first_cost)
        if not settings.limits:
            return cls(initial, initial * FLOOR, math.inf, initial)
        high = _upper(settings, size, best_cost)
        low = high * min(max(_lower_share(settings, size, choices), FLOOR), 1)
        return cls(initial, low, high, (low + high) / 2 if settings.schedule == "interpolation" else high)


def _upper(settings: Settings, size: int, cost: float) -> float:
    """The formula that `bound_upper` names, for a cost C.

    as: m/C    eas: (e + m)/(ρC)    ras: e(e − 1)/(2ρC)    mmas: 1/(ρC)    acs: 1/(nC)
    """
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
    """τmin / τmax, by the formula that `bound_lower` names.

    half-n: 1/(2n)
    p-best: (1 − p) / (p · k/2), with p = `p_best`^(1/n)
    ratio: `bound_ratio`

    p is the chance that an ant without a heuristic takes the one trail at τmax against k/2 others at τmin.
    """
    match settings.bound_lower:
        case "half-n":
            return 1 / (2 * size)
        case "p-best":
            per_decision = settings.p_best ** (1 / size)
            return (1 - per_decision) / (per_decision * choices / 2)
        case "ratio":
            return settings.bound_ratio
    return case_of(settings, "bound_lower", {"none": 0.0})
