"""Groups of options that only work together. The diagnosis and the advice build their remedies from them.

A remedy must suit a new run as well as the run that it was made for, since Reset keeps it.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from faco.configuration.declaration import dashed
from faco.configuration.options import Settings
from faco.configuration.text_codec import value_as_text

Remedy = dict[str, Any]
#: What a rule of the diagnosis gives: its evidence and its remedy, or nothing.
RuleResult = tuple[str, Remedy] | None

#: Fast enough for a run of a few hundred iterations, and still good for a long one.
USUAL_RHO = 0.1
#: One good solution deposits in each iteration, as in MAX-MIN Ant System.
BEST_ONLY: Remedy = {"rank": 0, "move_deposit": "none", "schedule": "adaptive", "weight_elitist": 1.0}
#: Beyond this ratio between the deposits and what τmax is made for, bounds do harm.
_MOST_MISMATCH = 3


def remedy_text(remedy: Mapping[str, Any]) -> str:
    return ", ".join(f"{dashed(name)} = {value_as_text(value)}" for name, value in remedy.items())


def deposit_weight(settings: Settings) -> float:
    """The sum of the weights of all that deposit in one iteration."""
    places = range(min(settings.rank, settings.ants))
    ranked = sum(max(settings.weight_general - settings.update_factor * place, 0) for place in places)
    moving = settings.ants * (settings.move_deposit != "none")
    return ranked + moving + settings.weight_elitist * (settings.schedule != "none")


def rewards_all_alike(settings: Settings) -> bool:
    """Whether most of the pheromone comes from ants that did nothing to earn it, as in Ant System."""
    is_ranked = settings.rank > 0 and (settings.update_factor > 0 or 2 * settings.rank <= settings.ants)
    elitist = settings.weight_elitist * (settings.schedule != "none")
    return not (callable(settings.update) or is_ranked) and 3 * elitist < deposit_weight(settings)


def fitting_upper_bound(settings: Settings) -> str | None:
    """The formula whose τmax is about the trail that all deposits together sustain, if there is one.

    Under a smaller τmax every trail in use reaches the bound, and the best solution no longer stands out.
    """
    elitist, weight = settings.weight_elitist, deposit_weight(settings)
    made_for = {"mmas": 1.0, "eas": elitist + settings.ants, "ras": elitist * (elitist - 1) / 2}
    mismatch = {name: abs(math.log(weight / total)) for name, total in made_for.items() if min(weight, total) > 0}
    fitting = [name for name in mismatch if mismatch[name] <= math.log(_MOST_MISMATCH)]
    return min(fitting, key=mismatch.__getitem__, default=None)


def bounds(settings: Settings) -> Remedy:
    """MAX-MIN's bounds, with a deposit that suits them."""
    upper = None if rewards_all_alike(settings) else fitting_upper_bound(settings)
    deposit = {} if upper else best_only(settings)
    limits = {"limits": True, "bound_lower": "p-best", "bound_upper": upper or "mmas"}
    return limits | ({"p_best": 0.05} if settings.p_best > 0.5 else {}) | deposit


def quicker(settings: Settings) -> Remedy:
    """For a remedy that leaves the trails more to learn. A new run with a small ρ would otherwise fall behind."""
    is_slow = settings.rho < USUAL_RHO / 2 and settings.family == "ant-system" and not callable(settings.update)
    return {"rho": USUAL_RHO} if is_slow else {}


def best_only(settings: Settings) -> Remedy:
    """It keeps the user's own schedule."""
    return {name: value for name, value in BEST_ONLY.items() if not callable(getattr(settings, name))}


def max_min(settings: Settings, rho: float) -> Remedy:
    """All that makes MAX-MIN Ant System learn."""
    deposit: Remedy = best_only(settings) | {"family": "ant-system"}
    return {"alpha": 1.0, "rho": rho} | deposit | bounds(replace(settings, **deposit))
