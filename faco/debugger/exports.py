"""A run's present moment as text for other tools."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from faco.catalogue.loading import catalogue_name
from faco.configuration.budget import Budget
from faco.configuration.instance_values import Matrix
from faco.configuration.own_functions import functions_in
from faco.configuration.resolution import applicable, resolve
from faco.configuration.route_ends import RouteEnds
from faco.configuration.text_codec import command_line, config_as_flags, why_no_command
from faco.engine.state import ScoredSolution
from faco.engine.trace_log import KINDS
from faco.engine.trails import full_matrix
from faco.errors import FacoError, quoted, suggestion
from faco.formats.csv_export import csv_text
from faco.formats.link import write_link
from faco.formats.routes import route_csv, route_geojson
from faco.formats.run_file import RunSpec, write_run_file
from faco.formats.solutions import write_solution
from faco.problem import Origin
from faco.problems.tsp.route import Route
from faco.user_functions import FileFunction, function_name

if TYPE_CHECKING:
    from faco.debugger.run import Run

#: About 100 MB of text.
_MOST_CELLS = 25_000_000


def spec_of(run: "Run") -> RunSpec:
    """What `faco run` needs to end on the present iteration."""
    origin = run.problem.origin
    budget = Budget(run.iteration or None)
    kind = origin.code or run.problem.key
    return RunSpec(run.config, origin.instance, kind, run.seed, budget, origin.ends, read_options=origin.read_options)


def exported(run: "Run", kind: str) -> str:
    if kind not in EXPORTS:
        hint = suggestion(str(kind), EXPORTS)
        raise FacoError(f"export must be one of {', '.join(EXPORTS)}, not {quoted(kind)}.{hint}")
    return EXPORTS[kind](run)


def _toml(run: "Run") -> str:
    first_settings = resolve(run.config.preset, run.config.options, run.problem)
    return write_run_file(spec_of(run), applicable(first_settings, run.problem))


def _command(run: "Run") -> str:
    config, origin = run.config, run.problem.origin
    if reason := why_no_command(config):
        raise FacoError(reason)
    if origin == Origin():
        raise FacoError("This problem was made in Python, so no command can name it. Save the run instead.")
    words = ["faco", "run", *origin.arguments(run.problem.key), *config_as_flags(config)]
    own = run.engine.own.indicators.values()
    words += [word for k in own if isinstance(k, FileFunction) for word in ("--indicator", k.reference)]
    words += ["--seed", str(run.seed), *(["--iterations", str(run.iteration)] if run.iteration else [])]
    return command_line(words) + "\n"


def _link(run: "Run") -> str:
    """What follows the app's address."""
    if (name := catalogue_name(run.problem)) is None:
        raise FacoError("A link cannot carry an instance of your own. Save the run, and send that file instead.")
    ends = run.problem.ends if isinstance(run.problem, Route) else RouteEnds()
    best = run.best.cost if run.best else None
    return f"?{write_link(replace(spec_of(run), instance=name, ends=ends, expected_best=best))}"


def _python(run: "Run") -> str:
    config, origin = run.config, run.problem.origin
    from_files = origin.code or any(isinstance(function, FileFunction) for _, function in functions_in(config))
    lines = [*["import runpy", ""] * bool(from_files), "import faco", ""]
    if origin.code:
        file, _, name = origin.code.rpartition(":")
        maker = f"runpy.run_path({file!r})[{name!r}]{origin.reader}"
        arguments = _arguments([origin.instance] if origin.instance else [], origin.parameters)
        lines.append(f"problem = {maker}" + (f"({arguments})" if origin.is_called else ""))
    elif origin.instance:
        ends = {name: city if city is True else city - 1 for name, city in origin.ends.given.items()}
        keywords = {**origin.read_options.given, **ends}
        lines.append(f"problem = faco.load({_arguments([origin.instance, run.problem.key], keywords)})")
    else:
        lines.append("problem = ...  # yours")
    lines.append(f"config = faco.preset({_arguments([config.preset], config.options)})")
    for change in config.changes:
        ramp = {"until": change.until} if change.until else {}
        lines.append(f"config = config.with_change({_arguments([change.at], {**ramp, **change.options})})")
    lines += [f"config = config.with_edit({_arguments([edit.at, edit.trail], edit.places())})" for edit in config.edits]
    lines += [f"run = faco.Run(problem, config, seed={run.seed})", f"run.go_to({run.iteration})"]
    return "\n".join([*lines, *(["print(run.best.cost)"] if run.best else []), ""])


def _arguments(values: Iterable[Any], keywords: Mapping[str, Any]) -> str:
    return ", ".join([*map(_literal, values), *(f"{name}={_literal(value)}" for name, value in keywords.items())])


def _literal(value: Any) -> str:
    """A function that was made in Python goes by its name."""
    if isinstance(value, FileFunction):
        return f"runpy.run_path({str(value.path)!r})[{value.name!r}]"
    if callable(value):
        return name if (name := function_name(value)).isidentifier() else "..."
    return repr(value.array.tolist() if isinstance(value, Matrix) else value)


def _trace(run: "Run") -> str:
    happened: dict[float, list[str]] = {}
    for kind in KINDS:
        for iteration in run.engine.log.iterations_of(kind).tolist():
            happened.setdefault(iteration, []).append(kind)
    rows = run.engine.log.rows.until(run.iteration).tolist()
    return csv_text([[*run.trace.columns, "events"], *([*row, " + ".join(happened.get(row[0], []))] for row in rows)])


def _matrix(run: "Run") -> str:
    """Cells without a trail are empty."""
    trails = run.engine.pheromone.trails
    if len(trails.tau) * trails.size > _MOST_CELLS:
        raise FacoError(f"A matrix of {trails.size} × {trails.size} is too large for a CSV file. Save the run instead.")
    counted = [str(number) for number in range(1, trails.size + 1)]
    items = list(run.problem.labels or counted)
    corner, names = ("from \\ to", [*items, "start"]) if trails.successor else ("position \\ item", counted)
    matrix = full_matrix(trails)
    matrix[matrix == 0] = np.nan
    return csv_text([[corner, *items], *([names[index], *row.tolist()] for index, row in enumerate(matrix))])


def _best(run: "Run") -> ScoredSolution:
    if run.best is None:
        raise FacoError("There is no solution before the first iteration.")
    return run.best


EXPORTS: dict[str, Callable[["Run"], str]] = {
    "toml": _toml,
    "command": _command,
    "python": _python,
    "link": _link,
    "trace": _trace,
    "matrix": _matrix,
    "solution": lambda run: write_solution(run.problem, _best(run).solution, _best(run).cost),
    "route": lambda run: route_csv(run.problem, run.problem.presented(_best(run).solution)),
    "geojson": lambda run: route_geojson(run.problem, run.problem.presented(_best(run).solution)),
}
