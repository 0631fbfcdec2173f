"""Configuration files: a configuration in TOML, with what else it takes to repeat a run."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Change, Config
from faco.configuration.declaration import dashed, underscored, whole_number
from faco.configuration.options import OPTIONS
from faco.configuration.read_options import READ_KEYS, ReadOptions
from faco.configuration.route_ends import END_KEYS, RouteEnds
from faco.errors import FacoError, quoted, suggestion
from faco.formats.text import decode, read_bytes

#: Format 2 adds the keys that say how a table is read. A file without them is still written as format 1.
FORMAT = 2
BATCH_KEYS = ("instances", "configs", "seeds", "sweep")

#: Text copied from a web page has them. Those in quotes are the user's own.
_NO_BREAK_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|\u00a0""")
_LIMITS = [limit.name for limit in fields(Budget)]
_RUN_KEYS = ["format", "instance", "problem", "preset", "seed", "changes", *_LIMITS, *END_KEYS, *READ_KEYS]


@dataclass(frozen=True)
class RunSpec:
    """A run as files, links and flags describe it: with the instance's name, before anything is loaded."""

    config: Config = field(default_factory=Config)
    instance: str | None = None
    problem: str | None = None
    seed: int | None = None
    budget: Budget = field(default_factory=Budget)
    ends: RouteEnds = field(default_factory=RouteEnds)
    #: Of a link: the best cost at the end, by which a replay can tell that it is the same run.
    expected_best: float | None = None
    read_options: ReadOptions = field(default_factory=ReadOptions)

    @property
    def seed_or_default(self) -> int:
        return 1 if self.seed is None else self.seed


def load_config(path: str | os.PathLike[str]) -> Config:
    """Read a configuration file, such as one that `Run.export("toml")` or the page has written.

    Args:
        path: The TOML file.

    Returns:
        A `Config` with the file's preset, options and changes. Its instance, seed and budget are left out.

    Raises:
        FacoError: If the file cannot be read, or holds an unknown option or a value that is not valid.

    >>> with open("mine.toml", "w") as file:
    ...     print('preset = "acs"', file=file)
    ...     print("rho = 0.2", file=file)
    >>> faco.load_config("mine.toml")
    Config(preset='acs', options={'rho': 0.2}, changes=())
    """
    return read_run_file(read_bytes(Path(path)), Path(path).name).config


def read_run_file(content: bytes, name: str) -> RunSpec:
    table = read_toml(content, name)
    try:
        return spec_from_table(table)
    except FacoError as error:
        raise FacoError(f"{name}: {error}") from None


def read_toml(content: bytes, name: str) -> dict[str, Any]:
    text = decode(content, name)
    if not text.strip():
        raise FacoError(f"{name} is empty.")
    try:
        table = tomllib.loads(_NO_BREAK_SPACE.sub(lambda found: found[1] or " ", text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FacoError(f'{name} is not valid TOML: {error}. Lines look like preset = "mmas" or rho = 0.1.') from None
    try:
        return with_plain_keys(table)
    except FacoError as error:
        raise FacoError(f"{name}: {error}") from None


def with_plain_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    plain = {}
    for key, value in table.items():
        if underscored(key) in plain:
            raise FacoError(f"{key} is given twice.")
        plain[underscored(key)] = value
    return plain


def check_format(stated: Any, latest: int) -> None:
    if (version := whole_number("format", stated, 1)) > latest:
        raise FacoError(f"it has format {version}, and this faco reads up to {latest}. Upgrade faco.")


def check_storable(config: Config) -> None:
    if any(callable(options.get("schedule")) for options in (config.options, *(c.options for c in config.changes))):
        raise FacoError("A schedule written in Python cannot be stored in a configuration file, a link or a command.")


def spec_from_table(given: Mapping[str, Any]) -> RunSpec:
    table = with_plain_keys(given)
    check_format(table.get("format", FORMAT), FORMAT)
    for key in table:
        if key in BATCH_KEYS:
            raise FacoError(f"{key} belongs in a batch file, at the top, and such a file is for faco batch.")
        if key not in OPTIONS and key not in _RUN_KEYS:
            hint = suggestion(key, map(dashed, [*OPTIONS, *_RUN_KEYS, *BATCH_KEYS]))
            raise FacoError(f"there is no option {quoted(dashed(key))}.{hint}")
    for key in ("instance", "problem"):
        if not isinstance(table.get(key, ""), str):
            raise FacoError(f"{key} must be text in quotes, not {quoted(table[key])}.")
    changes = table.get("changes", [])
    if not isinstance(changes, list) or not all(isinstance(change, dict) for change in changes):
        raise FacoError("each change must stand under a [[changes]] heading of its own.")
    options = {key: value for key, value in table.items() if key in OPTIONS}
    return RunSpec(
        Config(table.get("preset", Config.preset), options, tuple(map(_change, changes))),
        table.get("instance"),
        table.get("problem"),
        whole_number("seed", table["seed"], 0) if "seed" in table else None,
        Budget(**{limit: table.get(limit) for limit in _LIMITS}),
        RouteEnds(**{key: table[key] for key in END_KEYS if key in table}),
        read_options=ReadOptions(**{key: table[key] for key in READ_KEYS if key in table}),
    )


def _change(table: Mapping[str, Any]) -> Change:
    options = with_plain_keys(table)
    if "at" not in options:
        raise FacoError("a change needs 'at', the first iteration that uses it.")
    if misplaced := [key for key in options if key in _RUN_KEYS]:
        raise FacoError(f"{misplaced[0]} must come before the first [[changes]] heading.")
    at, until = options.pop("at"), options.pop("until", None)
    return Change(at, options, until)


def config_as_table(config: Config) -> dict[str, Any]:
    """The keys of a configuration file that `config` sets."""
    table: dict[str, Any] = {"preset": config.preset} | _dashed_keys(config.options)
    if config.changes:
        table["changes"] = [
            {"at": change.at} | ({"until": change.until} if change.until else {}) | _dashed_keys(change.options)
            for change in config.changes
        ]
    return table


def _dashed_keys(options: Mapping[str, Any]) -> dict[str, Any]:
    return {dashed(name): options[name] for name in OPTIONS if name in options}


def write_run_file(run: RunSpec, in_force: Mapping[str, Any]) -> str:
    """Values of `in_force` that the configuration does not set become comments, so they keep following."""
    import tomlkit

    config = run.config
    check_storable(config)
    table = config_as_table(config)
    changes = table.pop("changes", None)
    about: dict[str, Any] = {"format": 2 if run.read_options else 1, "problem": run.problem, "instance": run.instance}
    about |= {dashed(key): value for key, value in run.read_options.given.items()} | run.ends.given
    about |= {"seed": run.seed, **run.budget.given}
    following = {name: value for name, value in in_force.items() if name not in config.options}
    parts = [tomlkit.dumps({key: value for key, value in about.items() if value is not None}), tomlkit.dumps(table)]
    if following:
        lines = ["These follow the preset and the problem:", *tomlkit.dumps(_dashed_keys(following)).splitlines()]
        parts.append("".join(f"# {line}\n" for line in lines))
    if changes:
        parts.append(tomlkit.dumps({"changes": changes}))
    return "\n".join(parts)
