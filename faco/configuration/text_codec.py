"""Values and changes as short text, for command lines and links. Reading it back gives the same value."""

import re
import shlex
import sys
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, unquote

from faco.configuration.config import Change, Config
from faco.configuration.declaration import dashed
from faco.errors import FacoError, quoted

_CHANGE = re.compile(r"\s*(\d+)\s*(?:-\s*(\d+)\s*)?:([^,=]+=[^,=]+(?:,[^,=]+=[^,=]+)*)", re.ASCII)


def value_as_text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0" * isinstance(value, float))


def change_as_text(change: Change) -> str:
    """100:rho=0.1,beta=3, or for a ramp 100-200:beta=0."""
    values = (f"{dashed(name)}={quote(value_as_text(value), safe='+')}" for name, value in change.options.items())
    return f"{change.at}{f'-{change.until}' if change.until else ''}:{','.join(values)}"


def config_as_flags(config: Config) -> list[str]:
    words = ["--preset", config.preset]
    words += [word for name, value in config.options.items() for word in (f"--{dashed(name)}", value_as_text(value))]
    return words + [word for change in config.changes for word in ("--change", change_as_text(change))]


def command_line(words: Sequence[str]) -> str:
    """Quoted for this system's shell. cmd.exe knows no single quotes, and PowerShell reads double ones too."""
    if sys.platform != "win32":
        return shlex.join(words)
    escaped = (re.sub(r'(\\*)("|$)', lambda found: 2 * found[1] + '\\"' * bool(found[2]), word) for word in words)
    pairs = zip(words, escaped, strict=True)
    return " ".join(word if re.fullmatch(r"[\w.:=+/\\-]+", word) else f'"{inside}"' for word, inside in pairs)


def change_from_text(text: str) -> Change:
    if not (found := _CHANGE.fullmatch(text)):
        raise FacoError(f"A change looks like 100:rho=0.1,beta=3 and a ramp like 100-200:beta=0, not {quoted(text)}.")
    options: dict[str, str] = {}
    for name, _, value in (pair.partition("=") for pair in found[3].split(",")):
        if name in options:
            raise FacoError(f"{name} is given twice.")
        options[name] = unquote(value)
    at: Any = found[1]
    until: Any = found[2]
    return Change(at, options, until)
