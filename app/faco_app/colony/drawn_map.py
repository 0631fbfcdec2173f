"""A map that the user draws on the page."""

import json

import numpy as np

from faco.drawing.solutions.map_layout import map_of
from faco.errors import FacoError
from faco.problem import Origin, TrustedProblem
from faco.problems.tsp.problem import TSP
from faco_app.core.instance_list import InstanceChoice

MOST_CITIES = 1000
_FILE = "my-map.tsp"


def drawn_choice(text: str) -> InstanceChoice:
    """From JSON pairs. Its distances are TSPLIB's, so the exported instance is the same problem."""
    try:
        points = np.array(json.loads(text), dtype=float).reshape(-1, 2)
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise FacoError("The map arrived damaged. Try again.") from None
    if not 3 <= len(points) <= MOST_CITIES:
        raise FacoError(f"A drawn map needs 3 to {MOST_CITIES} cities, not {len(points)}.")
    problem = TSP.from_points(points, "EUC_2D")
    problem.name, problem.origin = "my-map", Origin(_FILE)
    return InstanceChoice("my-map · drawn", problem.key, lambda: problem, _FILE)


def points_to_edit(problem: TrustedProblem) -> list[list[float]]:
    if not isinstance(problem, TSP) or problem.size > MOST_CITIES:
        raise FacoError(f"Only a map of up to {MOST_CITIES} cities can be copied.")
    places, _, aspect = map_of(problem)
    return (places * (aspect, 1)).tolist()
