"""What a remedy does to the trails, in words."""

from collections.abc import Iterator

from faco.configuration.options import OPTIONS, Settings
from faco.debugger.remedies import Remedy

#: A remedy of many options is explained by its weightiest parts.
_MOST_SENTENCES = 3
#: What a smaller value does, and what a larger one does.
_EFFECTS = {
    "alpha": (
        "With a smaller α, a weak trail keeps a chance against a strong one, so the ants go on exploring.",
        "With a larger α, differences between the trails count for more in an ant's choice.",
    ),
    "beta": (
        "With a smaller β, the trails can overrule the heuristic.",
        "With a larger β, the heuristic rules out poor choices, and the trails have less to learn.",
    ),
    "rho": (
        "With slower evaporation, the trails remember more solutions and settle later.",
        "With faster evaporation, unused trails fade sooner, so the colony settles within the budget.",
    ),
    "q0": (
        "With a smaller q₀, ants draw more of their choices by chance, and leave the strongest trails more often.",
        "With a larger q₀, ants take the strongest choice more often, and so search near the best solution.",
    ),
    "xi": (
        "With a smaller ξ, ants wear the good trails down less.",
        "With a larger ξ, each ant wears its trails down more, and the next one tries others.",
    ),
    "ants": (
        "With fewer ants, the trails are updated more often for the same number of solutions.",
        "With more ants, the solutions that deposit are picked from more tries.",
    ),
    "restart_after": (
        "With earlier restarts, a settled colony wastes fewer iterations.",
        "With later restarts, the trails have time to take shape.",
    ),
    "candidates": (
        "With shorter candidate lists, the trails have fewer choices to tell apart.",
        "With longer candidate lists, the trails can favour choices that were left out. That takes more time.",
    ),
}
#: The options that a function of the user's takes the place of. It may still read the numbers.
_REPLACED_BY = {"alpha": "weights", "beta": "weights", "rho": "update"}
#: By option and new value, the weightiest first. None stands for any value.
_SWITCHES: dict[tuple[str, object], str] = {
    ("first_decision", None): "Each ant copies the best solution, and uses the trails to remake only a few decisions.",
    ("rank", 0): "Only the best solution deposits, so the trails tell good components from poor ones.",
    ("move_deposit", "none"): "Ants no longer lay pheromone before their solution is judged.",
    ("limits", True): "Bounds keep every trail within reach, so the ants go on exploring.",
    ("limits", False): "Without bounds, a rewarded trail can rise further above the others.",
    ("family", "ant-system"): "All trails evaporate, so unused ones fade.",
    ("decision_rule", None): "Ants draw their choices by chance, so they can leave the strongest trails.",
    ("restart", None): "A colony that has settled gets its trails reset, and can find something new.",
}
#: These say less than the numbers do.
_MINOR_SWITCHES = {
    "schedule": "The iteration's best deposits at first, and the best since the last restart ever more often.",
    "bound_lower": "τmin then lies far enough below τmax for a good trail to stand out.",
    "p_best": "τmin then lies far enough below τmax for a good trail to stand out.",
    "bound_upper": "τmax then fits the amount that is deposited.",
}
_COLONY_SYSTEM = (
    "As in Ant Colony System, ants mostly follow the best solution's trails, and wear them down as they go."
)


def reason_for(remedy: Remedy, settings: Settings) -> str:
    """The remedy holds only values that differ from the `settings`."""
    return " ".join(list(dict.fromkeys(_sentences(remedy, settings)))[:_MOST_SENTENCES])


def _sentences(remedy: Remedy, settings: Settings) -> Iterator[str]:
    if "local_search" in remedy and settings.local_search == "none":
        yield "A local search improves each ant's solution, so the trails learn from local optima."
    elif "local_search" in remedy:
        yield "Another local search leads to other local optima for the trails to learn from."
    if remedy.get("family") == "ant-colony-system":
        yield _COLONY_SYSTEM
        remedy = {name: remedy[name] for name in ("alpha", "beta", "ants", "candidates") if name in remedy}
    yield from (text for (name, new), text in _SWITCHES.items() if name in remedy and new in (None, remedy[name]))
    for name, effects in _EFFECTS.items():
        if name not in remedy or (name == "restart_after" and "restart" in remedy):
            continue
        if name in _REPLACED_BY and callable(getattr(settings, _REPLACED_BY[name])):
            yield f"Your {_REPLACED_BY[name]} function did better with this {OPTIONS[name].symbol} in its settings."
        else:
            yield effects[remedy[name] > getattr(settings, name)]
    is_adaptive = remedy.get("schedule") == "adaptive"
    yield from (
        text for name, text in _MINOR_SWITCHES.items() if name in remedy and (name != "schedule" or is_adaptive)
    )
    if not remedy.keys() & {*_EFFECTS, *_MINOR_SWITCHES, *(name for name, _ in _SWITCHES), "local_search"}:
        yield "It changes how much pheromone is laid and taken away in each iteration."
