"""The flags that describe a run, and how they combine with a configuration file."""

import ast
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.cli.console import note
from faco.configuration.config import Config
from faco.configuration.one_line import change_from_text
from faco.configuration.option import dashed
from faco.configuration.options import OPTIONS
from faco.configuration.presets import PRESETS
from faco.errors import FacoError, quoted
from faco.user_code import import_object, is_reference

if TYPE_CHECKING:
    from faco.formats.run_file import RunFile
    from faco.problem import TrustedProblem

Command = Callable[..., Any]


def problem_flags(command: Command) -> Command:
    command = click.option(
        "--parameter",
        "parameters",
        metavar="NAME=VALUE",
        multiple=True,
        help="A keyword argument for your own class.",
    )(command)
    return click.option(
        "--problem",
        metavar="tsp|qap|fsp|lop|FILE.py:Class",
        help="Only needed for your own, or if the file is unclear.",
    )(command)


def configuration_flags(command: Command) -> Command:
    for name, option in reversed(OPTIONS.items()):
        values = f" [{'|'.join(option.choices)}{'|...' * option.open_ended}]" if option.choices else ""
        metavar = {int: "N", float: "X", bool: "[true|false]"}.get(option.kind, "NAME")
        alone: dict[str, Any] = {"is_flag": False, "flag_value": "true"} if option.kind is bool else {}
        command = click.option(f"--{dashed(name)}", metavar=metavar, help=option.help + values, **alone)(command)
    command = click.option(
        "--change",
        "changes",
        metavar="AT[-UNTIL]:OPTION=VALUE,...",
        multiple=True,
        help="Switch options at an iteration, or ramp them up to another.",
    )(command)
    command = click.option("--seed", type=int, metavar="N", help="The same seed gives the same run. [default: 1]")(
        command
    )
    command = click.option(
        "--config", "config_file", metavar="FILE", help="A TOML file or a saved run. Flags outrank it."
    )(command)
    return click.option("--preset", metavar="NAME", help=f"[{'|'.join(PRESETS)}] [default: mmas]")(command)


def combine(
    config_file: str | None, instance: str | None, problem: str | None, preset: str | None, seed: int | None,
    changes: tuple[str, ...], options: Mapping[str, str | None],
) -> "RunFile":  # fmt: skip
    from faco.formats.run_file import RunFile
    from faco.formats.saved_run import is_saved_run

    run = RunFile()
    if config_file is None and instance is not None and is_saved_run(Path(instance)):
        config_file, instance = instance, None
    if config_file is not None:
        run = _read_setup(Path(config_file))
        if run.problem and is_reference(run.problem) and not problem:
            raise FacoError(
                f"{config_file} is for the problem {run.problem}, and a configuration file never runs code. "
                "If you trust that code, name it with --problem."
            )
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if is_reference(given.get("schedule", "")):
        given["schedule"] = import_object(given["schedule"])
    all_changes = (*run.config.changes, *map(change_from_text, changes))
    return replace(
        run,
        config=Config(preset or run.config.preset, run.config.options, all_changes).with_options(**given),
        instance=instance or run.instance,
        # An instance from the command line may be of another kind than the file's.
        problem=problem or (None if instance else run.problem),
        seed=next(value for value in (seed, run.seed, 1) if value is not None),
    )


def _read_setup(path: Path) -> "RunFile":
    from faco.formats.run_file import read_run_file
    from faco.formats.saved_run import SavedRun, is_saved_run
    from faco.formats.text import read_bytes

    if is_saved_run(path):
        saved = SavedRun(read_bytes(path), path.name)
        return saved.setup if saved.needs_own_problem else replace(saved.setup, instance=str(path))
    run = read_run_file(read_bytes(path), path.name)
    if run.instance and os.path.isfile(path.parent / run.instance.partition("#")[0]):
        return replace(run, instance=str(path.parent / run.instance))
    return run


def load_problem(instance: str | None, kind: str | None, parameters: tuple[str, ...]) -> "TrustedProblem":
    if kind is not None and is_reference(kind):
        from faco.guarded_problem import build_users_problem

        return build_users_problem(kind, instance, dict(map(_keyword_argument, parameters)))
    if parameters:
        raise FacoError("--parameter is for your own problem, given as --problem FILE.py:Class.")
    if instance is None:
        raise FacoError("Name an instance: a file, or a name from faco list such as europe50 or ta001.")
    from faco.catalogue.loading import locate_and_load

    return locate_and_load(instance, kind, note)


def _keyword_argument(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise FacoError(f"--parameter takes NAME=VALUE, not {quoted(text)}.")
    try:
        return name.replace("-", "_"), ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name.replace("-", "_"), value
