"""The classic variants, each a point in the space of options."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from faco.configuration.declaration import Derived


@dataclass(frozen=True)
class Preset:
    title: str
    values: Mapping[str, Any]
    #: No problem overrides its values.
    is_exact: bool = False


def by_local_search(without: Any, with_search: Any) -> Derived:
    about = f"{without}; {with_search} with local search"
    return Derived(about, lambda known: without if known.local_search == "none" else with_search)


#: Without distances to go by, an iteration's best is nearly random, and ib alone would teach mmas little.
MMAS_WITHOUT_DISTANCES = {"schedule": "adaptive"}


def share_of_size(share: float, least: int, most: int | None = None) -> Derived:
    return Derived(
        f"{share:.0%} of the size, at least {least}" + (f" and at most {most}" if most else ""),
        lambda known: min(
            max(round(share * known.problem.size), least), most or known.problem.size, known.problem.size
        ),
    )


#: The first decision for problems that are sequences rather than assignments.
FROM_THE_FRONT = Derived(
    "in-order by position, first-dummy by successor",
    lambda known: "in-order" if known.representation == "position" else "first-dummy",
)

#: Ants rebuild a stretch of one source by the trails of another, which the last iteration's best has just laid.
FROM_SEVERAL_SOURCES = {
    "first_decision": Derived(
        "segment by position, else destroy",
        lambda known: "segment" if known.representation == "position" else "destroy",
    ),
    "wander": 1,
    "rho": 1,
    "schedule": "iteration-best",
    "bound_lower": "ratio",
    "bound_ratio": 1e-6,
    "restart": "never",
}

PRESETS = {
    "as": Preset("Ant System", {"rank": "ants"}),
    "eas": Preset("Elitist Ant System", {"rank": "ants", "schedule": "best", "weight_elitist": "ants"}),
    "ras": Preset(
        "Rank-based Ant System",
        {"rho": 0.1, "rank": 5, "weight_general": 5.0, "update_factor": 1.0, "schedule": "best", "weight_elitist": 6.0},
    ),
    "mmas": Preset(
        "MAX-MIN Ant System",
        {
            "rho": by_local_search(0.02, 0.2),
            "schedule": by_local_search("static", "adaptive"),
            "limits": True,
            "bound_lower": by_local_search("p-best", "half-n"),
            "restart": "branching",
        },
    ),
    "acs": Preset(
        "Ant Colony System",
        {
            "ants": 10,
            "rho": 0.1,
            "q0": by_local_search(0.9, 0.98),
            "family": "ant-colony-system",
            "schedule": "best",
            "bound_upper": "acs",
        },
    ),
    "bwas": Preset(
        "Best-Worst Ant System",
        {
            "rho": 0.1,
            "schedule": "best",
            "penalise_worst": True,
            "mutation": 0.3,
            "restart": "distance",
            "restart_after": 50,
        },
    ),
    "ant-density": Preset("Ant-density", {"move_deposit": "density"}),
    "ant-quantity": Preset("Ant-quantity", {"move_deposit": "quantity"}),
    "auto": Preset(
        "Tuned for the problem",
        {
            "rho": 0.2,
            "schedule": "adaptive",
            "limits": True,
            "bound_lower": "half-n",
            "restart": "branching",
            "local_search": Derived(
                "specific, if the problem has one",
                lambda known: "specific" if known.problem.local_searches() else "none",
            ),
        },
    ),
}


def _thesis_table(number: str, classic: str, **values: Any) -> Preset:
    """The tables stand on table 5.1 and on the text of section 5.2.2. Our copy lacks ρ, so it is the classic one."""
    shared = {
        "representation": "successor", "decision_rule": "neighbour-random", "first_decision": "first-random",
        "evaporation": "neighbour", "upgrade": "neighbour", "local_search": "specific",
    }  # fmt: skip
    return Preset(f"Table {number} of the thesis", {**PRESETS[classic].values, **shared, **values}, is_exact=True)


PRESETS |= {
    "thesis-as": _thesis_table("5.2", "as", rank=25, weight_elitist=0.0),
    "thesis-eas": _thesis_table("5.3", "eas", rank=25, weight_elitist=25.0),
    "thesis-ras": _thesis_table("5.4", "ras", weight_elitist=5.0, weight_general=6.0),
    "thesis-mmas": _thesis_table("5.5", "mmas", weight_general=0.0),
    "thesis-acs": _thesis_table("5.6", "acs", weight_general=0.0),
}
#: Those that menus and help texts list.
OFFERED_PRESETS = dict(PRESETS)

#: Stored runs replay with it, so neither its values nor those that the problems give it may change.
FORMER_AUTO = "auto-0.2"
PRESETS[FORMER_AUTO] = Preset("Tuned for the problem, as in faco 0.2", PRESETS["auto"].values)
