"""`faco batch`."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.cli import run_flags
from faco.cli.console import INTERRUPTED, aligned, note, soft_interrupt
from faco.cli.own_flags import InstanceFlags, indicator_flag
from faco.cli.run_flags import Command, ProblemFlags
from faco.configuration.config import Config
from faco.configuration.own_functions import as_loaded
from faco.configuration.read_options import ReadOptions
from faco.errors import FacoError
from faco.progress import counting_runs
from faco.user_functions import FileFunction

if TYPE_CHECKING:
    from faco.experiments.results import Results
    from faco.experiments.workers import Workers
    from faco.formats.batch_file import BatchFile

_MOST_ROWS = 60
_ALL_FAILED = 1


def out_flag(command: Command) -> Command:
    kind = click.Path(file_okay=False, path_type=Path)
    return click.option("--out", type=kind, required=True, metavar="DIR", help="Where the files go.")(command)


def worker_flags(command: Command) -> Command:
    command = click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster instead.")(command)
    return click.option("--workers", type=int, metavar="N", help="Processes. [default: one for each core]")(command)


@click.command()
@click.argument("instances", metavar="[INSTANCE]...", nargs=-1)
@out_flag
@click.option("--preset", "presets", metavar="NAME", multiple=True, help="May be repeated. [default: mmas]")
@click.option(
    "--config", "files", metavar="FILE", multiple=True, help="A configuration or batch file; may be repeated."
)
@click.option("--sweep", "sweeps", metavar="OPTION=A,B,...", multiple=True, help="Try each value; may be repeated.")
@click.option("--seeds", type=int, metavar="N", help="Runs of each configuration on each instance. [default: 10]")
@click.option("--seed", type=int, metavar="N", help="The first seed. [default: 1]")
@run_flags.budget_flags
@worker_flags
@run_flags.problem_flags
@indicator_flag
@run_flags.option_flags
def batch(
    instances: tuple[str, ...], out: Path, presets: tuple[str, ...], files: tuple[str, ...], sweeps: tuple[str, ...],
    seeds: int | None, seed: int | None, workers: int | None, scheduler: str | None, problem: ProblemFlags,
    changes: tuple[str, ...], given: InstanceFlags, indicators: dict[str, FileFunction], **flags: Any,
) -> None:  # fmt: skip
    """Run configurations × instances × seeds. An INSTANCE may be a folder. The same command resumes."""
    from faco.experiments.batch import DEFAULT_SEEDS, Batch
    from faco.experiments.comparison import numbered
    from faco.experiments.plan import seeds_from, sweep_from_text, swept
    from faco.studies import write_report

    budget = run_flags.take_budget(flags)
    paths = [*files, *(name for name in instances if name.lower().endswith(".toml"))]
    read = [_read(Path(path), problem.kind) for path in paths]
    names = [name for name in instances if name not in paths]
    named = [(Config(name).preset, Config(name)) for name in presets] + [pair for file in read for pair in file.configs]
    titles, configs = zip(*(named or [(Config.preset, Config())]), strict=True)
    sweep = {name: values for file in read for name, values in file.sweep.items()}
    sweep |= {name: [as_loaded(name, value) for value in values] for name, values in map(sweep_from_text, sweeps)}
    kind = problem.kind or (None if names else _agreed("problem", [file.shared.problem for file in read]))
    count = _agreed("seeds", [file.seeds for file in read]) if seeds is None else seeds
    first = _agreed("seed", [file.shared.seed for file in read]) if seed is None else seed
    if not budget.given:
        budget = _agreed("limits", [file.shared.budget for file in read if file.shared.budget.given]) or budget

    ends = problem.ends or _agreed("route", [file.shared.ends or None for file in read]) or problem.ends
    with run_flags.load_problems(_to_load(names, read, replace(problem, kind=kind, ends=ends))) as problems:
        with_flags = [given.added_to(run_flags.with_flags(config, changes, flags), problems[0]) for config in configs]
        edited = dict(zip(numbered(titles), with_flags, strict=True))
        seed_range = seeds_from(1 if first is None else first, DEFAULT_SEEDS if count is None else count)
        planned = Batch(problems, swept(edited, sweep), seed_range, budget, indicators)
        with running_workers(workers, scheduler, planned.total) as (started_workers, report):
            results = planned.run(out, started_workers, report)
    write_report(results, out)
    print_results(results, out)


def _to_load(names: list[str], files: list["BatchFile"], flags: ProblemFlags) -> list[tuple[str | None, ProblemFlags]]:
    """The instances on the command line, or else those of the files. Each file says how its own are read."""

    def over(options: ReadOptions | None) -> ProblemFlags:
        return replace(flags, read_options=flags.read_options.over(options or ReadOptions()))

    def said_of(name: str) -> ReadOptions | None:
        return _agreed("way to read", [run_flags.read_options_for(name, file.shared) or None for file in files])

    if names:
        return [(name, over(said_of(name))) for name in names]
    return [(name, over(file.shared.read_options)) for file in files for name in file.instances] or [(None, flags)]


@contextmanager
def running_workers(
    workers: int | None, scheduler: str | None, total: int, is_kept: bool = True
) -> Iterator[tuple["Workers", Callable[[int], None]]]:
    """Yields the workers, and a function to tell how many runs have ended."""
    from faco.experiments.workers import Stopped, start_workers

    try:
        with (
            closing(start_workers(workers, scheduler)) as started_workers,
            counting_runs(total) as report,
            soft_interrupt() as interrupted,
        ):
            started_workers.is_stopped = interrupted
            yield started_workers, report
    except Stopped:
        note("Stopped." + " What was finished is kept, and the same command resumes." * is_kept)
        raise SystemExit(INTERRUPTED) from None


def print_results(results: "Results", folder: Path) -> None:
    summary = results.summary_table()
    tables = ([summary] if len(summary) <= _MOST_ROWS else []) + [results.standings()] * (len(results.plan.configs) > 1)
    click.echo("\n\n".join(filter(None, [*map(aligned, tables), results.verdict])))
    note(f"See results.csv, summary.csv and report.html in {folder}.")
    for reason, count in Counter(results.failures).most_common(5):
        note(f"{count} of {len(results.plan)} runs failed: {reason}")
    if len(results.failures) == len(results.plan):
        raise SystemExit(_ALL_FAILED)


def _read(path: Path, problem: str | None) -> "BatchFile":
    from faco.formats.batch_file import read_batch_file
    from faco.formats.text import read_bytes

    file = read_batch_file(read_bytes(path), path.name)
    run_flags.refuse_unnamed_code(path, file.shared, problem)
    return replace(file, instances=[run_flags.path_beside(path, name) for name in file.instances])


def _agreed(what: str, values: Sequence[Any]) -> Any:
    distinct = list(dict.fromkeys(value for value in values if value is not None))
    if len(distinct) > 1:
        raise FacoError(f"The files disagree on the {what}. Settle that with a flag.")
    return distinct[0] if distinct else None
