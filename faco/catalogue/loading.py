"""From a name or a path to a problem."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from faco.catalogue.downloads import download, is_downloaded
from faco.catalogue.entries import INSTANCES, Entry, catalogue, known_solution, rows_of
from faco.configuration.declaration import whole_number
from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError, quoted, suggestion
from faco.formats.instances import read_instance
from faco.formats.saved_run import SavedRun, is_saved_run
from faco.formats.stored_instance import is_same_instance
from faco.formats.text import read_bytes
from faco.problem import Origin, TrustedProblem
from faco.problems.fsp import generators as fsp_generators
from faco.problems.fsp.problem import FlowShop
from faco.problems.qap import generators as qap_generators
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route, routed
from faco.registry import checked_key


def load(instance: str | os.PathLike[str], problem: str | None = None, *, start: int | str | None = None,
    end: int | str | None = None, open: bool = False,
) -> TrustedProblem:  # fmt: skip
    """Load a problem from a file or from the catalogue. A catalogue instance is downloaded if need be.

    Args:
        instance: A path, `FILE#member` for one of several instances in a file, or a name from `faco list`.
        problem: "tsp", "qap", "fsp" or "lop". It is needed only if the file could be read as several of them.
        start: For a TSP, the city at which the route starts: its name or its number. A Python integer counts from 0. A
            number in text counts from 1, as on the command line, so `start=2` and `start="3"` are the same city.
        end: The city at which the route ends, given like `start`. Unless it is the start, the route does not return.
        open: If true, the route does not return to its first city.

    Returns:
        The problem, with `name`, `size`, `labels`, `maximise`, `best_known`, `objective(solution)` and
            `presented(solution)`.

    Raises:
        FacoError: If the instance cannot be found or read, or has no such city.

    >>> problem = faco.load("circle24")
    >>> problem.size, problem.maximise
    (24, False)
    >>> [int(faco.solve(faco.load("circle24", start=city), iterations=1).solution[0]) for city in (2, "3")]
    [2, 2]
    """
    loaded = locate_and_load(os.fspath(instance), problem, lambda message: None)
    start, end = (
        city if city is None or isinstance(city, str) else whole_number(side, city, 0, loaded.presented_size - 1) + 1
        for side, city in (("start", start), ("end", end))
    )
    return routed(loaded, RouteEnds(start, end, open))


def locate_and_load(instance: str, kind: str | None, announce: Callable[[str], None]) -> TrustedProblem:
    kind = None if kind is None else checked_key(kind)
    path, member = split_member(instance)
    entry = catalogue().get(instance.lower())
    if os.path.exists(path) and not (entry and os.path.isdir(path)):
        problem = _from_file(path, kind, member)
        problem.origin = Origin(instance)
        return problem
    if entry is None:
        hint = suggestion(instance, (entry.name for entry in catalogue().values()))
        shown = instance if len(instance) < 300 else quoted(instance)
        raise FacoError(f"{shown} is neither a file nor a name in the catalogue.{hint} See faco list.")
    if kind not in (None, entry.problem):
        raise FacoError(f"{entry.name} is an instance of {entry.problem}, not of {kind}.")
    if entry.source and not entry.is_bundled and not is_downloaded(entry):
        announce(f"Downloading {entry.name}.")
    return load_entry(entry)


def _from_file(path: Path, kind: str | None, member: str | None) -> TrustedProblem:
    if not is_saved_run(path):
        return identify(read_instance(read_bytes(path), path.name, kind, member))
    problem = SavedRun(read_bytes(path), path.name).problem()
    if kind not in (None, problem.key):
        raise FacoError(f"{path.name} holds an instance of {problem.key}, not of {kind}.")
    return problem


def split_member(instance: str) -> tuple[Path, str | None]:
    file, _, member = instance.rpartition("#")
    if file and not os.path.exists(instance):
        return Path(os.path.expanduser(file)), member
    return Path(os.path.expanduser(instance)), None


def load_entry(entry: Entry) -> TrustedProblem:
    problem: TrustedProblem
    if entry.time_seed:
        problem = _taillard_flow_shop(entry)
    elif entry.is_tai_a:
        problem = qap_generators.taillard(int(entry.size))
    elif entry.file.endswith(".csv"):
        cities = rows_of(entry.file)
        places = [(float(city["latitude"]), float(city["longitude"])) for city in cities]
        problem = TSP.from_points(places, "GREAT_CIRCLE", labels=[city["name"] for city in cities])
    else:
        path = INSTANCES / entry.file if entry.file else download(entry)
        problem = read_instance(read_bytes(path), path.name, entry.problem)
    problem.name, problem.best_known = entry.name, entry.best_known
    problem.origin, problem.best_known_solution = Origin(entry.name, is_catalogued=True), known_solution(entry)
    return problem


def identify(problem: TrustedProblem) -> TrustedProblem:
    """Attach the best known value: Taillard's flow shops are known by their times, all else by name and size."""
    size = f"{problem.size}x{problem.times.shape[1]}" if isinstance(problem, FlowShop) else str(problem.size)
    if isinstance(problem, FlowShop):
        for shop in catalogue().values():
            if shop.time_seed and shop.size == size and np.array_equal(_taillard_flow_shop(shop).times, problem.times):
                problem.name, problem.best_known = shop.name, shop.best_known
                problem.best_known_solution = known_solution(shop)
                return problem
    entry = catalogue().get(problem.name.lower())
    if entry and not entry.time_seed and (entry.problem, entry.size) == (problem.key, size):
        problem.best_known = entry.best_known
    return problem


def catalogue_name(problem: TrustedProblem) -> str | None:
    """The name under which the catalogue has this very instance, also if it came from a file or a saved run."""
    if problem.origin.is_catalogued:
        return problem.origin.instance
    entry, plain = catalogue().get(problem.name.lower()), problem.base if isinstance(problem, Route) else problem
    is_at_hand = entry is not None and (entry.is_bundled or is_downloaded(entry))
    return entry.name if entry and is_at_hand and is_same_instance(load_entry(entry), plain) else None


def _taillard_flow_shop(entry: Entry) -> FlowShop:
    jobs, machines = map(int, entry.size.split("x"))
    return fsp_generators.taillard(jobs, machines, entry.time_seed)
