"""From a name, a path or data to a problem."""

import logging
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from faco.catalogue.downloads import download, is_downloaded
from faco.catalogue.entries import INSTANCES, Entry, catalogue, known_solution, rows_of
from faco.configuration.declaration import whole_number
from faco.configuration.read_options import ReadOptions
from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError, listed, quoted, suggestion
from faco.formats.instances import Instance, Request, read_instance, read_source
from faco.formats.python_input import read_object
from faco.formats.saved_run import SavedRun, is_saved_run
from faco.formats.sources import open_source
from faco.formats.stored_instance import is_same_instance
from faco.formats.text import read_bytes
from faco.problem import Origin, TrustedProblem
from faco.problems.fsp import generators as fsp_generators
from faco.problems.fsp.problem import FlowShop
from faco.problems.qap import generators as qap_generators
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route, routed
from faco.registry import checked_key


def load(
    instance: Any, problem: str | None = None, *, start: int | str | None = None, end: int | str | None = None,
    open: bool = False, layout: str | None = None, columns: str | Sequence[str] | None = None, rows: str | None = None,
    no_road: float | str | None = None, encoding: str | None = None,
) -> TrustedProblem:  # fmt: skip
    """Load a problem from a file, from data in Python, or from the catalogue, which downloads it if need be.

    What faco had to guess or leave out is in the problem's `notes`, and is logged as a warning. The last five arguments
    settle it.

    Args:
        instance: A path, `FILE#member` for one of several instances in a file, or a name from `faco list`. Or an array,
            nested lists, a data frame, a pair of matrices for a QAP, an open file or a networkx graph.
        problem: "tsp", "qap", "fsp" or "lop". It is needed only if the data could be read as several of them.
        start: For a TSP, the city at which the route starts: its name or its number. A Python integer counts from 0. A
            number in text counts from 1, as on the command line, so `start=2` and `start="3"` are the same city.
        end: The city at which the route ends, given like `start`. Unless it is the start, the route does not return.
        open: If true, the route does not return to its first city.
        layout: What a table holds: "points", "degrees", "point-rows", "point-pairs", "matrix", "edges", "arcs", "jobs",
            "machines", "operations", "two-matrices" or "matches".
        columns: The columns to read, by heading or by number from 1, as in "east,north" or "2-5". A column can be given
            a role, as in "name=1,x=4,y=3" or "skip=due".
        rows: The rows that hold the data, by number from 1, as in "3-40" or "2-".
        no_road: The value that stands for a missing road, such as 0. With "none", every number is a distance.
        encoding: That of a text file, such as "cp1251".

    Returns:
        The problem, with `name`, `size`, `labels`, `maximise`, `best_known`, `notes`, `objective(solution)` and
            `presented(solution)`.

    Raises:
        FacoError: If the instance cannot be found or read, or has no such city.

    >>> problem = faco.load("circle24")
    >>> problem.size, problem.maximise
    (24, False)
    >>> [int(faco.solve(faco.load("circle24", start=city), iterations=1).solution[0]) for city in (2, "3")]
    [2, 2]
    >>> faco.load([[0, 0], [3, 4], [6, 0]]).objective([0, 1, 2])
    16.0
    """
    given: dict[str, Any] = {
        "layout": layout,
        "columns": columns,
        "rows": rows,
        "no_road": no_road,
        "encoding": encoding,
    }
    options, kind = ReadOptions(**given), _checked_kind(problem)
    if isinstance(instance, str | os.PathLike):
        loaded = locate_and_read(os.fsdecode(instance), kind, options, lambda message: None).problem
    elif isinstance(instance, TrustedProblem):
        loaded = instance
    else:
        loaded = identify(read_object(instance, Request(kind, options=options)))
    for text in loaded.notes if loaded is not instance else ():
        logging.getLogger("faco").warning("Note on %s: %s", loaded.name, text)
    start, end = (
        city if city is None or isinstance(city, str) else whole_number(side, city, 0, loaded.presented_size - 1) + 1
        for side, city in (("start", start), ("end", end))
    )
    return routed(loaded, RouteEnds(start, end, open))


def _checked_kind(problem: Any) -> str | None:
    if not isinstance(problem, str | None):
        raise FacoError(
            f'The second argument of faco.load names the problem, as in faco.load(table, "lop"), and is not the '
            f"{type(problem).__name__} given. For the two matrices of a QAP, write faco.load((a, b))."
        )
    return None if problem is None else checked_key(problem)


def locate_and_read(instance: str, kind: str | None, options: ReadOptions, announce: Callable[[str], None]) -> Instance:
    kind = _checked_kind(kind)
    path, member = split_member(instance)
    entry = catalogue().get(instance.lower())
    is_a_file = os.path.exists(path) and not (entry and os.path.isdir(path))
    if is_a_file and not is_saved_run(path):
        read = read_source(
            open_source(read_bytes(path), path.name, options.encoding), Request(kind, member, None, options)
        )
        identify(read.problem).origin = Origin(instance, read_options=options)
        return read
    if is_a_file:
        read = Instance(SavedRun(read_bytes(path), path.name).problem(), format="saved run")
        read.problem.origin = Origin(instance)
        if kind not in (None, read.problem.key):
            raise FacoError(f"{path.name} holds an instance of {read.problem.key}, not of {kind}.")
    else:
        read = Instance(load_entry(_entry_for(instance, kind, announce)), format="catalogue")
    if options:
        read.problem.notes.append(f"{listed(options.flags)} has no effect here, since this instance is no table.")
    return read


def _entry_for(instance: str, kind: str | None, announce: Callable[[str], None]) -> Entry:
    if (entry := catalogue().get(instance.lower())) is None:
        if "\n" in instance:
            raise FacoError("This is the text of a table, not a path. In Python, write faco.load(io.StringIO(text)).")
        hint = suggestion(instance, (entry.name for entry in catalogue().values()))
        shown = instance if len(instance) < 300 else quoted(instance)
        raise FacoError(f"{shown} is neither a file nor a name in the catalogue.{hint} See faco list.")
    if kind not in (None, entry.problem):
        raise FacoError(f"{entry.name} is an instance of {entry.problem}, not of {kind}.")
    if entry.source and not entry.is_bundled and not is_downloaded(entry):
        announce(f"Downloading {entry.name}.")
    return entry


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
    elif entry.file == "tsp/europe50.csv":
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
                problem.name, problem.best_known, problem.notes = shop.name, shop.best_known, []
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
