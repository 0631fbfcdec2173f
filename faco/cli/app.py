"""`faco app`."""

from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from faco.cli.own_flags import InstanceFlags, indicator_flag
from faco.cli.run_flags import ProblemFlags, configuration_flags, load_problem, problem_flags, spec_from_flags
from faco.registry import PROBLEM_KINDS, checked_key
from faco.user_functions import FileFunction

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("instance", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="0 picks any free one. [default: 5006, or the next that is free]",
)
@click.option("--address", metavar="A", help="Where to listen. [default: 127.0.0.1; 0.0.0.0 for a classroom]")
@click.option("--classroom", is_flag=True, help="Serve others too, with limits for each visitor.")
@click.option("--password", envvar="FACO_PASSWORD", metavar="TEXT", help="Ask visitors for it. Or set FACO_PASSWORD.")
@click.option("--origin", "origins", metavar="NAME", multiple=True, help="Another name by which visitors come.")
@click.option("--prefix", default="", metavar="PATH", help="Serve under this path, such as /ants, behind a proxy.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--lessons", type=_FOLDER, metavar="DIR", multiple=True, help="Your own lessons; may be repeated.")
@click.option("--results", type=_FOLDER, metavar="DIR", help="Where experiments are kept. [default: in your user data]")
@problem_flags
@indicator_flag
@configuration_flags
def app(
    instance: str | None, port: int | None, address: str | None, no_browser: bool, problem: ProblemFlags,
    config_file: str | None, preset: str | None, seed: int | None,
    changes: tuple[str, ...], lessons: tuple[Path, ...], results: Path | None, classroom: bool,
    password: str | None, origins: tuple[str, ...], prefix: str, given: InstanceFlags,
    indicators: dict[str, FileFunction], **options: Any,
) -> None:  # fmt: skip
    """Open the workbench in a browser, on INSTANCE if one is given. A saved run opens where it was saved."""
    spec = spec_from_flags(config_file, instance, problem.kind, preset, seed, changes, options)

    from faco.engine.main_loop import check_start
    from faco.engine.own_rules import checked_indicators
    from faco.formats.run_file import config_as_table
    from faco.formats.saved_run import SavedRun, is_saved_run
    from faco.formats.text import read_bytes
    from faco.limits import CLASSROOM, set_limits
    from faco.user_code import is_reference
    from faco_app.core.instance_list import choice_of
    from faco_app.core.lesson_file import all_lessons
    from faco_app.core.run_start import RunStart
    from faco_app.server_context import ServerContext, default_results_folder
    from faco_app.serving.addresses import is_loopback
    from faco_app.serving.server import serve

    if spec.instance is None and not is_reference(spec.problem or ""):
        spec = replace(spec, instance=PROBLEM_KINDS[checked_key(spec.problem or "tsp")].default_instance)
    address = ("0.0.0.0" if classroom else "127.0.0.1") if address is None else address
    if is_shared := classroom or bool(origins) or not is_loopback(address):
        set_limits(CLASSROOM)
    with ExitStack() as stack:
        loaded = stack.enter_context(closing(load_problem(spec.instance, problem.over(spec))))
        spec = replace(spec, config=given.added_to(spec.config, loaded))
        check_start(spec.config, loaded)
        if is_shared and results is None:
            results = Path(stack.enter_context(TemporaryDirectory(prefix="faco-", ignore_cleanup_errors=True)))
        start = replace(RunStart.of(choice_of(loaded), spec), indicators=checked_indicators(indicators))
        if instance and is_saved_run(path := Path(instance)):
            saved = SavedRun(read_bytes(path), path.name)
            if (config_as_table(saved.spec.config), saved.spec.seed) == (config_as_table(spec.config), spec.seed):
                start = replace(start, saved=saved)
        context = ServerContext(start, all_lessons(lessons), results or default_results_folder(), is_shared)
        serve(context, address, port, not no_browser, origins, password, prefix)
