"""Values and changes as short text, for command lines and links. Reading it back gives the same value."""

import re
import shlex
import sys
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import quote, unquote

from faco.configuration.compatibility import spelled
from faco.configuration.config import Change, Config
from faco.configuration.declaration import dashed
from faco.configuration.instance_values import Matrix, objective_value
from faco.configuration.own_functions import as_stored, functions_in
from faco.configuration.trail_edit import TrailEdit
from faco.errors import FacoError, quoted
from faco.user_functions import FileFunction, stored_name

_EDIT = re.compile(
    r"(?P<at>\d+):(?:(?P<matrix>[^=]+)|(?:(?P<cells>\d+-\d+(?:,\d+-\d+)*)|(?P<rows>[\d,]*)x(?P<columns>[\d,]*))=(?P<trail>.+))",
    re.ASCII,
)
#: Windows allows 32,767 characters in all.
_LONGEST_COMMAND = 30_000
_CHANGE = re.compile(r"\s*(\d+)\s*(?:-\s*(\d+)\s*)?:([^,=]+=[^,=]+(?:,[^,=]+=[^,=]+)*)", re.ASCII)


def value_as_text(value: Any) -> str:
    if callable(value):
        return stored_name(value)
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0" * isinstance(value, float))


def value_as_flag(value: Any) -> str:
    """Unlike a link, a command can say where a function is."""
    return value.reference if isinstance(value, FileFunction) else value_as_text(value)


def change_as_text(change: Change, as_text: Callable[[Any], str] = value_as_text) -> str:
    """100:rho=0.1,beta=3, or for a ramp 100-200:beta=0."""
    values = (f"{dashed(name)}={quote(as_text(value), safe='+/:')}" for name, value in change.options.items())
    return f"{change.at}{f'-{change.until}' if change.until else ''}:{','.join(values)}"


def config_as_flags(config: Config) -> list[str]:
    words = ["--preset", config.preset]
    words += [word for name, value in config.options.items() for word in (f"--{dashed(name)}", value_as_flag(value))]
    words += [word for change in config.changes for word in ("--change", change_as_text(change, value_as_flag))]
    return words + [word for edit in config.edits for word in ("--edit", edit_as_text(edit))]


def config_text(config: Config) -> str:
    """For people: mmas (rho 0.1, 2 changes)."""
    parts = [f"{dashed(name)} {_short(spelled(value))}" for name, value in config.options.items()]
    later = {"change": len(config.changes), "edit": len(config.edits)}
    parts += [f"{count} {noun}{'s' * (count > 1)}" for noun, count in later.items() if count]
    return config.preset + f" ({', '.join(parts)})" * bool(parts)


def _short(text: str) -> str:
    return text if len(text) <= 30 else f"{text[:27]}..."


def why_no_command(config: Config) -> str:
    """Empty if a command line can give this configuration."""
    for name, function in functions_in(config):
        if ".py:" not in stored_name(function):
            return f"The {name} function was made in Python, so no command can name it. Put it in a file."
    if not fits_in(config, _LONGEST_COMMAND):
        return "This configuration is too long for a command. Export it as a file, and give that to --config."
    return ""


def fits_in(config: Config, characters: int) -> bool:
    """Whether the parts of it that grow with the instance do, as text."""
    values = [*config.options.values(), *(edit.trail for edit in config.edits)]
    if sum(value.array.size for value in values if isinstance(value, Matrix)) > characters:
        return False
    texts = [*map(value_as_text, config.options.values()), *map(edit_as_text, config.edits)]
    return sum(map(len, texts)) <= characters


def command_line(words: Sequence[str]) -> str:
    """Quoted for this system's shell. cmd.exe knows no single quotes, and PowerShell reads double ones too."""
    if sys.platform != "win32":
        return shlex.join(words)
    escaped = (re.sub(r'(\\*)("|$)', lambda found: 2 * found[1] + '\\"' * bool(found[2]), word) for word in words)
    pairs = zip(words, escaped, strict=True)
    return " ".join(word if re.fullmatch(r"[\w.:=+/\\-]+", word) else f'"{inside}"' for word, inside in pairs)


def change_from_text(text: str, as_value: Callable[[str, str], Any] = as_stored) -> Change:
    if not (found := _CHANGE.fullmatch(text)):
        raise FacoError(f"A change looks like 100:rho=0.1,beta=3 and a ramp like 100-200:beta=0, not {quoted(text)}.")
    options: dict[str, Any] = {}
    for name, _, value in (pair.partition("=") for pair in found[3].split(",")):
        if name in options:
            raise FacoError(f"{name} is given twice.")
        options[name] = as_value(name, unquote(value))
    at: Any = found[1]
    until: Any = found[2]
    return Change(at, options, until)


def edit_as_text(edit: TrailEdit) -> str:
    """50:1-2,2-7=0.1 for cells, 50:1,2x4,5=0 for rows and columns, or 50:0,1,2/1,0,3/2,3,0 for a matrix."""
    if isinstance(edit.trail, Matrix):
        return f"{edit.at}:{edit.trail}"
    places = edit.places(first=1)
    cells = ",".join(f"{row}-{column}" for row, column in places.get("cells", []))
    block = "x".join(",".join(map(str, places.get(side, []))) for side in ("rows", "columns"))
    return f"{edit.at}:{cells or block}={value_as_text(edit.trail)}"


def edit_from_text(text: str) -> TrailEdit:
    if not (found := _EDIT.fullmatch("".join(text.split()))):
        raise FacoError(f"An edit looks like 50:1-2,2-7=0.1 or 50:1,2x4,5=0, not {quoted(text)}.")
    if found["matrix"]:
        return TrailEdit.of(found["at"], found["matrix"])
    cells = found["cells"] and [cell.split("-") for cell in found["cells"].split(",")]
    rows, columns = (found[side].split(",") if found[side] else None for side in ("rows", "columns"))
    return TrailEdit.of(found["at"], objective_value(found["trail"], "A trail"), cells, rows, columns, first=1)
