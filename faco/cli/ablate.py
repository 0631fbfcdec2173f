"""`faco ablate`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.cli import run_flags
from faco.cli.batch import running_workers, worker_flags
from faco.cli.console import aligned, note
from faco.cli.run_flags import ProblemFlags
from faco.configuration.config import Config
from faco.errors import FacoError, quoted

if TYPE_CHECKING:
    from faco.experiments.results import Results

_SPELLING = 'A preset or a configuration file, perhaps with options, such as "mmas rho=0.1 ants=10".'
_ALL_FAILED = 1


@click.command()
@click.argument("instances", metavar="INSTANCE...", nargs=-1)
@click.option("--from", "first", metavar="CONFIG", required=True, help=_SPELLING)
@click.option("--to", "second", metavar="CONFIG", required=True, help="The other one, given in the same way.")
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), metavar="DIR", help="Keep the runs and a report there."
)
@click.option("--seeds", type=int, default=10, metavar="N", help="Runs of each mix on each instance. [default: 10]")
@click.option("--seed", type=int, default=1, metavar="N", help="The first seed. [default: 1]")
@run_flags.budget_flags
@worker_flags
@run_flags.problem_flags
def ablate(
    instances: tuple[str, ...], first: str, second: str, out: Path | None, seeds: int, seed: int, workers: int | None,
    scheduler: str | None, problem: ProblemFlags, **limits: Any,
) -> None:  # fmt: skip
    """Show which of the options in which two configurations differ earn the gain."""
    from faco.experiments.ablation_plan import ablation_batch
    from faco.experiments.batch import kept_in
    from faco.experiments.plan import seeds_from
    from faco.studies import write_report

    (first_name, start), (second_name, end) = _named_config(first, problem), _named_config(second, problem)
    names = ("A", "B") if first_name == second_name else (first_name, second_name)
    with run_flags.load_problems([(name, problem) for name in instances or [None]]) as problems, kept_in(out) as folder:
        ends = dict(zip(names, (start, end), strict=True))
        planned = ablation_batch(problems, ends, seeds_from(seed, seeds), run_flags.take_budget(limits))
        with running_workers(workers, scheduler, planned.total, is_kept=out is not None) as (started_workers, report):
            results = planned.run(folder, started_workers, report)
    if out:
        write_report(results, out)
    print_ablation(results, out)


def print_ablation(results: "Results", folder: Path | None) -> None:
    from faco.experiments.ablation import ablation_of, effects_table

    ablation = ablation_of(results)
    click.echo(f"{aligned(effects_table(ablation))}\n\nGains are in points of the mean gap. {ablation.verdict}")
    for remark in ablation.remarks:
        note(remark)
    if folder:
        note(f"See report.html in {folder}.")
    if len(results.failures) == len(results.plan):
        raise SystemExit(_ALL_FAILED)


def _named_config(text: str, problem: ProblemFlags) -> tuple[str, Config]:
    words = [text] if os.path.isfile(text) else text.split()
    source = " ".join(word for word in words if "=" not in word or os.path.isfile(word)) or Config.preset
    options = dict(word.split("=", 1) for word in words if "=" in word and not os.path.isfile(word))
    if os.path.isfile(source) or source.lower().endswith((".toml", ".faco")):
        spec = run_flags.spec_from_flags(source, None, problem.kind, None, None, (), options)
        return Path(source).stem, spec.config
    if " " in source:
        raise FacoError(f"{quoted(text)} is no configuration. Give {_SPELLING[0].lower()}{_SPELLING[1:]}")
    config = run_flags.with_flags(Config(source), (), options)
    return config.preset, config
