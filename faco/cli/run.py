"""`faco run` and `faco eval`."""

import json
import math
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.cli import run_flags
from faco.cli.console import INTERRUPTED, announcing_compilation, note, silenced, soft_interrupt
from faco.cli.own_flags import InstanceFlags, indicator_flag
from faco.cli.run_flags import ProblemFlags
from faco.configuration.compatibility import spelled
from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applicable, applies, resolve
from faco.errors import FacoError
from faco.progress import progress_bar
from faco.user_functions import FileFunction

if TYPE_CHECKING:
    from faco.engine.colony import Colony
    from faco.engine.solving import Result
    from faco.problem import TrustedProblem


@click.command()
@click.argument("instance", required=False)
@run_flags.problem_flags
@run_flags.budget_flags
@click.option("--threads", type=int, default=1, metavar="N", help="The result does not depend on it. [default: 1]")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--cost-to-minimise", is_flag=True, help="For tuners: print one number and nothing else.")
@click.option(
    "--route", type=click.Path(dir_okay=False, path_type=Path), metavar="FILE",
    help="Write a TSP's best route in visiting order: as GeoJSON if FILE ends in .geojson or .json, or else as CSV.",
)  # fmt: skip
@indicator_flag
@run_flags.configuration_flags
def run(
    instance: str | None, problem: ProblemFlags, config_file: str | None, preset: str | None, seed: int | None,
    threads: int, as_json: bool, cost_to_minimise: bool, route: Path | None, changes: tuple[str, ...],
    given: InstanceFlags, indicators: dict[str, FileFunction], **flags: Any,
) -> None:  # fmt: skip
    """Run one configuration on INSTANCE: a file, FILE#member, a saved run, or a name from `faco list`.

    Without a limit it makes 1000 iterations.
    """
    budget = run_flags.take_budget(flags)
    spec = run_flags.spec_from_flags(config_file, instance, problem.kind, preset, seed, changes, flags)
    assert spec.seed is not None

    from faco.engine.solving import run_to_end, standing

    with (
        silenced() if cost_to_minimise else announcing_compilation(),
        closing(run_flags.load_problem(spec.instance, problem.over(spec))) as loaded,
    ):
        config = given.added_to(spec.config, loaded)
        _warn_of_unused_options(config, loaded)
        write_route = _route_writer(route, loaded, config_file) if route else lambda order: None
        with progress_bar() as update, soft_interrupt() as interrupted:

            def report(colony: "Colony", share: float) -> None:
                update(share, standing(colony))

            budget = budget if budget.given else spec.budget
            result = run_to_end(
                loaded,
                config,
                budget,
                spec.seed,
                threads,
                report,
                interrupted,
                indicators=indicators,
                report_step=update,
            )
        summary = _summary(loaded, result)
    if as_json and result.flaw:
        note(f"Warning: {result.flaw}")
    if cost_to_minimise:
        click.echo(-summary["cost"] if loaded.maximise else summary["cost"])
    else:
        click.echo(json.dumps(summary, default=spelled) if as_json else _as_text(summary))
    write_route(result.solution)
    if result.stopped_by == "interrupt":
        sys.exit(INTERRUPTED)


def _route_writer(path: Path, problem: "TrustedProblem", config_file: str | None) -> Callable[[Any], None]:
    """Checks before the run what could go wrong after it."""
    from faco.catalogue.loading import split_member
    from faco.formats import routes
    from faco.storage import write_atomically

    is_geojson = path.suffix.lower() in (".geojson", ".json")
    routes.checked_map(problem, needs_degrees=is_geojson)
    inputs = [split_member(name)[0] for name in (problem.origin.instance, config_file) if name]
    if path.exists() and any(file.exists() and file.samefile(path) for file in inputs):
        raise FacoError(f"--route would write over {path}, which this run reads. Choose another name.")
    write = routes.route_geojson if is_geojson else routes.route_csv
    return lambda order: write_atomically(path, write(problem, order).encode())


def _warn_of_unused_options(config: Config, problem: "TrustedProblem") -> None:
    settings = resolve(config.preset, config.options, problem)
    for name in (
        () if config.changes else (name for name in config.options if not applies(OPTIONS[name], settings, problem))
    ):
        unmet = [str(condition) for condition in OPTIONS[name].when if not condition.holds(settings)]
        reason = f"unless {' and '.join(unmet)}" if unmet else "where there is no heuristic"
        if unmet or getattr(settings, name):
            note(f"Warning: {dashed(name)} has no effect {reason}.")


def _summary(problem: "TrustedProblem", result: "Result") -> dict[str, Any]:
    from faco.formats.run_file import config_as_table
    from faco.problem import plain_number

    config = result.config
    in_force = applicable(resolve(config.preset, config.options, problem), problem)
    functions = {name: value for name, value in config.options.items() if callable(value)}
    measured = {name: None if math.isnan(value) else value for name, value in result.indicators.items()}
    return {
        "problem": problem.key,
        "instance": problem.name,
        "size": problem.presented_size,
        "cost": plain_number(result.cost),
        "best_known": None if result.best_known is None else plain_number(result.best_known),
        "gap_percent": result.gap_percent,
        "iterations": result.iterations,
        "solutions": result.solutions,
        "seconds": result.seconds,
        "stopped_by": result.stopped_by,
        "seed": result.seed,
        "solution": (result.solution + 1).tolist(),
        "names": [problem.labels[item] for item in result.solution] if problem.labels else None,
        "flaw": result.flaw or None,
        "notes": problem.notes,
        "config": config_as_table(config.with_options(**{**in_force, **config.options})) | functions,
        **({"indicators": measured} if measured else {}),
    }


def _as_text(summary: dict[str, Any]) -> str:
    rows = {"instance": "{instance} ({problem}, size {size})", "cost": "{cost}"}
    if summary["best_known"] is not None:
        rows["best known"] = "{best_known}" + ("" if summary["gap_percent"] is None else " (gap {gap_percent:.2f}%)")
    rows["search"] = "{config[preset]}, seed {seed}, {iterations} iterations, {solutions} solutions, {seconds:.2f} s"
    rows["stopped by"] = "{stopped_by}"
    rows["solution"] = " ".join(map(str, summary["solution"]))
    lines = {label: row.format(**summary) for label, row in rows.items()}
    lines |= {"names": " ".join(", ".join(summary["names"] or ()).split()), "warning": summary["flaw"]}
    measured = summary.get("indicators", {}).items()
    lines["indicators"] = ", ".join(f"{name} {math.nan if value is None else value:.6g}" for name, value in measured)
    return "\n".join(f"{label:<11} {line}" for label, line in lines.items() if line)


@click.command("eval")
@click.argument("instance")
@click.argument("solution_file")
@run_flags.problem_flags
def evaluate(instance: str, solution_file: str, problem: ProblemFlags) -> None:
    """Print the objective value of a solution: a .tour, a .sln, a list of items, or the output of `faco run`."""
    from faco.formats.solutions import read_solution
    from faco.formats.text import Text, read_bytes
    from faco.problem import plain_number

    path = Path(solution_file)
    with announcing_compilation(), closing(run_flags.load_problem(instance, problem)) as loaded:
        read = read_solution(Text.of(read_bytes(path), path.name), loaded)
    if read.warning:
        note(f"Warning: {read.warning}")
    click.echo(plain_number(read.cost))
