"""The flags that bring the user's own indicators, trails, heuristic and first solution."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from faco.configuration.config import DEFAULT, Config
from faco.configuration.text_codec import edit_from_text
from faco.errors import FacoError
from faco.user_functions import FileFunction

if TYPE_CHECKING:
    from faco.problem import TrustedProblem

Command = Callable[..., Any]

_NUMBERS = re.compile(r"\d[\d\s.,/ex=+-]*|x[\d.,e=+-]+")


@dataclass(frozen=True)
class InstanceFlags:
    """What can be read only once the instance is known, since a file may go by the names of its items."""

    edits: tuple[str, ...]
    #: The files that options name.
    files: Mapping[str, str]

    def added_to(self, config: Config, problem: "TrustedProblem") -> Config:
        from faco.formats.item_matrix import read_item_matrix, read_trails
        from faco.formats.solutions import read_solution
        from faco.formats.text import Text, read_bytes

        for option, name in self.files.items():
            content, name = read_bytes(Path(name)), Path(name).name
            if option == "heuristic":
                config = config.with_options(heuristic=read_item_matrix(content, name, problem, problem.symmetric))
            else:
                config = config.with_options(first_solution=read_solution(Text.of(content, name), problem).solution)
        for text in self.edits:
            at, _, rest = text.partition(":")
            if at.isdecimal() and rest and not _NUMBERS.fullmatch(rest):
                config = config.with_edit(
                    int(at), read_trails(read_bytes(Path(rest)), Path(rest).name, problem, config)
                )
            else:
                config = replace(config, edits=(*config.edits, edit_from_text(text)))
        return config


def instance_flags(command: Command) -> Command:
    """The command gets `given`, which is an InstanceFlags. It must have the options' flags too."""

    @functools.wraps(command)
    def with_files(edits: tuple[str, ...], **flags: Any) -> Any:
        texts = {name: flags[name] for name in ("first_solution", "heuristic") if flags[name] not in (None, DEFAULT)}
        files = {name: text for name, text in texts.items() if not _NUMBERS.fullmatch(text)}
        return command(given=InstanceFlags(edits, files), **flags | dict.fromkeys(files))

    about = "Set trails before iteration AT: all of them from a file, or cells as in 50:1-2,2-7=0.1. May be repeated."
    return click.option("--edit", "edits", metavar="AT:FILE|AT:CELLS=TRAIL", multiple=True, help=about)(with_files)


def indicator_flag(command: Command) -> Command:
    """The command gets `indicators`, by their functions' names."""

    def load(context: object, parameter: object, references: tuple[str, ...]) -> dict[str, FileFunction]:
        functions = list(map(FileFunction.load, dict.fromkeys(references)))
        if len(by_name := {function.name: function for function in functions}) < len(functions):
            raise FacoError("Two indicators have the same name. Rename one of the functions.")
        return by_name

    about = "Measure this function of (tau, it) in each iteration. May be repeated."
    flag = click.option(
        "--indicator", "indicators", metavar="FILE.py:function", multiple=True, callback=load, help=about
    )
    return flag(command)
