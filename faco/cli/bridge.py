"""`faco bridge`."""

import json

import click

from faco.bridge.parameters import FIRST_COUNTED, LAST_COUNTED, PARAMETERS, Bridge
from faco.cli.console import announcing_compilation

_RUNS_PER_MARK = 2


@click.command(context_settings={"show_default": True})
@click.option("--ratio", type=float, default=Bridge.ratio, metavar="R", help=PARAMETERS["ratio"].help)
@click.option("--alpha", type=float, default=Bridge.alpha, metavar="X", help=PARAMETERS["alpha"].help)
@click.option("--runs", type=int, default=1000, metavar="N", help="Independent colonies.")
@click.option("--seed", type=int, default=1, metavar="N", help="The same seed gives the same runs.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def bridge(ratio: float, alpha: float, runs: int, seed: int, as_json: bool) -> None:
    """Send colonies over the double bridge, and count how many settle on the short branch."""
    setup = Bridge(ratio, alpha)

    from faco.bridge.simulation import percent_by_fifth, short_shares

    with announcing_compilation():
        shares = short_shares(setup, runs, seed)
    if as_json:
        click.echo(
            json.dumps({"ratio": ratio, "alpha": alpha, "runs": runs, "seed": seed, "short_share": shares.tolist()})
        )
        return
    click.echo(f"Share of ants {FIRST_COUNTED} to {LAST_COUNTED} on the short branch, in {runs} runs at r = {ratio:g}:")
    for fifth, percent in enumerate(percent_by_fifth(shares)):
        click.echo(
            f"{20 * fifth:>3}-{20 * fifth + 20:>3}%  {percent:5.1f}% of runs  {'#' * round(percent / _RUNS_PER_MARK)}"
        )
    click.echo(f"The short branch wins in {100 * (shares > 0.5).mean():.1f}% of runs.")
