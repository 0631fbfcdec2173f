"""`faco app`."""

from contextlib import closing
from dataclasses import replace
from typing import Any

import click

from faco.cli.setup import combine, configuration_flags, load_problem, problem_flags


@click.command()
@click.argument("instance", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=5006,
    metavar="N",
    help="0 picks a free one. [default: 5006]",
)
@click.option("--address", default="127.0.0.1", metavar="A", help="Where to listen. [default: 127.0.0.1]")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@problem_flags
@configuration_flags
def app(
    instance: str | None, port: int, address: str, no_browser: bool, problem: str | None,
    parameters: tuple[str, ...], config_file: str | None, preset: str | None, seed: int | None, **options: Any,
) -> None:  # fmt: skip
    """Open the workbench in a browser, on INSTANCE if one is given."""
    setup = combine(config_file, instance, problem, preset, seed, options)

    from faco.configuration.timetable import Timetable
    from faco.formats.instances import check_kind
    from faco.user_code import is_reference
    from faco_app.server import serve
    from faco_app.state.shelf import FIRST_INSTANCES, Opening

    if setup.instance is None and not is_reference(setup.problem or ""):
        setup = replace(setup, instance=FIRST_INSTANCES[check_kind(setup.problem or "tsp")])
    with closing(load_problem(setup.instance, setup.problem, parameters)) as loaded:
        Timetable(setup.config, loaded)
        serve(Opening.of(loaded, setup), address, port, open_browser=not no_browser)
