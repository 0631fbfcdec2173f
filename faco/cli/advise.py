"""`faco advise`."""

import json
import sys
import textwrap
from contextlib import closing
from typing import TYPE_CHECKING, Any

import click

from faco.cli import run_flags
from faco.cli.console import INTERRUPTED, announcing_compilation, note, soft_interrupt
from faco.cli.own_flags import InstanceFlags
from faco.cli.run_flags import ProblemFlags
from faco.configuration.declaration import dashed
from faco.configuration.text_codec import command_line, value_as_flag
from faco.errors import FacoError
from faco.progress import progress_bar

if TYPE_CHECKING:
    from faco.advice.control import ControlResult
    from faco.advice.search import Suggestion

_WIDTH = 100


@click.command()
@click.argument("instance", required=False)
@run_flags.problem_flags
@run_flags.budget_flags
@click.option("--control", is_flag=True, help="Instead, say whether the trails matter, from runs with α = 0.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@run_flags.configuration_flags
def advise(
    instance: str | None, problem: ProblemFlags, config_file: str | None, preset: str | None, seed: int | None,
    control: bool, as_json: bool, changes: tuple[str, ...], given: InstanceFlags, **flags: Any,
) -> None:  # fmt: skip
    """Try changes to one configuration on INSTANCE, and print those that did better.

    It makes about 80 runs. Without a limit, each has 1000 iterations.
    """
    budget = run_flags.take_budget(flags)
    spec = run_flags.spec_from_flags(config_file, instance, problem.kind, preset, seed, changes, flags)
    budget = budget if budget.given else spec.budget
    if budget.target is not None:
        raise FacoError(
            "Advice compares what runs reach, so it takes no target. Give --iterations, --solutions or --time."
        )

    from faco.advice.advising import workers_for_trials
    from faco.advice.control import run_control
    from faco.advice.search import find_advice
    from faco.experiments.workers import Stopped

    try:
        with (
            announcing_compilation(),
            closing(run_flags.load_problem(spec.instance, problem.over(spec))) as loaded,
            closing(workers_for_trials()) as workers,
            progress_bar() as update,
            soft_interrupt() as workers.is_stopped,
        ):
            task = (loaded, given.added_to(spec.config, loaded), budget, spec.seed_or_default, workers)
            if control:
                text = _control_text(run_control(*task, lambda share: update(share, "running the control")), as_json)
            else:
                text = _advice_text(find_advice(*task, lambda share: update(share, "trying changes")), as_json)
    except Stopped:
        note("Interrupted.")
        sys.exit(INTERRUPTED)
    click.echo(text)


def _advice_text(suggestions: list["Suggestion"], as_json: bool) -> str:
    from faco.advice.search import NO_ADVICE

    if as_json:
        return json.dumps([vars(suggestion) for suggestion in suggestions])
    paragraphs = []
    for number, one in enumerate(suggestions, 1):
        words = [word for name, value in one.remedy.items() for word in (f"--{dashed(name)}", value_as_flag(value))]
        about = [f"   {line}" for line in (one.evidence, *textwrap.wrap(one.reason, _WIDTH))]
        paragraphs.append("\n".join([f"{number}. {command_line(words)}", *about]))
    return "\n\n".join(paragraphs) or NO_ADVICE


def _control_text(result: "ControlResult", as_json: bool) -> str:
    verdict = f"{result.answer} {result.share}"
    if as_json:
        means = {"with_trails": result.with_trails.mean, "without_trails": result.without_trails.mean}
        return json.dumps(means | {"verdict": verdict, "evidence": result.evidence})
    return f"Do the trails matter? {verdict}\n{result.evidence}"
