"""`faco bridge` and `faco graph`."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import click

from faco.bridge.parameters import BRIDGE, GRAPH
from faco.cli.console import announcing_compilation
from faco.cli.run_flags import Command, option_flag
from faco.configuration.declaration import Option

_RUNS_PER_MARK = 2


def _model_flags(parameters: Mapping[str, Option], runs: int) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for flag in (
            click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
            click.option("--seed", type=int, default=1, metavar="N", help="The same seed gives the same runs."),
            click.option("--runs", type=int, default=runs, metavar="N", help="Independent colonies."),
            *(option_flag(option, default=option.default) for option in reversed(list(parameters.values()))),
        ):
            command = flag(command)
        return command

    return decorate


@click.command(context_settings={"show_default": True})
@_model_flags(BRIDGE, runs=1000)
def bridge(runs: int, seed: int, as_json: bool, **parameters: Any) -> None:
    """Send colonies over the double bridge, and count how many settle on the short branch."""
    from faco.bridge.double_bridge import DoubleBridge, percent_by_fifth

    model = DoubleBridge(**parameters)
    with announcing_compilation():
        shares = model.short_shares(runs, seed=seed)
    if as_json:
        click.echo(json.dumps({**asdict(model), "runs": runs, "seed": seed, "short_share": shares.tolist()}))
        return
    counted = f"ants {model.ants // 2 + 1} to {model.ants}"
    click.echo(f"Share of {counted} on the short branch, in {runs} runs at r = {model.ratio:g}:")
    for fifth, percent in enumerate(percent_by_fifth(shares)):
        click.echo(
            f"{20 * fifth:>3}-{20 * fifth + 20:>3}%  {percent:5.1f}% of runs  {'#' * round(percent / _RUNS_PER_MARK)}"
        )
    click.echo(f"The short branch wins in {100 * (shares > 0.5).mean():.1f}% of runs.")


@click.command(context_settings={"show_default": True})
@_model_flags(GRAPH, runs=100)
def graph(runs: int, seed: int, as_json: bool, **parameters: Any) -> None:
    """Send colonies through a graph with loops, and count how many settle on the best path."""
    from faco.bridge.graph import LoopGraph

    model = LoopGraph(**parameters)
    with announcing_compilation():
        last = model.last_rounds(runs, seed=seed)
    if as_json:
        click.echo(json.dumps({**asdict(model), "runs": runs, "seed": seed, **last.to_dict("list")}))
        return
    looped, lost = last["looped"].mean(), last["lost"].mean()
    click.echo(f"In round {model.rounds}, {looped:.0%} of ants loop and {lost:.0%} get lost.")
    click.echo(f"Most ants take the {model.goal} path in {(last['on_best_path'] > 0.5).mean():.0%} of {runs} runs.")
