"""Which of a table's distances stand for a missing road."""

import re

import numpy as np

from faco.configuration.read_options import NONE
from faco.errors import FacoError
from faco.formats.text import NUMBER
from faco.problems.tsp.problem import TSP


def marks_of(no_road: str | None) -> list[str]:
    """`no_road` may list several, with commas between."""
    return [mark.strip() for mark in (no_road or "").split(",") if mark.strip() and mark.strip().lower() != NONE]


def without_missing_roads(distances: np.ndarray, no_road: str | None) -> tuple[np.ndarray, list[str]]:
    """Infinite where there is no road, with notes on what was guessed. `distances` must not include a diagonal."""
    if no_road is not None:
        marks = [float(mark) for mark in marks_of(no_road) if NUMBER.fullmatch(mark)]
        return np.where(np.isin(distances, marks), np.inf, distances), []
    given, notes = distances[np.isfinite(distances)], []
    negative, largest = given[given < 0], given.max(initial=0)
    if len(negative) and (negative == negative[0]).all() and re.fullmatch(r"-(1|9+)", f"{negative[0]:.15g}"):
        distances = np.where(distances < 0, np.inf, distances)
        notes.append(
            f"{negative[0]:.15g} is taken to mean that there is no road. If it is a distance, say --no-road none."
        )
    elif len(negative):
        notes.append(_kept(negative[0], "a negative number"))
    if (given == 0).any() and largest > 0:
        notes.append(_kept(0, "0 between two places"))
    is_round = re.fullmatch(r"9{3,}|10{3,}|2147483647|1e\+\d+", f"{largest:.15g}")
    if is_round and 0 < given[given < largest].max(initial=0) < largest / 3:
        notes.append(_kept(largest, f"{largest:.15g}"))
    return distances, notes


def _kept(value: float, what: str) -> str:
    return f"The table has {what}, which is taken as a distance. If it means no road, say --no-road {value:.15g}."


def tsp_of_matrix(matrix: np.ndarray, no_road: str | None, coordinates: np.ndarray | None = None) -> TSP:
    matrix = matrix.copy()
    np.fill_diagonal(matrix, np.inf)
    matrix, notes = without_missing_roads(matrix, no_road)
    if len(matrix) > 2 and np.isinf(matrix).all():
        raise FacoError("this table has no road at all.")
    problem = TSP.from_roads(matrix, coordinates)
    problem.notes = notes
    return problem
