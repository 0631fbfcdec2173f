"""The flags that describe a run, and how they combine with a configuration file."""

import ast
import functools
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.cli.console import note
from faco.cli.own_flags import instance_flags
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import Option, dashed
from faco.configuration.options import OPTIONS
from faco.configuration.own_functions import as_loaded, supplied
from faco.configuration.presets import OFFERED_PRESETS
from faco.configuration.read_options import LAYOUT_TITLES, READ_KEYS, ReadOptions
from faco.configuration.route_ends import RouteEnds
from faco.configuration.text_codec import change_from_text
from faco.errors import FacoError, quoted
from faco.registry import PROBLEM_KINDS
from faco.user_code import is_reference

if TYPE_CHECKING:
    from faco.formats.run_file import RunSpec
    from faco.problem import TrustedProblem

Command = Callable[..., Any]

_METAVARS = {"estimate": "VALUE", "first_solution": "FILE|LIST", "heuristic": "FILE"}
#: What macOS, Windows and Office leave in a folder.
_SYSTEM_FILE = re.compile(r"\.|~\$|(thumbs\.db|desktop\.ini|icon\r)$", re.IGNORECASE)


def with_all(command: Command, *flags: Callable[[Command], Command]) -> Command:
    """As if `flags` stood above `command` as decorators, in this order."""
    return functools.reduce(lambda inner, flag: flag(inner), reversed(flags), command)


@dataclass(frozen=True)
class ProblemFlags:
    """How to make a problem of an instance's name."""

    kind: str | None
    parameters: tuple[str, ...]
    ends: RouteEnds
    read_options: ReadOptions

    def over(self, spec: "RunSpec") -> "ProblemFlags":
        """With what a configuration file says where the flags are silent."""
        options = self.read_options.over(spec.read_options)
        return ProblemFlags(self.kind or spec.problem, self.parameters, self.ends or spec.ends, options)


def read_flags(command: Command) -> Command:
    """The command gets `read_options`."""

    @functools.wraps(command)
    def with_options(**flags: Any) -> Any:
        options = ReadOptions(**{key: flags.pop(key) for key in READ_KEYS})
        return command(read_options=options, **flags)

    columns = "The columns to read, such as 2-5 or east,north, or their roles, such as name=1,x=4,y=3 or skip=due."
    return with_all(
        with_options,
        click.option("--layout", metavar="NAME", help=f"What a table holds. [{'|'.join(LAYOUT_TITLES)}]"),
        click.option("--columns", metavar="LIST", help=columns),
        click.option("--rows", metavar="FIRST-LAST", help="The lines that hold the data, such as 3-40 or 2-."),
        click.option("--no-road", metavar="VALUE", help="What stands for a missing road, such as 0; or none."),
        click.option("--encoding", metavar="NAME", help="Of a text file, such as cp1251 or gbk."),
    )


def problem_flags(command: Command) -> Command:
    """The command gets `problem`, which is a ProblemFlags."""

    @functools.wraps(command)
    def with_problem(
        problem: str | None, parameters: tuple[str, ...], start: str | None, end: str | None, is_open: bool,
        read_options: ReadOptions, **others: Any,
    ) -> Any:  # fmt: skip
        return command(
            problem=ProblemFlags(problem, parameters, RouteEnds(start, end, is_open), read_options), **others
        )

    kinds, for_class = "|".join([*PROBLEM_KINDS, "FILE.py:Class"]), "A keyword argument for your own class."
    return with_all(
        with_problem,
        click.option("--problem", metavar=kinds, help="Only needed for your own, or if the file is unclear."),
        click.option("--parameter", "parameters", metavar="NAME=VALUE", multiple=True, help=for_class),
        click.option("--start", metavar="CITY", help="Start a TSP there: a name, or a number from 1."),
        click.option("--end", metavar="CITY", help="End a TSP route there, without returning."),
        click.option("--open", "is_open", is_flag=True, help="A TSP route that does not return."),
        read_flags,
    )


def budget_flags(command: Command) -> Command:
    for name, kind, metavar, text in (
        ("target", float, "VALUE", "Stop a run at this objective value; alone, within 60 s."),
        ("time", float, "SECONDS", "Stop a run after this much search."),
        ("solutions", int, "N", "Stop a run after the iteration that builds the N-th solution."),
        ("iterations", int, "N", "Stop a run after N iterations."),
    ):
        command = click.option(f"--{name}", type=kind, metavar=metavar, help=text)(command)
    return command


def take_budget(flags: dict[str, Any]) -> Budget:
    return Budget(*(flags.pop(limit) for limit in ("iterations", "solutions", "time", "target")))


def option_flag(option: Option, **details: Any) -> Callable[[Command], Command]:
    more = "|..." * option.open_ended + "|FILE.py:function" * bool(option.arguments)
    values = f" [{'|'.join(option.choices)}{more}]" if option.choices else ""
    metavar = _METAVARS.get(option.name) or {int: "N", float: "X", bool: "[true|false]"}.get(option.kind, "NAME")
    details |= {"is_flag": False, "flag_value": "true"} if option.kind is bool else {}
    return click.option(f"--{dashed(option.name)}", type=str, metavar=metavar, help=option.help + values, **details)


def option_flags(command: Command) -> Command:
    about = "Switch options at an iteration, or ramp them up to another."
    change = click.option("--change", "changes", metavar="AT[-UNTIL]:OPTION=VALUE,...", multiple=True, help=about)
    return with_all(command, change, instance_flags, *map(option_flag, OPTIONS.values()))


def configuration_flags(command: Command) -> Command:
    return with_all(
        option_flags(command),
        click.option("--preset", metavar="NAME", help=f"[{'|'.join(OFFERED_PRESETS)}] [default: mmas]"),
        click.option("--config", "config_file", metavar="FILE", help="A TOML file or a saved run. Flags outrank it."),
        click.option("--seed", type=int, metavar="N", help="The same seed gives the same run. [default: 1]"),
    )


def spec_from_flags(
    config_file: str | None, instance: str | None, problem: str | None, preset: str | None, seed: int | None,
    changes: tuple[str, ...], options: Mapping[str, str | None],
) -> "RunSpec":  # fmt: skip
    from faco.formats.run_file import RunSpec
    from faco.formats.saved_run import is_saved_run

    run = RunSpec()
    if config_file is None and instance is not None and is_saved_run(Path(instance)):
        config_file, instance = instance, None
    if config_file is not None:
        run = _read_spec(Path(config_file))
        refuse_unnamed_code(Path(config_file), run, problem)
    return replace(
        run,
        config=with_flags(replace(run.config, preset=preset or run.config.preset), changes, options),
        instance=instance or run.instance,
        # An instance from the command line may be of another kind than the file's.
        problem=problem or (None if instance else run.problem),
        read_options=read_options_for(instance, run),
        seed=next(value for value in (seed, run.seed, 1) if value is not None),
    )


def read_options_for(instance: str | None, run: "RunSpec") -> ReadOptions:
    """What a configuration file says about reading its own instance does not hold for another."""
    is_another = instance and run.instance and os.path.basename(instance) != os.path.basename(run.instance)
    return ReadOptions() if is_another else run.read_options


def with_flags(config: Config, changes: Sequence[str], options: Mapping[str, str | None]) -> Config:
    given = {name: as_loaded(name, value) for name, value in options.items() if value is not None}
    more_changes = (change_from_text(text, as_loaded) for text in changes)
    return supplied(replace(config, changes=(*config.changes, *more_changes)), given)


def refuse_unnamed_code(path: Path, run: "RunSpec", problem: str | None) -> None:
    if run.problem and is_reference(run.problem) and not problem:
        raise FacoError(
            f"{path} is for the problem {run.problem}, and a configuration file never runs code. "
            "If you trust that code, name it with --problem."
        )


def path_beside(file: Path, instance: str) -> str:
    """An instance that a file names is looked for in that file's folder first."""
    from faco.catalogue.entries import catalogue

    path = file.parent / instance.partition("#")[0]
    is_there = os.path.isfile(path) or (os.path.isdir(path) and instance.lower() not in catalogue())
    return str(file.parent / instance) if is_there else instance


def _read_spec(path: Path) -> "RunSpec":
    from faco.formats.run_file import read_run_file
    from faco.formats.saved_run import SavedRun, is_saved_run
    from faco.formats.text import read_bytes

    if is_saved_run(path):
        saved = SavedRun(read_bytes(path), path.name)
        return saved.spec if saved.needs_own_problem else replace(saved.spec, instance=str(path))
    run = read_run_file(read_bytes(path), path.name)
    return replace(run, instance=run.instance and path_beside(path, run.instance))


@contextmanager
def load_problems(instances: Sequence[tuple[str | None, ProblemFlags]]) -> Iterator[list["TrustedProblem"]]:
    """A folder stands for its files."""
    files = [(name, flags) for instance, flags in instances for name in (_files_in(instance) if instance else [None])]
    with ExitStack() as stack:
        yield [stack.enter_context(closing(load_problem(name, flags))) for name, flags in files]


def _files_in(instance: str) -> list[str]:
    from faco.catalogue.entries import catalogue

    if not os.path.isdir(instance) or instance.lower() in catalogue():
        return [instance]
    paths = Path(instance).iterdir()
    files = sorted(str(path) for path in paths if path.is_file() and not _SYSTEM_FILE.match(path.name))
    if not files:
        raise FacoError(f"The folder {instance} holds no files.")
    return files


def load_problem(instance: str | None, flags: ProblemFlags) -> "TrustedProblem":
    from faco.problems.tsp.route import routed

    problem = _load(instance, flags)
    for text in problem.notes:
        note(f"Note on {problem.name}: {text}")
    return routed(problem, flags.ends)


def _load(instance: str | None, flags: ProblemFlags) -> "TrustedProblem":
    if flags.kind is not None and is_reference(flags.kind):
        from faco.guarded_problem import build_users_problem

        if flags.read_options:
            raise FacoError(f"Your own problem reads its own files, so {flags.read_options.flags[0]} cannot apply.")
        return build_users_problem(flags.kind, instance, dict(map(_keyword_argument, flags.parameters)))
    if flags.parameters:
        raise FacoError("--parameter is for your own problem, given as --problem FILE.py:Class.")
    if instance is None:
        raise FacoError("Name an instance: a file, or a name from faco list such as europe50 or ta001.")
    from faco.catalogue.loading import locate_and_read

    return locate_and_read(instance, flags.kind, flags.read_options, note).problem


def _keyword_argument(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise FacoError(f"--parameter takes NAME=VALUE, not {quoted(text)}.")
    try:
        return name.replace("-", "_"), ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name.replace("-", "_"), value
