"""An instance inside a saved run: its own numbers, so that no reader or catalogue stands between."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

import numpy as np

from faco.configuration.budget import is_finite
from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError, quoted
from faco.formats.archive import Archive
from faco.problem import TrustedProblem, as_permutation
from faco.problems.tsp.formulas import FORMULAS
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route, routed
from faco.registry import PROBLEM_KINDS, kind_of

OWN = "own"


def describe(problem: TrustedProblem) -> dict[str, Any]:
    if isinstance(problem, Route):
        return describe(problem.base) | {"size": problem.size, "ends": problem.ends.given}
    known = problem.best_known_solution
    return {
        "kind": problem.key if arrays_of(problem) else OWN,
        "name": problem.name,
        "size": problem.size,
        "formula": problem.formula if isinstance(problem, TSP) else None,
        "labels": None if problem.labels is None else list(problem.labels),
        "best_known": problem.best_known,
        "best_known_solution": None if known is None else np.asarray(known).tolist(),
    } | ({"notes": problem.notes} if problem.notes else {})


def arrays_of(problem: TrustedProblem) -> dict[str, np.ndarray]:
    """Empty for a user's own problem, which is code."""
    match problem:
        case Route():
            return arrays_of(problem.base)
        case TSP():
            arrays = {"distances": problem.roads()} if problem.formula == "EXPLICIT" else {}
            return arrays | ({} if problem.coordinates is None else {"coordinates": problem.coordinates})
    return {name: getattr(problem, name) for name in kind_of(problem).stored_arrays}


def is_same_instance(one: TrustedProblem, other: TrustedProblem) -> bool:
    mine, theirs = arrays_of(one), arrays_of(other)
    alike = all(getattr(one, name, None) == getattr(other, name, None) for name in ("key", "name", "formula", "ends"))
    return alike and mine.keys() == theirs.keys() and all(np.array_equal(mine[k], theirs[k]) for k in mine)


def restore(about: Mapping[str, Any], archive: Archive) -> TrustedProblem:
    if (kind := PROBLEM_KINDS.get(about["kind"])) is None:
        raise FacoError(f"its instance is of the unknown kind {quoted(about['kind'])}.")
    arrays = [archive.array(f"instance/{name}") for name in kind.stored_arrays]
    problem = _tsp(about["formula"], archive) if about["kind"] == "tsp" else resolve_name(kind.problem_class)(*arrays)
    labels, known = about["labels"], about["best_known_solution"]
    if labels is not None and len(labels) != problem.size:
        raise FacoError(f"it has {len(labels)} names for {problem.size} items.")
    if about["best_known"] is not None and not is_finite(about["best_known"]):
        raise FacoError("its best known value is no number.")
    problem.name, problem.best_known = str(about["name"]), about["best_known"]
    problem.notes = [str(note) for note in about.get("notes", [])]
    problem.labels = None if labels is None else [str(label) for label in labels]
    problem.best_known_solution = None if known is None else as_permutation(known, problem.size, "its known solution")
    return routed(problem, RouteEnds(**about.get("ends", {})))


def _tsp(formula: str, archive: Archive) -> TSP:
    is_drawn = formula != "EXPLICIT" or archive.has_array("instance/coordinates")
    points = archive.array("instance/coordinates") if is_drawn else None
    if formula == "EXPLICIT":
        distances = archive.array("instance/distances")
        if points is None or (len(points) == len(distances) and points.shape[1] >= 2):
            return TSP.from_roads(distances, coordinates=points)
    elif points is not None and formula in FORMULAS and points.shape[1] == FORMULAS[formula][1]:
        return TSP.from_points(points, formula)
    raise FacoError(f"its coordinates do not fit the distances {quoted(formula)}.")
