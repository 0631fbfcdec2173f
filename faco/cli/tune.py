"""`faco tune` and `faco export`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.cli import run_flags
from faco.cli.ablate import print_ablation
from faco.cli.batch import out_flag, print_results, running_workers, worker_flags
from faco.cli.console import note
from faco.cli.own_flags import InstanceFlags, indicator_flag
from faco.cli.run_flags import Command, ProblemFlags
from faco.configuration.budget import Budget
from faco.configuration.text_codec import command_line, config_as_flags
from faco.user_functions import FileFunction

if TYPE_CHECKING:
    from faco.tuning.tuner import TuningTask


def _task_flags(command: Command) -> Command:
    for flag in (
        run_flags.configuration_flags,
        run_flags.problem_flags,
        run_flags.budget_flags,
        click.option("--experiments", type=int, default=1000, metavar="N", help="Runs to spend. [default: 1000]"),
        click.option("--only", metavar="OPTION,...", multiple=True, help="Tune just these options."),
        click.option("--space", type=click.Choice(["generic", "free"]), default="generic", help="[default: generic]"),
        click.option("--test", metavar="INSTANCE", multiple=True, help="Kept out of training; may be repeated."),
        out_flag,
        click.argument("instances", metavar="INSTANCE...", nargs=-1),
    ):
        command = flag(command)
    return command


@contextmanager
def _task(
    instances: tuple[str, ...], test: tuple[str, ...], space: str, only: tuple[str, ...], experiments: int,
    problem: ProblemFlags, config_file: str | None, preset: str | None, seed: int | None, changes: tuple[str, ...],
    given: InstanceFlags, **flags: Any,
) -> Iterator["TuningTask"]:  # fmt: skip
    from faco.tuning.tuner import TuningTask

    budget = run_flags.take_budget(flags)
    first = instances[0] if instances else None
    spec = run_flags.spec_from_flags(config_file, first, problem.kind, preset, seed, changes, flags)
    assert spec.seed is not None
    problem = problem.over(spec)
    names = [name for text in only for name in text.replace(",", " ").split()]
    with (
        run_flags.load_problems([(name, problem) for name in instances or [spec.instance]]) as training,
        run_flags.load_problems([(name, problem) for name in test]) as tested,
    ):
        # An exported file's iterations are the moment that was on show, which is no budget to tune for.
        kept = Budget(solutions=spec.budget.solutions, time=spec.budget.time)
        budget = budget if budget.given else kept
        start = given.added_to(spec.config, training[0])
        yield TuningTask(training, tested, start, budget, space, names, experiments, spec.seed)


@click.command()
@click.option("--test-seeds", type=int, default=10, metavar="N", help="Runs on each test instance. [default: 10]")
@worker_flags
@_task_flags
@click.option("--ablate", is_flag=True, help="Then show which of the winner's options earn its gain.")
@indicator_flag
def tune(
    out: Path,
    test_seeds: int,
    ablate: bool,
    workers: int | None,
    scheduler: str | None,
    indicators: dict[str, FileFunction],
    **flags: Any,
) -> None:
    """Find a better configuration by iterated racing.

    A run has 1 s unless it is limited otherwise. The same command resumes.
    """
    from faco.experiments.ablation_plan import ablation_batch
    from faco.experiments.batch import ABLATION
    from faco.studies import write_report
    from faco.tuning.tuner import TEST, TUNED, Tuner

    with _task(**flags) as task:
        tuner = Tuner(task, test_seeds, indicators)
        if not task.test:
            note("Warning: without --test, the winner is tested on its training instances, which flatters it.")
        with running_workers(workers, scheduler, tuner.total) as (started_workers, report):
            tuned, results = tuner.run(out, started_workers, report)
        write_report(results, out / TEST)
        click.echo(f"{out / TUNED}: {command_line(config_as_flags(tuned))}\n")
        print_results(results, out / TEST)
        if len(results.distinct) < 2:
            return
        if not ablate:
            note("To see which options earn the gain, give the same command with --ablate. The race is not run again.")
            return
        ends = dict(reversed(list(results.plan.configs.items())))
        planned = ablation_batch(task.test or task.training, ends, results.plan.seeds, task.fair_budget)
        with running_workers(workers, scheduler, planned.total) as (started_workers, report):
            results = planned.run(out / ABLATION, started_workers, report)
    write_report(results, out / ABLATION)
    click.echo()
    print_ablation(results, out / ABLATION)


@click.group()
def export() -> None:
    """Write files for other tools."""


@export.command()
@_task_flags
def irace(out: Path, **flags: Any) -> None:
    """Write a folder in which `irace` tunes faco. A run has 1 s unless limited otherwise."""
    from faco.tuning.irace import least_for_irace, write_irace_folder

    with _task(**flags) as task:
        write_irace_folder(task, out)
        if task.experiments < (least := least_for_irace(task.checked_space())):
            note(f"Warning: irace needs {least} experiments for this space, so the scenario asks for that many.")
    click.echo(out)
    note("In that folder, run: Rscript -e 'irace::irace.cmdline()'")


@export.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="DIR|FILE.zip", help="Where it goes.")
def ioh(folder: Path, out: Path) -> None:
    """Write the runs of the batch in FOLDER for IOHanalyzer and iohinspector."""
    from faco.studies import export_ioh

    export_ioh(folder, out)
    click.echo(out)
