"""The one declaration of the two teaching models' parameters. Flags, controls and lessons come from it."""

from collections.abc import Mapping
from typing import Any

from faco.configuration.declaration import Option, dashed, underscored
from faco.errors import FacoError, quoted, suggestion

MOST_RUNS = 1_000_000


def _by_name(*options: Option) -> dict[str, Option]:
    return {option.name: option for option in options}


_MARKINGS = {"both": "both ways", "outward": "only on the way to the food", "homeward": "only on the way back"}

BRIDGE = _by_name(
    Option("ratio", float, 2.0, "", "Length of the long branch over the short.", "r", 1, 100, step=0.1),
    Option("alpha", float, 2.0, "", "How strongly ants follow the pheromone.", "α", 0, 100, step=0.25),
    Option("flow", float, 0.5, "", "Ants a second that enter at each end.", "ψ", 0.05, 10, step=0.05),
    Option("short_time", int, 20, "", "Seconds to cross the short branch.", "tₛ", 1, 1000),
    Option("evaporation", float, 0.0, "", "Rate at which pheromone fades, per second.", "ε", 0, 1, step=0.005),
    Option("marking", str, "both", "", "Which ants lay pheromone.", choices=_MARKINGS),
    Option("opens_after", int, 0, "", "Ants that set out before the short branch opens.", high=10_000, step=50),
    Option("ants", int, 1000, "", "Ants in a run. The second half of them is counted.", "", 10, 10_000, step=100),
)

_GOALS = {"cheapest": "the cheapest path", "dearest": "the dearest path without a loop"}

GRAPH = _by_name(
    Option("memory", bool, False, "", "Ants remember their path, and mark it again as they retrace it home."),
    Option("loop_erasure", bool, False, "", "Before going home, they forget the loops that they made."),
    Option("marking_on_return", bool, False, "", "They mark only on the way home."),
    Option("quality_deposit", bool, False, "", "The better a path, the more they lay on the way home."),
    Option("goal", str, "cheapest", "", "Which path counts as the best.", choices=_GOALS),
    Option("alpha", float, 1.0, "", "How strongly ants follow the pheromone.", "α", 0, 10, step=0.25),
    Option("rho", float, 0.2, "", "Share of a trail that evaporates in each round.", "ρ", 0, 0.99, step=0.05),
    Option("ants", int, 30, "", "Ants in each round.", "m", 1, 100),
    Option("rounds", int, 100, "", "Rounds in a run.", "", 1, 500, step=10),
)


def checked(values: Mapping[str, Any], parameters: Mapping[str, Option]) -> dict[str, Any]:
    for name in values:
        if underscored(name) not in parameters:
            raise FacoError(f"There is no parameter {quoted(name)}.{suggestion(name, map(dashed, parameters))}")
    return {underscored(name): parameters[underscored(name)].parse(value) for name, value in values.items()}
